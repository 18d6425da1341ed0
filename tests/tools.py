"""Tools from outside Python that some tests need."""

import os

import pytest


def missing(tool, how_to_get_it):
    """Skip the test and say why. In CI nothing may be missing."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {tool}: {how_to_get_it}")
