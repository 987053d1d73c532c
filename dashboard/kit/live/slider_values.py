"""The values that a frame's sliders can take, read from their HTML as the browser reads it."""

import json
from dataclasses import dataclass
from html.parser import HTMLParser

from dashboard.kit.html import as_html
from dashboard.kit.live.scene import Frame

Changes = dict[str, str | None]  # settings by name, written as in the URL


@dataclass(frozen=True)
class SliderValues:
    """What each position of a slider changes, from left to right; it stands at `position`."""

    changes: list[Changes]
    position: int
    is_timeline: bool


def slider_values(frame: Frame) -> dict[str, SliderValues]:
    """Return each slider that can be moved, the timeline included, by its setting's name."""
    inputs = _Inputs()
    for piece in frame.values():
        if isinstance(piece, str):
            inputs.feed(as_html(piece))
    boxes = {item["data-for"]: item for item in inputs.found if "data-for" in item}
    return {
        item["name"]: _values_of(item, boxes.get(item["name"], {}))
        for item in inputs.found
        if item.get("type") == "range" and "disabled" not in item
    }


class _Inputs(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.found: list[dict[str, str]] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "input":
            self.found.append({name: value or "" for name, value in attrs})


def _values_of(track: dict[str, str], box: dict[str, str]) -> SliderValues:
    low, high, step, now = (float(track[name]) for name in ("min", "max", "step", "value"))
    count = int((high - low) / step + 1e-9) + 1 if step else 1
    numbers = [round(low + i * step, 9) for i in range(count)]
    if "data-log" in track:
        powers = [10**number for number in numbers]
        whole = "data-whole" in track
        rounded = [int(power + 0.5) if whole else float(f"{power:.3g}") for power in powers]
        numbers = [min(max(number, float(box["min"])), float(box["max"])) for number in rounded]
    texts: list[str | None] = [f"{number:.12g}" for number in numbers]
    if is_timeline := "data-timeline" in track:
        texts[-1] = track.get("data-end")
    also = json.loads(track.get("data-also", "{}"))
    position = min(max(round((now - low) / step), 0), count - 1) if step else 0
    return SliderValues([{**also, track["name"]: text} for text in texts], position, is_timeline)
