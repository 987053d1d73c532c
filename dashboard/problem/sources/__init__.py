"""Where signals come from. `contract.py` says how to add a source."""

from collections.abc import Mapping
from dataclasses import dataclass
from importlib import import_module
from types import ModuleType

from dashboard.kit import address
from dashboard.kit.settings import Choice, Integer
from dashboard.problem import examples
from dashboard.problem.parameters import KIND, SIGNAL_SETTINGS
from dashboard.problem.sources.contract import (
    ChosenSignal,
    OpenedRecording,
    Synthetic,
    UploadedProblem,
)
from sortedl1.core.synthetic import PIECEWISE, SPARSE, TONES

__all__ = [
    "ChosenSignal",
    "OpenedRecording",
    "Synthetic",
    "UploadedProblem",
    "channel_of",
    "choose_source",
    "current_source",
    "recording_source",
]


@dataclass(frozen=True)
class Source:
    """A button of the Signal row.

    `settings` go into the address when it is chosen. `kinds` are those that a synthetic source
    offers. The module is imported only when it is needed.
    """

    label: str
    help: str
    module_name: str
    settings: Mapping[str, str]
    kinds: Mapping[str, str] | None = None
    has_panel: bool = False

    @property
    def gives_recording(self) -> bool:
        return self.kinds is None

    @property
    def module(self) -> ModuleType:
        return import_module(f"{__name__}.{self.module_name}")


SOURCES = {
    "synthetic": Source(
        "Spikes",
        "A few spikes among zeros: sparse as it stands.",
        "synthetic",
        {},
        kinds={
            name: label.removeprefix("Sparse, ").replace("amplitudes", "sizes")
            for name, label in SPARSE.items()
        },
    ),
    "smooth": Source(
        "Smooth",
        "A test function that is smooth between a few jumps or peaks: sparse in wavelets.",
        "synthetic",
        {"kind": "heavisine"},
        kinds=PIECEWISE,
    ),
    "tones": Source(
        "Tones",
        "A few cosines, of which only some samples are kept: sparse in frequency.",
        "tones",
        {"signal": "tones"},
        kinds={TONES: "Tones"},
    ),
    "ecg": Source(
        "ECG",
        "Five minutes of MIT-BIH record 208. It needs no network.",
        "bundled",
        {"signal": "ecg"},
    ),
    "physionet": Source(
        "PhysioNet",
        "Any open record at physionet.org.",
        "physionet",
        {"signal": "physionet"},
        has_panel=True,
    ),
    "upload": Source(
        "Your file",
        "Your own signal, or a problem with its A and b.",
        "upload",
        {"signal": "upload"},
        has_panel=True,
    ),
}

SIGNAL = Choice(
    "signal",
    "synthetic",
    "Signal",
    "Where the signal to measure and recover comes from.",
    {
        "synthetic": "Synthetic",
        "tones": "Tones",
        "ecg": "ECG (MIT-BIH 208)",
        "physionet": "PhysioNet",
        "upload": "Your file",
        "problem": "Your problem (A, b)",
    },
)
CHANNEL = Integer(
    "channel",
    0,
    "Lead",
    "Which of the recording's signals to use.",
    0,
    10**6,
    link_default="The first, or a file's ECG lead",
)


def current_source() -> str:
    """Return the name in `SOURCES` of the source that the address gives."""
    signal = SIGNAL.get()
    if signal == "synthetic":
        kind = KIND.get()
        return next(name for name, source in SOURCES.items() if kind in (source.kinds or ()))
    return "upload" if signal == "problem" else signal


def recording_source() -> str:
    """As `current_source`, with the bundled ECG in place of anything that is not a recording."""
    return "ecg" if SIGNAL.get() in ("synthetic", "tones", "problem") else SIGNAL.get()


def choose_source(name: str) -> None:
    """Go to a source. If it is another one, what belongs to a signal returns to its default."""
    if examples.is_open() and name != current_source():
        examples.restore_settings()
    if name != current_source():
        address.update(dict.fromkeys((SIGNAL.name, *SIGNAL_SETTINGS)) | {**SOURCES[name].settings})


def channel_of(opened: OpenedRecording) -> int:
    """Return the index of the chosen channel."""
    return CHANNEL.but(default=opened.channel, high=len(opened.recording.channels) - 1).get()
