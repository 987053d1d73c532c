"""The table of formats. The first row that recognises a file reads it, or refuses it."""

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
from sortedl1.signals.files.in_memory import FileContents, InMemoryRecording
from sortedl1.signals.files.input_files import InputFile, Upload
from sortedl1.signals.files.options import ReadOptions
from sortedl1.signals.files.text import settings_beside
from sortedl1.signals.files.text.decoding import to_utf8
from sortedl1.signals.files.text.table import read_table
from sortedl1.signals.files.workbook import read_workbook
from sortedl1.signals.recording import Recording, SignalError

NamedArrays = Mapping[str, Any]
ReadText = Callable[[bytes, ReadOptions], FileContents]

_RATE_AND_UNITS = ("fs", "units")
_ARRAY_OPTIONS = (*_RATE_AND_UNITS, "time_column", "time_unit", "channels_in")
_TABLE_OPTIONS = (*_ARRAY_OPTIONS, "decimal", "first_line", "last_line", "blank_rows")
_TEXT_OPTIONS = (*_TABLE_OPTIONS, "encoding", "separator")
_SAVE_AS = "save it as xlsx or CSV, without a password"
_JSON = re.compile(
    rb'\s*(?:\{\s*"[^\n]*\n\s*["}\]{]|\{\s*"[^\n]*\n?$|\[\s*(?:[\[{"]|[-\d.e]+\s*,))'
)
_TOP_BYTES = 30_000


class LoadedFile:
    """A file, and the views of it that formats look at, each made when it is first needed."""

    def __init__(
        self, input_file: InputFile, options: ReadOptions, other_files: list[InputFile]
    ) -> None:
        self.input_file, self.options, self.other_files = input_file, options, other_files
        self.name, self.suffix = (
            input_files.display_name(input_file),
            input_files.suffix(input_file),
        )
        self.start = input_files.head(input_file, 1024)

    @cached_property
    def data(self) -> bytes:
        return input_files.content(self.input_file)

    @cached_property
    def is_binary(self) -> bool:
        return b"\x00" in self.start[:200]

    @cached_property
    def zip_kind(self) -> str | None:
        is_zip = self.start.startswith(archive.ZIP_MAGIC)
        return archive.zip_kind(archive.open_zip(self.data)) if is_zip else None

    @cached_property
    def variables(self) -> NamedArrays | None:
        """The arrays of a MAT, HDF5, NPY or NPZ file by name; None for any other file."""
        if self.start.startswith(numpy_files.NPY_MAGIC):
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
    """`options` are those of `read_file` that apply. With no `name`, the row only refuses."""

    name: str
    suffixes: tuple[str, ...]
    options: tuple[str, ...]
    recognises: Callable[[LoadedFile], object]
    read: Callable[[LoadedFile], Recording]
    read_text: ReadText | None = None


def _refused_format(recognises: Callable[[LoadedFile], object], why: str, *suffixes: str) -> Format:
    def refuse(file: LoadedFile) -> Recording:
        raise SignalError(why)

    return Format("", suffixes, (), recognises, refuse)


def _starts_with(*marks: bytes) -> Callable[[LoadedFile], bool]:
    return lambda file: file.start.startswith(marks)


def _is_binary_with_suffix(suffix: str) -> Callable[[LoadedFile], bool]:
    """Recognise a format by its extension, unless text was saved under that."""
    marks = (b"\xff\xfe", b"\xfe\xff")
    return lambda f: f.suffix == suffix and f.is_binary and not f.start.startswith(marks)


def _is_mat(file: LoadedFile) -> bool:
    return file.is_binary and (file.start.startswith(b"MATLAB ") or file.suffix == ".mat")


def _is_hdf5(file: LoadedFile) -> bool:
    return file.start.startswith(matlab.HDF5_MAGIC)


def _array_format(
    name: str,
    suffixes: tuple[str, ...],
    recognises: Callable[[LoadedFile], object],
    read: Callable[[NamedArrays, ReadOptions], FileContents] = read_variables,
    options: tuple[str, ...] = _ARRAY_OPTIONS,
) -> Format:
    def read_file(file: LoadedFile) -> Recording:
        contents = read(file.variables or {}, file.options)
        contents.notes.insert(0, f"Read as {name}.")
        return InMemoryRecording(file.name, contents, file.options)

    return Format(name, suffixes, options, recognises, read_file)


def _mat_export_format(name: str, program: Any) -> Format:
    def recognises(file: LoadedFile) -> bool:
        return _is_mat(file) and program.recognises_mat(file.variables)

    return _array_format(name, (), recognises, program.read_mat, _RATE_AND_UNITS)


def _text_format(
    name: str, suffixes: tuple[str, ...], recognises: Callable[[bytes], object], read: ReadText
) -> Format:
    def read_file(file: LoadedFile) -> Recording:
        text, encoding = file.decoded
        contents = read(text, file.options)
        separator, decimal = contents.settings.get("separator"), contents.settings.get("decimal")
        form = {None: "", "none": ", one column"}.get(separator, f", {separator}-separated")
        mark = f", with a decimal {decimal}" if decimal else ""
        contents.notes.insert(0, f"Read as {name} in {encoding}{form}{mark}.")
        contents.settings["encoding"] = encoding
        return InMemoryRecording(file.name, contents, file.options)

    return Format(
        name,
        suffixes,
        _TEXT_OPTIONS,
        lambda f: recognises(f.decoded[0][:_TOP_BYTES]),
        read_file,
        read,
    )


