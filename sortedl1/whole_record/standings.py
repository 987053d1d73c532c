"""Several methods on one lead: their typical and worst windows, and which wins each window."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from sortedl1.errors import InputError
from sortedl1.evaluation.scoring import RunScore, relative_change
from sortedl1.whole_record.result import LeadResult, WindowScore


def prds_by_window(results: Sequence[LeadResult]) -> pd.DataFrame:
    """A column for ℓ1 and for each method, and a row for each window, by its first sample."""
    starts = {tuple(window.start for window in result.windows) for result in results}
    if len(starts) != 1:
        raise InputError("Give one or more results that cover the same windows of a lead.")
    columns = {"l1": [window.l1_prd for window in results[0].windows]}
    columns |= {result.method: [window.prd for window in result.windows] for result in results}
    return pd.DataFrame(columns, pd.Index(starts.pop(), name="start"))


def winners(results: Sequence[LeadResult]) -> list[str | None]:
    """For each row of `prds_by_window`, the method that alone is best; None for a tie.

    A method that recovers the window beats one that does not, and two that recover it are tied.
    Otherwise the least error wins.
    """
    names = [result.method for result in results]
    rows = zip(*(result.windows for result in results), strict=True)
    return [_winner(dict(zip(names, row, strict=True)), row[0]) for row in rows]


def _winner(windows: Mapping[str, WindowScore], first: WindowScore) -> str | None:
    # On one window, the squared PRD is the MSE times a factor that is the same for all methods.
    scores = {"l1": RunScore(first.l1_prd**2, first.l1_recovered)}
    scores |= {name: RunScore(each.prd**2, each.recovered) for name, each in windows.items()}
    answered = [name for name, score in scores.items() if not np.isnan(score.mse)]
    ranked = sorted(answered, key=lambda name: (not scores[name].recovered, scores[name].mse))
    if len(ranked) > 1 and relative_change(scores[ranked[0]].scores, scores[ranked[1]].scores) == 0:
        return None
    return ranked[0] if ranked else None


def standings(results: Sequence[LeadResult]) -> pd.DataFrame:
    """Compare methods that reconstructed the same lead, and ℓ1 with them.

    Parameters
    ----------
    results : list of LeadResult

    Returns
    -------
    DataFrame
        By method: `median_prd`, `worst_prd`, and `wins`, the windows in which it alone is best.
        Two methods that both recover a window are tied in it.

    Examples
    --------
    >>> from sortedl1 import Signal
    >>> from sortedl1.whole_record import reconstruct_lead
    >>> result = reconstruct_lead(Signal(np.sin(np.arange(256) / 9)), "adaptive", n=128)
    >>> standings([result])["wins"].to_dict()
    {'l1': 0, 'adaptive': 2}
    """
    prds = prds_by_window(results)
    won = winners(results)
    table = pd.DataFrame({"median_prd": prds.median(), "worst_prd": prds.max()})
    return table.assign(wins=[won.count(name) for name in table.index]).rename_axis("method")
