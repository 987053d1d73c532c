"""`sortedl1 study NAME`: run one of the paper's experiments, saving as it goes."""

import argparse
import sys
from dataclasses import fields
from typing import Any

from sortedl1.cli.file_options import add_read_options, read_options, spell_as_flags
from sortedl1.cli.method_options import (
    add_methods_option,
    add_parameter_options,
    chosen_methods,
    fixed_parameters,
)
from sortedl1.core.synthetic import SPARSE
from sortedl1.linalg.sensing import SENSING
from sortedl1.linalg.sizes import SIZE_LIMIT_HELP, check_problem_size
from sortedl1.signals.recording import SignalError
from sortedl1.studies.ecg import BUNDLED, PAPER_RECORD, EcgTable
from sortedl1.studies.sparse import PhaseTransition, RecoveryCurve
from sortedl1.studies.study import Study

_EPILOG = (
    "A LIST is up to 10,000 numbers between commas, or FIRST:LAST:STEP with both ends included. A "
    "study may have a million cells. If it is interrupted, it resumes when the same command is run "
    f"again. {SIZE_LIMIT_HELP}"
)


def register(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "study",
        help="run one of the paper's experiments, at any size",
        description="Run one of the paper's experiments, save every trial as it finishes, and "
        "print a summary. The results, times apart, do not depend on the workers, nor "
        "on which other cells or methods are run. A study that is refused leaves no "
        "file.",
    )
    studies = parser.add_subparsers(title="studies", metavar="STUDY", required=True)

    def add_study(kind: type[Study], summary: str) -> argparse.ArgumentParser:
        study = studies.add_parser(
            kind.NAME, help=summary, description=f"Measure {summary}.", epilog=_EPILOG
        )
        study.set_defaults(run=run, study=kind)
        study.add_argument("-n", type=int, help=f"the signal's length (default: {vars(kind)['n']})")
        return study

    phase = add_study(PhaseTransition, "success over the nonzeros s and the measurements m")
    phase.add_argument("-m", metavar="LIST", help="measurements (default: the tenths of n)")
    phase.add_argument("-s", metavar="LIST", help="nonzeros, up to m (default: in steps of n/20)")
    phase.add_argument(
        "--band",
        metavar="LOW,HIGH",
        help="only the cells whose s/m lies this far above the Donoho-Tanner curve, as in "
        "--band=-0.12,0.32; -s then defaults to steps of n/100",
    )

    curve = add_study(RecoveryCurve, "success and time against s, or error against noise")
    add = curve.add_argument
    add("-m", type=int, help=f"measurements (default: {RecoveryCurve.m})")
    add("-s", metavar="LIST", help="nonzeros (default: 0.2m to 0.7m; with noise, 0.3m)")
    add("--snr", dest="snr_db", metavar="LIST", help="add noise at each of these SNRs, in dB")

    for sparse in (phase, curve):
        sparse.add_argument(
            "--trials", type=int, help="random problems in each cell (default: 100)"
        )
        sparse.add_argument(
            "--kind", choices=SPARSE, help="the nonzeros' distribution (default: gaussian)"
        )

    ecg = add_study(EcgTable, "errors on every channel and window of some records")
    add = ecg.add_argument
    add(
        "records",
        nargs="*",
        metavar="RECORD",
        help=f"a PhysioNet record, a file, or '{BUNDLED}' (default: {PAPER_RECORD})",
    )
    add("-m", metavar="LIST", help="measurements (default: n/8, n/4 and n/2)")
    add(
        "--channel",
        dest="channels",
        action="append",
        metavar="CHANNEL",
        help="a name, or an index from 0; repeat it for more (default: all)",
    )
    add("--windows", type=int, help="only so many of each channel, evenly spread (default: all)")
    add("--wavelet", help="the sparsifying basis (default: db10)")
    add("--level", type=int, help="the wavelet level (default: by length, 5 for 1024)")

    for study in (phase, curve, ecg):
        _add_common(study)
    add_read_options(ecg)


def _add_common(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--sensing", choices=SENSING, help="the matrix (default: gaussian)")
    add_methods_option(parser)
    add_parameter_options(parser)
    add("--seed", type=int, help="every trial's seed is derived from it (default: 0)")
    add = parser.add_argument_group("where a study runs and saves").add_argument
    add("--out", "-o", metavar="FILE", help="the results file (default: STUDY.csv)")
    add(
        "--workers",
        type=int,
        metavar="N",
        help="local processes; 1 means this one (default: one for each core)",
    )
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster instead")
    add("--quiet", action="store_true", help="show no progress bar")


def study_from(arguments: argparse.Namespace) -> Study:
    """Return the study that the arguments describe."""
    given = {item.name: getattr(arguments, item.name, None) for item in fields(arguments.study)}
    given["methods"] = methods = chosen_methods(arguments)
    given["parameters"] = fixed_parameters(arguments, methods)
    if arguments.study is EcgTable:
        given["read_options"] = read_options(arguments)
    return arguments.study(**{k: v for k, v in given.items() if v is not None and v != []})


def _print_notes(study: EcgTable) -> None:
    """Open the records, and print how each was read, without repeating a warning."""
    try:
        notes = study.notes(include_warned=False)
    except SignalError as error:
        raise SignalError(spell_as_flags(str(error))) from error
    for note in notes:
        print(spell_as_flags(note), file=sys.stderr)


def run(arguments: argparse.Namespace) -> int:
    # Imported here so that `sortedl1 --help` and the other commands start at once.
    from sortedl1.cli.study_report import ProgressBar, report
    from sortedl1.studies.api import save_study
    from sortedl1.studies.results import load_failures, load_summary

    study = study_from(arguments)
    if arguments.scheduler is None:  # a cluster has memory of its own
        m = study.settings()["m"]
        check_problem_size(max(m) if isinstance(m, list) else m, study.n, study.sensing)
    out = arguments.out or f"{study.NAME}.csv"
    if isinstance(study, EcgTable):
        _print_notes(study)
    try:
        with ProgressBar(out, arguments.quiet) as bar:
            save_study(
                study, out, workers=arguments.workers, scheduler=arguments.scheduler, progress=bar
            )
    except KeyboardInterrupt:
        print(f"Stopped. The same command goes on from what {out} holds.", file=sys.stderr)
        raise
    summary = load_summary(out)
    failures = load_failures(out) if summary["failed"].any() else {}
    print(report(study, summary), *failures.values(), sep="\n\n")
    print(f"\nEvery trial is in {out}.")
    return 1 if failures else 0
