"""The results file: a `# {JSON}` line, then CSV with a row for each trial and method.

Rows are only ever appended, so an interruption can harm nothing but the last trial.
"""

import io
import json
import math
import os
import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import islice
from typing import IO, Any, BinaryIO

from sortedl1.runtime.paths import path_from
from sortedl1.studies.grids import number_text
from sortedl1.studies.rows import Row
from sortedl1.studies.study import Coordinates, Study, StudyError
from sortedl1.version import __version__

FORMAT, FORMAT_VERSION = "sortedl1-study", 1
_MAX_LINE_BYTES = 2**24
_FILE_KEPT_ADVICE = "It is left as it is; name another file, or delete this one to start afresh."
# What a spreadsheet would take for a formula: at the start of a field, or in the JSON line after
# anything at which it might split.
_FORMULA = re.compile(r"[=+@-]")
_FORMULA_IN_JSON = re.compile(r"(?<=[,;])[=+@-]")


@contextmanager
def open_for_writing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Open or create a results file, for this run alone. One that gets no trial is removed."""
    path = path_from(path, "out")
    if path.suffix.lower() in (".gz", ".bz2", ".xz", ".zip", ".zst", ".parquet", ".xlsx"):
        raise StudyError(
            f"Results are saved as plain CSV; end the name in .csv, not {path.suffix}."
        )
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        file = path.open("a+b")
    except OSError as error:
        raise StudyError(f"Cannot write {path}: {error.strerror}. Name another file.") from error
    header_only = False
    try:
        with file:
            _lock(file)
            try:
                yield file
            finally:
                header_only = _is_empty_or_header_only(file)
            os.fsync(file.fileno())
    finally:
        if header_only and path.is_file() and not path.is_symlink():
            path.unlink(missing_ok=True)


def _is_empty_or_header_only(file: BinaryIO) -> bool:
    """Whether it is empty, or a results file with no row: one that holds nothing to lose."""
    file.seek(0)
    if not file.read(1):
        return True
    file.seek(0)
    try:
        read_header(file, "")
    except StudyError:
        return False
    file.readline(_MAX_LINE_BYTES)
    return not file.read(1)


def _lock(file: BinaryIO) -> None:
    """The system lifts the lock when its holder dies, so a killed run leaves none behind."""
    # Some network file systems have no locks, which is no reason to refuse them.
    with suppress(OSError):
        try:
            if sys.platform == "win32":
                import msvcrt

                file.seek(2**31 - 2)  # past the data, which others may go on reading
                msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
            else:
                import fcntl

                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except (BlockingIOError, PermissionError):
            raise StudyError(
                f"Another run is writing {file.name}. Let it finish, or name another file."
            ) from None


def read_header(file: IO[bytes], name: object) -> dict[str, Any]:
    """Read the first line, and check that this version of the library understands the file."""
    line = file.readline(_MAX_LINE_BYTES)
    try:
        header = json.loads(line[2:]) if line.startswith(b"# {") else {}
    except (ValueError, RecursionError):
        header = {}
    if header.get("format") != FORMAT or not isinstance(header.get("settings"), dict):
        raise StudyError(f"{name} is not a file of study results, or its first line was changed.")
    if header.get("format_version") != FORMAT_VERSION:
        raise StudyError(
            f"{name} is in format {header.get('format_version')}, and this sortedl1 reads format "
            f"{FORMAT_VERSION}. Upgrade sortedl1."
        )
    return header


def first_lines(header: dict[str, Any], study: Study) -> bytes:
    """What a file has before its first row."""
    text = _FORMULA_IN_JSON.sub(lambda found: f"\\u{ord(found[0]):04x}", json.dumps(header))
    return f"# {text}\n{','.join(study.columns)}\n".encode()


def header_of(study: Study) -> dict[str, Any]:
    """The first line of a file that this version begins."""
    header = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "version": __version__,
        "study": study.NAME,
        "command": study.command(),
        "settings": study.settings(),
        "digest": study.digest(),
        "total": study.count(),
    }
    made_by = {"revisions": study.revisions(), "code": study.code_digests()}
    return header | {key: value for key, value in made_by.items() if value}


def resume(file: BinaryIO, study: Study) -> int:
    """Make `file` ready for `append`, and return how many whole trials it holds."""
    if _has_no_row(file, study):
        _truncate(file, 0)
        file.write(first_lines(header_of(study), study))
        file.flush()
        return 0
    if revised := revised_methods(file, study):
        raise StudyError(f"{_name(file)} has rows of an earlier revision of {revised[0]!r}.")
    done, end = count_trials(file, study)
    if done < study.count():
        _truncate(file, end)
    return done


def _has_no_row(file: BinaryIO, study: Study) -> bool:
    opening = first_lines(header_of(study), study)
    file.seek(0)
    return opening.startswith(file.read(len(opening) + 1)) or _is_empty_or_header_only(file)


def _name(file: BinaryIO) -> object:
    return getattr(file, "name", "The file")


def revised_methods(file: BinaryIO, study: Study) -> list[str]:
    """The methods whose rows are of an earlier revision. A file of another study is refused.

    The file is left at its first row.
    """
    if _has_no_row(file, study):
        return []
    file.seek(0)
    try:
        header = read_header(file, _name(file))
        _check_same_study(header, header_of(study), _name(file))
    except StudyError as error:
        raise StudyError(f"{error} {_FILE_KEPT_ADVICE}") from None
    file.readline(_MAX_LINE_BYTES)
    return revised_since(header, study)


def revised_since(header: dict[str, Any], study: Study) -> list[str]:
    """The study's methods that have a later revision than this header gives."""
    saved = by_method(header, "revisions")
    return [
        name for name, current in study.revisions().items() if saved.get(name, 1) in range(current)
    ]


