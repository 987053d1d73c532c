"""`sortedl1 tune FILE`: find a method's best setting, and judge it on unseen windows."""

import argparse
import sys
from pathlib import Path
from typing import Any

from sortedl1.cli.file_options import (
    add_file_options,
    chosen_channel,
    open_from_arguments,
    print_notes,
)
from sortedl1.cli.json_text import json_text
from sortedl1.cli.method_options import fixed_parameters, parse_parameters
from sortedl1.cli.problem_options import add_problem_options, problem_from_arguments
from sortedl1.cli.solve_options import (
    add_leads_option,
    add_size_options,
    add_solve_options,
    measuring_from,
    prior_from,
)
from sortedl1.core.synthetic import KINDS, SPARSE, TONES
from sortedl1.errors import InputError
from sortedl1.evaluation.planning import resolve_methods
from sortedl1.methods.method import Method
from sortedl1.signals.windows import take_window
from sortedl1.tuning import Trials, Tuning
from sortedl1.tuning.search import (
    DEFAULT_GRID_SIZE,
    DEFAULT_METHOD,
    DEFAULT_REFINEMENTS,
    DEFAULT_RIVALS,
    Search,
)


def register(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "tune",
        help="find a method's best setting, and judge it on unseen windows",
        description="Map a method's parameters on some windows, and compare the best setting with "
        "untuned methods on others. A parameter that is fixed is not mapped. FILE may also be a "
        "problem file (with no truth, it is scored by measurements held out), or a synthetic "
        f"signal: {', '.join(KINDS)}.",
    )
    add_file_options(parser)
    add = parser.add_argument
    add("--start", type=int, default=0, help="the first window's first sample (default: 0)")
    add_size_options(parser)
    add("-s", type=int, help="how many nonzeros, for a synthetic sparse signal")
    add(
        "--method",
        action="append",
        help=f"a method to tune; repeat it for more (default: {DEFAULT_METHOD})",
    )
    add(
        "--against",
        action="append",
        help=f"an untuned method to compare with (default: {', '.join(DEFAULT_RIVALS)})",
    )
    add(
        "--yours",
        action="append",
        metavar="NAME=VALUE",
        help="also judge this setting; repeat it for each parameter",
    )
    add_solve_options(parser)
    add_leads_option(parser)
    add("--exact", action="store_true", help="demand A u = b despite the noise")
    add(
        "--seen",
        type=int,
        help="how many trials choose the setting (default: 4, or 8 where m n is at most 65,536)",
    )
    add(
        "--unseen",
        type=int,
        help="how many trials judge it (default: 24, or 48 where m n is at most 65,536)",
    )
    add(
        "--size",
        type=int,
        default=DEFAULT_GRID_SIZE,
        help=f"values along each axis (default: {DEFAULT_GRID_SIZE})",
    )
    add(
        "--grid",
        action="append",
        metavar="NAME=A,B,C",
        help="map these values of a parameter, in place of its range",
    )
    add(
        "--refine",
        type=int,
        default=DEFAULT_REFINEMENTS,
        help=f"halvings of the spacing around the best cell (default: {DEFAULT_REFINEMENTS})",
    )
    add("--workers", type=int, help="threads (default: one for each core, at most 8)")
    add("--map", type=Path, metavar="CSV", help="save every cell's error in this new file")
    add(
        "--json",
        action="store_true",
        help="print JSON in place of the table: decision, headline, reason, choice, best, "
        "measure, held_out, seen, unseen, rows, failures and notes",
    )
    # Short for --against and --grid, although --all-leads and --gamma start alike.
    add("--a", dest="against", action="append", help=argparse.SUPPRESS)
    add("--g", dest="grid", action="append", help=argparse.SUPPRESS)
    add_problem_options(parser)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from tqdm import tqdm

    methods = resolve_methods(",".join(arguments.method or [DEFAULT_METHOD]))
    rivals = resolve_methods(",".join(arguments.against or DEFAULT_RIVALS))
    fixed = fixed_parameters(arguments, [*methods, *rivals])
    yours, grid = parse_parameters(arguments.yours or (), methods), _grid(arguments, methods)
    if arguments.map and (arguments.map.exists() or not arguments.map.parent.is_dir()):
        raise InputError(f"{arguments.map} exists, or its folder does not; choose another name.")
    trials = _trials(arguments)
    if prior := prior_from(arguments):
        trials = trials.with_prior(**prior)
    with tqdm(desc="Tuning", unit="run", delay=1, leave=False, disable=None) as bar:

        def progress(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)

        found = Search(
            trials,
            methods,
            against=rivals,
            yours=yours,
            grid=grid,
            size=arguments.size,
            refine=arguments.refine,
            exact=arguments.exact,
            parameters=fixed,
            workers=arguments.workers,
        ).finish(progress)
    print(_json(found) if arguments.json else found)
    if arguments.map:
        found.cells.to_csv(arguments.map, index=False, mode="x")
        print(f"Saved {arguments.map}", file=sys.stderr)
    return 0


def _grid(arguments: argparse.Namespace, methods: list[Method]) -> dict[str, list[float]]:
    grid: dict[str, list[float]] = {}
    for item in arguments.grid or ():
        name, _, values = (part.strip() for part in item.partition("="))
        if not (name and values):
            raise InputError(f"--grid takes NAME=A,B,C, as in --grid K=20,40,60, not {item!r}.")
        parsed = [parse_parameters([f"{name}={text}"], methods) for text in values.split(",")]
        grid.setdefault(name, []).extend(value[name] for value in parsed)
    return grid


def _trials(arguments: argparse.Namespace) -> Trials:
    counts = {"seen": arguments.seen, "unseen": arguments.unseen}
    if arguments.file in KINDS and not Path(arguments.file).exists():
        if arguments.all_leads or arguments.weights:
            raise InputError("--all-leads and --weights are for files, not synthetic signals.")
        measuring = measuring_from(arguments, arguments.n)
        return Trials.synthetic(arguments.file, arguments.n, arguments.s, measuring, **counts)
    if arguments.s is not None:
        raise InputError(f"-s is for the synthetic sparse signals: {', '.join([*SPARSE, TONES])}.")
    if (given := problem_from_arguments(arguments)) is not None:
        return Trials.of(given.problem)
    recording = open_from_arguments(arguments)
    print_notes(recording)
    channel, start = chosen_channel(arguments, recording), arguments.start
    n = take_window(recording, channel, start, arguments.n).samples.size
    if n < arguments.n:
        print(f"The signal ends after {n:,} samples, so a window is that long.", file=sys.stderr)
    measuring = measuring_from(arguments, n)
    return Trials.windows(
        recording,
        measuring,
        channel=channel,
        start=start,
        n=n,
        all_leads=arguments.all_leads,
        **counts,
    )


def _json(found: Tuning) -> str:
    verdict = found.verdict
    report = {
        "decision": verdict.decision,
        "headline": verdict.headline,
        "reason": verdict.reason,
        **{
            name: {"method": item.method.name, "setting": dict(item.setting)}
            for name, item in (("choice", verdict.choice), ("best", found.best))
        },
        "measure": verdict.measure,
        "held_out": found.trials.are_folds,
        "seen": [trial.name for trial in found.trials.seen],
        "unseen": [trial.name for trial in found.trials.unseen],
        "rows": found.rows,
        "failures": dict(found.failures),
        "notes": found.notes,
    }
    return json_text(report)
