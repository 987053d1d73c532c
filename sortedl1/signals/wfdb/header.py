"""WFDB headers, checked before anything they name is opened.

wfdb's parser is lenient: it takes a rate of "abc" for 250 Hz and "µV" for "V". So the fields
that decide a sample's value are checked first. Comments, dates and times of day are personal
and are never kept.
"""

import codecs
import math
import re
from dataclasses import dataclass
from fractions import Fraction

from wfdb.io.header import parse_header_content, rx_signal

from sortedl1.signals.recording import SignalError

MAX_HEADER_BYTES = 4_000_000
# Over a hundred days at 1 kHz.
MAX_SAMPLES = 10**10
MAX_FRAME_SAMPLES = 100_000
NULL_NAME = "~"

BYTES_PER_SAMPLE = {
    **dict.fromkeys(("8", "80"), Fraction(1)),
    **dict.fromkeys(("16", "61", "160"), Fraction(2)),
    **dict.fromkeys(("310", "311"), Fraction(4, 3)),
    "212": Fraction(3, 2),
    "24": Fraction(3),
    "32": Fraction(4),
}
FLAC_FORMATS = ("508", "516", "524")

_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_COUNT = r"\d{1,30}"
_RECORD_LINE = re.compile(
    rf"\S+?(?:/(?P<segments>{_COUNT}))?\s+(?P<signals>{_COUNT})"
    rf"(?:\s+(?P<fs>{_NUMBER})(?:/\S*)?(?:\s+(?P<frames>{_COUNT})(?:\s.*)?)?)?",
    re.ASCII,
)
_SIGNAL_LINE = re.compile(
    r"(?P<file>\S+)\s+(?P<format>\d{1,3}(?:x\d{1,9})?(?::\d{1,9})?(?:\+\d{1,15})?)"
    rf"(?:\s+(?P<gain>[-+]?{_NUMBER}(?:\(-?\d{{1,10}}\))?)(?:/(?P<units>\S*))?"
    r"(?P<numbers>(?:\s+-?\d{1,10}(?!\S)){0,5})(?:\s+(?P<name>.*))?)?",
    re.ASCII,
)
_SEGMENT_LINE = re.compile(rf"(?P<name>\S+)\s+(?P<frames>{_COUNT})", re.ASCII)
# A unit of several words, known for one by the five whole numbers that follow it.
_SPACED_UNIT = re.compile(
    r"(?P<before>(?:\S+\s+){2}[^\s/]+/)(?P<units>\S+(?:\s+[^-\d\s]\S*){1,3})"
    r"(?P<after>(?:\s+-?\d+){5}(?:\s.*)?)",
    re.ASCII,
)
_STRAY_NUMBERS = re.compile(r"(?<!\S)-?\d\S*\s+-?\d")
_PLAIN_NAME = re.compile(r"\w[-\w.+()]{0,199}")
_MAX_LINE = 1000


@dataclass(frozen=True)
class Lead:
    """One signal line: where its samples are, and how counts become `units`."""

    name: str
    file: str
    format: str
    per_frame: int
    skew: int
    offset: int
    gain: float
    baseline: int
    units: str
    first_value: int

    @property
    def stored(self) -> bool:
        """False for a null signal, which has no file."""
        return self.format != "0" and self.file != NULL_NAME


@dataclass(frozen=True)
class Segment:
    """One part of a multi-segment record; the name "~" stands for a gap."""

    name: str
    frames: int


@dataclass(frozen=True)
class Header:
    """A header has leads or segments. `frames` is 0 where it states no length.

    `names_folders` says that it put a folder before a file's name, which was left out.
    """

    name: str
    fs: float
    frames: int
    leads: tuple[Lead, ...] = ()
    segments: tuple[Segment, ...] = ()
    names_folders: bool = False


def parse_header(name: str, content: bytes) -> Header:
    """Parse the header of record `name`. No message quotes the file, which may be anything."""
    try:
        header = _header(name, _lines(content))
    except SignalError as error:
        raise SignalError(
            f"{name}.hea is not a usable WFDB header: {error}. Get a fresh copy of the record."
        ) from None
    if not header.leads and not header.segments:
        raise SignalError(
            f"The record {name} has no signals: its header lists none, as for a record that "
            "holds only annotations. Choose another record."
        )
    return header


def _lines(content: bytes) -> list[str]:
    if len(content) > MAX_HEADER_BYTES:
        raise SignalError(f"it is over {MAX_HEADER_BYTES // 10**6} MB")
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = content.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError:
        text = content.decode("latin-1")
    # Python also breaks lines at these, which would turn the rest of a comment into a field.
    text = re.sub("[\v\f\x1a\x1c-\x1e\x85\u2028\u2029]", " ", text)
    lines, _comments = parse_header_content(text)
    if not lines:
        raise SignalError("it is empty")
    if max(map(len, lines)) > _MAX_LINE:
        raise SignalError(f"it has a line of over {_MAX_LINE:,} characters")
    return lines


