"""The one table of formats. The first row that recognises a file reads it, or refuses it."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from sortedl1.signals.files import archive, edf, input_files, matlab, numpy_files, wav, wfdb_files
from sortedl1.signals.files.arrays import read_variables
from sortedl1.signals.files.exporters import (
    arduino,
    biopac,
    labchart,
    labview,
    openbci,
    opensignals,
    withings,
)
from sortedl1.signals.files.in_memory import Contents, InMemoryRecording
from sortedl1.signals.files.input_files import InputFile, Upload
from sortedl1.signals.files.options import ReadOptions
from sortedl1.signals.files.text import settings_beside
from sortedl1.signals.files.text.decoding import to_utf8
from sortedl1.signals.files.text.table import read_table
from sortedl1.signals.files.workbook import read_workbook
from sortedl1.signals.recording import Recording, SignalError

Variables = Mapping[str, Any]
ReadText = Callable[[bytes, ReadOptions], Contents]

_STATED = ("fs", "units")
_ARRAY = (*_STATED, "time_column", "time_unit", "channels_in")
_TABLE = (*_ARRAY, "decimal", "first_line", "last_line", "blank_rows")
_TEXT = (*_TABLE, "encoding", "separator")
_SAVE_AS = "save it as xlsx or CSV, without a password"
_JSON = re.compile(
    rb'\s*(?:\{\s*"[^\n]*\n\s*["}\]{]|\{\s*"[^\n]*\n?$|\[\s*(?:[\[{"]|[-\d.e]+\s*,))'
)
_TOP_BYTES = 30_000


class File:
    """A file, and the views of it that formats look at, each made when it is first needed."""

    def __init__(self, source: InputFile, options: ReadOptions, beside: list[InputFile]) -> None:
        self.source, self.options, self.beside = source, options, beside
        self.name, self.suffix = input_files.display_name(source), input_files.suffix(source)
        self.start = input_files.head(source, 1024)

    @cached_property
    def data(self) -> bytes:
        return input_files.content(self.source)

    @cached_property
    def is_binary(self) -> bool:
        return b"\x00" in self.start[:200]

    @cached_property
    def zip_kind(self) -> str | None:
        is_zip = self.start.startswith(archive.ZIP_MARKS)
        return archive.kind_of(archive.open_zip(self.data)) if is_zip else None

    @cached_property
    def variables(self) -> Variables | None:
        """The arrays of a MAT, HDF5, NPY or NPZ file by name; None for any other file."""
        if self.start.startswith(numpy_files.NPY_MARK):
            return numpy_files.load_npy(self.data)
        if self.zip_kind == "npz":
            return numpy_files.load_npz(archive.open_zip(self.data))
        return matlab.load_mat(self.data) if _is_mat(self) or _is_hdf5(self) else None

    @cached_property
    def decoded(self) -> tuple[bytes, str]:
        """The text as UTF-8, and the encoding that it had."""
        return to_utf8(self.data, self.options.encoding)


@dataclass(frozen=True)
class Format:
    """`options` are those of `open_recording` that apply. With no `name`, the row only refuses."""

    name: str
    suffixes: tuple[str, ...]
    options: tuple[str, ...]
    recognises: Callable[[File], object]
    read: Callable[[File], Recording]
    read_text: ReadText | None = None


def _refused(recognises: Callable[[File], object], why: str, *suffixes: str) -> Format:
    def refuse(file: File) -> Recording:
        raise SignalError(why)

    return Format("", suffixes, (), recognises, refuse)


def _starts(*marks: bytes) -> Callable[[File], bool]:
    return lambda file: file.start.startswith(marks)


def _binary(suffix: str) -> Callable[[File], bool]:
    """Know a format by its extension, unless text was saved under that."""
    marks = (b"\xff\xfe", b"\xfe\xff")
    return lambda f: f.suffix == suffix and f.is_binary and not f.start.startswith(marks)


def _is_mat(file: File) -> bool:
    return file.is_binary and (file.start.startswith(b"MATLAB ") or file.suffix == ".mat")


def _is_hdf5(file: File) -> bool:
    return file.start.startswith(matlab.HDF5_MARK)


def _arrays(
    name: str,
    suffixes: tuple[str, ...],
    recognises: Callable[[File], object],
    read: Callable[[Variables, ReadOptions], Contents] = read_variables,
    options: tuple[str, ...] = _ARRAY,
) -> Format:
    def opened(file: File) -> Recording:
        contents = read(file.variables or {}, file.options)
        contents.notes.insert(0, f"Read as {name}.")
        return InMemoryRecording(file.name, contents, file.options)

    return Format(name, suffixes, options, recognises, opened)


def _mat_export(name: str, program: Any) -> Format:
    def recognises(file: File) -> bool:
        return _is_mat(file) and program.wrote_mat(file.variables)

    return _arrays(name, (), recognises, program.read_mat, _STATED)


def _text(
    name: str, suffixes: tuple[str, ...], wrote: Callable[[bytes], object], read: ReadText
) -> Format:
    def opened(file: File) -> Recording:
        text, encoding = file.decoded
        contents = read(text, file.options)
        separator, decimal = contents.settings.get("separator"), contents.settings.get("decimal")
        form = {None: "", "none": ", one column"}.get(separator, f", {separator}-separated")
        mark = f", with a decimal {decimal}" if decimal else ""
        contents.notes.insert(0, f"Read as {name} in {encoding}{form}{mark}.")
        contents.settings["encoding"] = encoding
        return InMemoryRecording(file.name, contents, file.options)

    return Format(name, suffixes, _TEXT, lambda f: wrote(f.decoded[0][:_TOP_BYTES]), opened, read)


def _read_workbook(file: File) -> Recording:
    def read_sheet(text: bytes, options: ReadOptions) -> Contents:
        sheet = File(Upload("", text), ReadOptions(encoding="utf-8"), [])
        readers = (row.read_text for row in FORMATS if row.read_text and row.recognises(sheet))
        return next(readers)(text, options)

    contents = read_workbook(file.data, file.options, read_sheet)
    return InMemoryRecording(file.name, contents, file.options)


FORMATS = (
    Format(
        "WFDB", (".hea",), (),
        lambda file: file.suffix == ".hea",
        lambda file: wfdb_files.open_record(file.source, file.beside),
    ),
    _refused(lambda file: not file.start, "The file is empty; export or copy it again."),
    _refused(
        lambda file: file.start[128:132] == b"DICM" or _binary(".dcm")(file),
        "This is a DICOM file, which is not read; export the waveform as CSV or EDF, or save "
        "pydicom's waveform_array(0) with numpy.save.",
        ".dcm",
    ),
    _refused(
        _binary(".acq"),
        "This is a BIOPAC AcqKnowledge file (.acq), which is not read; in AcqKnowledge, save it as "
        "text, MAT or EDF.",
        ".acq",
    ),
    _refused(
        _binary(".adicht"),
        "This is LabChart's own file (.adicht), which is not read; export it as text or MAT.",
        ".adicht",
    ),
    _refused(_starts(b"%PDF"), "This is a PDF document, not samples; export them as CSV or EDF."),
    _refused(
        _starts(b"\x89PNG", b"\xff\xd8\xff", b"GIF8"),
        "This is a picture, not samples; export them as CSV.",
    ),
    _refused(
        _starts(b"\xd0\xcf\x11\xe0"),
        f"This is an old or protected Office file, such as xls; {_SAVE_AS}.",
    ),
    _refused(_starts(b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"), numpy_files.PICKLE),
    _refused(
        _starts(b"<?xml", b"<!DOCTYPE", b"<!doctype", b"<html"),
        "This is XML or a web page; export the samples as CSV or EDF.",
    ),
    Format(
        "EDF", edf.SUFFIXES, _STATED,
        lambda file: edf.is_edf(file.start, file.suffix),
        lambda file: edf.EdfRecording(file.source, file.options),
    ),
    Format(
        "WAV", (".wav",), _STATED,
        lambda file: wav.is_wav(file.start),
        lambda file: InMemoryRecording(file.name, wav.read_wav(file.name, file.data), file.options),
    ),
    _arrays("NPY", (".npy",), _starts(numpy_files.NPY_MARK)),
    _arrays("NPZ", (".npz",), lambda file: file.zip_kind == "npz"),
    _mat_export("LabChart's MAT export", labchart),
    _mat_export("BIOPAC's MAT export", biopac),
    _arrays("MAT", (".mat",), _is_mat),
    _arrays("HDF5", (".h5", ".hdf5"), _is_hdf5),
    Format(
        "xlsx", (".xlsx", ".xlsm"), (*_TABLE, "sheet"),
        lambda file: file.zip_kind == "xlsx",
        _read_workbook,
    ),
    _refused(
        lambda file: file.zip_kind == "zip",
        "This is a zip within another archive; unpack the outer one first.",
    ),
    _refused(
        lambda file: file.zip_kind, f"This is an office document but no xlsx workbook; {_SAVE_AS}."
    ),
    _refused(
        lambda file: not file.options.first_line and _JSON.match(file.decoded[0]),
        "This is JSON; save the samples as CSV.",
    ),
    _text("LabChart's text export", (), labchart.wrote_text, labchart.read_text),
    _text("BIOPAC's text export", (), biopac.wrote_text, biopac.read_text),
    _text("a LabVIEW measurement file", (), labview.wrote_text, labview.read_text),
    _text("a table beside settings", (), settings_beside.wrote_text, settings_beside.read_text),
    _text("an OpenSignals file", (), opensignals.wrote_text, opensignals.read_text),
    _text("an OpenBCI log", (), openbci.wrote_text, openbci.read_text),
    _text("a table of lists", (), withings.wrote_text, withings.read_text),
    _text("a serial log", (), arduino.wrote_text, arduino.read_text),
    _text(
        "text", (".csv", ".tsv", ".txt", ".tab", ".asc", ".dat", ".lvm", ".log", ".gz"),
        lambda top: True,
        read_table,
    ),
)  # fmt: skip

# An extension only helps to pick the recordings out of a zip; the content decides the format.
SUFFIXES = tuple(suffix for row in FORMATS if row.name for suffix in row.suffixes)
REFUSED_SUFFIXES = tuple(suffix for row in FORMATS if not row.name for suffix in row.suffixes)
NAMES = ", ".join(["CSV", *(row.name for row in reversed(FORMATS) if row.name and row.suffixes)])


def read(file: File) -> Recording:
    """Open a file as the first format that recognises it."""
    found = next(row for row in FORMATS if row.recognises(file))
    if found.name:
        file.options.allow_only(found.name, *found.options)
    return found.read(file)


def likely_options(suffix: str) -> tuple[str, ...]:
    """Return the options that may help a file with this extension, which could not be read."""
    return next((row for row in FORMATS if suffix in row.suffixes), FORMATS[-1]).options
