"""Frames as bytes: the length of some JSON, that JSON, then the arrays that it points to.

Each piece of a frame, and each trace of a chart, has a digest. One that the browser has already
is sent as its digest alone.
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


class _Part:
    """Something in JSON, with its arrays set aside."""

    def __init__(self, value: object) -> None:
        self.arrays: list[bytes] = []
        try:
            self.text = self._dump(value)
        except ValueError:  # JSON has no NaN
            self.arrays.clear()
            self.text = self._dump(_finite(value))
        self.digest = hashlib.sha1(b"".join([self.text.encode(), *self.arrays])).hexdigest()[:16]

    def _dump(self, value: object) -> str:
        return json.dumps(
            value, default=self._array_reference, allow_nan=False, separators=(",", ":")
        )

    def _array_reference(self, value: Any) -> Any:
        if not isinstance(value, np.ndarray | np.generic):
            raise TypeError(f"A frame cannot hold a {type(value).__name__}.")
        if value.dtype.kind not in "fiu" or value.ndim not in (1, 2):
            return _finite(value.tolist())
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
    """HTML is one part. A chart is its words and handles, its layout, and each trace."""
    if isinstance(piece, str):
        return [_Part(piece)]
    figure = piece.figure
    if isinstance(figure, go.Figure):  # its own to_dict would turn the arrays into text
        traces = [trace.to_plotly_json() for trace in figure.data]
        figure = {"data": traces, "layout": figure.layout.to_plotly_json()}
    description = {
        "title": as_html(piece.title),
        "caption": as_html(piece.caption),
        "painted": piece.painted,
        "glide": piece.glide,
        "handles": [asdict(handle) for handle in piece.handles],
    }
    return [_Part(description), _Part(figure["layout"]), *map(_Part, figure["data"])]


class Encoder:
    """Writes messages for one reader, remembering what each of its slots holds."""

    def __init__(self) -> None:
        self._already_sent: dict[str, set[str]] = {}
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
                if part.digest in self._already_sent.get(slot, ()):
                    texts.append(f'["{part.digest}"]')
                else:
                    texts.append(f'["{part.digest}",{size},{part.text}]')
                    arrays += part.arrays
                    size += sum(map(len, part.arrays))
            self._already_sent[slot] = {part.digest for part in parts}
            slots.append(f"{json.dumps(slot)}:[{','.join(texts)}]")
        document = f'{{"about":{json.dumps(header)},"slots":{{{",".join(slots)}}}}}'.encode()
        document += b" " * (-(4 + len(document)) % _ALIGN)
        return b"".join([struct.pack("<I", len(document)), document, *arrays])


class Decoder:
    """The browser's side (`browser/frame-decoder.js`) in Python, for tests and load generators."""

    def __init__(self) -> None:
        self._received: dict[str, dict[str, Any]] = {}

    def decode(self, message: bytes) -> tuple[dict[str, Any], dict[str, Any]]:
        """Return `header`, and each slot's HTML, "stale", None, or chart as a dict."""
        start = 4 + struct.unpack_from("<I", message)[0]
        document = json.loads(message[4:start])
        slots = document["slots"]
        for slot, parts in slots.items():
            if isinstance(parts, list):
                received = self._received.get(slot, {})
                found = [
                    _with_arrays(rest[1], message, start + rest[0]) if rest else received[digest]
                    for digest, *rest in parts
                ]
                self._received[slot] = {
                    part[0]: item for part, item in zip(parts, found, strict=True)
                }
                chart = len(found) > 1
                slots[slot] = (
                    {**found[0], "layout": found[1], "data": found[2:]} if chart else found[0]
                )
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
