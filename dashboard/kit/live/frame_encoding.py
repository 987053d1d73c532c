"""Frames as bytes: the length of some JSON, that JSON, then the arrays that it points to.

Each piece of a frame, and each trace of a chart, has a digest. One that the browser has already
is sent as its digest alone. The writer decides which parts the reader keeps for that.
"""

import hashlib
import json
import math
import struct
from collections.abc import Callable, Mapping
from typing import Any, TypeGuard

import numpy as np
import plotly.graph_objects as go

from dashboard.kit.html import as_html
from dashboard.kit.live.scene import STALE, Chart, Frame
from sortedl1.typing import Array

_ALIGN = 8
# The parts that both ends of a socket remember. The writer holds only their digests.
_REMEMBERED_PARTS, _REMEMBERED_BYTES = 500, 8 * 2**20


def chart_parts(chart: Chart) -> list[Any]:
    """Return its words and handles, its layout, and each trace."""
    figure = chart.figure
    if isinstance(figure, go.Figure):  # its own to_dict would turn the arrays into text
        traces = [trace.to_plotly_json() for trace in figure.data]
        figure = {"data": traces, "layout": figure.layout.to_plotly_json()}
    description = {
        "title": as_html(chart.title),
        "caption": as_html(chart.caption),
        "painted": chart.painted,
        "glide": chart.glide,
        "unusedSettings": list(chart.unused_settings),
        "handles": [vars(handle) for handle in chart.handles],
    }
    return [description, figure["layout"], *figure["data"]]


def to_json(value: object, reference: Callable[[Any], Any], start_again: Callable[[], None]) -> str:
    """Return JSON, in which `reference` stands in for whatever JSON cannot hold."""
    encoder = json.JSONEncoder(
        default=reference, allow_nan=False, check_circular=False, separators=(",", ":")
    )
    try:
        return encoder.encode(value)
    except ValueError:  # JSON has no NaN
        start_again()
        return encoder.encode(_finite(value))


def is_numeric_array(value: object) -> TypeGuard[Array]:
    """Whether it is sent as binary."""
    return isinstance(value, np.ndarray) and value.dtype.kind in "fiu" and value.ndim in (1, 2)


def to_list(value: object) -> Any:
    """Return any other of NumPy's values as Python's."""
    if not isinstance(value, np.ndarray | np.generic):
        raise TypeError(f"A frame cannot hold a {type(value).__name__}.")
    return _finite(value.tolist())


class _Part:
    """Something in JSON, with its arrays set aside."""

    def __init__(self, value: object) -> None:
        self.arrays: list[bytes] = []
        self.text = to_json(value, self._array_reference, self.arrays.clear)
        content = b"".join([self.text.encode(), *self.arrays])
        self.digest, self.size = hashlib.sha1(content).hexdigest()[:16], len(content)

    def _array_reference(self, value: Any) -> Any:
        if not is_numeric_array(value):
            return to_list(value)
        width = 4 if value.dtype == np.float32 else 8
        data = value.astype(f"<f{width}", copy=False).tobytes()
        place = {"@": sum(map(len, self.arrays)), "width": width, "shape": value.shape}
        self.arrays.append(data + bytes(-len(data) % _ALIGN))
        return place


def _finite(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _parts(piece: Chart | str) -> list[_Part]:
    return [_Part(value) for value in ([piece] if isinstance(piece, str) else chart_parts(piece))]


class Encoder:
    """Writes messages for one reader, remembering which parts it holds."""

    def __init__(self) -> None:
        self._sizes: dict[str, int] = {}  # by digest, the least recently used first
        self._last: dict[str, tuple[Chart | str, list[_Part]]] = {}

    def encode(self, header: Mapping[str, Any], frame: Frame) -> bytes:
        """Return the message; `header` is whatever else the reader should know."""
        slots, arrays, size = [], [], 0
        for slot, piece in frame.items():
            if piece is None or piece is STALE:
                slots.append(f"{json.dumps(slot)}:{json.dumps(piece and piece.value)}")
                continue
            if isinstance(piece, str):
                piece = as_html(piece)
            # A scene that keeps a chart from frame to frame spares it being written again.
            last, parts = self._last.get(slot, (None, []))
            if not (piece is last or (isinstance(piece, str) and piece == last)):
                self._last[slot] = piece, (parts := _parts(piece))
            texts = []
            for part in parts:
                if self._sizes.pop(part.digest, None) is not None:
                    texts.append(f'["{part.digest}"]')
                else:
                    texts.append(f'["{part.digest}",{size},{part.text},{part.size}]')
                    arrays += part.arrays
                    size += sum(map(len, part.arrays))
                self._sizes[part.digest] = part.size
            slots.append(f"{json.dumps(slot)}:[{','.join(texts)}]")
        fields = f'"about":{json.dumps(header)},"forget":{json.dumps(self._forget_oldest())}'
        document = f'{{{fields},"slots":{{{",".join(slots)}}}}}'.encode()
        document += b" " * (-(4 + len(document)) % _ALIGN)
        return b"".join([struct.pack("<I", len(document)), document, *arrays])

    def _forget_oldest(self) -> list[str]:
        forgotten: list[str] = []
        size = sum(self._sizes.values())
        while len(self._sizes) > _REMEMBERED_PARTS or size > _REMEMBERED_BYTES:
            forgotten.append(next(iter(self._sizes)))
            size -= self._sizes.pop(forgotten[-1])
        return forgotten


class Decoder:
    """The browser's side (`browser/frame-decoder.js`) in Python, for tests and load generators."""

    def __init__(self) -> None:
        self._received: dict[str, Any] = {}

    def decode(self, message: bytes) -> tuple[dict[str, Any], dict[str, Any]]:
        """Return `header`, and each slot's HTML, "stale", None, or chart as a dict."""
        start = 4 + struct.unpack_from("<I", message)[0]
        document = json.loads(message[4:start])
        slots = document["slots"]
        for slot, parts in slots.items():
            if isinstance(parts, list):
                for digest, *rest in parts:
                    if rest:
                        self._received[digest] = _with_arrays(rest[1], message, start + rest[0])
                found = [self._received[digest] for digest, *_ in parts]
                chart = len(found) > 1
                slots[slot] = (
                    {**found[0], "layout": found[1], "data": found[2:]} if chart else found[0]
                )
        for digest in document["forget"]:
            del self._received[digest]
        return document["about"], slots


def _with_arrays(value: Any, message: bytes, start: int) -> Any:
    if isinstance(value, list):
        return [_with_arrays(item, message, start) for item in value]
    if not isinstance(value, dict):
        return value
    if "@" not in value:
        return {key: _with_arrays(item, message, start) for key, item in value.items()}
    kind, shape = f"<f{value['width']}", value["shape"]
    return np.frombuffer(message, kind, math.prod(shape), start + value["@"]).reshape(shape)
