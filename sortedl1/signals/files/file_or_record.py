"""Open what one name stands for: a file if there is one, or else a PhysioNet record."""

import os
import re
from typing import Never

from sortedl1.signals import physionet
from sortedl1.signals.files.open_file import open_files
from sortedl1.signals.files.options import ReadOptions
from sortedl1.signals.physionet.address import is_url
from sortedl1.signals.recording import Recording

_RECORD = re.compile(r"([A-Za-z][-\w]*)(?:/[-\w.]+)*/[-+\w]+(?:\.(?:hea|dat|atr|edf|bdf|rec))?")
# A path that starts with one of these is a file that is not there, and no database.
_USUAL_FOLDER = re.compile(r"(?:data|dataset|download|export|file|input|record|recording|signal)s?")


def open_source(
    name: str | os.PathLike[str],
    *,
    fs: float | None = None,
    units: str | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    first_line: int | str | None = None,
    last_line: int | None = None,
    time_column: int | str | None = None,
    time_unit: str | None = None,
    blank_rows: str | None = None,
    channels_in: str | None = None,
    sheet: str | None = None,
    member: str | None = None,
    **unknown: Never,
) -> Recording:
    """Open a file; if there is none, and `name` is clearly a PhysioNet record, open that.

    This reads any path, so it is not for text that a visitor to a server typed.

    Parameters
    ----------
    name : str or path
        A file, or a record such as "mitdb/100".
    fs, units, encoding, separator, decimal, first_line, last_line : optional
        As for `open_recording`. None applies to a record.
    time_column, time_unit, blank_rows, channels_in, sheet, member : optional
        As for `open_recording`.

    Returns
    -------
    Recording

    Examples
    --------
    >>> from sortedl1.signals import open_source
    >>> open_source("mitdb/100").channels[0].fs  # doctest: +SKIP
    360.0
    """
    options = ReadOptions.from_arguments(locals())
    if isinstance(name, str) and _names_a_record(name):
        options.allow_only("a PhysioNet record")
        try:
            return physionet.open_physionet(name)
        except physionet.RemoteError as error:
            if not is_url(name) and name.partition("/")[0].lower() not in physionet.DATABASES:
                error.args = (f"{name} does not exist here, so it was taken for a record. {error}",)
            raise
    return open_files(name, options)


def _names_a_record(text: str) -> bool:
    """Tell a record from a mistyped path, which must not be sent to a server."""
    if os.path.exists(text) or os.path.exists(f"{text}.hea"):
        return False
    if is_url(text):
        return True
    record = _RECORD.fullmatch(text)
    if record is None:
        return False
    first = record[1]
    is_folder = os.path.isdir(first) or not first.islower() or _USUAL_FOLDER.fullmatch(first)
    return first.lower() in physionet.DATABASES or not is_folder