def _read_workbook(file: LoadedFile) -> Recording:
    def read_sheet(text: bytes, options: ReadOptions) -> FileContents:
        sheet = LoadedFile(Upload("", text), ReadOptions(encoding="utf-8"), [])
        readers = (row.read_text for row in FORMATS if row.read_text and row.recognises(sheet))
        return next(readers)(text, options)

    contents = read_workbook(file.data, file.options, read_sheet)
    return InMemoryRecording(file.name, contents, file.options)


FORMATS = (
    Format(
        "WFDB", (".hea",), (),
        lambda file: file.suffix == ".hea",
        lambda file: wfdb_files.open_record(file.input_file, file.other_files),
    ),
    _refused_format(lambda file: not file.start, "The file is empty; export or copy it again."),
    _refused_format(
        lambda file: file.start[128:132] == b"DICM" or _is_binary_with_suffix(".dcm")(file),
        "This is a DICOM file, which is not read; export the waveform as CSV or EDF, or save "
        "pydicom's waveform_array(0) with numpy.save.",
        ".dcm",
    ),
    _refused_format(
        _is_binary_with_suffix(".acq"),
        "This is a BIOPAC AcqKnowledge file (.acq), which is not read; in AcqKnowledge, save it as "
        "text, MAT or EDF.",
        ".acq",
    ),
    _refused_format(
        _is_binary_with_suffix(".adicht"),
        "This is LabChart's own file (.adicht), which is not read; export it as text or MAT.",
        ".adicht",
    ),
    _refused_format(
        _starts_with(b"%PDF"), "This is a PDF document, not samples; export them as CSV or EDF."
    ),
    _refused_format(
        _starts_with(b"\x89PNG", b"\xff\xd8\xff", b"GIF8"),
        "This is a picture, not samples; export them as CSV.",
    ),
    _refused_format(
        _starts_with(b"\xd0\xcf\x11\xe0"),
        f"This is an old or protected Office file, such as xls; {_SAVE_AS}.",
    ),
    _refused_format(
        _starts_with(b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"), numpy_files.PICKLE_MESSAGE
    ),
    _refused_format(
        _starts_with(b"<?xml", b"<!DOCTYPE", b"<!doctype", b"<html"),
        "This is XML or a web page; export the samples as CSV or EDF.",
    ),
    Format(
        "EDF", edf.SUFFIXES, _RATE_AND_UNITS,
        lambda file: edf.is_edf(file.start, file.suffix),
        lambda file: edf.EdfRecording(file.input_file, file.options),
    ),
    Format(
        "WAV", (".wav",), _RATE_AND_UNITS,
        lambda file: wav.is_wav(file.start),
        lambda file: InMemoryRecording(file.name, wav.read_wav(file.name, file.data), file.options),
    ),
    _array_format("NPY", (".npy",), _starts_with(numpy_files.NPY_MAGIC)),
    _array_format("NPZ", (".npz",), lambda file: file.zip_kind == "npz"),
    _mat_export_format("LabChart's MAT export", labchart),
    _mat_export_format("BIOPAC's MAT export", biopac),
    _array_format("MAT", (".mat",), _is_mat),
    _array_format("HDF5", (".h5", ".hdf5"), _is_hdf5),
    Format(
        "xlsx", (".xlsx", ".xlsm"), (*_TABLE_OPTIONS, "sheet"),
        lambda file: file.zip_kind == "xlsx",
        _read_workbook,
    ),
    _refused_format(
        lambda file: file.zip_kind == "zip",
        "This is a zip within another archive; unpack the outer one first.",
    ),
    _refused_format(
        lambda file: file.zip_kind, f"This is an office document but no xlsx workbook; {_SAVE_AS}."
    ),
    _refused_format(
        lambda file: not file.options.first_line and _JSON.match(file.decoded[0]),
        "This is JSON; save the samples as CSV.",
    ),
    _text_format("LabChart's text export", (), labchart.recognises_text, labchart.read_text),
    _text_format("BIOPAC's text export", (), biopac.recognises_text, biopac.read_text),
    _text_format("a LabVIEW measurement file", (), labview.recognises_text, labview.read_text),
    _text_format(
        "a table beside settings", (), settings_beside.recognises_text, settings_beside.read_text
    ),
    _text_format("an OpenSignals file", (), opensignals.recognises_text, opensignals.read_text),
    _text_format("an OpenBCI log", (), openbci.recognises_text, openbci.read_text),
    _text_format("a table of lists", (), withings.recognises_text, withings.read_text),
    _text_format("a serial log", (), arduino.recognises_text, arduino.read_text),
    _text_format(
        "text", (".csv", ".tsv", ".txt", ".tab", ".asc", ".dat", ".lvm", ".log", ".gz"),
        lambda top: True,
        read_table,
    ),
)  # fmt: skip

# An extension only helps to pick the recordings out of a zip; the content decides the format.
SUFFIXES = tuple(suffix for row in FORMATS if row.name for suffix in row.suffixes)
REFUSED_SUFFIXES = tuple(suffix for row in FORMATS if not row.name for suffix in row.suffixes)
NAMES = ", ".join(["CSV", *(row.name for row in reversed(FORMATS) if row.name and row.suffixes)])


def read(file: LoadedFile) -> Recording:
    """Open a file as the first format that recognises it."""
    found = next(row for row in FORMATS if row.recognises(file))
    if found.name:
        file.options.allow_only(found.name, *found.options)
    return found.read(file)


def likely_options(suffix: str) -> tuple[str, ...]:
    """Return the options that may help a file with this extension, which could not be read."""
    return next((row for row in FORMATS if suffix in row.suffixes), FORMATS[-1]).options