def _header(name: str, written: list[str]) -> Header:
    # Some writers put the path that they were given before the record's name and each file's.
    shared = re.match(r"(.*[/\\]).*\n\1", "\n".join(written[:2]))
    folder = shared[1] if shared else ""
    first, *lines = (line.removeprefix(folder) for line in written)
    record = _RECORD_LINE.fullmatch(first)
    if record is None:
        raise SignalError("its first line is not 'name signals rate length'")
    fs, frames = float(record["fs"] or 250), int(record["frames"] or 0)
    if not 1e-9 <= fs <= 1e12:
        raise SignalError(f"it states a sampling rate of {fs:g} Hz")
    # "data/100" is a folder and a record, not a hundred segments, if signal lines follow.
    segmented = record["segments"] and not (lines and len(lines[0].split()) > 2)
    kind = "segments" if segmented else "signals"
    if int(record[kind]) > len(lines):
        raise SignalError(f"it announces {record[kind]} {kind} but describes {len(lines)}")
    # The format says to ignore any further lines.
    lines = lines[: int(record[kind])]
    names_folders = bool(folder) or any(re.match(r"\S*[/\\]", line) for line in lines)
    if kind == "signals":
        leads = tuple(_lead(line, index) for index, line in enumerate(lines))
        _check_frame(leads)
        _check_length(frames * max((lead.per_frame for lead in leads), default=0))
        return Header(name, fs, frames, leads=leads, names_folders=names_folders)
    segments = tuple(_segment(line, name) for line in lines)
    total = sum(segment.frames for segment in segments)
    _check_length(max(total, frames))
    if frames > total:
        raise SignalError(f"it states a length of {frames:,}, but its segments have {total:,}")
    return Header(name, fs, frames or total, segments=segments, names_folders=names_folders)


def _lead(line: str, index: int) -> Lead:
    if spaced := _SPACED_UNIT.fullmatch(line):
        line = spaced["before"] + spaced["after"]
    parts = _SIGNAL_LINE.fullmatch(line)
    # Numbers in a name that comes early are fields out of place, the baseline perhaps among them.
    early = parts and len((parts["numbers"] or "").split()) < 5
    if parts is None or (early and _STRAY_NUMBERS.search(parts["name"] or "")):
        raise SignalError(f"the line of signal {index} is not 'file format gain …'")
    scale = (parts["gain"] or "").lower().lstrip("+")
    fields = rx_signal.match(f"file {parts['format']} {scale}{parts['numbers'] or ''}")
    # A gain of zero marks an uncalibrated signal, to which WFDB gives the default.
    gain = float(fields["adc_gain"] or 0) or 200.0
    if not 1e-30 < math.fabs(gain) < 1e30:
        raise SignalError(f"signal {index} has a gain of {gain:g}")
    if fields["fmt"] not in (*BYTES_PER_SAMPLE, *FLAC_FORMATS, "0"):
        raise SignalError(f"signal {index} has the unknown format {fields['fmt']}")
    zero = int(fields["adc_zero"] or 0)
    return Lead(
        name=_label((parts["name"] or "").partition(" #")[0]) or f"signal {index}",
        file=_file_name(parts["file"]),
        format=fields["fmt"],
        per_frame=int(fields["samps_per_frame"] or 1) or 1,
        skew=int(fields["skew"] or 0),
        offset=int(fields["byte_offset"] or 0),
        gain=gain,
        baseline=int(fields["baseline"] or zero),
        units=_label((spaced or parts)["units"] or "mV"),
        first_value=int(fields["init_value"] or zero),
    )


def _segment(line: str, record: str) -> Segment:
    parts = _SEGMENT_LINE.fullmatch(line)
    if parts is None:
        raise SignalError("a segment line is not 'name length'")
    if (name := _file_name(parts["name"])) == record:
        raise SignalError("it names itself as one of its segments")
    return Segment(name, int(parts["frames"]))


def _file_name(path: str) -> str:
    """Return the name to look for beside the header, the only place where files are read."""
    *folders, name = re.split(r"[/\\]", path)
    if ".." in folders or (name != NULL_NAME and not _PLAIN_NAME.fullmatch(name)):
        raise SignalError("it names a file that is not a plain name in the record's own folder")
    return name


def _label(text: str) -> str:
    return "".join(c for c in " ".join(text.split()) if c.isprintable())[:80]


def _check_frame(leads: tuple[Lead, ...]) -> None:
    if sum(lead.per_frame for lead in leads) > MAX_FRAME_SAMPLES:
        raise SignalError(f"it has over {MAX_FRAME_SAMPLES:,} samples in a frame")
    formats: dict[str, str] = {}
    for lead in leads:
        if lead.stored and formats.setdefault(lead.file, lead.format) != lead.format:
            raise SignalError(f"it gives {lead.file} two different formats")


def _check_length(samples: int) -> None:
    if samples > MAX_SAMPLES:
        raise SignalError(f"its length of {samples:,} samples is over the limit of {MAX_SAMPLES:,}")
