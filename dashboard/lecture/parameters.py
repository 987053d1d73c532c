"""The settings that change how a page is shown, and none of its numbers."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from dashboard.kit.settings import Flag, Setting
from dashboard.problem.method_settings import RESERVED
from sortedl1.errors import InputError

_NAME = re.compile(r"[\w.-]{1,80}")
_MAX_NAMES = 100


@dataclass(frozen=True)
class ControlNames(Setting[Sequence[str]]):
    """Names of controls, with commas between them. One that no page has does no harm."""

    def parse(self, text: str) -> tuple[str, ...]:
        names = tuple(dict.fromkeys(filter(None, map(str.strip, text.split(",")))))
        if len(names) <= _MAX_NAMES and all(map(_NAME.fullmatch, names)):
            return names
        raise InputError("a list of controls' names, such as r,omega")


PRESENT = Flag("present", False, "Present", "Large type, and nothing but the stage.")
HIDE = ControlNames(
    "hide",
    (),
    "Hidden controls",
    "Their values still apply.",
    link_help="Hiding lasts across pages, but is no lock: anyone can delete it from the address.",
    link_values="Names of settings, or those below, with commas",
)
NAMES = (PRESENT.name, HIDE.name)
RESERVED.update(NAMES)
