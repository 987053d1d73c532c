"""The buttons of a frame, read from its HTML."""

import json
from dataclasses import dataclass
from html.parser import HTMLParser

from dashboard.kit.html import as_html
from dashboard.kit.live import Frame
from dashboard.kit.live.slider_values import Changes


@dataclass(frozen=True)
class Button:
    changes: Changes
    is_pressed: bool


def buttons_in(frame: Frame) -> list[Button]:
    """Return those that can be pressed, and that change a setting."""
    parser = _ButtonParser()
    for piece in frame.values():
        if isinstance(piece, str):
            parser.feed(as_html(piece))
    return parser.found


class _ButtonParser(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.found: list[Button] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = dict(attrs)
        if (changes := attributes.get("data-set")) and "disabled" not in attributes:
            self.found.append(Button(json.loads(changes), attributes.get("aria-pressed") == "true"))
