"""Reading a results file, whole or as a summary that needs no more memory than its cells."""

import gzip
import io
import os
import zlib
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import IO, Any

import numpy as np
import pandas as pd

from sortedl1.errors import InputError
from sortedl1.evaluation.solving import FAILED, failure_reason
from sortedl1.runtime.paths import path_from
from sortedl1.studies.ecg import EcgTable
from sortedl1.studies.results_file import read_header, revised_since
from sortedl1.studies.sparse import PhaseTransition, RecoveryCurve
from sortedl1.studies.study import Study, StudyError
from sortedl1.text import with_count

STUDIES: dict[str, type[Study]] = {
    kind.NAME: kind for kind in (PhaseTransition, RecoveryCurve, EcgTable)
}
_TRIALS_AT_ONCE = 1000

ResultsSource = str | os.PathLike[str] | bytes


@dataclass(frozen=True, eq=False)
class Results:
    """What a study found, and what made it.

    Attributes
    ----------
    study : PhaseTransition, RecoveryCurve or EcgTable
    table : DataFrame
        A row for each trial and method.
    command, version : str
        The command that makes these results, and the version of sortedl1 that ran.
    total : int
        The trials planned; `done` of them are in the table.
    revised : tuple of str
        The methods whose answers have changed since; `command` computes their rows again.

    Examples
    --------
    >>> from sortedl1.studies import stored_results
    >>> results = stored_results("recovery-curve")
    >>> results.done, results.failures
    (1100, {})
    """

    study: Any
    table: pd.DataFrame = field(repr=False)
    command: str
    version: str
    total: int
    revised: tuple[str, ...] = ()

    @property
    def done(self) -> int:
        """How many trials are in the table."""
        return len(self.table) // len(self.study.methods)

    @cached_property
    def summary(self) -> pd.DataFrame:
        """A row for each cell and method: `trials`, each figure's mean and `…_sem`, and `failed`.

        A trial on which the method failed is no success, and has no other figure.
        """
        return _summarise(self.study, [self.table])

    @cached_property
    def failures(self) -> dict[str, str]:
        """For each method that gave no answer on some trial: how often, and the first reason."""
        return _failures([self.table])


def load_results(source: ResultsSource) -> Results:
    """Read a results file. No method is loaded or run, so results open without their plugin.

    Parameters
    ----------
    source : path or bytes
        The file, or its content. It may be gzipped, unfinished, or still being written.

    Returns
    -------
    Results

    Examples
    --------
    >>> from sortedl1.studies.stored import stored_path
    >>> load_results(stored_path("recovery-sign")).study.kind
    'sign'
    """
    with _reading(source) as (file, study, header):
        table = pd.concat(_chunks(file, study), ignore_index=True)
        provenance = str(header["command"]), str(header["version"]), int(header["total"])
    return Results(study, table, *provenance, tuple(revised_since(header, study)))


def load_summary(source: ResultsSource) -> pd.DataFrame:
    """`load_results(source).summary`, without ever holding the whole table."""
    with _reading(source) as (file, study, _):
        return _summarise(study, _chunks(file, study))


def load_failures(source: ResultsSource) -> dict[str, str]:
    """`load_results(source).failures`, likewise."""
    with _reading(source) as (file, study, _):
        return _failures(_chunks(file, study))


@contextmanager
def _reading(source: ResultsSource) -> Iterator[tuple[IO[bytes], Study, dict[str, Any]]]:
    name = "The file" if isinstance(source, bytes) else os.fspath(path_from(source, "source"))
    try:
        with io.BytesIO(source) if isinstance(source, bytes) else _open(name) as raw:
            zipped = raw.read(2) == b"\x1f\x8b"
            raw.seek(0)
            file: Any = gzip.GzipFile(fileobj=raw) if zipped else raw
            header = read_header(file, name)
            study = STUDIES[header["study"]].from_settings(header["settings"])
            if file.readline().decode().strip() != ",".join(study.columns):
                raise InputError("its columns are not those of its study")
            yield file, study, header
    except StudyError:
        raise
    except (ValueError, TypeError, KeyError, OverflowError, OSError, EOFError, zlib.error) as error:
        raise StudyError(f"{name} cannot be read as study results: {error}") from error


def _open(name: str) -> IO[bytes]:
    try:
        return Path(name).open("rb")
    except OSError as error:
        raise StudyError(f"Cannot open {name}: {error.strerror}. Check the path.") from error


def _chunks(file: IO[bytes], study: Study) -> Iterator[pd.DataFrame]:
    """Yield the whole trials, a thousand at a time."""
    columns, rows = study.columns, len(study.methods)
    # A lead may be called "NA"; only an empty number is missing.
    missing = {name: ["", "nan"] for name, kind in columns.items() if kind == "float64"}
    while True:
        lines = list(islice(file, rows * _TRIALS_AT_ONCE))
        count = len(lines) - (bool(lines) and not lines[-1].endswith(b"\n"))
        text = b"".join([",".join(columns).encode(), b"\n", *lines[: count - count % rows]])
        table = pd.read_csv(
            io.BytesIO(text), dtype=columns, keep_default_na=False, na_values=missing
        )
        if not table["method"].isin(study.methods).all():
            raise InputError("it has rows of a method that its first line does not name")
        yield table
        if count < rows * _TRIALS_AT_ONCE:
            return


def _failed(table: pd.DataFrame) -> pd.Series:
    return table["status"].str.startswith(FAILED, na=False).rename("failed")


def _failures(chunks: Iterable[pd.DataFrame]) -> dict[str, str]:
    counts: Counter[str] = Counter()
    reasons: dict[str, str] = {}
    for chunk in chunks:
        for method, statuses in chunk[_failed(chunk)].groupby("method", sort=False)["status"]:
            counts[method] += len(statuses)
            reasons.setdefault(method, failure_reason(statuses.iloc[0]) or "")
    return {
        name: f"No answer from {name} in {with_count(count, 'trial', ',')}. {reasons[name]}"
        for name, count in counts.items()
    }


def _summarise(study: Study, chunks: Iterable[pd.DataFrame]) -> pd.DataFrame:
    keys, measures = [*study.CELL, "method"], [*study.MEASURES, "seconds"]
    totals = None
    for chunk in chunks:
        # A flat window has no PRD, and a gap has no figure at all.
        values = chunk[measures].where(np.isfinite(chunk[measures]))
        counts, squares = values.notna().add_suffix("_count"), (values**2).add_suffix("_squares")
        parts = pd.concat([chunk[keys], values, counts, squares, _failed(chunk)], axis=1)
        parts = parts if totals is None else pd.concat([totals, parts])
        totals = parts.groupby(keys, sort=False, dropna=False, as_index=False).sum()
    assert totals is not None
    failed = totals["failed"].astype("int64")
    summary = totals[keys].assign(trials=totals["seconds_count"].astype("int64") + failed)
    for name in measures:
        count = totals[f"{name}_count"].astype("float64")
        mean = totals[name] / count
        variance = (totals[f"{name}_squares"] / count - mean**2).clip(lower=0)
        summary[name] = mean
        summary[f"{name}_sem"] = np.sqrt(variance / (count - 1).where(count > 1))
    return summary.assign(failed=failed)
