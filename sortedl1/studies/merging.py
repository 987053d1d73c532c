"""Put one method's new rows into a results file, without running the others again."""

import io
from typing import Any

from sortedl1.studies.results import STUDIES
from sortedl1.studies.results_file import by_method, first_lines, read_header
from sortedl1.studies.study import StudyError

_TRIAL_KEYS = ("study", "digest", "total")


def merge_results(old: bytes, new: bytes) -> bytes:
    """The finished file `new`, with the rows of any other methods that `old` has."""
    (old_header, old_rows), (header, new_rows) = _split(old), _split(new)
    if old_rows.keys() <= new_rows.keys():
        return new
    if _trial_settings(old_header) != _trial_settings(header):
        raise StudyError(
            "The stored file has other settings or samples, so its rows cannot be kept. Delete "
            "it, and rebuild every method."
        )
    rows = old_rows | new_rows
    study = STUDIES[header["study"]].from_settings(header["settings"] | {"methods": list(rows)})
    header |= {"command": study.command(), "settings": study.settings()}
    for key in ("revisions", "code"):
        older = {name: v for name, v in by_method(old_header, key).items() if name not in new_rows}
        if both := older | by_method(header, key):
            header[key] = both
    trials = zip(*(rows[name] for name in study.methods), strict=True)
    return first_lines(header, study) + b"".join(line for trial in trials for line in trial)


def _trial_settings(header: dict[str, Any]) -> list[Any]:
    return [*map(header.get, _TRIAL_KEYS), header["settings"] | {"methods": None}]


def _split(content: bytes) -> tuple[dict[str, Any], dict[str, list[bytes]]]:
    """A file's header, and each method's lines."""
    file = io.BytesIO(content)
    header = read_header(file, "The file")
    methods, lines = header["settings"]["methods"], file.readlines()[1:]
    if len(lines) != header["total"] * len(methods):
        raise StudyError("Only finished studies can be merged.")
    return header, {name: lines[index :: len(methods)] for index, name in enumerate(methods)}
