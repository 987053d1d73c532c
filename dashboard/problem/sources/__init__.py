"""Where signals come from. `contract.py` says how to add a source."""

from dataclasses import dataclass
from importlib import import_module

from dashboard.kit.settings import Choice, Integer
from dashboard.problem.sources.contract import (
    ChosenSignal,
    OpenedRecording,
    Synthetic,
    UploadedProblem,
)

__all__ = [
    "ChosenSignal",
    "OpenedRecording",
    "Synthetic",
    "UploadedProblem",
    "choose",
    "choose_channel",
    "choose_recording",
]


@dataclass(frozen=True)
class Source:
    """A row of the Signal list. Its module is imported only when it is chosen."""

    label: str
    module: str
    gives_recording: bool = True


SOURCES = {
    "synthetic": Source("Synthetic", "synthetic", gives_recording=False),
    "ecg": Source("ECG (MIT-BIH 208)", "bundled"),
    "physionet": Source("PhysioNet", "physionet"),
    "upload": Source("Your file", "upload"),
    "problem": Source("Your problem (A, b)", "problem", gives_recording=False),
}

SIGNAL = Choice(
    "signal",
    "synthetic",
    "Signal",
    "Where the signal to measure and recover comes from.",
    {name: source.label for name, source in SOURCES.items()},
)
CHANNEL = Integer("channel", 0, "Channel", "Which of the recording's signals to use.", 0, 10**6)


def choose() -> ChosenSignal | None:
    """Draw the list of sources and the chosen one's panel."""
    return _panel(SIGNAL.selectbox())


def choose_recording() -> OpenedRecording | None:
    """As `choose`, among the sources of recordings; the bundled ECG stands in for any other."""
    options = {name: source.label for name, source in SOURCES.items() if source.gives_recording}
    name = SIGNAL.get() if SIGNAL.get() in options else "ecg"
    SIGNAL.draw_selectbox(name, options, key="signal.recording")
    picked = _panel(name)
    return picked if isinstance(picked, OpenedRecording) else None


def choose_channel(opened: OpenedRecording) -> int:
    """Draw the list of a recording's channels, if it has several, and return the chosen index."""
    channels = opened.recording.channels
    index = CHANNEL.but(default=opened.channel, high=len(channels) - 1).get()
    if len(channels) > 1:
        # Names can repeat or be missing, and Streamlit tells options apart by their labels.
        CHANNEL.draw_selectbox(index, {i: f"{i}: {item.name}" for i, item in enumerate(channels)})
    return index


def _panel(name: str) -> ChosenSignal | None:
    return import_module(f"{__name__}.{SOURCES[name].module}").panel()
