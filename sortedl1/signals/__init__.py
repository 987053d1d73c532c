"""Signals from files, from PhysioNet and from the bundled ECG, each opened as a `Recording`."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from sortedl1.core.signal import Signal
from sortedl1.signals.memory_cap import limit_arrow_reservation
from sortedl1.signals.recording import Channel, Recording, SignalError, SignalWarning

if TYPE_CHECKING:
    from sortedl1.signals.bundled import bundled_ecg
    from sortedl1.signals.files.file_or_record import open_source
    from sortedl1.signals.files.input_files import Upload
    from sortedl1.signals.files.open_file import open_recording, read_signal
    from sortedl1.signals.files.options import AmbiguousFileError
    from sortedl1.signals.files.problem.reader import read_problem
    from sortedl1.signals.physionet import fetch_record, open_physionet
    from sortedl1.signals.windows import GapError, take_window

__all__ = [
    "AmbiguousFileError",
    "Channel",
    "GapError",
    "Recording",
    "Signal",
    "SignalError",
    "SignalWarning",
    "Upload",
    "bundled_ecg",
    "fetch_record",
    "open_physionet",
    "open_recording",
    "open_source",
    "read_problem",
    "read_signal",
    "take_window",
]

# The readers bring in several large libraries, which solving a problem does not need.
_ON_DEMAND = {
    "AmbiguousFileError": "files.options",
    "GapError": "windows",
    "Upload": "files.input_files",
    "bundled_ecg": "bundled",
    "fetch_record": "physionet",
    "open_physionet": "physionet",
    "open_recording": "files.open_file",
    "open_source": "files.file_or_record",
    "read_problem": "files.problem.reader",
    "read_signal": "files.open_file",
    "take_window": "windows",
}

limit_arrow_reservation()


def __getattr__(name: str) -> Any:
    if name not in _ON_DEMAND:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_ON_DEMAND[name]}"), name)