def _check_same_study(old: dict[str, Any], new: dict[str, Any], name: object) -> None:
    def settings_of(header: dict[str, Any]) -> dict[str, Any]:
        return {"study": header.get("study")} | header["settings"]

    before, now = settings_of(old), settings_of(new)
    changed = [key for key in now | before if before.get(key) != now.get(key)]
    if changed:
        shown = ["study"] if "study" in changed else changed
        changes = "; ".join(f"{key} was {before.get(key)}, not {now.get(key)}" for key in shown)
        raise StudyError(f"{name} was made with other settings: {changes}.")
    if (old.get("digest"), old.get("total")) != (new["digest"], new["total"]):
        raise StudyError(f"{name} was made from other samples than the records now hold.")
    for method in now["methods"]:
        saved, current = (by_method(header, "revisions").get(method, 1) for header in (old, new))
        if saved not in range(current + 1):
            raise StudyError(
                f"{name} was begun by sortedl1 {old.get('version')} with revision {saved} of the "
                f"method {method!r}, and this sortedl1 has only revision {current}. Upgrade it."
            )
    for method, digest in by_method(new, "code").items():
        if by_method(old, "code").get(method, digest) != digest:
            raise StudyError(f"{name} was made before the code of the method {method!r} changed.")


def by_method(header: dict[str, Any], key: str) -> dict[str, Any]:
    """A header's `revisions` or `code`, which most files lack."""
    return header[key] if isinstance(header.get(key), dict) else {}


def count_trials(file: BinaryIO, study: Study) -> tuple[int, int]:
    """Check the place of every row from here on; return the whole trials, and where they end."""
    done, end, name = 0, file.tell(), _name(file)
    for coordinates in study.coordinates():
        complete = [line for line in islice(file, len(study.methods)) if line.endswith(b"\n")]
        starts = _row_prefixes(study, coordinates, study.methods)
        for offset, (line, start) in enumerate(zip(complete, starts, strict=False)):
            prefix = start.encode()
            if not line.startswith(prefix) or line.count(b",", len(prefix)) <= len(study.MEASURES):
                number = 3 + done * len(study.methods) + offset
                raise StudyError(
                    f"{name} was edited or damaged at line {number}. {_FILE_KEPT_ADVICE}"
                )
        if len(complete) < len(study.methods):
            break
        done, end = done + 1, end + sum(map(len, complete))
    return done, end


def _truncate(file: BinaryIO, size: int) -> None:
    file.truncate(size)
    file.seek(0, io.SEEK_END)


def append(file: BinaryIO, study: Study, coordinates: Coordinates, rows: Sequence[Row]) -> None:
    """Save a trial."""
    file.write(b"".join(row_lines(study, coordinates, study.methods, rows)))
    file.flush()


def row_lines(
    study: Study, coordinates: Coordinates, methods: Sequence[str], rows: Sequence[Row]
) -> Iterator[bytes]:
    """A trial's line for each of these methods: errors to six digits, and seconds to three."""
    for start, row in zip(_row_prefixes(study, coordinates, methods), rows, strict=True):
        numbers = [_number_field(value, 6) for value in row.measures]
        status = _csv_field(row.status) if row.failed else row.status
        yield (start + ",".join([*numbers, _number_field(row.seconds, 3), status]) + "\n").encode()


def _row_prefixes(study: Study, coordinates: Coordinates, methods: Sequence[str]) -> list[str]:
    """Each of a trial's rows, as far as it is known before anything is solved."""
    place = ",".join(_csv_field(coordinates[column]) for column in (*study.COORDINATES, "seed"))
    return [f"{place},{method}," for method in methods]


def _number_field(value: float | None, digits: int) -> str:
    return "" if value is None or math.isnan(value) else f"{value:.{digits}g}"


def _csv_field(value: Any) -> str:
    if not isinstance(value, str):
        return "" if value is None else number_text(value)
    text = " ".join(value.encode(errors="replace").decode().replace("\0", " ").split())
    text = f"'{text}" if _FORMULA.match(text) else text
    return '"' + text.replace('"', '""') + '"'
