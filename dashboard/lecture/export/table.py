"""The frames of one screen as compressed bytes, which `browser/table.js` reads.

Neighbouring frames are much alike, so everything is stored once, as rows of 32-bit words:

    an array     its numbers, as `rounding` gives them
    a piece      of one slot: how many fragments its JSON has, their numbers among the slot's
                 fragments, then the series and the row of each array that stands in it as {"@":…}
    a frame      for each slot, the row of its piece; -1 leaves the slot as it is

Rows of one kind form a series, in which each is written as small differences. The file is the
gzip of: the length of a JSON header, that header, and each series in turn.
"""

import hashlib
import json
import struct
import zlib
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from dashboard.kit.html import as_html
from dashboard.kit.live import STALE, Chart, Frame
from dashboard.kit.live.frame_encoding import chart_parts, is_numeric_array, to_json, to_list
from dashboard.kit.live.scene import SlotContent
from dashboard.lecture.export.rounding import Rounding, Words, as_words, rounding_for
from sortedl1.typing import Array

_GZIP = 16 + zlib.MAX_WBITS


class _Series:
    """Rows of words. A word is stored less its neighbour: the one before it in its row, or, where
    that is nearer, the one above it in the last row of the same length."""

    def __init__(self, number: int, rounding: Rounding | None) -> None:
        self.number, self.rounding = number, rounding
        self.lengths: list[int] = []  # negative where the neighbours are those above
        self.differences = bytearray()
        self._rows: dict[bytes, int] = {}
        self._last_by_length: dict[int, Words] = {}

    def add(self, words: Words, *, share: bool = True) -> int:
        """Return the row's number, which with `share` may be that of an equal one."""
        row = len(self.lengths)
        if (
            share
            and (equal := self._rows.setdefault(hashlib.sha1(words.data).digest(), row)) != row
        ):
            return equal
        length, differences = words.size, words.copy()
        differences[1:] -= words[:-1]
        if (above := self._last_by_length.get(length)) is not None:
            changes = words - above
            if _cost(changes) < _cost(differences):
                length, differences = -length, changes
        self._last_by_length[words.size] = words
        self.lengths.append(length)
        self.differences += differences.tobytes()
        return row

    def byte_planes(self) -> list[bytes]:
        """All the lowest bytes, then all the next. The sign is bit 0, so that most bytes are 0."""
        signed = np.frombuffer(self.differences, np.int32)
        words = ((signed << 1) ^ (signed >> 31)).astype("<i4")
        return [plane.tobytes() for plane in words.view(np.uint8).reshape(-1, 4).T]


def _cost(differences: Words) -> float:
    """It grows as their number of bits does, near enough."""
    return float(np.add.reduce(np.sqrt(np.abs(differences.astype(np.float32)))))


@dataclass
class _Slot:
    pieces: _Series
    fragments: dict[str, int] = field(default_factory=dict)
    last_piece: object = field(default_factory=object)
    last_row: int = -1


@dataclass(slots=True)
class _Coordinates:
    key: str
    values: Array
    rounding: Rounding | None


class Table:
    def __init__(self) -> None:
        self._series: dict[Hashable, _Series] = {}
        self._slots: dict[str, _Slot] = {}
        self._arrays: dict[Hashable, tuple[int, int]] = {}  # the series and row, before rounding
        self._frames = self._series_for("frames")

    def add(self, frame: Frame) -> int:
        """Store a frame, and return its number."""
        rows = {name: self._add_piece(name, piece) for name, piece in frame.items()}
        words = np.array([rows.get(name, -1) for name in self._slots], np.int32)
        return self._frames.add(words, share=False)

    @property
    def array_bytes(self) -> int:
        """What a browser will hold in memory."""
        return sum(len(series.differences) for series in self._series.values())

    def compressed(self) -> bytes:
        header = {
            "series": [
                {"rounding": item.rounding and item.rounding._asdict(), "lengths": item.lengths}
                for item in self._series.values()
            ],
            "slots": [
                {"name": name, "series": slot.pieces.number, "fragments": list(slot.fragments)}
                for name, slot in self._slots.items()
            ],
        }
        text = json.dumps(header, separators=(",", ":")).encode()
        compressor = zlib.compressobj(wbits=_GZIP)
        chunks = [compressor.compress(struct.pack("<I", len(text)) + text)]
        for series in self._series.values():
            for plane in series.byte_planes():
                # A block of its own gets a Huffman code of its own.
                chunks += [compressor.flush(zlib.Z_BLOCK), compressor.compress(plane)]
        return b"".join([*chunks, compressor.flush()])

    def _series_for(self, kind: Hashable, rounding: Rounding | None = None) -> _Series:
        if (series := self._series.get((kind, rounding))) is None:
            series = self._series[kind, rounding] = _Series(len(self._series), rounding)
        return series

    def _add_piece(self, name: str, piece: SlotContent) -> int:
        if (slot := self._slots.get(name)) is None:
            slot = self._slots[name] = _Slot(self._series_for(("pieces", name)))
        if isinstance(piece, str):
            piece = as_html(piece)
        is_same = piece == slot.last_piece if isinstance(piece, str) else piece is slot.last_piece
        if not is_same:
            text, arrays = self._json_and_arrays(name, piece)
            # JSON holds no line break. Most tags, and most traces, are the same in every frame.
            fragments = text.replace("<", "\n<").replace(",{", "\n,{").split("\n")
            known = slot.fragments
            numbers = [known.setdefault(item, len(known)) for item in fragments]
            words = np.array([len(numbers), *numbers, *arrays], np.int32)
            slot.last_piece, slot.last_row = piece, slot.pieces.add(words)
        return slot.last_row

    def _json_and_arrays(self, slot: str, piece: SlotContent) -> tuple[str, list[int]]:
        arrays: list[int] = []

        def reference(value: Any) -> Any:
            if not isinstance(value, _Coordinates):
                if not is_numeric_array(value):
                    return to_list(value)
                value = _Coordinates("", value, None)
            arrays.extend(self._add_array(slot, value))
            return {"@": value.values.shape[1:]}

        if isinstance(piece, Chart):
            return to_json(_with_coordinates(piece), reference, arrays.clear), arrays
        if isinstance(piece, str):
            return json.dumps([piece]), arrays
        return json.dumps(STALE.value if piece is STALE else None), arrays

    def _add_array(self, slot: str, array: _Coordinates) -> tuple[int, int]:
        key = hashlib.sha1(array.values.tobytes()).digest(), array.values.dtype, array.rounding
        if (place := self._arrays.get(key)) is None:
            rounding, words = as_words(array.values, array.rounding)
            series = self._series_for(("arrays", slot, array.key), rounding)
            place = self._arrays[key] = series.number, series.add(words)
        return place


def _with_coordinates(chart: Chart) -> list[Any]:
    """A chart's parts, with the coordinates marked. Only a painted chart states its ranges."""
    description, layout, *traces = chart_parts(chart)

    def marked(trace: Mapping[str, Any]) -> dict[str, Any]:
        found = dict(trace)
        for key in "xy":
            if is_numeric_array(values := trace.get(key)):
                found[key] = _Coordinates(key, values, rounding_for(trace, key, layout))
        return found

    return [description, layout, *(map(marked, traces) if chart.painted else traces)]
