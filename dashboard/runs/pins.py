"""Settings that a visitor has pinned, to be compared side by side. They live in the address."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from dashboard.kit.address import encode
from dashboard.kit.settings import Setting
from dashboard.problem.method_settings import settings_of
from sortedl1 import METHODS, InputError

MAX_PINS = 3


@dataclass(frozen=True)
class Pin:
    """A method with some parameters fixed, written `multi-level:K=40:r=3`."""

    method: str
    parameters: tuple[tuple[str, Any], ...]

    def __str__(self) -> str:
        return ":".join(
            [self.method, *(f"{name}={encode(value)}" for name, value in self.parameters)]
        )


@dataclass(frozen=True)
class Pins(Setting[Sequence[Pin]]):
    """Pins with commas between them."""

    def parse(self, text: str) -> tuple[Pin, ...]:
        items = list(dict.fromkeys(filter(None, text.split(","))))
        try:
            if len(items) <= MAX_PINS:
                return tuple(_parse_pin(*item.split(":")) for item in items)
        except (InputError, KeyError):
            pass
        raise InputError(f"a list of up to {MAX_PINS} settings such as multi-level:K=40:r=3")


def _parse_pin(method: str, *fields: str) -> Pin:
    settings = settings_of(METHODS[method].name)
    texts = dict(field.partition("=")[::2] for field in fields)
    return Pin(method, tuple((name, settings[name].parse(text)) for name, text in texts.items()))
