"""An ECG's reconstruction against its annotated beats: a low mean can hide a rare beat."""

import numpy as np
import pandas as pd
from wfdb import processing

from sortedl1.errors import InputError
from sortedl1.signals.beats import BEAT_DESCRIPTIONS, Beats
from sortedl1.typing import Array, Indices
from sortedl1.whole_record.result import LeadResult

_SECONDS_BEFORE, _SECONDS_AFTER = (
    0.1,
    0.3,
)  # around an annotation: its QRS complex and most of its T wave
_MATCH_SECONDS = 0.15  # seconds within which a detection counts
_MIN_FS = 50  # the detector filters up to 20 Hz


def beat_spans(result: LeadResult, beats: Beats) -> tuple[Indices, Indices]:
    """The numbers of the beats that were reconstructed whole, and a row of samples for each."""
    fs = _sampling_rate(result)
    offsets = np.arange(-round(_SECONDS_BEFORE * fs), round(_SECONDS_AFTER * fs) + 1)
    rows = np.rint(beats.seconds * fs).astype(np.intp)[:, None] - result.start + offsets
    inside = np.flatnonzero((rows[:, 0] >= 0) & (rows[:, -1] < result.x.size))
    complete = inside[np.isfinite(result.x[rows[inside]]).all(axis=1)]
    return complete, rows[complete]


def errors_by_beat(result: LeadResult, beats: Beats) -> pd.DataFrame:
    """The error from 0.1 s before each annotated beat to 0.3 s after, by the type of beat.

    Parameters
    ----------
    result : LeadResult
    beats : Beats
        The record's annotations. Beats outside the result, or at a gap, are left out.

    Returns
    -------
    DataFrame
        By symbol, commonest first: its `meaning`, the `count`, their `prd` together, and the
        `worst_prd` of one. Each beat's own mean is removed from the truth's size.

    Examples
    --------
    >>> from sortedl1 import Signal
    >>> x = np.tile([1.0, -1.0], 100)
    >>> result = LeadResult(Signal(x, fs=100), 0.9 * x, "l1", ())
    >>> errors_by_beat(result, Beats(np.array([1.0]), np.array(["V"])))["prd"].round().to_dict()
    {'V': 10.0}
    """
    numbers, rows = beat_spans(result, beats)
    truth = result.signal.samples[rows]
    per_beat = pd.DataFrame(
        {"error": ((result.x[rows] - truth) ** 2).mean(axis=1), "size": truth.var(axis=1)}
    )
    per_beat = per_beat.assign(ratio=per_beat["error"] / per_beat["size"])
    by_symbol = per_beat.groupby(beats.symbols[numbers])
    table = pd.DataFrame(
        {
            "count": by_symbol.size(),
            "prd": 100 * (by_symbol["error"].sum() / by_symbol["size"].sum()) ** 0.5,
            "worst_prd": 100 * by_symbol["ratio"].max() ** 0.5,
        }
    )
    table.insert(0, "meaning", [BEAT_DESCRIPTIONS.get(symbol, "") for symbol in table.index])
    return table.sort_values("count", ascending=False, kind="stable").rename_axis("symbol")


def beats_found(result: LeadResult, beats: Beats) -> pd.DataFrame:
    """How many annotated beats wfdb's XQRS detector finds, within 0.15 s.

    Parameters
    ----------
    result : LeadResult
    beats : Beats
        The record's annotations. Those outside the result, or in a gap, are left out.

    Returns
    -------
    DataFrame
        For the "original" and the "reconstruction": beats `annotated` and `found`, and `false`
        detections.

    Examples
    --------
    >>> from sortedl1 import Signal
    >>> x = np.exp(-((np.arange(2500) % 250 - 125) ** 2) / 18)
    >>> beats = Beats(np.arange(10) + 0.5, np.full(10, "N"))
    >>> beats_found(LeadResult(Signal(x, fs=250), 0 * x, "l1", ()), beats)["found"].to_dict()
    {'original': 10, 'reconstruction': 0}
    """
    fs = _sampling_rate(result)
    if fs < _MIN_FS or result.x.size < 2 * fs:
        raise InputError(f"The detector needs 2 s or more, sampled at {_MIN_FS} Hz or more.")
    annotated = np.rint(beats.seconds * fs).astype(np.intp) - result.start
    annotated = annotated[(annotated >= 0) & (annotated < result.x.size)]
    annotated = annotated[np.isfinite(result.x[annotated])]
    rows = {}
    for name, x in (("original", result.signal.samples), ("reconstruction", result.x)):
        detected = processing.xqrs_detect(_interpolate_gaps(x), fs, verbose=False)
        found = 0
        if annotated.size and detected.size:
            found = processing.compare_annotations(
                annotated, detected, round(_MATCH_SECONDS * fs)
            ).tp
        rows[name] = {"annotated": annotated.size, "found": found, "false": detected.size - found}
    return pd.DataFrame.from_dict(rows, orient="index")


def _sampling_rate(result: LeadResult) -> float:
    if not result.signal.fs:
        raise InputError("Beats are marked in seconds, so the signal needs a sampling rate.")
    return result.signal.fs


def _interpolate_gaps(x: Array) -> Array:
    """Gaps as straight lines: one NaN would spread through the detector's filters."""
    known = np.flatnonzero(np.isfinite(x))
    return np.interp(np.arange(x.size), known, x[known]) if known.size else np.zeros(x.size)
