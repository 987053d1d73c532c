"""The arguments that name a signal file and say how to read it, for any command that reads one."""

import argparse
import os
import re
from dataclasses import fields

from sortedl1.signals.files.options import CHOICES, ReadOptions
from sortedl1.signals.recording import Recording, SignalError

_OPTIONS = tuple(item.name for item in fields(ReadOptions))
_ADDRESS = re.compile(r"https?://|(?:\w+\.)?physionet\.org/", re.I)
_RECORD = re.compile(r"([A-Za-z][-\w]*)(?:/[-\w.]+)*/[-\w]+(?:\.(?:hea|dat|atr))?")


def add_file_options(parser: argparse.ArgumentParser) -> None:
    """Add FILE, --channel, and a flag for each option of `open_recording`."""
    parser.add_argument(
        "file",
        metavar="FILE",
        help="a WFDB, CSV, text, xlsx, EDF, MAT, NPY, NPZ or zip file, or a PhysioNet record "
        "such as mitdb/100",
    )
    parser.add_argument(
        "--channel",
        help="a name, or an index among the signals from 0 (default: the first that is not flat)",
    )
    group = parser.add_argument_group("to correct how the file was understood")
    add = group.add_argument
    add("--fs", type=float, metavar="HZ", help="the sampling rate")
    add("--units", help="the unit of the numbers in the file, such as uV")
    add("--encoding", help="the text encoding, such as utf-16 or cp1252")
    add("--separator", metavar="NAME", help=f"one of {', '.join(CHOICES['separator'])}")
    add("--decimal", metavar="NAME", help="the decimal mark: point or comma")
    add("--first-line", type=int, metavar="N", help="the first line of samples, from 1")
    add("--last-line", type=int, metavar="N", help="the last line of samples")
    add("--time-column", metavar="COLUMN", help="its name, its position from 1, or none")
    add("--time-unit", metavar="UNIT", help=f"one of {', '.join(CHOICES['time_unit'])}")
    add("--blank-rows", choices=CHOICES["blank_rows"], help="missing samples, or only spacing")
    add("--channels-in", choices=CHOICES["channels_in"], help="which way the table is laid out")
    add("--sheet", metavar="NAME", help="which sheet of a workbook")
    add("--member", metavar="NAME", help="which file of a zip")


def open_from_arguments(arguments: argparse.Namespace) -> Recording:
    """Open the file; if there is none, and the name is that of a PhysioNet record, open that."""
    # Imported here so that `sortedl1 --help` and the other commands start at once.
    from sortedl1.signals.files.opening import open_recording
    from sortedl1.signals.physionet import open_physionet

    options = {name: getattr(arguments, name) for name in _OPTIONS}
    try:
        if _names_a_record(arguments.file):
            ReadOptions.checked(options).allow_only("a PhysioNet record")
            return open_physionet(arguments.file)
        return open_recording(arguments.file, **options)
    except SignalError as error:
        error.args = (_with_flags(str(error)),)
        raise


def chosen_channel(arguments: argparse.Namespace, recording: Recording) -> int:
    """Return the index that --channel means. Digits are an index, unless only a name fits."""
    text = arguments.channel
    if text is None:
        from sortedl1.signals.files.loaded import likely_channel

        return likely_channel(recording)
    is_index = re.fullmatch(r"[0-9]{1,9}", text) and int(text) < len(recording.channels)
    return recording.index(int(text) if is_index else text)


def _names_a_record(text: str) -> bool:
    """Tell a record from a mistyped path, which must not be sent to a server."""
    from sortedl1.signals.physionet import DATABASES

    if os.path.exists(text) or os.path.exists(f"{text}.hea"):
        return False
    if _ADDRESS.match(text):
        return True
    record = _RECORD.fullmatch(text)
    if record is None:
        return False
    versioned = re.match(r"[-\w]+/\d+\.\d+\.\d+/", text)
    looks_like_one = (record[1].endswith("db") or versioned) and not os.path.isdir(record[1])
    return record[1].lower() in DATABASES or bool(looks_like_one)


def _with_flags(message: str) -> str:
    """Spell the options in a reader's message as they are typed here."""
    names = "|".join(_OPTIONS)
    compound = "|".join(name for name in _OPTIONS if "_" in name)
    return re.sub(
        rf"(?:(?<=[Ss]et )|(?<=option ))(?:{names})\b|\b(?:{compound})\b",
        lambda found: "--" + found[0].replace("_", "-"),
        message,
    )
