"""The reference of commands, from their parser."""

import argparse
from collections import Counter
from collections.abc import Iterator

from scripts.manual.markdown import code_list, escaped, table
from sortedl1.cli import ENVIRONMENT, build_parser


def parsers(parser: argparse.ArgumentParser) -> Iterator[argparse.ArgumentParser]:
    """A parser, and those of all the commands under it."""
    yield parser
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for command in action.choices.values():
                yield from parsers(command)


def shown_arguments(group: argparse._ArgumentGroup) -> list[argparse.Action]:
    """A group's arguments, without `--help`, commands, and the flags that `--help` leaves out."""
    return [
        action
        for action in group._group_actions
        if action.help is not argparse.SUPPRESS
        and not isinstance(action, argparse._HelpAction | argparse._SubParsersAction)
    ]


def commands() -> str:
    """A section for each command. A group of flags that several have stands once, after them."""
    every = list(parsers(build_parser()))
    uses = Counter(group for parser in every for group in _named_groups(parser))
    parts = []
    for parser in every:
        parts += [f"## {parser.prog}", *_paragraphs(parser.description)]
        positional, optional = map(shown_arguments, parser._action_groups[:2])
        own = [item for item in positional + optional if parser is every[0] or not _is_plugin(item)]
        parts += [_flags(own)] if own else []
        groups = _named_groups(parser)
        parts += [f"**{title}**\n\n{text}" for title, text in groups if uses[title, text] == 1]
        shared = [_link(title) for title, text in groups if uses[title, text] > 1]
        if shared:
            parts.append(f"It also takes these groups of flags: {'; '.join(shared)}.")
        parts += _paragraphs(parser.epilog) if parser is not every[0] else []
    parts.append("## Flags that several commands take")
    parts += [f"### {title}\n\n{text}" for (title, text), count in uses.items() if count > 1]
    variables = [[f"`{name}`", escaped(meaning)] for name, meaning in ENVIRONMENT.items()]
    parts += ["## Environment variables", table(["Variable", "Meaning"], variables)]
    return "\n\n".join(parts)


def _is_plugin(action: argparse.Action) -> bool:
    """Every command has `--plugin`, which is described once, at the top."""
    return "--plugin" in action.option_strings


def _named_groups(parser: argparse.ArgumentParser) -> list[tuple[str, str]]:
    """The title and the Markdown of each group but the two that argparse makes itself."""
    return [
        (
            f"{group.title[0].upper()}{group.title[1:]}",
            "\n\n".join([*_paragraphs(group.description), _flags(arguments)]),
        )
        for group in parser._action_groups[2:]
        if group.title and (arguments := shown_arguments(group))
    ]


def _link(title: str) -> str:
    return f"[{title[0].lower()}{title[1:]}](#{title.lower().replace(' ', '-')})"


def _paragraphs(text: str | None) -> list[str]:
    return [escaped(paragraph) for paragraph in (text or "").split("\n\n") if paragraph]


def _flags(actions: list[argparse.Action]) -> str:
    return table(["Argument", "Meaning"], [[_usage(item), _meaning(item)] for item in actions])


def _usage(action: argparse.Action) -> str:
    value = "" if action.nargs == 0 else str(action.metavar or action.dest.upper())
    if not action.option_strings:
        return f"`{value}{' …' if action.nargs in ('*', '+') else ''}`"
    *others, last = action.option_strings
    return code_list([*others, f"{last} {value}".strip()])


def _meaning(action: argparse.Action) -> str:
    choices = f"; one of {code_list(action.choices)}" if action.choices else ""
    return escaped((action.help or "").replace("%%", "%")) + choices
