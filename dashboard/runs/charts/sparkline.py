"""The error along one slider, as a small SVG."""

import hashlib
from collections.abc import Mapping
from typing import Any

import numpy as np

from dashboard.kit.charts import style
from dashboard.kit.html import Markup, tag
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
    scale = np.log10 if log else np.asarray
    left, right = scale(span)
    at = np.array([item for item in sorted(errors) if span[0] <= item <= span[1]])
    logs = np.log10(np.clip([errors[item] for item in at], floor, 1e300))
    baseline_logs = np.log10(np.maximum(list(levels.values()), floor))
    every = np.concatenate(
        [logs[np.isfinite(logs)], baseline_logs, [] if baseline_logs.size else [np.log10(floor)]]
    )
    low, high = every.min(), min(every.max(), baseline_logs.max(initial=every.min()) + 2)

    def x_of(values: Any) -> Array:
        return 100 * (scale(values) - left) / (right - left or 1)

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
    if at.size:
        points = " ".join(f"{x:.1f} {y:.0f}" for x, y in zip(x_of(at), y_of(logs), strict=True))
        parts.append(path(points, method_style.style_of(key).colour, 1.8))
    place = f"M{x_of(value):.1f} 0V100"
    return tag(
        "svg",
        *(parts if at.size else ()),
        tag("path", d=place, stroke=style.NEUTRAL, stroke_width=1, data_marker=True),
        viewBox="0 0 100 100",
        preserveAspectRatio="none",
        class_=None if at.size else "stale",
        data_curve=hashlib.sha1(
            repr((identity, [*map(float, span)], list(levels))).encode()
        ).hexdigest()[:12],
        data_points=str(at.size),
    )
