"""What a scene says of itself to be saved as a web page."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Screen:
    """One lesson, view or problem, which the settings in `selected_by` open.

    `sliders` are varied unless others are asked for, each with its relative share of a grid; with
    None, all are. However coarse the grid, it has the values in `required`.
    Every button of the settings in `choices` is saved at every point of the grid.
    `timeline` names the timeline's setting, which is saved at as many points as there is room for.
    `independent` maps a setting to the one slot that it changes, and that nothing else changes.
    `credit` names the source of the data, and `private` is whatever the visitor has uploaded.
    """

    title: str
    selected_by: Mapping[str, Any] = field(default_factory=dict)
    sliders: Mapping[str, float] | None = None
    required: Mapping[str, Any] = field(default_factory=dict)
    choices: Sequence[str] = ()
    timeline: str | None = None
    independent: Mapping[str, str] = field(default_factory=dict)
    credit: str = ""
    private: str = ""
