"""Open any supported file. The content decides the reader, not the extension."""

import posixpath
from collections.abc import Sequence
from pathlib import Path
from typing import Never

import numpy as np

from sortedl1.core.signal import Signal
from sortedl1.signals.files import archive, formats, input_files
from sortedl1.signals.files.formats import SUFFIXES
from sortedl1.signals.files.in_memory import InMemoryRecording
from sortedl1.signals.files.input_files import (
    Files,
    InputFile,
    UnknownFormatError,
    Upload,
    display_name,
    suffix,
)
from sortedl1.signals.files.options import ReadOptions, ambiguity_error
from sortedl1.signals.files.wfdb_files import files_named_in_header
from sortedl1.signals.recording import Recording, SignalError

_SUPPORTED_FORMATS = f"The formats read are {formats.NAMES}; a WFDB .dat needs its .hea beside it."


def open_recording(
    files: Files,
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
    """Open a signal file, a zip, or the several files of one WFDB record.

    The result's `notes` say what was understood, and the keywords correct it. A keyword that is
    unknown, or does not apply to the file's format, is a `SignalError`.

    Parameters
    ----------
    files : path, Upload, or a list of them
        A text table, xlsx, EDF, WAV, MAT, HDF5, NPY, NPZ or WFDB file; it may be zipped or gzipped.
    fs : float, optional
        The sampling rate in Hz.
    units : str, optional
        The unit of the numbers in the file, such as "uV". Voltages are returned in mV.
    encoding : str, optional
        The encoding of a text file, such as "cp1250".
    separator : {"comma", "semicolon", "tab", "bar", "space", "none"}, optional
        What separates the cells; the character itself is also accepted.
    decimal : {"point", "comma"}, optional
        The decimal mark.
    first_line, last_line : int, optional
        The lines that hold samples, counted from 1.
    time_column : str or int, optional
        The time's name or its position from 1, or "none" to take the rows as they come.
    time_unit : {"s", "ms", "us", "ns", "min", "h", "d"}, optional
        The unit of the time column.
    blank_rows : {"gap", "skip"}, optional
        Whether a blank row is a missing sample or only spacing.
    channels_in : {"columns", "rows"}, optional
        Whether each column or each row of a table or a matrix is a channel.
    sheet, member : str, optional
        Which sheet of a workbook, and which of several files.

    Returns
    -------
    Recording
        Its `channels` can be read whole or by window.

    Raises
    ------
    SignalError
        If the file cannot be read. Where one keyword would decide how, it is an
        `AmbiguousFileError` with that `option` and its `choices`.

    Notes
    -----
    Text is UTF-8, -16 or -32; otherwise the code page in which a unit or a heading is legible, or
    else cp1252. The separator is the one that puts the most characters into numbers and time
    stamps. The decimal mark comes from a cell that can be read in one way only; the reader asks
    about ``1,004`` beside ``995``. Columns of text, comments and footers are passed over, with a
    note.

    Names and units come from the last lines above the samples, such as ``ecg [uV]``, ``U/mV`` or a
    row of units. A title may state the rate or the interval; an unnamed frequency under 100 Hz,
    except 16, 32 and 64, may be a filter's, and gives only a note. A start time alone on the first
    line may have the rate on the second. If that time is not legible, a number that looks like the
    rate stays a sample, with a note. The ``0,1,2`` that pandas writes as a heading is no sample. A
    table of over 32 columns has its channels in rows if it has fewer rows than columns, or is
    clearly smoother along them.

    Time is a column of clock, ISO 8601 or Unix stamps, one named as time, or a first column that
    rises evenly; newest-first rows are reversed. Time with no unit is in seconds if its step is
    under 0.1, and otherwise gives no rate. A counter is a column that counts up by one, and may
    wrap round. It alone says which samples were lost: if the stamps jump where it does not, a note
    says so, and `time_column` makes them count. Stamps that are rounded, shared by a packet, or
    late and then catching up make no gap. In whole milliseconds, the loss of one sample cannot be
    seen above 500 Hz, except at 1000 Hz.

    An empty cell, ``NaN``, ``NA``, ``null``, ``-``, ``inf``, a spreadsheet's error and the ``!`` of
    a lead that is off are gaps. So is the rest of a row that ends early, unless spaces separate the
    cells. A row with a number too many is an error. A row that a log starts or stops in is passed
    over, as is a blank row beside a time or a counter. If the time or the counter goes back, read
    one part with `first_line` and `last_line`.

    In a file of arrays, structs and cells are searched too. The longest channels come first, and
    only they take the file's rate. LabChart's blocks, and LabVIEW's segments that do not follow one
    another in time, become channels such as "ECG (block 2)".

    In a WFDB record, invalid samples, gap segments and a lead absent from a segment are NaN. If one
    of several signal files is missing, the other leads open. A short signal file gives what is
    whole if at least half of it is there. A segment in other units than the record keeps its
    values, with a warning. A file outside the record's folder is refused. Only `member` applies.

    Examples
    --------
    >>> from sortedl1.signals import Upload, open_recording
    >>> recording = open_recording(Upload("a.csv", b"t (ms),II (uV)\\n0,120\\n4,90\\n8,70\\n"))
    >>> recording.channels
    (Channel(name='II', length=3, fs=250.0, units='mV'),)
    >>> recording.read("II", start=1).samples
    array([0.09, 0.07])
    """
    return open_files(files, ReadOptions.from_arguments(locals()))


def read_signal(
    path: Files,
    channel: int | str = 0,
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
) -> Signal:
    """Read one whole channel of a file.

    Parameters
    ----------
    path : path, Upload, or a list of them
        The file, as for `open_recording`.
    channel : int or str, default 0
        A name, or an index among the signals. Time and counter columns are not signals.
    fs, units, encoding, separator, decimal, first_line, last_line : optional
        As for `open_recording`.
    time_column, time_unit, blank_rows, channels_in, sheet, member : optional
        As for `open_recording`.

    Returns
    -------
    Signal
        The samples, in mV if they are voltages and with NaN in gaps, and their rate.

    Raises
    ------
    SignalError
        If the file cannot be read, or has no such channel.

    Examples
    --------
    >>> from sortedl1.signals import Upload, read_signal
    >>> signal = read_signal(Upload("a.txt", b"120\\n90\\n70\\n"), fs=360, units="uV")
    >>> signal.samples, signal.fs, signal.units
    (array([0.12, 0.09, 0.07]), 360.0, 'mV')
    """
    recording = open_files(path, ReadOptions.from_arguments(locals()))
    if isinstance(recording, InMemoryRecording):
        return recording.take_without_copy(channel)
    return recording.read(channel)


def open_files(files: Files, options: ReadOptions) -> Recording:
    """Do the work of `open_recording`."""
    given = unpack_zips(files)
    input_file = _choose_member(find_recordings(given), options.member)
    # Overflow and NaN are ordinary in damaged files, and are dealt with where they matter.
    with input_files.errors_naming(input_file), np.errstate(all="ignore"):
        if input_files.head(input_file).startswith(archive.GZIP_MAGIC):
            name = display_name(input_file).removesuffix(".gz")
            input_file = Upload(name, archive.gunzip(input_files.content(input_file)))
        try:
            return formats.read(formats.LoadedFile(input_file, options, given))
        except UnknownFormatError as error:
            raise SignalError(f"{error} {_SUPPORTED_FORMATS}") from error


def unpack_zips(files: Files) -> list[InputFile]:
    """Return the files, with each plain zip replaced by what it holds."""
    found: list[InputFile] = []
    total = 0
    for input_file in input_files.as_input_files(files):
        with input_files.errors_naming(input_file):
            input_file = _header_beside(input_file) or input_file
            if input_files.head(input_file).startswith(archive.ZIP_MAGIC):
                opened = archive.open_zip(input_files.content(input_file))
                total += sum(entry.file_size for entry in opened.infolist())
                input_files.check_unpacked_size(total)
                kind = archive.zip_kind(opened)
                if kind == "zip" or (kind == "npz" and suffix(input_file) == ".zip"):
                    members = archive.unpack(opened)
                    known = (*SUFFIXES, *formats.REFUSED_SUFFIXES)
                    if not any(suffix(member) in known for member in members):
                        raise SignalError(f"The zip holds no signal file. {_SUPPORTED_FORMATS}")
                    found += members
                    continue
        if not any(
            input_file is other or (isinstance(input_file, Path) and input_file == other)
            for other in found
        ):
            found.append(input_file)
    return found


def _header_beside(input_file: InputFile) -> Path | None:
    """Return the header of the WFDB record that a path names, or whose file it is."""
    if isinstance(input_file, Upload) or suffix(input_file) == ".hea" or not input_file.name:
        return None
    if not input_file.is_file():
        header = input_file.with_name(f"{input_file.name}.hea")
        return header if header.is_file() else None
    header = input_file.with_suffix(".hea")
    if header.is_file():
        names = [name.lower() for name in files_named_in_header(header)]
        if suffix(input_file) in (".dat", ".atr", ".qrs") or input_file.name.lower() in names:
            return header
    return None


def find_recordings(files: Sequence[InputFile]) -> dict[str, InputFile]:
    """Return, by name, the files that each begin a recording: not the parts of another."""
    parts = set()
    for file in files:
        if suffix(file) == ".hea":
            folder = posixpath.dirname(file.name)
            names = [*files_named_in_header(file), display_name(file)[:-4] + ".dat"]
            parts |= {posixpath.join(folder, n).lower() for n in names} - {file.name.lower()}
    own = [file for file in files if file.name.lower() not in parts] or list(files)
    known = [file for file in own if suffix(file) in SUFFIXES]
    known = known or [file for file in own if suffix(file) in formats.REFUSED_SUFFIXES] or own
    known = [file for file in known if not _is_documentation(file)] or known
    found: dict[str, InputFile] = {}
    for file in known:
        name = input_files.printable(file.name, 200)
        found[name if name not in found else f"{name} ({len(found) + 1})"] = file
    return found


def _is_documentation(file: InputFile) -> bool:
    return display_name(file).lower().startswith(("readme", "license", "licence", "sha256sums"))


def _choose_member(found: dict[str, InputFile], member: str | None) -> InputFile:
    if member is None:
        if len(found) == 1:
            return next(iter(found.values()))
        raise ambiguity_error(
            f"There are {len(found)} recordings to choose from.", "member", list(found)
        )
    if member in found:
        return found[member]
    close = [
        f
        for f in found.values()
        if member in (display_name(f), posixpath.splitext(display_name(f))[0])
    ]
    if len(close) == 1:
        return close[0]
    raise ambiguity_error(f"{member!r} is not one of the recordings.", "member", list(found))
