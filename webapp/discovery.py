"""Finding the modules of a package, so that a new page, API, command or table needs no line in a list."""

import importlib
import pkgutil
from types import ModuleType


def modules_of(package: str, having: str = "__name__") -> list[ModuleType]:
    """The package's modules and packages that define the name `having`, in alphabetical order."""
    found = pkgutil.iter_modules(importlib.import_module(package).__path__, f"{package}.")
    return [module for each in found if hasattr(module := importlib.import_module(each.name), having)]


def modules_under(package: str) -> list[ModuleType]:
    """It also finds the modules of the packages inside it, to any depth."""
    near = modules_of(package)
    return near + [deeper for each in near if hasattr(each, "__path__") for deeper in modules_under(each.__name__)]
