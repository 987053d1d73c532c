"""Frames as bytes: the length of some JSON, that JSON, then the arrays that it points to.

Each piece of a frame, and each trace of a chart, has a digest. One that the browser has already
is sent as its digest alone. The writer decides which parts the reader keeps for that.
"""

import hashlib
import json
import math
import struct
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np
import plotly.graph_objects as go

from dashboard.kit.html import as_html
from dashboard.kit.live.scene import STALE, Chart, Frame

_ALIGN = 8
# The parts that both ends of a socket remember. The writer holds only their digests.
_REMEMBERED_PARTS, _REMEMBERED_BYTES = 500, 8 * 2**20


class _Part:
    """Something in JSON, with its arrays set aside."""

    def __init__(self, value: object, single_precision: bool) -> None:
        self.arrays: list[bytes] = []
        self._single_precision = single_precision
        try:
            self.text = self._dump(value)
        except ValueError:  # JSON has no NaN
            self.arrays.clear()
            self.text = self._dump(_finite(value))
        self.digest = hashlib.sha1(b"".join([self.text.encode(), *self.arrays])).hexdigest()[:16]
        self.size = len(self.text) + sum(map(len, self.arrays))

    def _dump(self, value: object) -> str:
        return json.dumps(
            value, default=self._array_reference, allow_nan=False, separators=(",", ":")
        )

    def _array_reference(self, value: Any) -> Any:
        if not isinstance(value, np.ndarray | np.generic):
            raise TypeError(f"A frame cannot hold a {type(value).__name__}.")
        if value.dtype.kind not in "fiu" or value.ndim not in (1, 2):
            return _finite(value.tolist())
        single = value.dtype == np.float32 or (self._single_precision and _fits_float32(value))
        width = 4 if single else 8
        data = value.astype(f"<f{width}", copy=False).tobytes()
        place = {"@": sum(map(len, self.arrays)), "width": width, "shape": value.shape}
        self.arrays.append(data + bytes(-len(data) % _ALIGN))
        return place


def _fits_float32(values: Any) -> bool:
    """Whether rounding would move no point visibly, on a linear axis or a logarithmic one."""
    finite = values[np.isfinite(values)].astype(float)
    sizes = np.abs(finite[finite != 0])
    if not sizes.size:
        return True
    return bool(sizes.min() > 1e-37 and sizes.max() < min(1e37, 100 * np.ptp(finite)))


def _finite(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _parts(piece: Chart | str, single_precision: bool) -> list[_Part]:
    """HTML is one part. A chart is its words and handles, its layout, and each trace."""
    if isinstance(piece, str):
        return [_Part(piece, single_precision)]
    figure = piece.figure
    if isinstance(figure, go.Figure):  # its own to_dict would turn the arrays into text
        traces = [trace.to_plotly_json() for trace in figure.data]
        figure = {"data": traces, "layout": figure.layout.to_plotly_json()}
    description = {
        "title": as_html(piece.title),
        "caption": as_html(piece.caption),
        "painted": piece.painted,
        "glide": piece.glide,
        "unusedSettings": list(piece.unused_settings),
        "handles": [asdict(handle) for handle in piece.handles],
    }
    values = [description, figure["layout"], *figure["data"]]
    return [_Part(value, single_precision) for value in values]


class Encoder:
    """Writes messages for one reader, remembering which parts it holds: all, unless `bounded`."""

    def __init__(self, *, bounded: bool = True, single_precision: bool = False) -> None:
        self._bounded, self._single_precision = bounded, single_precision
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
                self._last[slot] = piece, (parts := _parts(piece, self._single_precision))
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
        size = sum(self._sizes.values()) if self._bounded else 0
        while self._bounded and (len(self._sizes) > _REMEMBERED_PARTS or size > _REMEMBERED_BYTES):
            forgotten.append(next(iter(self._sizes)))
            size -= self._sizes.pop(forgotten[-1])
        return forgotten


class TableEncoder:
    """Writes frames for `readTable` in `browser/frame-table.js`, with charts in single precision.

    Join what `encode` returns, in order: a later frame points to the parts of earlier ones.
    """

    def __init__(self) -> None:
        self._encoder = Encoder(bounded=False, single_precision=True)

    def encode(self, values: Mapping[str, str | None], frame: Frame) -> bytes:
        """Return the frame's entry in the table; `values` are written as in the URL."""
        message = self._encoder.encode({"values": values}, frame)
        return struct.pack("<I", len(message)) + message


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
