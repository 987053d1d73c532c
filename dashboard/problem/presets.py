"""Problems worth opening on, each with what it shows and how often that holds over seeds.

The counts are in `data/presets.json`, which `scripts/count_preset_outcomes.py` writes.
"""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

import streamlit as st

from dashboard.kit import address
from dashboard.problem.examples import explore_names
from dashboard.problem.parameters import SHOWN
from dashboard.problem.problem_spec import Measuring, ProblemSpec, Window
from dashboard.problem.sources import Synthetic, bundled, current_source
from sortedl1 import Comparison, Problem, compare
from sortedl1.runtime.paths import DATA

COUNTS = DATA / "presets.json"
_CHOSEN = "explore.preset"
_MAIN_METHOD = "multi-level"


@dataclass(frozen=True)
class Preset:
    """`settings` go into the address. `holds` tests `outcome` on multi-level sorted IRL1."""

    label: str
    settings: Mapping[str, Any]
    outcome: str
    holds: Callable[[Comparison], bool]

    @property
    def address(self) -> dict[str, Any]:
        return dict(self.settings)

    @property
    def source(self) -> str:
        return self.settings.get("signal", "synthetic")

    def problem_spec(self, seed: int) -> ProblemSpec:
        given = self.settings
        if given.get("signal") == "ecg":
            measuring = Measuring(given["m"], seed=seed, wavelet="db10", level=5)
            return ProblemSpec(Window(bundled.opened(), 0, 0, 1024), measuring)
        origin = Synthetic(given.get("kind", "gaussian"), 256, given["s"])
        return ProblemSpec(origin, Measuring(100, seed=seed, snr_db=given.get("snr")))

    def holds_on(self, seed: int) -> bool:
        return self.holds(
            _compared(self.problem_spec(seed).build(), self.settings["K"], self.settings["r"])
        )


def _compared(problem: Problem, K: int, r: float) -> Comparison:
    return compare(problem, _MAIN_METHOD, K=K, r=r)


def _recovers(found: Comparison, method: str = _MAIN_METHOD) -> bool:
    return bool(found.scores[method]["recovered"])


def _beats_both(found: Comparison) -> bool:
    return all(found.against(_MAIN_METHOD, name) < 0 for name in found.baselines)


PRESETS = {
    "l1-fails": Preset(
        "ℓ1 fails",
        {"s": 47, "K": 40, "r": 3.0, "omega": 0.1},
        "ℓ1 fails and multi-level sorted IRL1 recovers the signal",
        lambda found: _recovers(found) and not _recovers(found, "l1"),
    ),
    "ecg": Preset(
        "An ECG",
        {"signal": "ecg", "m": 300, "K": 120, "r": 3.0, "omega": 0.1},
        "multi-level sorted IRL1 has a lower MSE than both baselines",
        _beats_both,
    ),
    "noise": Preset(
        "Noise",
        {"s": 35, "snr": 30.0, "K": 40, "r": 3.0, "omega": 0.1},
        "multi-level sorted IRL1 has a lower MSE than both baselines",
        _beats_both,
    ),
    "large-k": Preset(
        "K too large",
        {"s": 47, "K": 110, "r": 3.0, "omega": 0.1},
        "multi-level sorted IRL1 fails, though it recovers the signal at K = 40",
        lambda found: not _recovers(found) and _recovers(_compared(found.problem, 40, 3.0)),
    ),
    "signs": Preset(
        "Sorting does not help",
        {"kind": "sign", "s": 42, "K": 40, "r": 3.0, "omega": 0.1},
        "multi-level sorted IRL1 does no better than ℓ1",
        lambda found: found.against(_MAIN_METHOD, "l1") >= 0,
    ),
}
OPENING = "l1-fails"


@cache
def counts() -> dict[str, dict[str, int]]:
    return json.loads(COUNTS.read_text(encoding="utf-8"))


@cache
def _problem_keys() -> dict[str, str]:
    return {name: preset.problem_spec(0).key for name, preset in PRESETS.items()}


def matching_preset(problem_spec: ProblemSpec, K: int | None) -> str | None:
    """Return the preset whose problem this is, at any seed; between two, the one with this K."""
    key = problem_spec.with_seed_offset(-problem_spec.measuring.seed).key
    names = [name for name, known in _problem_keys().items() if known == key]
    return next(
        (name for name in names if PRESETS[name].settings["K"] == K), next(iter(names), None)
    )


def choose_preset(name: str) -> None:
    """Write a preset into the address, in place of all of Explore's settings but the methods."""
    st.session_state[_CHOSEN] = name
    cleared = dict.fromkeys(item for item in explore_names() if item != SHOWN.name)
    address.update(cleared | PRESETS[name].address)


def last_chosen() -> str | None:
    """Return the preset that was last chosen, unless the visitor has left its source."""
    name = st.session_state.get(_CHOSEN)
    return name if name and PRESETS[name].source == current_source() else None


def reset() -> None:
    """Undo every change: go back to the last preset, or to the defaults of the source."""
    name = last_chosen() or (OPENING if current_source() == PRESETS[OPENING].source else None)
    kept = ("signal", "kind", "channel", "start")
    address.update(dict.fromkeys(item for item in explore_names() if item not in kept))
    if name:
        choose_preset(name)


def open_on_preset() -> None:
    """Give a visitor who has come with no settings something worth seeing."""
    if address.had_no_query() and address_has_no_settings():
        choose_preset(OPENING)


def address_has_no_settings() -> bool:
    given = address.values()
    return given["seed"] == "0" and given.keys() & set(explore_names()) == {"seed"}


def is_preset_setting() -> bool:
    """Whether K, r and ω are as a preset for this source sets them, and so not the visitor's."""
    given = address.values()
    return any(
        preset.source == current_source()
        and all(
            given.get(name) == address.encode(preset.settings[name]) for name in ("K", "r", "omega")
        )
        for preset in PRESETS.values()
    )
