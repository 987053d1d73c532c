"""What Geometry's views have in common: their interface, their sliders, and how they write."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from typing import TypeVar

from dashboard.glossary import with_term_buttons
from dashboard.kit.html import bold, join, tag
from dashboard.kit.live import DrawContext, Frame, Values
from dashboard.kit.live.controls import buttons, slider
from dashboard.kit.settings import Integer, Real, Setting
from dashboard.kit.tables import Tables
from dashboard.views.geometry import parameters as p
from sortedl1 import weights
from sortedl1.text import number_text

Value = TypeVar("Value")


class View(ABC):
    """One view at one moment's settings. `slots` are the charts that it fills."""

    title: str
    subtitle = ""
    slots: Sequence[str]

    def __init__(self, values: Values) -> None:
        self._values = values

    def __getitem__(self, setting: Setting[Value]) -> Value:
        value = self._values.get(setting.name)
        return setting.default if value is None else value

    @abstractmethod
    def draw(self) -> Frame:
        """Return the charts, the `sliders`, and whichever of `more` and `reading` it has."""

    @abstractmethod
    def offer(self, tables: Tables) -> None:
        """Name the tables that can be downloaded."""

    def refine(self, context: DrawContext) -> Frame:
        """Do what was too slow for `draw`, and return the slots that gain by it."""
        return {}

    def dragged(self, handle: str, x: float, y: float) -> Mapping[Real, float]:
        """Return the settings that change when a handle is moved to (x, y)."""
        return {}

    def sliders(self, *settings: Integer | Real, notes: Mapping[str, str] | None = None) -> str:
        """Return sliders; `notes` are by the setting's name."""
        made = []
        for item in settings:
            given = self._values.get(item.name)
            value = round(item.default, 3) if given is None else given  # a third must fit its box
            made.append(slider(item, value, note=(notes or {}).get(item.name, "")))
        return join(made)

    def penalty_buttons(self) -> str:
        """Return the choice of the penalty in view."""
        return buttons(p.PENALTY, p.PENALTY.options, self[p.PENALTY], labelled=True)

    @property
    def other_penalties(self) -> dict[str, float]:
        """The parameters of the penalties that sorted ℓ1 is compared with."""
        return {keyword: self[setting] for keyword, setting in p.OTHER_PENALTY_SETTINGS.items()}

    def weight_sequence(self, family: str) -> list[float]:
        """Return a family's λ for three entries."""
        if family == "two-level":
            return weights.two_level(3, self[p.K], self[p.OMEGA]).tolist()
        return weights.multi_level(3, self[p.K], self[p.R]).tolist()

    def weight_notes(self, *families: str) -> dict[str, str]:
        """Say which of K, ω and r cannot change the weights of these families just now."""
        notes = {}
        if self[p.K] == 0:
            notes[p.OMEGA.name] = "No effect while K is 0."
        if self[p.K] <= 1:
            notes[p.R.name] = "No effect until K is 2: multi-level favours K − 1 entries."
        level = {"two-level": (p.OMEGA, 1, "ω is 1"), "multi-level": (p.R, 0, "r is 0")}
        causes = [level[family] for family in families]
        if all(self[setting] == value for setting, value, _ in causes):
            notes[p.K.name] = f"No effect while {' and '.join(words for *_, words in causes)}."
        return notes


def error_message(error: Exception) -> str:
    """Return what stands in place of a chart that cannot be drawn."""
    return tag("p", str(error), class_="empty", role="status")


def chart_title(name: str, detail: str) -> str:
    """Return a chart's title."""
    return bold(name) + tag("span", " ", detail, class_="detail")


def paragraphs(*texts: str) -> str:
    """Return HTML with a paragraph for each text, which may mark terms of the glossary."""
    return join(tag("p", with_term_buttons(text)) for text in texts)


def short_number(value: float) -> str:
    """Write a parameter for a caption."""
    return number_text(value, 3 if value >= 1 else 2, padded=False)


def sequence_text(lam: Iterable[float]) -> str:
    """Write λ = (0.33, 1)."""
    return f"λ = ({', '.join(map(short_number, lam))})".replace(" ", "\N{NO-BREAK SPACE}")
