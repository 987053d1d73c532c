"""What a source of signals gives the pages.

A source is a module in `SOURCES` with a function `panel() -> ChosenSignal | None`. The panel
draws its own controls where it is called, in the sidebar, and keeps them in the URL with
`dashboard.kit.settings`. It returns None while it waits for the visitor, and raises InputError to
have a reason shown. It runs on every rerun of every page that uses it, so it caches what it opens.
The channel, the window and the measurements are chosen by the pages, not by the panel.

Each record's `repr` identifies its data in caches that all visitors share.
"""

from dataclasses import dataclass, field

from sortedl1 import Problem
from sortedl1.signals.recording import Recording


@dataclass(frozen=True)
class Synthetic:
    """A signal that `Problem.synthetic` makes; `s` is None for the piecewise kinds."""

    kind: str
    n: int
    s: int | None


@dataclass(frozen=True)
class OpenedRecording:
    """A recording.

    `key` differs whenever the samples do: a record's name, or a digest of files and options.
    `code` is Python, imports included, that sets `recording` in the downloaded script; put a
    visitor's text into it only through `repr`. `channel` is the one to show first.
    """

    recording: Recording = field(repr=False, compare=False)
    key: str
    code: str = field(repr=False)
    channel: int = 0


@dataclass(frozen=True)
class UploadedProblem:
    """A problem with its measurements. As for `OpenedRecording`, but `code` sets `problem`."""

    problem: Problem = field(repr=False, compare=False)
    key: str
    code: str = field(repr=False)
    name: str = "Your problem"


ChosenSignal = Synthetic | OpenedRecording | UploadedProblem
