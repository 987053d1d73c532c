"""`sortedl1 reconstruct FILE`: measure and recover a whole lead."""

import argparse
import os
import sys
from collections import deque
from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sortedl1._utils.checks import whole_number
from sortedl1.cli.file_options import (
    add_file_options,
    chosen_channel,
    open_from_arguments,
    print_notes,
)
from sortedl1.cli.json_text import json_text
from sortedl1.cli.method_options import fixed_parameters
from sortedl1.cli.solve_options import (
    add_size_options,
    add_solve_options,
    measuring_from,
    prior_from,
)
from sortedl1.errors import InputError
from sortedl1.measuring import Measuring, default_m
from sortedl1.signals.recording import Recording
from sortedl1.signals.time_labels import time_label
from sortedl1.text import percent

if TYPE_CHECKING:
    import pandas as pd

    from sortedl1.signals.beats import Beats
    from sortedl1.whole_record import LeadResult, LeadRun

_REPORT_ROWS = 12
_BAR_WIDTH = 30
_WORST_WINDOWS = 3
_BEAT_TABLE_TITLES = {"beats": "By type of beat", "detector": "Beats found by wfdb's XQRS detector"}


def register(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "reconstruct",
        help="reconstruct a whole lead",
        description="Cut one lead into windows, measure them all with one matrix, and recover "
        "each, with l1 beside it for comparison. After Ctrl-C the finished windows "
        "are saved, unless that would replace a file. It takes only signals, and "
        "warns of a problem file.",
    )
    add_file_options(parser)
    add = parser.add_argument
    add(
        "-o",
        "--output",
        type=Path,
        help="save the reconstruction. NAME.csv has the time, the reconstruction and the "
        "original, with empty cells in a gap. NAME.hea is a WFDB record in 16 bits "
        "over the signal's range, and needs a sampling rate",
    )
    add(
        "--errors",
        type=Path,
        metavar="CSV",
        help="save a row for each window: start, stop, present, m, mse, prd, l1_prd, "
        "status, recovered and l1_recovered",
    )
    add(
        "--force",
        action="store_true",
        help="replace existing outputs (never the input's files, or the cache)",
    )
    add("--start", type=int, default=0, help="the first sample (default: 0)")
    add("--stop", type=int, help="the sample to stop before (default: the end)")
    add_size_options(parser)
    add(
        "--method",
        default="multi-level",
        help="a method for each window (default: multi-level), or sequence for all together",
    )
    add(
        "--beats",
        action="store_true",
        help="with a WFDB annotation file, also give the error by type of beat, and the "
        "beats that wfdb's XQRS detector finds",
    )
    add_solve_options(parser)
    add(
        "--workers",
        type=int,
        help="threads, which do not change the answer (default: one for each core, at most 8)",
    )
    add(
        "--json",
        action="store_true",
        help="print the summary and every window as JSON, in place of the table",
    )
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    # These bring in pandas and wfdb, which `sortedl1 --help` should not wait for.
    from tqdm import tqdm

    from sortedl1.signals.physionet import PhysioNetRecording
    from sortedl1.whole_record import LeadRun, save_errors, save_lead
    from sortedl1.whole_record.export import lead_paths

    fixed = _fixed_parameters(arguments)
    recording = open_from_arguments(arguments)
    print_notes(recording)
    channel = chosen_channel(arguments, recording)
    fs = recording.channels[channel].fs
    measuring = asdict(_measuring(arguments, recording.channels[channel].length))
    outputs = list(lead_paths(arguments.output, fs)) if arguments.output else []
    outputs += [arguments.errors] if arguments.errors else []
    _check_outputs(outputs, arguments, recording)
    beats = _annotations(recording) if arguments.beats else None
    if isinstance(recording, PhysioNetRecording):
        with tqdm(desc="Fetching", total=100, bar_format="{l_bar}{bar}|", delay=1) as bar:
            for fraction in recording.prefetch(channel, arguments.start, arguments.stop):
                bar.update(int(100 * fraction) - bar.n)
    signal = recording.read(channel, arguments.start, arguments.stop)
    placing = {"n": arguments.n, "start": arguments.start, "workers": arguments.workers}
    lead = LeadRun(
        signal, arguments.method, **measuring, **placing, **fixed, **prior_from(arguments)
    )
    if not arguments.output:
        print("Without -o, the reconstruction is scored but not saved.", file=sys.stderr)
    _run_learning_passes(lead)
    try:
        for _ in tqdm(lead, desc="Reconstructing", unit="window"):
            pass
    except KeyboardInterrupt:
        # Hours of work are worth keeping, but not in place of a whole file.
        if not lead.done or any(path.exists() for path in outputs):
            raise
        end = lead.result.windows[-1].stop
        print(f"Interrupted; go on with --start {end}.", file=sys.stderr)
    result = lead.result
    if arguments.output:
        save_lead(result, arguments.output, overwrite=arguments.force)
    if arguments.errors:
        save_errors(result, arguments.errors, overwrite=arguments.force)
    tables = {} if beats is None else _beat_tables(result, beats)
    print((_json if arguments.json else _report)(recording, result, tables))
    for path in outputs:
        print(f"Saved {path}", file=sys.stderr)
    return 130 if lead.done < len(lead) else 1 if result.failure() else 0


