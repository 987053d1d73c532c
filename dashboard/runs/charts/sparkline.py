"""The error along one slider, as a small SVG."""

import hashlib
import math
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from dashboard.kit.charts import style
from dashboard.kit.html import Markup, join, tag
from dashboard.problem import method_style
from sortedl1.typing import Array


def sparkline(
    errors: Mapping[float, float],
    span: tuple[float, float],
    value: float,
    key: str,
    levels: Mapping[str, float],
    floor: float,
    *,
    log: bool = False,
    identity: object,
) -> Markup:
    """Return the errors, by a slider's value, on a log scale against the baselines' `levels`.

    Of the curves with one `identity`, the browser shows the most complete that it has had. In
    place of one without errors it shows the slider's last curve, dimmed.
    """
    points = tuple(errors.items())
    lines, count = _lines(points, span, key, tuple(levels.items()), floor, log)
    place = f"M{_across(value, span, log):.1f} 0V100"
    return tag(
        "svg",
        lines,
        tag("path", d=place, stroke=style.NEUTRAL, stroke_width=1, data_marker=True),
        viewBox="0 0 100 100",
        preserveAspectRatio="none",
        class_=None if count else "stale",
        data_curve=hashlib.sha1(
            repr((identity, [*map(float, span)], list(levels))).encode()
        ).hexdigest()[:12],
        data_points=str(count),
    )


def _across(values: Any, span: tuple[float, float], log: bool) -> Any:
    left, right = span
    if log:
        values, left, right = np.log10(values), math.log10(left), math.log10(right)
    return 100 * (values - left) / (right - left or 1)


@lru_cache(maxsize=64)  # along its own slider, a curve is the same in every frame
def _lines(
    points: tuple[tuple[float, float], ...],
    span: tuple[float, float],
    key: str,
    baselines: tuple[tuple[str, float], ...],
    floor: float,
    log: bool,
) -> tuple[Markup, int]:
    """The baselines and the curve, and how many points that has."""
    errors, levels = dict(points), dict(baselines)
    at = np.array([item for item in sorted(errors) if span[0] <= item <= span[1]])
    if not at.size:
        return Markup(), 0
    logs = np.log10(np.clip([errors[item] for item in at], floor, 1e300))
    baseline_logs = np.log10(np.maximum(list(levels.values()), floor))
    every = np.concatenate(
        [logs[np.isfinite(logs)], baseline_logs, [] if baseline_logs.size else [np.log10(floor)]]
    )
    low, high = every.min(), min(every.max(), baseline_logs.max(initial=every.min()) + 2)

    def y_of(values: Array) -> Array:
        return 90 - 80 * (np.minimum(np.nan_to_num(values, nan=high), high) - low) / (
            high - low or 1
        )

    def path(points: str, colour: str, width: float, dashes: str | None = None) -> Markup:
        return tag(
            "path", d=f"M{points}", stroke=colour, stroke_width=width, stroke_dasharray=dashes
        )

    parts = [
        path(f"0 {y:.0f}H100", method_style.style_of(name).colour, 1.3, "3 2")
        for name, y in zip(levels, y_of(baseline_logs), strict=True)
    ]
    places = zip(_across(at, span, log).tolist(), y_of(logs).tolist(), strict=True)
    curve = " ".join(f"{x:.1f} {y:.0f}" for x, y in places)
    return join([*parts, path(curve, method_style.style_of(key).colour, 1.8)]), at.size
