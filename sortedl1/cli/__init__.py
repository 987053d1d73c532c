"""The `sortedl1` command. Each subcommand is a module with `register(subparsers)`."""

import argparse
import sys
from collections.abc import Sequence
from importlib import import_module

from sortedl1._utils.console import spell_out_missing_symbols
from sortedl1.cli import serve
from sortedl1.cli.file_options import plain_warnings
from sortedl1.cli.method_options import add_plugin_option, load_plugins
from sortedl1.errors import InputError
from sortedl1.version import __version__

COMMANDS = ("recover", "reconstruct", "tune", "study", "methods", "fetch", "export")


def build_parser() -> argparse.ArgumentParser:
    """Return the parser; each subcommand sets `run` to the function that takes its arguments."""
    parser = argparse.ArgumentParser(
        prog="sortedl1",
        description="Sparse recovery by nonconvex sorted l1. With no command, opens the dashboard.",
    )
    parser.add_argument("--version", action="version", version=f"sortedl1 {__version__}")
    serve.add_arguments(parser)
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name in COMMANDS:
        import_module(f"sortedl1.cli.{name}").register(subparsers)
    add_plugin_option(parser)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line and return its exit code."""
    spell_out_missing_symbols()
    arguments = build_parser().parse_args(argv)
    try:
        load_plugins(arguments)
        with plain_warnings():
            return int(arguments.run(arguments) or 0)
    except (InputError, OSError) as error:
        print(f"sortedl1: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
