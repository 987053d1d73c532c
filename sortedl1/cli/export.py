"""`sortedl1 export`: save a page of the dashboard as one HTML file that needs no server."""

import argparse
import atexit
import gc
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sortedl1._utils.atomic import atomic_write
from sortedl1._utils.checks import whole_number
from sortedl1.errors import InputError
from sortedl1.runtime.paths import dashboard_module


def register(subparsers: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    parser = subparsers.add_parser(
        "export",
        help="save a page of the dashboard as one HTML file",
        description="Save Explore, Geometry, a lesson or the whole course as one HTML file, whose "
        "sliders move with no server and no network. A link that names no lesson "
        "(l_lesson), or no view of Geometry (g_view), saves them all. A link cannot "
        "carry an upload: save that from the dashboard. A page of more than 20,000 "
        "frames, or an estimated 100 MB, is refused before it is recorded. Ctrl-C "
        "leaves no file.",
    )
    add = parser.add_argument
    add(
        "link",
        nargs="?",
        default="",
        metavar="LINK",
        help='a link to the dashboard, or its end: "s=47&K=40", /geometry or /learn '
        "(default: the opening example)",
    )
    add(
        "--vary",
        action="append",
        metavar="NAMES",
        help="the sliders that will move, by their names in a link, with commas between "
        "them; g_ and l_ may be left off. A lesson or a view that has none of them "
        "keeps its own (default: K,r,omega on Explore, and a few in each lesson or "
        "view)",
    )
    add(
        "--grid",
        type=int,
        metavar="POINTS",
        help="the most combinations of the sliders' values to save, for each lesson or "
        "view; a slider keeps at least two (default: every value of one slider, and "
        "300 for several)",
    )
    add("-o", "--out", type=Path, default=Path("page.html"), help="the file (default: page.html)")
    add("--force", action="store_true", help="replace an existing file")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    path: Path = arguments.out.expanduser()
    if path.is_dir():
        raise InputError(f"{path} is a folder; give --out the name of a file.")
    if path.exists() and not arguments.force:
        raise InputError(f"{path} exists. Choose another name, or add --force to replace it.")
    grid = None if arguments.grid is None else whole_number(arguments.grid, "--grid", 2, 10**6)
    vary = None
    if arguments.vary is not None:
        vary = ",".join(arguments.vary).replace(",", " ").split()
    path.parent.mkdir(parents=True, exist_ok=True)
    if not os.access(path.parent, os.W_OK):
        raise InputError(f"The folder {path.parent} cannot be written to.")
    with _seldom_collecting():
        page = dashboard_module("lecture.export.command").page_for_link(arguments.link, vary, grid)
    with atomic_write(path) as file:
        size = file.write(page)
    print(f"Saved {path} ({size / 1e6:.1f} MB).")
    return 0


@contextmanager
def _seldom_collecting() -> Iterator[None]:
    """Imports and caches make many objects that last, and searching them for cycles is slow."""
    atexit.register(gc.freeze)  # Python would search them once more as it ends
    thresholds = gc.get_threshold()
    gc.set_threshold(100_000)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)
