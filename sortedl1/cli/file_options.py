"""The arguments that name a signal file and say how to read it, for any command that reads one."""

import argparse
import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields
from typing import Any

from sortedl1 import signals
from sortedl1.signals.files.options import OPTION_CHOICES, ReadOptions, spell_options
from sortedl1.signals.recording import Recording, SignalError, SignalWarning

_OPTIONS = tuple(item.name for item in fields(ReadOptions))


def add_file_options(parser: argparse.ArgumentParser) -> None:
    """Add FILE, --channel, and the flags that correct how the file is read."""
    parser.add_argument(
        "file",
        metavar="FILE",
        help="a WFDB, CSV, text, xlsx, EDF, WAV, MAT, HDF5, NPY, NPZ or zip file, or a "
        "PhysioNet record such as mitdb/100",
    )
    parser.add_argument(
        "--channel",
        help="the channel's name, or its index among the signals from 0 (default: an ECG, "
        "or the first that is neither flat nor digital)",
    )
    add_read_options(parser)


def add_read_options(parser: argparse.ArgumentParser) -> None:
    """Add a flag for each option of `open_recording`."""
    group = parser.add_argument_group(
        "how the file is read",
        "These correct what the reader understood. One that does not apply is an error.",
    )
    add = group.add_argument
    add("--fs", type=float, metavar="HZ", help="the sampling rate")
    add("--units", help="the unit of the numbers in the file, such as uV")
    add("--encoding", help="the text encoding, such as utf-16 or cp1252")
    add(
        "--separator",
        metavar="NAME",
        help=f"what separates cells: the character, or {', '.join(OPTION_CHOICES['separator'])}",
    )
    add("--decimal", metavar="NAME", help="the decimal mark: point or comma")
    add("--first-line", type=int, metavar="N", help="the first line of samples, from 1")
    add("--last-line", type=int, metavar="N", help="the last line of samples")
    add(
        "--time-column",
        metavar="COLUMN",
        help="the time column's name, its position from 1, or none",
    )
    add(
        "--time-unit",
        metavar="UNIT",
        help=f"the unit of the time column: {', '.join(OPTION_CHOICES['time_unit'])}",
    )
    add(
        "--blank-rows",
        choices=OPTION_CHOICES["blank_rows"],
        help="whether a blank row is a missing sample or only spacing",
    )
    # Short for --blank-rows, although --basis starts alike.
    add("--b", dest="blank_rows", choices=OPTION_CHOICES["blank_rows"], help=argparse.SUPPRESS)
    add(
        "--channels-in",
        choices=OPTION_CHOICES["channels_in"],
        help="whether each column or each row is a channel",
    )
    add("--sheet", metavar="NAME", help="which sheet of a workbook")
    add("--member", metavar="NAME", help="which file of a zip")


def read_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """Return the flags that were given, as keywords of `open_recording`."""
    return {name: value for name in _OPTIONS if (value := getattr(arguments, name)) is not None}


@contextmanager
def plain_warnings() -> Iterator[None]:
    """Print each `SignalWarning` once, as a sentence with no line of code."""
    warned: list[str] = []
    usual = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *where: Any) -> None:
        if not issubclass(category, SignalWarning):
            usual(message, category, *where)
        elif str(message) not in warned:
            warned.append(str(message))
            print(f"Warning: {message}", file=sys.stderr)

    with warnings.catch_warnings():
        warnings.simplefilter("always", SignalWarning)
        warnings.showwarning = show  # type: ignore[assignment]
        yield


def open_from_arguments(arguments: argparse.Namespace) -> Recording:
    """Open the file or the PhysioNet record that FILE names."""
    try:
        with plain_warnings():
            recording = signals.open_source(arguments.file, **read_options(arguments))
    except SignalError as error:
        error.args = (spell_as_flags(str(error)),)
        raise
    # The commands print the notes, so drop those that were just printed as warnings.
    recording.notes = tuple(
        spell_as_flags(note) for note in recording.notes if note not in recording.warned_notes
    )
    return recording


def print_notes(recording: Recording) -> None:
    """Print how the file was read, on standard error."""
    for note in recording.notes:
        print(note, file=sys.stderr)


def chosen_channel(arguments: argparse.Namespace, recording: Recording) -> int:
    """Return the index that --channel means. Digits are an index, unless only a name fits."""
    text = arguments.channel
    if text is None:
        # Imported here so that `sortedl1 --help` does not wait for the readers.
        from sortedl1.signals.files.default_channel import likely_channel

        return likely_channel(recording)
    is_index = re.fullmatch(r"[0-9]{1,9}", text) and int(text) < len(recording.channels)
    return recording.index(int(text) if is_index else text)


def spell_as_flags(message: str) -> str:
    """Replace the names of options in a reader's message by their flags."""
    return spell_options(message, flag_for)


def flag_for(name: str) -> str:
    """Return the flag of a keyword: -n for n, and --first-line for first_line."""
    return f"-{name}" if len(name) == 1 else "--" + name.replace("_", "-")
