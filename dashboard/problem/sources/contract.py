"""What a source of signals gives the pages.

A source is an entry in `SOURCES`; another family of synthetic kinds needs nothing more. Its module
has a function `signal(row) -> ChosenSignal | None`, which is called under the Signal `row`. That
returns None while it waits for the visitor, and raises InputError to have a reason shown. It runs
on every rerun, so it caches what it opens. A source with a panel also has `panel()`, whose
controls call `choose_source` and `close_panel` once a signal is chosen.

Each record's `repr` identifies its data in caches that all visitors share.
"""

from dataclasses import dataclass, field

from dashboard.kit.state_by_type import session_state_of
from sortedl1 import Problem
from sortedl1.signals.recording import Recording


@dataclass(frozen=True)
class Synthetic:
    """A signal that `Problem.synthetic` makes; `s` is None for the piecewise kinds."""

    kind: str
    n: int
    s: int | None
    off_grid: float = 0.0


@dataclass(frozen=True)
class OpenedRecording:
    """A recording.

    `key` differs whenever the samples do: a record's name, or a digest of files and options.
    `code` is Python, imports included, that sets `recording` in the downloaded script; put a
    visitor's text into it only through `repr`. `channel` is the one to show first.
    `may_read_all` is false where an overview would be a download that nobody asked for.
    """

    recording: Recording = field(repr=False, compare=False)
    key: str
    code: str = field(repr=False)
    channel: int = 0
    may_read_all: bool = field(default=True, repr=False, compare=False)


@dataclass(frozen=True)
class UploadedProblem:
    """A problem with its measurements. As for `OpenedRecording`, but `code` sets `problem`."""

    problem: Problem = field(repr=False, compare=False)
    key: str
    code: str = field(repr=False)
    name: str = "Your problem"


ChosenSignal = Synthetic | OpenedRecording | UploadedProblem


@dataclass
class PanelState:
    """The source whose panel is open, which need not be the one that is shown."""

    open_source: str | None = None


def close_panel() -> None:
    session_state_of(PanelState).open_source = None