def _measuring(arguments: argparse.Namespace, length: int) -> Measuring:
    """Check the size of the longest window that there is, which may be well short of -n."""
    from sortedl1.whole_record.run import window_measurements

    n = whole_number(arguments.n, "n", 1)
    m = default_m(n) if arguments.m is None else whole_number(arguments.m, "m", 1, n)
    stop = length if arguments.stop is None else min(arguments.stop, length)
    longest = max(1, min(n, stop - arguments.start))
    shortened = argparse.Namespace(**vars(arguments) | {"m": window_measurements(m, n, longest)})
    return replace(measuring_from(shortened, longest), m=m)


def _fixed_parameters(arguments: argparse.Namespace) -> dict[str, Any]:
    from sortedl1.whole_record.decoders import JointDecoder, find_decoder

    decoder = find_decoder(arguments.method)
    if isinstance(decoder, JointDecoder):
        if arguments.parameter:
            raise InputError(f"The method {decoder.name} has no parameter for -p to hold.")
        return {}
    method = decoder.method
    fixed = method.select(fixed_parameters(arguments, [method]))
    return {f"{method.name}.{k}": v for k, v in fixed.items()}  # it may have a `seed` of its own


def _run_learning_passes(lead: "LeadRun") -> None:
    """Run the learning passes, if the method has any. There is nothing to save until they end."""
    from tqdm import tqdm

    with tqdm(desc="Learning", total=100, bar_format="{l_bar}{bar}| {remaining}", delay=0.5) as bar:

        def progress(done: int, total: int) -> None:
            bar.update(100 * done // total - bar.n)

        deque(lead.passes(progress), maxlen=0)


def _annotations(recording: Recording) -> "Beats":
    from sortedl1.signals.wfdb.records import WfdbRecording

    if not isinstance(recording, WfdbRecording) or (beats := recording.beats()) is None:
        raise InputError("--beats needs a WFDB record with beat annotations, such as NAME.atr.")
    return beats


def _beat_tables(result: "LeadResult", beats: "Beats") -> dict[str, "pd.DataFrame"]:
    from sortedl1.whole_record import beats_found, errors_by_beat

    tables = {"beats": errors_by_beat(result, beats)}
    try:
        tables["detector"] = beats_found(result, beats)
    except InputError as error:  # the rest of the report still stands
        print(error, file=sys.stderr)
    return tables


def _check_outputs(paths: list[Path], arguments: argparse.Namespace, recording: Recording) -> None:
    """Refuse, before the work starts, whatever would fail or do harm at its end."""
    from sortedl1.signals.physionet import PhysioNetRecording, cache_folder
    from sortedl1.signals.wfdb.records import WfdbRecording

    input_path = Path(arguments.file)
    inputs = [input_path]
    beside = input_path.suffix.lower() != ".zip" and not isinstance(recording, PhysioNetRecording)
    if beside and isinstance(recording, WfdbRecording):
        inputs += [input_path.parent / name for name in recording.file_names()]
    taken = {_file_identity(path) for path in inputs}
    if len({_file_identity(path) for path in paths}) < len(paths):
        raise InputError("--output and --errors name the same file; give each its own.")
    for path in paths:
        if _file_identity(path) in taken or path.resolve().is_relative_to(cache_folder().resolve()):
            raise InputError(f"{path} belongs to the input or the cache; choose another name.")
        if path.exists() and not path.is_file():
            raise InputError(f"{path} is not an ordinary file; choose another name.")
        if path.exists() and not arguments.force:
            raise InputError(f"{path} exists; choose another name, or add --force.")
        folder = next(parent for parent in path.absolute().parents if parent.exists())
        if not folder.is_dir() or not os.access(folder, os.W_OK):
            raise InputError(f"{path} cannot be written; choose another folder.")


def _file_identity(path: Path) -> str:
    """Identify a file through links and in any letter case, as a record's reader finds it."""
    return str(path.resolve()).casefold()


def _json(recording: Recording, result: "LeadResult", tables: dict[str, "pd.DataFrame"]) -> str:
    signal = result.signal
    report = {
        "record": recording.name,
        "channel": signal.name,
        "fs": signal.fs,
        "units": signal.units,
        "method": result.method,
        "summary": result.summary(),
        "windows": [asdict(window) for window in result.windows],
        **({"note": result.note} if result.note else {}),
        **{name: table.to_dict("index") for name, table in tables.items()},
    }
    return json_text(report)


def _report(recording: Recording, result: "LeadResult", tables: dict[str, "pd.DataFrame"]) -> str:
    from sortedl1.whole_record.decoders import decoder_label

    signal, total = result.signal, result.summary()
    step = -(-len(result.windows) // _REPORT_ROWS)
    parts = [result.windows[at : at + step] for at in range(0, len(result.windows), step)]
    rows = [replace(result, windows=part).summary() for part in parts]
    top = max((row["median_prd"] for row in rows if row["median_prd"] > 0), default=1.0)
    noun = "windows" if total["windows"] > 1 else "window"
    lines = [
        f"{recording.name}, {signal.name}: {total['samples']:,} samples in {total['windows']:,} "
        f"{noun}, from {total['measurements']:,} measurements, by "
        f"{decoder_label(result.method)}",
        "",
        f"{'From':>12}  {'Median PRD':>10}  {'Worst':>8}  {'ℓ1 median':>9}",
    ]
    labels = [time_label(part[0].start, signal.fs) for part in parts]
    for label, row in zip([*labels, "All"], [*rows, total], strict=True):
        middle, worst, l1 = (percent(row[k]) for k in ("median_prd", "worst_prd", "l1_median_prd"))
        drawn = row is not total and row["median_prd"] > 0
        bar = "#" * round(_BAR_WIDTH * row["median_prd"] / top) if drawn else ""
        lines.append(f"{label:>12}  {middle:>10}  {worst:>8}  {l1:>9}  {bar}".rstrip())
    lines += ["", f"MSE {total['mse']:.3e}" + (f" {signal.units}²" if signal.units else "")]
    if total["missing"]:
        lines.append(f"Missing samples, kept as gaps: {total['missing']:,}")
    if failure := result.failure():
        lines.append(failure)
    if len(result.windows) > _WORST_WINDOWS and (poorest := result.worst_first()[:_WORST_WINDOWS]):
        places = (f"{percent(w.prd)} from {time_label(w.start, signal.fs)}" for w in poorest)
        lines.append(f"Worst windows: {', '.join(places)}")
    if result.note:
        lines.append(result.note)
    for name, table in tables.items():
        rows_text = table.rename_axis(None).to_string(float_format=percent)
        lines += [
            "",
            _BEAT_TABLE_TITLES[name],
            rows_text if len(table) else "No annotated beat is in it.",
        ]
    return "\n".join(lines)
