"""Overviews of recordings. One may take minutes to fetch, so it is read in the background."""

import logging
import threading
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from cachetools import LRUCache

from dashboard.kit.memory import scaled_to_memory
from dashboard.problem.overview_chart import strip_chart, strip_traces
from dashboard.problem.sources.contract import OpenedRecording
from sortedl1.signals.beats import Beats
from sortedl1.signals.envelope import Envelope, channel_envelope
from sortedl1.signals.physionet import PhysioNetRecording
from sortedl1.signals.recording import Channel, SignalError
from sortedl1.signals.wfdb.records import WfdbRecording

_FIRST_WAIT_SECONDS = 0.25  # after this, the time axis is drawn alone


@dataclass(eq=False)
class Overview:
    """What has been read of one channel, and the reasons for anything that could not be."""

    info: Channel
    outline: Envelope | None = None
    beats: Beats | None = None
    reasons: list[str] = field(default_factory=list)
    read: threading.Event = field(default_factory=threading.Event)

    def fill(self, opened: OpenedRecording, channel: int) -> None:
        recording = opened.recording
        try:
            self.outline = channel_envelope(recording, channel)
            if isinstance(recording, WfdbRecording | PhysioNetRecording):
                self.beats = recording.beats()
        except SignalError as error:
            self.reasons.append(str(error))
        except Exception:
            logging.getLogger(__name__).exception("An overview could not be read")
            self.reasons.append("Something went wrong; the server's log has the details.")
        finally:
            self.read.set()

    @cached_property
    def _traces(self) -> list[dict[str, Any]]:
        return strip_traces(self.info, self.outline, self.beats)

    def figure(self, start: int, stop: int) -> dict[str, Any]:
        return strip_chart(self.info, self._traces if self.read.is_set() else [], start, stop)

    def legend(self) -> str:
        outline, parts = self.outline, []
        if self.beats:
            parts.append("Red marks the annotated beats that are not normal (N).")
        if outline and outline.gaps.size:
            parts.append("Amber marks gaps.")
        if outline and outline.sampled:
            parts.append(f"This long record is sampled at {outline.low.size} places.")
        return " ".join([*parts, self.status()]).strip()

    def status(self) -> str:
        if not self.read.is_set():
            return "Reading the whole recording…"
        return f"Part of the strip is left out: {self.reasons[0]}" if self.reasons else ""


_overviews: LRUCache[tuple[str, int], Overview] = LRUCache(scaled_to_memory(64))
_lock = threading.Lock()


def is_available(opened: OpenedRecording, channel: int) -> bool:
    """Whether the overview may be read, or has been read for another visitor."""
    with _lock:
        return opened.may_read_all or (opened.key, channel) in _overviews


def overview_of(opened: OpenedRecording, channel: int) -> Overview:
    """Return the overview, which has only its time axis unless it `is_available`."""
    with _lock:
        if (found := _overviews.get((opened.key, channel))) is not None:
            return found
        if not opened.may_read_all:
            empty = Overview(opened.recording.channels[channel])
            empty.read.set()
            return empty
        found = _overviews[opened.key, channel] = Overview(opened.recording.channels[channel])
    threading.Thread(target=found.fill, args=(opened, channel), daemon=True).start()
    found.read.wait(_FIRST_WAIT_SECONDS)
    return found


def forget_failures() -> None:
    """Forget the strips that failed, so that they use the network again."""
    with _lock:
        for key in [key for key, item in _overviews.items() if item.reasons]:
            del _overviews[key]
