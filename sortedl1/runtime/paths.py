"""Where the shipped files are: inside the package in a wheel, beside it in a checkout."""

import os
from pathlib import Path

from sortedl1.errors import InputError

_PACKAGE = Path(__file__).resolve().parents[1]
_INSTALLED = (_PACKAGE / "_app").is_dir()

DATA = (_PACKAGE if _INSTALLED else _PACKAGE.parent) / "data"
DASHBOARD = (_PACKAGE / "_app" if _INSTALLED else _PACKAGE.parent) / "dashboard"


def path_from(name: object, what: str) -> Path:
    """Return a caller's file name as a path, with ~ expanded."""
    if not isinstance(name, str | os.PathLike) or "\0" in os.fsdecode(name):
        raise InputError(f"{what} must be a file's name, not {name!r}.")
    return Path(os.path.expanduser(os.fsdecode(name)))
