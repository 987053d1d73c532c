"""The paper's ECG tables, and ours set beside them."""

import pandas as pd

from sortedl1.errors import InputError
from sortedl1.runtime.paths import DATA
from sortedl1.studies.ecg import PAPER_RECORD, EcgTable
from sortedl1.studies.statistics import check_summary

# An inference, not the paper's word: its "MSE" behaves like a window's ℓ2 error in this unit.
PAPER_UNIT_MV = 0.5
UNIT_NOTE = (
    "The paper names neither its record nor its unit. We infer PTB s0010_re, and that its “MSE” "
    "is the ℓ2 norm of a window's error in units of 0.5 mV, averaged over the windows."
)
_OUR_METHOD_NAMES = {
    "two_level_alg1": "two-level",
    "multi_level_alg1": "multi-level",
    "two_level_alg2": "two-level-ist",
    "multi_level_alg2": "multi-level-ist",
}


def published_tables() -> pd.DataFrame:
    """The paper's two ECG tables.

    Returns
    -------
    DataFrame
        A row for each cell: `channel` (from 0, as ours), `m`, `method`, `error` and `seconds`.

    Examples
    --------
    >>> len(published_tables())
    270
    """
    table = pd.read_csv(DATA / "published" / "ecg_tables.csv")
    table = table.rename(columns={"reported_mse": "error", "reported_seconds": "seconds"})
    return table.assign(
        channel=table["channel"] - 1, method=table["method"].replace(_OUR_METHOD_NAMES)
    )


def is_papers_record(name: str) -> bool:
    """Whether a record's name, path or URL ends in that of the paper's record."""
    stem = name.replace("\\", "/").rpartition("/")[2].partition(".")[0]
    return stem == PAPER_RECORD.rpartition("/")[2]


def against_published(study: EcgTable, summary: pd.DataFrame) -> pd.DataFrame:
    """The cells of a summary that the paper's tables share; none, for another record or n.

    Parameters
    ----------
    study : EcgTable
    summary : DataFrame
        That study's, or some of its rows.

    Returns
    -------
    DataFrame
        `ours` and `published` are errors in the paper's unit, and `published` is NaN for a method
        that the paper lacks. The times are `seconds` and `published_seconds`.

    Examples
    --------
    >>> from sortedl1.studies import stored_results
    >>> results = stored_results("ecg-table")
    >>> int(against_published(results.study, results.summary)["published"].count())
    270
    """
    if not isinstance(study, EcgTable):
        raise InputError("Only an EcgTable can be set beside the paper's tables.")
    check_summary(summary, "record", "channel", "lead", "m", "method", "l2", "seconds")
    theirs = published_tables().rename(
        columns={"error": "published", "seconds": "published_seconds"}
    )
    record = next(filter(is_papers_record, summary["record"]), None) if study.n == 1024 else None
    ours = summary[(summary["record"] == record) & summary["m"].isin(theirs["m"])]
    ours = ours.assign(ours=ours["l2"] / PAPER_UNIT_MV)
    keys = ["channel", "m", "method"]
    return ours[["channel", "lead", "m", "method", "ours", "seconds"]].merge(theirs, "left", keys)


def agreement(cells: pd.DataFrame) -> pd.DataFrame:
    """For each m and method of `against_published`: the means over channels, and how they compare.

    `ratio` is our mean over the published mean; `correlation` is Pearson's, across channels.
    """
    groups = cells.groupby(["m", "method"], sort=False)
    means = groups[["ours", "published", "seconds", "published_seconds"]].mean()
    means["ratio"] = means["ours"] / means["published"]
    means["correlation"] = [
        rows["ours"].corr(rows["published"], min_periods=3) for _, rows in groups
    ]
    return means.reset_index()
