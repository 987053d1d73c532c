"""Where the shipped files are: inside the package in a wheel, beside it in a checkout."""

import os
import sys
from importlib import import_module
from pathlib import Path
from types import ModuleType

from sortedl1.errors import InputError

_PACKAGE = Path(__file__).resolve().parents[1]
_INSTALLED = (_PACKAGE / "_app").is_dir()

DATA = (_PACKAGE if _INSTALLED else _PACKAGE.parent) / "data"
DASHBOARD = (_PACKAGE / "_app" if _INSTALLED else _PACKAGE.parent) / "dashboard"


def dashboard_module(name: str) -> ModuleType:
    """Import a module of the dashboard, which a wheel keeps where no import would find it."""
    if str(DASHBOARD.parent) not in sys.path:
        sys.path.insert(0, str(DASHBOARD.parent))
    return import_module(f"dashboard.{name}")


def path_from(name: object, what: str) -> Path:
    """Return a caller's file name as a path, with ~ expanded."""
    if not isinstance(name, str | os.PathLike) or "\0" in os.fsdecode(name):
        raise InputError(f"{what} must be a file's name, not {name!r}.")
    return Path(os.path.expanduser(os.fsdecode(name)))
