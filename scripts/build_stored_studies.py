"""Recompute the results under data/studies, or only one method's part of them.

    python scripts/build_stored_studies.py                    # everything
    python scripts/build_stored_studies.py --method isd       # that method's rows, in every study
    python scripts/build_stored_studies.py recovery-curve --method isd

The rows of the other methods stay as they are. Each study runs into build/studies, where an
interrupted run resumes; empty that folder if a method was edited since the interruption.
"""

import argparse
import gzip
import shlex
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from sortedl1 import METHODS, InputError, cli
from sortedl1._utils.atomic import atomic_write
from sortedl1.cli.method_options import add_plugin_option, chosen_methods, load_plugins
from sortedl1.studies.merging import merge_results
from sortedl1.studies.stored import STORED, stored_path, stored_results

WORK = Path(__file__).resolve().parent.parent / "build" / "studies"


def rebuild(name: str, methods: Sequence[str], running: Sequence[str] = ()) -> None:
    """Run these methods on a stored study's trials, and put their rows into its file."""
    target = stored_path(name)
    study = replace(STORED[name], methods=methods)
    plain = WORK / f"{name}.{'+'.join(study.methods)}.csv"
    print(study.command(), flush=True)
    if code := cli.main([*shlex.split(study.command())[1:], "--out", str(plain), *running]):
        raise SystemExit(code)
    content = plain.read_bytes()
    if target.exists():
        content = merge_results(gzip.decompress(target.read_bytes()), content)
    with atomic_write(target) as file:
        file.write(gzip.compress(content, mtime=0))
    plain.unlink()  # or the next rebuild would find it finished, and solve nothing


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("names", nargs="*", metavar="NAME", help=f"of {', '.join(STORED)} (default: all)")
    add("--method", action="append", help="only this one, which may be new; repeat it for more")
    add("--workers", metavar="N", help="local processes (default: one for each core)")
    add_plugin_option(parser)
    arguments = parser.parse_args(argv)
    running = ["--workers", arguments.workers] if arguments.workers else []
    try:
        load_plugins(arguments)
        for name in arguments.names or STORED:
            methods = [row.name for row in chosen_methods(arguments)]
            if not arguments.method and stored_path(name).exists():
                methods += [kept for kept in stored_results(name).study.methods if kept in METHODS]
            rebuild(name, methods, running)
    except InputError as error:
        parser.exit(2, f"{error}\n")


if __name__ == "__main__":
    main()
