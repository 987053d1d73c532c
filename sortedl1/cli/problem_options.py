"""The flags for a problem file, which holds A and b, and the reading of such a file."""

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from sortedl1.cli.file_options import flag_for
from sortedl1.errors import InputError
from sortedl1.signals.recording import SignalError

if TYPE_CHECKING:
    from sortedl1.signals.files.problem.reader import ProblemFile

# These pick an array as a signal.
_SIGNAL_SELECTORS = ("channel", "channels_in", "time_column")
# These say how a signal is read, cut and measured.
_SIGNAL_OPTIONS = (
    "start", "n", "m", "seed", "sensing", "snr", "wavelet", "level", "seen", "unseen", "fs",
    "units", "time_unit", "all_leads",
)  # fmt: skip


def add_problem_options(parser: argparse.ArgumentParser) -> None:
    """Add the flags that name a problem's variables. Call it after adding all other flags."""
    add = parser.add_argument_group(
        "problem files",
        "An NPZ or MAT file with a matrix and its measurements is solved as it "
        "stands, unless --channel, --channels-in or --time-column picks one of its "
        "arrays as a signal. It counts as a problem if it has A with b or y, or Phi "
        "with any vector, of a fitting length; if a wide A or Phi has a narrower "
        "matrix B or Y; if a wide matrix times one of its vectors gives another; or "
        "if one of these flags is given. --basis may then name one of its matrices, "
        "such as Psi or Psi.T. Flags that say how to measure, such as -m, have no "
        "effect, and a warning names them.",
    ).add_argument
    add("-A", metavar="NAME", help="the matrix (default: A, Phi, or the only one)")
    add("-b", metavar="NAME", help="the measurements (default: b, y, or the only ones)")
    add("--truth", metavar="NAME", help="the signal or its coefficients, or none")
    add("--weights", metavar="NAME", help="the penalty's weights (default: weights), or none")
    parser.set_defaults(
        signal_defaults={name: parser.get_default(name) for name in _SIGNAL_OPTIONS}
    )


def problem_from_arguments(arguments: argparse.Namespace) -> "ProblemFile | None":
    """Read FILE's problem and say what was understood; None if FILE is to be read as a signal."""
    # Imported here so that `sortedl1 --help` does not wait for the readers.
    from sortedl1.signals.files.problem.reader import (
        ROLES,
        open_problem,
        problem_hint_in_file,
        spell_roles,
    )

    wanted = {role: getattr(arguments, role) for role in ROLES}
    problem_flags = [flag_for(role) for role in ("A", "b", "truth", "weights") if wanted[role]]
    signal_flags = [
        flag_for(name) for name in _SIGNAL_SELECTORS if getattr(arguments, name) is not None
    ]
    if problem_flags and signal_flags:
        raise InputError(
            f"Give {problem_flags[0]} or {signal_flags[0]}, not both: the first solves the "
            "file's problem, and the second measures one of its arrays as a signal."
        )
    if not problem_flags:
        if signal_flags or not Path(arguments.file).expanduser().is_file():
            return None
        if (hint := problem_hint_in_file(arguments.file)) is None or not hint.certain:
            return None
    try:
        found = open_problem(arguments.file, **wanted)
    except SignalError as error:
        other = (
            "" if problem_flags else " To measure one of its arrays as a signal, give --channel."
        )
        error.args = (spell_roles(str(error), flag_for) + other,)
        raise
    for note in found.problem.notes:
        text = spell_roles(note, flag_for)
        print(f"Warning: {text}" if note in found.warnings else text, file=sys.stderr)
    defaults = arguments.signal_defaults
    if unused := [k for k, usual in defaults.items() if getattr(arguments, k, usual) != usual]:
        print(
            f"Warning: The file's problem is measured already, so these have no effect: "
            f"{', '.join(map(flag_for, unused))}. --basis names its basis; --channel picks an "
            "array to measure as a signal.",
            file=sys.stderr,
        )
    return found
