"""Sources of signals: synthetic ones, PhysioNet records and files."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from sortedl1.signals.recording import Channel, Recording, SignalError
from sortedl1.signals.signal import Signal

if TYPE_CHECKING:
    from sortedl1.signals.files.opening import open_recording, read_signal
    from sortedl1.signals.files.options import AmbiguousFileError
    from sortedl1.signals.files.problems import read_problem
    from sortedl1.signals.files.sources import Upload

__all__ = [
    "AmbiguousFileError",
    "Channel",
    "Recording",
    "Signal",
    "SignalError",
    "Upload",
    "open_recording",
    "read_problem",
    "read_signal",
]

# The readers bring in several large libraries, which solving a problem does not need.
_ON_DEMAND = {
    "AmbiguousFileError": "options",
    "Upload": "sources",
    "open_recording": "opening",
    "read_problem": "problems",
    "read_signal": "opening",
}


def __getattr__(name: str) -> Any:
    if name not in _ON_DEMAND:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.files.{_ON_DEMAND[name]}"), name)
