"""Finding the modules of a package, so that a new page, API, command or table needs no line in a list."""

import importlib
import pkgutil
from types import ModuleType


def names_in(package: str) -> list[str]:
    """Returns the full names of the package's modules and packages, without importing them."""
    return [each.name for each in pkgutil.iter_modules(importlib.import_module(package).__path__, f"{package}.")]


def modules_of(package: str, having: str = "__name__") -> list[ModuleType]:
    """The package's modules and packages that define the name `having`, in alphabetical order."""
    return [module for name in names_in(package) if hasattr(module := importlib.import_module(name), having)]


def modules_under(package: str) -> list[ModuleType]:
    """It also finds the modules of the packages inside it, to any depth."""
    near = modules_of(package)
    return near + [deeper for each in near if hasattr(each, "__path__") for deeper in modules_under(each.__name__)]
