"""Find the sampling rate and the lost samples from time stamps or a counter.

Stamps are rounded, shared by a packet of samples, or taken by a computer that is now and then
late. None of that is a gap. A gap is a long step after which the stamps stay late.
"""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import minimum_filter1d

from sortedl1.arrays import Array, Indices

_SAMPLE = 20_000
_WINDOW = 64


@dataclass(frozen=True)
class Timeline:
    """`missing[i]` samples were lost just before row `rows[i]`.

    `step` is the time between samples, known to within `error`. `backwards` is the first row at
    which time is set back, and `repeated` counts rows that repeat a stamp for no evident reason.
    """

    step: float
    error: float
    rows: Indices
    missing: Array
    uneven: bool = False
    backwards: int | None = None
    repeated: int = 0


def from_counter(counts: Array) -> tuple[Indices, Array, int] | None:
    """Return the rows after a jump, the samples lost there, and the modulus (0 if it has none).

    Return None unless the values count: nearly always up by one, wrapping round or not.
    """
    if counts.size < 3 or np.mean(np.diff(counts[:_SAMPLE]) == 1) < 0.7:
        return None
    known = np.flatnonzero(~np.isnan(counts)) if np.isnan(counts).any() else None
    values = counts if known is None else counts[known]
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
        if low in (0, 1) and (round_size or back.sum() > 2):
            modulus = span
            missing[back] += span
    rows = jumps + 1 if known is None else known[jumps + 1]
    return rows[missing != 0], missing[missing != 0], modulus


def from_stamps(stamps: Array, places: Array | None = None) -> Timeline | None:
    """Return the timeline of rows with these stamps, or None if time does not advance.

    `places` are the rows' sample numbers, where a counter has already shown gaps.
    """
    rows: Indices | None = None
    steps = np.diff(stamps)
    repeated = 0
    if places is not None or not (np.abs(steps) > 0).all():
        rows = np.flatnonzero(~np.isnan(stamps))
        fresh = np.diff(stamps[rows], prepend=np.nan) != 0
        repeated = int(rows.size - fresh.sum())
        rows = rows[fresh]
        if repeated > 0.02 * stamps.size:
            # A coarse clock: the first tick is only partly in the file.
            rows, repeated = rows[1:] if rows.size > 2 else rows, 0
        steps = np.diff(stamps[rows])
    if steps.size == 0:
        return None
    spans: Array | float = 1.0
    if rows is not None:
        spans = np.diff(rows if places is None else places[rows]).astype(float)
    step = _usual_step(steps[:_SAMPLE], np.broadcast_to(spans, steps.shape)[:_SAMPLE])
    if not 0 < step < np.inf:
        return None
    tick = min(_tick(steps[:_SAMPLE], float(np.nanmax(np.abs(stamps[:_SAMPLE]), initial=0))), step)

    excess = steps - spans * step
    at, lost, uneven = _lasting_delays(excess, step, tick)
    all_spans = np.broadcast_to(spans, steps.shape)
    span, count = float(steps.sum()), float(all_spans.sum())
    if at.size and at.size < steps.size:
        between = (span - steps[at].sum()) / (count - all_spans[at].sum())
        lost += all_spans[at] * (step - between)
        step = between if between > 0 else step
    missing = np.maximum(np.round(lost / step), 1)
    count += missing.sum()
    back = np.flatnonzero(steps < -2 * step)
    # A stamp that is merely out of order is made up for at once.
    back = [i for i in back[:1000] if excess[max(i - 8, 0) : i + 9].sum() < -2 * step]
    row_of = (lambda i: i + 1) if rows is None else (lambda i: rows[i + 1])
    return Timeline(
        step=span / count,
        error=tick / count,
        rows=row_of(at),
        missing=missing,
        uneven=uneven,
        backwards=int(row_of(back[0])) if back else None,
        repeated=repeated,
    )


def _usual_step(steps: Array, spans: Array) -> float:
    """Return the time between samples, unswayed by gaps, rounding or bursts."""
    single = steps / spans
    median = float(np.median(single))
    if median > 0:
        ratio = single / median
        long = np.flatnonzero(np.abs(ratio - 1) > 0.3)
        if np.mean(ratio < 0.7) < 0.002 and not _is_rounding(long, ratio):
            usual = np.abs(ratio - 1) <= 0.3
            if usual.any():
                return float(steps[usual].sum() / spans[usual].sum())
    lag = max(1, min(_WINDOW, steps.size // 4))
    time, count = (np.concatenate([[0], np.cumsum(part)]) for part in (steps, spans))
    rough = float(np.median((time[lag:] - time[:-lag]) / (count[lag:] - count[:-lag])))
    # Where many samples are lost, every stretch is too long; leaving the long steps out mends it.
    usual = np.abs(single - rough) < 0.8 * rough
    if np.mean(single < 0.3 * rough) < 0.002 and usual.mean() > 0.5:
        usual = single < np.quantile(single, 0.01) + max(_tick(steps, 0) * 1.01, rough * 0.99)
        return float(steps[usual].sum() / spans[usual].sum())
    return rough


def _is_rounding(long: Indices, ratio: Array) -> bool:
    """Tell whether the longer steps come like clockwork, as 1, 1, 1, 2 ms does at 800 Hz."""
    long = long[(ratio[long] > 1) & (ratio[long] < 2.1)]
    if long.size < 4:
        return False
    spacing = np.diff(long)
    return bool(np.mean(np.abs(spacing - np.median(spacing)) <= 1) > 0.8 and spacing.mean() < 60)


def _tick(steps: Array, magnitude: float) -> float:
    """Return the power of ten to which the stamps are rounded."""
    steps = np.abs(steps[np.isfinite(steps) & (steps != 0)])
    blur = 4 * float(np.spacing(magnitude))
    if steps.size:
        top = int(np.floor(np.log10(np.median(steps)) + 0.01))
        for tick in 10.0 ** np.arange(top, top - 5, -1):
            if np.mean(np.abs(steps - tick * np.round(steps / tick)) <= 1e-2 * tick + blur) > 0.99:
                return float(tick)
    return blur


def _lasting_delays(excess: Array, step: float, tick: float) -> tuple[Indices, Array, bool]:
    """Return the steps that are gaps, the time lost in each, and whether the rest are uneven."""
    early = -float(np.quantile(excess[:_SAMPLE], 0.01))
    uneven = early > max(1.05 * tick, 0.2 * step)
    # Rounding moves a step by less than a tick, and stamps as fine as the step not at all.
    limit = max(0.5 * step, 1.001 * tick if tick < 0.999 * step else 0)
    at = np.flatnonzero(excess > (max(limit, 1.5 * early) if uneven else limit))
    if at.size == 0:
        return at, np.empty(0), uneven
    delay = np.concatenate([[0], np.cumsum(excess)])
    size = _WINDOW if uneven else 4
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
