"""Several methods on one lead: their typical and worst windows, and which wins each window."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from sortedl1 import metrics
from sortedl1.errors import InputError
from sortedl1.evaluation.scoring import relative_change
from sortedl1.typing import Array
from sortedl1.whole_record.result import LeadResult


def prds_by_window(results: Sequence[LeadResult]) -> pd.DataFrame:
    """A column for ℓ1 and for each method, and a row for each window, by its first sample."""
    starts = {tuple(window.start for window in result.windows) for result in results}
    if len(starts) != 1:
        raise InputError("Give one or more results that cover the same windows of a lead.")
    columns = {"l1": [window.l1_prd for window in results[0].windows]}
    columns |= {result.method: [window.prd for window in result.windows] for result in results}
    return pd.DataFrame(columns, pd.Index(starts.pop(), name="start"))


def winners(prds: pd.DataFrame) -> list[str | None]:
    """For each row of `prds_by_window`, the method with the least PRD; None for a tie."""

    def winner(row: Array) -> str | None:
        order = np.argsort(row)  # NaN comes last
        if np.isnan(row[order[0]]):
            return None
        best = [{"mse": prd**2, "recovered": prd < metrics.SUCCESS} for prd in row[order[:2]]]
        tied = len(best) == 2 and relative_change(best[0], best[1]) == 0
        return None if tied else str(prds.columns[order[0]])

    return [winner(row) for row in prds.to_numpy()]


def standings(results: Sequence[LeadResult]) -> pd.DataFrame:
    """Compare methods that reconstructed the same lead, and ℓ1 with them.

    Parameters
    ----------
    results : list of LeadResult

    Returns
    -------
    DataFrame
        By method: `median_prd`, `worst_prd`, and `wins`, the windows in which it alone is best.

    Examples
    --------
    >>> from sortedl1 import Signal
    >>> from sortedl1.whole_record import reconstruct_lead
    >>> result = reconstruct_lead(Signal(np.sin(np.arange(256) / 9)), "adaptive", n=128)
    >>> standings([result])["wins"].to_dict()
    {'l1': 0, 'adaptive': 2}
    """
    prds = prds_by_window(results)
    won = winners(prds)
    table = pd.DataFrame({"median_prd": prds.median(), "worst_prd": prds.max()})
    return table.assign(wins=[won.count(name) for name in table.index]).rename_axis("method")
