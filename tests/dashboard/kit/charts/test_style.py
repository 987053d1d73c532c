"""Colours, numbers and axes."""

import tomllib
from itertools import combinations

import numpy as np
import pytest

from dashboard.kit.charts.stacked import MOST_POINTS, log_ticks, peaks
from dashboard.problem import method_style
from sortedl1 import METHODS
from sortedl1.methods.table import DEFAULT_METHODS
from sortedl1.runtime.paths import DASHBOARD
from sortedl1.text import number_text

# Viénot, Brettel and Mollon's (1999) projections, on linear RGB.
VISION = {
    "normal": np.eye(3),
    "protan": np.array([[0.11238, 0.88762, 0], [0.11238, 0.88762, 0], [0.00401, -0.00401, 1]]),
    "deutan": np.array([[0.29275, 0.70725, 0], [0.29275, 0.70725, 0], [-0.02234, 0.02234, 1]]),
}
XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])


def linear(colour):
    values = np.array(list(bytes.fromhex(colour[1:]))) / 255
    return np.where(values <= 0.04045, values / 12.92, ((values + 0.055) / 1.055) ** 2.4)


def cielab(rgb):
    x, y, z = np.cbrt(XYZ @ rgb.clip(0, 1) / XYZ.sum(axis=1))
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


@pytest.mark.parametrize("vision", VISION)
def test_colours_differ_for_colour_blind_readers(vision):
    seen = {
        name: cielab(VISION[vision] @ linear(s.colour)) for name, s in method_style.STYLES.items()
    }
    # Two kinds of cone leave no room for all at once: only dashes tell a pin from a rarer method.
    usual = [name for name in seen if name in DEFAULT_METHODS or name not in METHODS]
    together = [seen] if vision == "normal" else [usual, METHODS]
    pairs = [pair for names in together for pair in combinations(names, 2)]
    distances = {(a, b): np.linalg.norm(seen[a] - seen[b]) for a, b in pairs}
    assert {pair: value for pair, value in distances.items() if value < 15} == {}


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_colours_stand_out_in_both_themes(theme):
    config = tomllib.loads((DASHBOARD / ".streamlit" / "config.toml").read_text(encoding="utf-8"))
    ground = XYZ[1] @ linear(config["theme"][theme]["backgroundColor"]) + 0.05
    for look in method_style.STYLES.values():
        ratio = (XYZ[1] @ linear(look.colour) + 0.05) / ground
        assert max(ratio, 1 / ratio) > 2.3, look


def test_each_method_has_its_own_dash_and_a_new_one_gets_a_spare():
    looks = [method_style.style_of(name) for name in [*METHODS, "not yet written"]]
    assert len({look.dash for look in looks}) == len({look.symbol for look in looks}) == len(looks)


@pytest.mark.parametrize(
    ("value", "text"),
    [(0.0123456, "0.0123"), (4.5e-7, "4.50×10⁻⁷"), (0.99996, "1.00"), (-1234.0, "−1234"), (0, "0")],
)
def test_numbers(value, text):
    assert number_text(value) == text


def test_log_axes_always_get_a_few_labels_within_range():
    rng = np.random.default_rng(0)
    for low, span in zip(rng.uniform(-40, 40, 300), 10 ** rng.uniform(-2, 2, 300), strict=True):
        ticks = log_ticks((low, low + span))
        assert 1 <= len({label for _, label in ticks}) == len(ticks) <= 5
        assert all(low <= place <= low + span for place, _ in ticks)


def test_thinning_a_long_signal_keeps_its_spikes():
    values = np.zeros(100_003)
    values[[5, 50_000, 100_002]] = 1, -2, 3
    kept = peaks(values)
    assert kept.size <= MOST_POINTS
    assert {5, 50_000, 100_002} <= set(kept)
