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
ENVIRONMENT = {
    "SORTEDL1_CACHE": "The folder in whose subfolder `physionet` fetched records are kept "
    "(default: the user's cache folder, such as `~/.cache/sortedl1`).",
    "SORTEDL1_PHYSIONET_URL": "A mirror of PhysioNet's tree of files, which is then asked in "
    "place of PhysioNet.",
    "SORTEDL1_MEMORY_MB": "The memory that may be used, in MB (default: the machine's, or its "
    "container's).",
    "STREAMLIT_SERVER_PORT": "The dashboard's port, unless `--port` is given.",
    "STREAMLIT_SERVER_ADDRESS": "Where the dashboard listens, unless `--address` is given.",
    "STREAMLIT_SERVER_CORS_ALLOWED_ORIGINS": "More names like those of `--allow-host`, with "
    "spaces between them.",
}


def build_parser() -> argparse.ArgumentParser:
    """Return the parser; each subcommand sets `run` to the function that takes its arguments."""
    parser = argparse.ArgumentParser(
        prog="sortedl1",
        description="Sparse recovery by nonconvex sorted l1. With no command, opens the dashboard.",
        epilog="Environment variables: "
        + " ".join(f"{name}: {meaning}" for name, meaning in ENVIRONMENT.items()),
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
