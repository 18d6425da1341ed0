"""Tools from outside Python that some tests need."""

import os
import shutil
from pathlib import Path

import pytest

CLIENTS = Path(os.environ.get("FIELDKEEP_TEST_CLIENTS") or Path(__file__).parents[1] / ".venv" / "clients")


def missing(tool, how_to_get_it):
    """Skip the test and say why. In CI nothing may be missing."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {tool}: {how_to_get_it}")


def pyopenproject_python():
    """An interpreter that can import pyopenproject."""
    if not (CLIENTS / "pyopenproject" / "installed").exists():
        missing("pyopenproject", "scripts/setup-clients")
    return CLIENTS / "pyopenproject" / "bin" / "python"


def oidc_provider_python():
    """An interpreter that can import oidc_provider_mock."""
    if not (CLIENTS / "oidc-provider" / "installed").exists():
        missing("oidc-provider-mock", "scripts/setup-clients")
    return CLIENTS / "oidc-provider" / "bin" / "python"


def octane_node_path():
    """The NODE_PATH with which `node` can require Octane's SDK."""
    if not (shutil.which("node") and (CLIENTS / "octane" / "installed").exists()):
        missing("Node.js and Octane's SDK", "apt-get install npm, then scripts/setup-clients")
    return CLIENTS / "octane" / "node_modules"
