"""The work of `sortedl1 export`, which the library loads only when that command runs."""

import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from tqdm import tqdm

from dashboard.lecture.export.document import saved_page, summary
from dashboard.lecture.export.link import open_link, split_link
from dashboard.lecture.export.plan import opening_frames, plan_screens
from dashboard.lecture.export.workers import Report, start_workers
from sortedl1.evaluation.backends.threads import thread_count

_BAR = "{desc:20} {percentage:3.0f}%|{bar}| {elapsed}"


def page_for_link(link: str, vary: Sequence[str] | None, grid_points: int | None) -> bytes:
    """Return the saved page. A link that names no lesson, or no view of Geometry, saves all."""
    stage = open_link(link, warn=lambda message: print(f"Warning: {message}", file=sys.stderr))
    (shown,) = stage.scene.screens(stage.values, whole=False)
    whole = not shown.selected_by.keys() & split_link(link)[1].keys()
    screens = len(stage.scene.screens(stage.values, whole))
    with (
        _deferred_interrupt() as stop_if_interrupted,
        start_workers(thread_count(None), screens, type(stage.scene).__module__) as workers,
    ):
        with _progress_bar(stop_if_interrupted) as report:
            frames = opening_frames(stage, whole, report, workers)
        plans = plan_screens(frames, vary, grid_points)
        print(summary(plans), file=sys.stderr)
        with _progress_bar(stop_if_interrupted) as report:
            return saved_page(stage, plans, report, workers)


@contextmanager
def _progress_bar(check: Callable[[], None]) -> Iterator[Report]:
    seconds = 0.3 if sys.stderr.isatty() else 5  # between updates; a log keeps every one
    with tqdm(
        total=1.0, bar_format=_BAR, leave=False, mininterval=seconds, miniters=0, delay=0.3
    ) as bar:

        def report(fraction: float, doing: str) -> None:
            check()
            bar.set_description_str(doing, refresh=False)
            bar.update(fraction - bar.n)

        yield report


@contextmanager
def _deferred_interrupt() -> Iterator[Callable[[], None]]:
    """Yield a check that raises after Ctrl-C; raising at once can crash compiled code.

    A second Ctrl-C does not wait for the check.
    """
    pressed = threading.Event()

    def on_interrupt(*_: object) -> None:
        check()
        pressed.set()

    def check() -> None:
        if pressed.is_set():
            raise KeyboardInterrupt

    previous = signal.signal(signal.SIGINT, on_interrupt)
    try:
        yield check
        check()
    finally:
        signal.signal(signal.SIGINT, previous)
