"""Our errors in the ECG tables beside the best published ones."""

import pandas as pd

from sortedl1.studies import Results, against_published, published_tables


def margins(results: Results, method: str = "adaptive") -> pd.DataFrame:
    """For each row of the tables: the best published error, ours, and by how much ours is less."""
    theirs = published_tables()
    best = theirs.loc[theirs.groupby(["channel", "m"])["error"].idxmin()]
    best = best.rename(columns={"method": "best method", "error": "best"})
    cells = against_published(results.study, results.summary)
    ours = cells.loc[cells["method"] == method, ["channel", "lead", "m", "ours"]]
    rows = ours.merge(best.drop(columns="seconds")).sort_values(["channel", "m"])
    return rows.assign(margin=1 - rows["ours"] / rows["best"])
