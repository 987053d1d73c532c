"""The flags that choose methods and fix their parameters, the same in every command."""

import argparse
from collections.abc import Iterable, Sequence
from typing import Any

from sortedl1.errors import InputError
from sortedl1.evaluation.planning import resolve_methods
from sortedl1.methods.method import Method
from sortedl1.methods.plugins import load_plugin
from sortedl1.methods.table import DEFAULT_METHODS

_OWN_FLAGS = ("K", "r", "omega")
# argparse lets a subcommand's values replace its parent's, so each level has its own list.
_PLUGIN_LISTS = ("plugins", "command_plugins", "subcommand_plugins")


def add_plugin_option(parser: argparse.ArgumentParser, depth: int = 0) -> None:
    """Give `--plugin` to a parser and to all the commands under it."""
    parser.add_argument(
        "--plugin",
        dest=_PLUGIN_LISTS[depth],
        action="append",
        metavar="FILE.py",
        help="run this file, which registers methods of your own; repeat it for more. Every "
        "command takes it",
    )
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for command in dict.fromkeys(action.choices.values()):
                add_plugin_option(command, depth + 1)


def load_plugins(arguments: argparse.Namespace) -> None:
    """Load the files that `--plugin` named, wherever on the line it stood."""
    lists = [getattr(arguments, name, None) for name in _PLUGIN_LISTS]
    for file in dict.fromkeys(file for files in lists for file in files or ()):
        load_plugin(file)


def add_methods_option(parser: argparse.ArgumentParser) -> None:
    """Add `--method`, for a command that takes several."""
    parser.add_argument(
        "--method",
        action="append",
        help="a method to run; repeat it, or separate names by commas "
        f"(default: {', '.join(DEFAULT_METHODS)})",
    )


def chosen_methods(arguments: argparse.Namespace) -> list[Method]:
    """The methods that `add_methods_option`'s flag names, or else the default ones."""
    return resolve_methods(",".join(arguments.method) if arguments.method else None)


def add_parameter_options(parser: argparse.ArgumentParser) -> None:
    """Add `-K`, `-r`, `--omega` and `-p`."""
    add = parser.add_argument_group(
        "parameters of the methods", "Each is held fixed in every chosen method that has it."
    ).add_argument
    add(
        "-K",
        type=int,
        help="how many of the largest entries the sorted methods favour, or how many "
        "nonzeros the greedy ones keep (default: each method's own choice)",
    )
    add(
        "-r",
        type=float,
        help="how fast the multi-level weights fall (default: the paper's schedule)",
    )
    add(
        "--omega",
        type=float,
        help="the small weight of the two-level methods (default: the paper's schedule)",
    )
    add(
        "-p",
        "--parameter",
        action="append",
        metavar="NAME=VALUE",
        help="fix any parameter, or with METHOD.NAME=VALUE that of one method; repeat it "
        "for more. A switch takes true or false. `sortedl1 methods` lists them; "
        "arrays can be given only in Python",
    )


def fixed_parameters(arguments: argparse.Namespace, methods: Sequence[Method]) -> dict[str, Any]:
    """What `add_parameter_options`' flags fix, as keywords for `compare` with these methods."""
    fixed = {name: getattr(arguments, name) for name in _OWN_FLAGS}
    fixed = {name: value for name, value in fixed.items() if value is not None}
    given = parse_parameters(arguments.parameter or (), methods)
    if twice := sorted(fixed.keys() & given.keys()):
        raise InputError(f"{twice[0]} is given twice, by its own flag and by -p; keep one.")
    return fixed | given


def parse_parameters(pairs: Iterable[str], methods: Sequence[Method]) -> dict[str, Any]:
    """Read each NAME=VALUE as the `methods` that take it would; refuse one that none takes."""
    found: dict[str, Any] = {}
    for pair in pairs:
        name, equals, text = (part.strip() for part in pair.partition("="))
        if not (name and equals):
            raise InputError(f"-p takes NAME=VALUE, as in -p max_steps=5, not {pair!r}.")
        owner, _, keyword = name.rpartition(".")
        rows = [row for row in methods if owner in ("", row.name)]
        if not rows:
            chosen = ", ".join(row.name for row in methods)
            raise InputError(f"-p {name} is for {owner!r}, which is not being run ({chosen}).")
        values = [row.parameter(keyword).parse(text) for row in rows if keyword in row.parameters]
        if not values:
            known = ", ".join(dict.fromkeys(name for row in rows for name in row.parameters))
            raise InputError(
                f"There is no parameter {keyword!r} in {', '.join(row.name for row in rows)}; "
                + (f"choose from {known}." if known else "there is none to give.")
            )
        if len(set(map(type, values))) > 1:
            raise InputError(f"{name} means different things to these methods; give METHOD.{name}.")
        found[name] = values[0]
    return found
