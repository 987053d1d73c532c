"""The studies' runner: two cores against one, and memory at ten times the trials.

Both run the real command. Targets: 1.7 times the throughput, and memory within 10%.
"""

import argparse
import shlex
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import psutil

from sortedl1 import warm_up
from sortedl1.studies import PhaseTransition


@dataclass(frozen=True)
class Measured:
    """`rate` is in trials a second once results flow; `seconds` includes starting Python."""

    rate: float
    seconds: float
    megabytes: float


def measure(study: PhaseTransition, workers: int) -> Measured:
    """Run the command, watching its file and the memory of all its processes."""
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "study.csv")
        out.touch()
        flags = ["--workers", str(workers), "--out", str(out), "--quiet"]
        command = [sys.executable, "-m", *shlex.split(study.command()), *flags]
        start, peak, lines, seen = time.perf_counter(), 0, -2, []
        with psutil.Popen(command, stdout=subprocess.DEVNULL) as process, out.open("rb") as file:
            family, running = [process], True
            while running:
                running = process.poll() is None
                with suppress(psutil.Error):
                    if len(seen) < 5:  # listing processes is costly, and by then all have started
                        family = [process, *process.children()]
                    peak = max(peak, sum(member.memory_info().rss for member in family))
                lines += (new := file.read().count(b"\n"))
                if new and lines > 0:
                    seen.append((time.perf_counter(), lines / len(study.methods)))
                time.sleep(0.05)
        if process.returncode or len(seen) < 2:
            raise SystemExit("The study failed, or was too short to time.")
    (first, before), (last, after) = seen[0], seen[-1]
    return Measured((after - before) / (last - first), time.perf_counter() - start, peak / 1e6)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=4, help="in each cell (default: 4)")
    trials = parser.parse_args().trials
    warm_up()  # leaves the compiled kernels on disk
    study = PhaseTransition(trials=trials)
    one, two = measure(study, 1), measure(study, 2)
    print(f"{study.command()}: {study.count():,} trials")
    for name, found in (("one core", one), ("two cores", two)):
        print(f"  {name:10}{found.rate:7.1f} trials/s{found.seconds:7.1f} s with start-up")
    speed = two.rate / one.rate
    print(f"  throughput × {speed:.2f} (target: at least 1.7)")

    # The cheapest trials there are, so that there can be enough of them for a leak to show.
    few = PhaseTransition(n=20, m=10, s="1:10", trials=125 * trials, methods="l1")
    many = replace(few, trials=10 * few.trials)
    small, large = measure(few, 2), measure(many, 2)
    print(many.command())
    for size, found in ((few, small), (many, large)):
        print(f"  {size.count():7,} trials{found.megabytes:7.0f} MB at the peak, in all processes")
    growth = large.megabytes / small.megabytes
    print(f"  memory × {growth:.3f} (target: at most 1.1)")
    return 0 if speed >= 1.7 and growth <= 1.1 else 1


if __name__ == "__main__":
    raise SystemExit(main())
