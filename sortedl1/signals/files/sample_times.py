"""Find the sampling rate and the lost samples from time stamps or a counter.

Stamps are rounded, shared by a packet of samples, or taken by a computer that is now and then
late. None of that is a gap. A gap is a long step after which the stamps stay late.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import minimum_filter1d

from sortedl1.typing import Array, Indices

_TOP_ROWS = 10_000
_CHUNK_ROWS = 65_536
_JITTER_ROWS = 64


@dataclass(frozen=True)
class Timing:
    """`missing[i]` samples were lost just before row `rows[i]`.

    `step` is the time between samples, known to within `error`. `backwards` is the first row at
    which time is set back, and `repeated` counts rows that repeat a stamp for no evident reason.
    Stamps are `exact` if nothing but their last digit and the gaps disturbs them.
    """

    step: float
    error: float
    rows: Indices
    missing: Array
    uneven: bool = False
    backwards: int | None = None
    repeated: int = 0
    exact: bool = True


def losses_from_counter(counts: Array) -> tuple[Indices, Array, int] | None:
    """Return the rows after a jump, the samples lost there, and the modulus (0 if it has none).

    Return None unless the values count: nearly always up by one, wrapping round or not.
    """
    if counts.size < 3 or np.mean(np.diff(counts[:_TOP_ROWS]) == 1) < 0.7:
        return None
    known = np.flatnonzero(~np.isnan(counts)) if np.isnan(counts).any() else None
    values = counts if known is None else counts[known]
    if known is None and (steady := _steady_timing(values)) and steady.step == 1:
        return np.empty(0, np.intp), np.empty(0), 0
    if known is None and (timing := _rounded_timing(values)) and abs(timing.step - 1) < 0.01:
        return timing.rows, timing.missing, 0
    excess = np.diff(values)
    excess -= 1 if known is None else np.diff(known)
    jumps = np.flatnonzero(excess)
    missing = excess[jumps]
    if (missing % 1 != 0).any():
        return None
    modulus = 0
    back = missing < -1
    if back.any():
        low, high = values.min(), values.max()
        span = int(high - low + 1)
        round_size = span & (span - 1) == 0 or str(span).rstrip("0") == "1"
        if low in (0, 1) and (round_size or span < 256 or back.sum() > 2):
            modulus = span
            missing[back] += span
    rows = jumps + 1 if known is None else known[jumps + 1]
    return rows[missing != 0], missing[missing != 0], modulus


def timing_from_stamps(stamps: Array, indices: Array | None = None) -> Timing | None:
    """Return the timing of rows with these stamps, or None if time does not advance.

    `indices` are the rows' sample numbers, where a counter has already shown gaps.
    """
    if indices is None and (
        timing := _steady_timing(stamps) or _rounded_timing(stamps) or _packet_timing(stamps)
    ):
        return timing
    rows, steps, spans, repeated = _distinct_stamps(stamps, indices)
    if steps.size == 0:
        return None
    coarse = repeated > 0.02 * stamps.size
    tick = _resolution(steps[:_TOP_ROWS], float(np.nanmax(np.abs(stamps[:_TOP_ROWS]), initial=0)))
    step = _usual_step(steps[:_TOP_ROWS], spans[:_TOP_ROWS], tick, coarse)
    if not 0 < step < np.inf:
        return None
    # Rounding moves a step by less than a tick, and stamps exactly as fine as the step not at
    # all. A coarser clock changes within one sample of when it should.
    rounding = 1.25 * step if coarse else 1.001 * tick if tick < 0.999 * step else 0.0
    span, count = float(steps.sum()), float(steps.size if rows is None else spans.sum())
    excess = steps - (step if rows is None else spans * step)
    overlap = _overlap(excess, step, rounding)
    at, lost, uneven = _lasting_delays(excess, step, rounding, overlap)
    if 0 < at.size < steps.size:
        waited = excess[at] - lost
        between = (span - steps[at].sum() + waited.sum()) / (count - spans[at].sum())
        lost += spans[at] * (step - between)
        step = between if between > 0 else step
    missing = np.maximum(np.round(lost / step), 1)
    count += missing.sum()
    # A stamp that is merely out of order is cancelled by the steps next to it.
    back = np.flatnonzero(steps < -max(2 * step, overlap))[:1000]
    back = back[[excess[max(i - 8, 0) : i + 9].sum() < -2 * step for i in back]]
    at, back = (index + 1 if rows is None else rows[index + 1] for index in (at, back))
    return Timing(
        step=span / count,
        error=max(rounding, min(tick, step)) / count,
        rows=at,
        missing=missing,
        uneven=uneven,
        backwards=int(back[0]) if back.size else None,
        repeated=0 if coarse else repeated,
        exact=not uneven
        and not (coarse and (tick < 0.6 * np.median(steps) or at.size > 0.01 * steps.size)),
    )


def _steady_timing(stamps: Array) -> Timing | None:
    """Return the timing if every step is much the same, looking at a piece at a time."""
    count = stamps.size - 1
    step = float(stamps[-1] - stamps[0]) / max(count, 1)
    if not 0 < step < np.inf:
        return None
    for start in range(0, count, _CHUNK_ROWS):
        steps = np.diff(stamps[start : start + _CHUNK_ROWS + 1])
        if not (steps.min() > 0.8 * step and steps.max() < 1.2 * step):
            return None
    tick = _resolution(np.diff(stamps[:_TOP_ROWS]), float(np.abs(stamps[:_TOP_ROWS]).max()))
    return Timing(step, tick / count, np.empty(0, np.intp), np.empty(0))


def _rounded_timing(stamps: Array) -> Timing | None:
    """Return the timing of even stamps with a fixed number of significant digits, as %g writes.

    Their rounding is ten times coarser after each power of ten.
    """
    steps = np.diff(stamps)
    if not (steps.size > 20 and 0 < stamps[-1] < np.inf and steps.min() >= 0):
        return None
    top = np.floor(np.log10(stamps[-1]))
    starts = np.searchsorted(stamps, 10.0 ** np.arange(top - 3, top + 1))
    rounding = np.zeros(stamps.size)
    ticks: list[float] = []
    for start, stop in zip(starts, [*starts[1:], stamps.size], strict=True):
        if start < stop:
            tick = _last_digit(stamps[start:stop][:_TOP_ROWS])
            ticks.append(min(tick, 10 * ticks[-1]) if ticks else tick)
            rounding[start if len(ticks) > 1 else 0 : stop] = ticks[-1]
    if len(ticks) < 2 or ticks[-1] < 2 * ticks[-2]:
        return None
    gaps = np.zeros(steps.size, bool)
    for _ in range(4):
        step = float(steps[~gaps].mean())
        slack = np.maximum(1.001 * rounding[1:], 0.5 * step)
        gaps = steps > step + slack
    if not step > 0 or (steps < step - slack).any() or gaps.mean() > 0.05:
        return None
    missing = np.maximum(np.round(steps[gaps] / step - 1), 1)
    count = steps.size + missing.sum()
    step = float(stamps[-1] - stamps[0]) / count
    return Timing(step, ticks[-1] * (1 + missing.size) / count, np.flatnonzero(gaps) + 1, missing)


def _last_digit(values: Array) -> float:
    """Return the largest power of ten of which all the values are multiples."""
    for tick in 10.0 ** (np.floor(np.log10(values[-1])) - np.arange(10)):
        if (np.abs(values / tick - np.round(values / tick)) < 1e-4).all():
            return float(tick)
    return 0.0


def _packet_timing(stamps: Array) -> Timing | None:
    """Return the timing of equal packets, each stamped evenly from the moment it arrived.

    Packets then overlap or leave room between them, and only a whole one can be lost.
    """
    steps = np.diff(stamps)
    if steps.size < 20 or not (step := float(np.median(steps[:_TOP_ROWS]))) > 0:
        return None
    tick = _resolution(steps[:_TOP_ROWS], float(np.abs(stamps[0])))
    limit = max(0.3 * step, 1.001 * tick)
    joins = np.flatnonzero(~(np.abs(steps - step) <= limit)) + 1
    if joins.size < 3 or not (steps[joins - 1] < step - limit).any():
        return None
    size = int(np.gcd.reduce(np.diff(joins)))
    first = joins[0] % size
    arrivals = stamps[first::size]
    if size < 4 or not np.median(np.diff(arrivals)) > 0.5 * size * step:
        return None
    timing = timing_from_stamps(arrivals)
    if timing is None or timing.backwards is not None or (np.diff(arrivals) < -size * step).any():
        return None
    rows, missing = first + size * timing.rows, size * timing.missing
    error = float(np.std(steps[joins - 1].clip(max=size * step / 2))) / steps.size
    return Timing(timing.step / size, error, rows, missing, uneven=True, exact=False)


def _overlap(excess: Array, step: float, rounding: float) -> float:
    """Return how far the stamps fall back, if they often do and never by much; else 0."""
    early = -excess[excess < -max(0.5 * step, 1.001 * rounding)]
    if early.size < 3 or early.max() > 0.4 * step * min(excess.size / early.size, 500):
        return 0.0
    return float(early.max())


def _distinct_stamps(
    stamps: Array, indices: Array | None
) -> tuple[Indices | None, Array, Array, int]:
    """Return the rows with a new stamp (None for all), the time and the samples from each to the
    next, and how many rows repeat a stamp."""
    steps = np.diff(stamps)
    if indices is None and steps.size and steps.min() > 0:
        return None, steps, np.broadcast_to(1.0, steps.shape), 0
    rows = np.flatnonzero(~np.isnan(stamps))
    fresh = np.diff(stamps[rows], prepend=np.nan) != 0
    repeated = int(rows.size - fresh.sum())
    rows = rows[fresh]
    if repeated > 0.02 * stamps.size:
        rows = rows[1:]  # The clock's first tick is only partly in the file.
    spans = np.diff(rows if indices is None else indices[rows]).astype(float)
    return rows, np.diff(stamps[rows]), spans, repeated


def _usual_step(steps: Array, spans: Array, tick: float, coarse: bool) -> float:
    """Return the time between samples, unaffected by gaps, rounding or bursts."""
    lag = max(1, min(256, steps.size // 8))
    time, count = (np.concatenate([[0], np.cumsum(part)]) for part in (steps, spans))
    over_stretches = float(np.median((time[lag:] - time[:-lag]) / (count[lag:] - count[:-lag])))
    single = steps / spans
    median = float(np.quantile(single, 0.5, method="lower"))
    if coarse or not over_stretches < 3 * median or np.mean(single < 0.45 * median) > 0.002:
        return over_stretches
    # Where many samples are lost, every stretch is too long; the ordinary steps are not.
    rounded_up = median < 1.01 * tick and _is_periodic(np.abs(single / median - 2) < 0.1)
    usual = (single > 0) & (single < (2.5 if rounded_up else 1.45) * median)
    return float(steps[usual].sum() / spans[usual].sum())


def _is_periodic(long: NDArray[np.bool_]) -> bool:
    """Tell whether the long steps come as evenly as those of 1, 1, 1, 2 ms do at 800 Hz."""
    spacing = np.diff(np.flatnonzero(long))
    if spacing.size < 3:
        return False
    return bool(np.mean(np.abs(spacing - np.median(spacing)) <= 1) > 0.8 and spacing.mean() < 60)


def _resolution(steps: Array, magnitude: float) -> float:
    """Return the power of ten to which the stamps are rounded."""
    steps = np.abs(steps[np.isfinite(steps) & (steps != 0)])
    float_error = 4 * float(np.spacing(magnitude))
    if steps.size:
        top = int(np.floor(np.log10(np.median(steps)) + 0.01))
        for tick in 10.0 ** np.arange(top, top - 5, -1):
            if (
                np.mean(np.abs(steps - tick * np.round(steps / tick)) <= 1e-2 * tick + float_error)
                > 0.99
            ):
                return float(tick)
    return float_error


def _lasting_delays(
    excess: Array, step: float, rounding: float, overlap: float
) -> tuple[Indices, Array, bool]:
    """Return the steps that are gaps, the time lost in each, and whether the rest are uneven."""
    early = max(
        -float(np.quantile(excess[:_TOP_ROWS], 0.01)), 1.5 * overlap * (overlap > 1.5 * step)
    )
    uneven = early > max(1.05 * rounding, 0.2 * step)
    limit = max(0.5 * step, rounding)
    at = np.flatnonzero(excess > (max(limit, 1.5 * early) if uneven else limit))
    if at.size == 0:
        return at, np.empty(0), uneven
    delay = np.concatenate([[0], np.cumsum(excess)])
    size = _JITTER_ROWS if uneven else 4
    before = minimum_filter1d(delay, size, origin=(size - 1) // 2, mode="nearest")
    after = minimum_filter1d(delay, size, origin=-(size // 2), mode="nearest")
    lasting = np.minimum(after[at + 1] - before[at], excess[at])
    if not uneven:
        keep = lasting > 0.5 * step
        return at[keep], excess[at[keep]], bool(not keep.all())
    caught_up = excess[at][lasting < 0.5 * excess[at]]
    usual_wait = 1.5 * float(np.quantile(caught_up, 0.9)) if caught_up.size > 3 else 0.0
    keep = (lasting >= 0.5 * excess[at]) & (excess[at] > usual_wait)
    return at[keep], lasting[keep], True
