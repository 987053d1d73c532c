"""Bring a results file up to date after one of its methods has got a new revision.

The file itself is only read. The new one grows beside it as an ordinary results file, so a
killed run goes on from there, and takes its place once it has as many trials.
"""

import filecmp
import hashlib
import logging
import shutil
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from itertools import count, islice
from os.path import lexists
from pathlib import Path
from typing import BinaryIO

from sortedl1._utils.atomic import atomic_write
from sortedl1.studies import results_file
from sortedl1.studies.running import solve_trials
from sortedl1.studies.study import Study


def recompute_revised(
    study: Study, path: Path, workers: int | None, scheduler: str | None
) -> Generator[int, None, None]:
    """Compute again the rows of any revised methods, and keep the others' and the old file.

    Yields how many trials are up to date, first and after each; nothing if none is revised.
    """
    if not path.is_file():
        return
    target = path.resolve()  # a symbolic link goes on pointing at the results
    first_lines = results_file.first_lines(results_file.header_of(study), study)
    # Named by its first lines, so that it is never taken for another study's or revision's.
    partial = target.with_name(
        f"{target.name}.{hashlib.sha256(first_lines).hexdigest()[:8]}.partial"
    )
    with results_file.open_for_writing(path) as old:
        if not (revised := results_file.revised_methods(old, study)):
            return
        first_row = old.tell()
        trials, _ = results_file.count_trials(old, study)
        logging.getLogger("sortedl1").warning(
            "The answers of %s have changed since %s was made, so those rows are computed again "
            "(%s trials). Other methods' rows are kept, and the old file is saved as %s.",
            ", ".join(revised),
            path,
            f"{trials:,}",
            _back_up(old, target).name,
        )
        if not trials:
            old.truncate(0)
            return
        old.seek(first_row)
        with results_file.open_for_writing(partial) as new:
            yield (done := results_file.resume(new, study))
            lines = islice(old, done * len(study.methods), None)
            remaining = range(done, trials)
            yield from _rewrite(study, revised, remaining, lines, new, workers, scheduler)
    # Both are closed by now, as Windows demands.
    shutil.copymode(target, partial)
    partial.replace(target)


def _rewrite(
    study: Study,
    revised: Sequence[str],
    trials: range,
    old_lines: Iterator[bytes],
    new: BinaryIO,
    workers: int | None,
    scheduler: str | None,
) -> Iterator[int]:
    methods = [method for method in study.resolved_methods if method.name in revised]
    with closing(solve_trials(study, methods, trials, workers, scheduler)) as solved:
        for done, (coordinates, rows) in enumerate(solved, trials.start + 1):
            lines = {name: next(old_lines) for name in study.methods}
            recomputed = results_file.row_lines(study, coordinates, revised, rows)
            lines.update(zip(revised, recomputed, strict=True))
            new.write(b"".join(lines.values()))
            new.flush()
            yield done


def _back_up(file: BinaryIO, path: Path) -> Path:
    """Copy it to NAME.old.csv, NAME.old-2.csv, …: the first that is free, or is a copy already."""
    for number in count(1):
        infix = "old" if number == 1 else f"old-{number}"
        copy = path.with_name(f"{path.stem}.{infix}{path.suffix}")
        if not lexists(copy):
            file.seek(0)
            with atomic_write(copy) as written:
                shutil.copyfileobj(file, written)
            shutil.copymode(path, copy)
            break
        if copy.is_file() and not copy.samefile(path) and filecmp.cmp(path, copy, shallow=False):
            break
    return copy
