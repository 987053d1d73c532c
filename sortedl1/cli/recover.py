"""`sortedl1 recover FILE`: compare the methods on a file's problem, or on a window of a signal."""

import argparse
import sys
from pathlib import Path
from typing import Any

from sortedl1._utils.checks import whole_number
from sortedl1.api import warm_up
from sortedl1.cli.answer_files import check_output, save_answers
from sortedl1.cli.file_options import (
    add_file_options,
    chosen_channel,
    open_from_arguments,
    print_notes,
)
from sortedl1.cli.json_text import json_text
from sortedl1.cli.method_options import add_methods_option, chosen_methods, fixed_parameters
from sortedl1.cli.problem_options import add_problem_options, problem_from_arguments
from sortedl1.cli.solve_options import (
    add_leads_option,
    add_size_options,
    add_solve_options,
    measuring_from,
    prior_from,
)
from sortedl1.core.problem import Problem
from sortedl1.evaluation.compare import Comparison, compare
from sortedl1.evaluation.planning import BASELINES
from sortedl1.linalg.sizes import comparison_bytes
from sortedl1.runtime.memory import MB, memory_limit
from sortedl1.signals.windows import take_leads, take_window
from sortedl1.text import table_text


def register(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "recover",
        help="compare the methods on a problem file, or on one window of a signal",
        description="Take random measurements of one window of a signal, or take a file's own "
        "problem, and recover it with each method. It prints the mean squared error "
        "(MSE), its change against l1 and IRL1, the percentage root-mean-square "
        "difference (PRD), the time, and why each run stopped. With no truth it "
        "prints the number of nonzeros and the residual in place of the errors. How "
        "the file was understood goes to standard error. A method that was not asked "
        "for by name may refuse the problem, and the exit code stays 0.",
    )
    add_file_options(parser)
    add = parser.add_argument
    add(
        "--start",
        type=int,
        default=0,
        help="the window's first sample; the window is cut short at the signal's end (default: 0)",
    )
    add_size_options(parser)
    add_methods_option(parser)
    add_solve_options(parser)
    add_leads_option(parser)
    add(
        "--json",
        action="store_true",
        help="print JSON in place of the table. It has record, channel, fs, units, start, "
        "n, m, seed, failures (a reason for each method with no answer) and methods, "
        "which gives each method's mse, l2, linf, snr_db, prd, recovered, "
        "change_vs_l1, change_vs_irl1, residual, nonzeros, seconds, steps, converged, "
        "status and parameters. An infinite value, or a flat window's PRD, is null. "
        "A problem file adds variables, the name taken for each part; its channel, fs "
        "and seed are null, and with no truth it has no errors",
    )
    add(
        "-o",
        "--out",
        "--output",
        type=Path,
        help="save the answers. A .csv file has a column for each method and vector, and "
        "two if it is complex. A .npz or .mat file has x_l1, x_multi_level and so on, "
        "and with a basis also the coefficients c_l1 and so on. A .npy file holds "
        "the answer of the one --method",
    )
    add("--force", action="store_true", help="replace an existing output (never the input)")
    add("--o", dest="omega", type=float, help=argparse.SUPPRESS)  # short for --omega, not --out
    add("--w", dest="wavelet", default=argparse.SUPPRESS, help=argparse.SUPPRESS)  # not --weights
    add_problem_options(parser)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    methods = chosen_methods(arguments)
    fixed = fixed_parameters(arguments, methods)
    if arguments.out:
        input_path, chosen = Path(arguments.file).expanduser(), [method.name for method in methods]
        check_output(arguments.out, input_path, chosen, force=arguments.force)
    runs = len({*BASELINES, *(method.name for method in methods)})
    problem, title, about = _given_problem(arguments) or _measured_window(arguments, runs)
    if prior := prior_from(arguments):
        problem = problem.with_prior(**prior)
    warm_up()
    comparison = compare(problem, methods, **fixed)
    names = [method.name for method in methods if method.name in comparison.results]
    report = {
        **about,
        "methods": {name: _method_report(comparison, name) for name in names},
        "failures": dict(comparison.failures),
    }
    print(json_text(report) if arguments.json else f"{title}\n\n{_table(report, comparison)}")
    if arguments.out and names:
        save_answers(arguments.out, problem, {name: comparison.results[name] for name in names})
        print(f"Saved {arguments.out}", file=sys.stderr)
    # That a method of the default list does not take this kind of problem is no failure.
    excused = () if arguments.method else [row.name for row in methods if row.refusal(problem)]
    return 1 if comparison.failures.keys() - excused else 0


def _given_problem(arguments: argparse.Namespace) -> tuple[Problem, str, dict[str, Any]] | None:
    """The file's own problem, the table's title, and the first part of the JSON."""
    if (found := problem_from_arguments(arguments)) is None:
        return None
    problem, name = found.problem, Path(arguments.file).name
    about = {
        "record": name,
        "channel": None,
        "fs": None,
        "units": "",
        "start": 0,
        "n": problem.n,
        "m": problem.m,
        "seed": None,
        "variables": dict(found.names),
    }
    each = f", in each of {problem.leads:,} vectors" if problem.leads > 1 else ""
    return problem, f"{name}: {problem.n:,} unknowns from {problem.m:,} measurements{each}", about


def _measured_window(
    arguments: argparse.Namespace, runs: int
) -> tuple[Problem, str, dict[str, Any]]:
    """As `_given_problem`, for a window of a signal, which is measured here."""
    recording = open_from_arguments(arguments)
    print_notes(recording)
    channel = chosen_channel(arguments, recording)
    take = take_leads if arguments.all_leads else take_window
    signal = take(recording, channel, arguments.start, whole_number(arguments.n, "-n", 1))
    n = len(signal.samples)
    if n < arguments.n:
        print(f"The signal ends after {n:,} samples, so the window is that long.", file=sys.stderr)
    measuring = measuring_from(arguments, n)
    _warn_of_memory(comparison_bytes(measuring.m, n, measuring.sensing, runs), runs)
    problem = measuring.measure(signal.samples)
    about = {
        "record": recording.name,
        "channel": signal.name,
        "fs": signal.fs,
        "units": signal.units,
        "start": arguments.start,
        "n": n,
        "m": problem.m,
        "seed": arguments.seed,
    }
    title = "{record}, {channel}: {n:,} samples from {start:,}, m = {m:,}, seed {seed}"
    return problem, title.format(**about), about


def _warn_of_memory(needed: int, runs: int) -> None:
    if needed > (limit := memory_limit()):
        print(
            f"With the results of {runs} methods, this may need {needed // MB:,} MB of memory, and "
            f"the limit here is {limit // MB:,} MB. If it fails, take fewer methods or samples.",
            file=sys.stderr,
        )


def _method_report(comparison: Comparison, name: str) -> dict[str, Any]:
    result = comparison.results[name]
    return {
        **comparison.scores[name],
        **{f"change_vs_{base}": comparison.against(name, base) for base in comparison.baselines},
        "seconds": result.seconds,
        "steps": int(result.steps[-1]),
        "converged": result.converged,
        "status": str(result.status),
        "parameters": result.parameters,
    }


def _table(report: dict[str, Any], comparison: Comparison) -> str:
    rows = comparison.text_rows(report["methods"], report["units"])
    table = table_text(rows, right_aligned=range(1, len(rows[0]) - 1))
    return "\n\n".join([table, *comparison.failure_sentences(), *comparison.noise_hint()])
