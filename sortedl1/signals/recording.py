"""A file or record that has been opened: its channels, read whole or by window."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from numbers import Integral

from sortedl1._utils.checks import whole_number
from sortedl1.core.signal import Signal
from sortedl1.errors import InputError
from sortedl1.typing import Array


class SignalError(InputError):
    """The `InputError` for a file or record that cannot be read; it names the cause and remedy."""


class SignalWarning(UserWarning):
    """A file or record was read, but not all of it, or not as it describes itself."""


@dataclass(frozen=True)
class Channel:
    """What is known of a channel before its samples are read; `units` are those of `read`."""

    name: str
    length: int
    fs: float | None = None
    units: str = ""


class Recording(ABC):
    """Several channels behind one interface, wherever they are stored.

    `notes` say, a sentence each, what the reader understood; they hold no personal fields.
    `warned_notes` are those of them that were also issued as a `SignalWarning`. A recording
    `is_truncated` if its file holds fewer samples than its header states.
    """

    name: str
    channels: tuple[Channel, ...]
    notes: tuple[str, ...] = ()
    warned_notes: tuple[str, ...] = ()
    is_truncated: bool = False

    @abstractmethod
    def _samples(self, index: int, start: int, stop: int) -> Array:
        """Return a fresh array of samples [start, stop), which lie within channel `index`."""

    def index(self, channel: int | str) -> int:
        """Find a channel by its position or its name; case matters only to tell names apart."""
        names = [item.name for item in self.channels]
        if isinstance(channel, str):
            wanted = channel.strip().casefold()
            found = [i for i, name in enumerate(names) if name == channel] or [
                i for i, name in enumerate(names) if name.casefold() == wanted
            ]
            if len(found) == 1:
                return found[0]
            if found:
                raise SignalError(f"Channels {found} are all named {channel!r}; give a number.")
        elif isinstance(channel, Integral) and 0 <= channel < len(names):
            return int(channel)
        listed = ", ".join(f"{i} ({name})" for i, name in enumerate(names[:20]))
        more = ", …" if len(names) > 20 else ""
        raise SignalError(f"{self.name} has no channel {channel!r}. Its channels: {listed}{more}.")

    def read(self, channel: int | str = 0, start: int = 0, stop: int | None = None) -> Signal:
        """Read samples [start, stop) of one channel; a `stop` past the end reads to the end."""
        index = self.index(channel)
        info = self.channels[index]
        start = whole_number(start, "start")
        if start >= info.length:
            raise SignalError(
                f"{self.name} has {info.length:,} samples, so a window cannot start at {start:,}."
            )
        end = (
            info.length if stop is None else min(whole_number(stop, "stop", start + 1), info.length)
        )
        return Signal(self._samples(index, start, end), info.fs, info.units, info.name)
