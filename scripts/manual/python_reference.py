"""The Python reference: the names that its page lists, and the table of methods."""

import inspect
import pkgutil
import re
from collections.abc import Iterator
from enum import Enum

from scripts.manual.markdown import code_list, escaped, table
from sortedl1.cli.methods import describe_values
from sortedl1.core.features import Feature
from sortedl1.methods.built_in import BUILT_IN
from sortedl1.studies.study import Study

# A line of the page such as: - `sortedl1.studies`: `run_study`, `Results`
_LISTED = re.compile(r"(?m)^- `(sortedl1[\w.]*)`(?:: (`.*`))?$")
_INTERNAL = ("Problem.prior", "Problem.system")


def listed_names(page: str) -> Iterator[tuple[str, str]]:
    """Each module and name that the page lists. A module alone stands for all that it defines."""
    for module, names in _LISTED.findall(page):
        for name in re.findall(r"\w+", names) or public_names(module):
            yield module, name


def public_names(module_name: str) -> list[str]:
    """A module's `__all__`, or else the functions and classes that it defines."""
    module = pkgutil.resolve_name(module_name)
    return getattr(module, "__all__", None) or [
        name
        for name, item in vars(module).items()
        if callable(item) and not name.startswith("_") and item.__module__ == module_name
    ]


def members(kind: type) -> list[str]:
    """The names in a class that the reference shows."""
    if issubclass(kind, Study):
        return ["command", "count"]  # the rest is for the runner
    return [
        name
        for name, member in vars(kind).items()
        if not name.startswith(("_", "set_"))  # scikit-learn adds set_score_request
        and f"{kind.__name__}.{name}" not in _INTERNAL
        and (inspect.isroutine(member) or isinstance(member, property | Enum))
    ]


def with_docstrings(page: str) -> str:
    """Replace each line of names by their docstrings, and link to them from their heading."""
    sections = []
    for section in page.split("\n## "):
        heading, _, rest = section.partition("\n")
        links = [f"{{py:obj}}`~{module}.{name}`" for module, name in listed_names(rest)]
        summary = f"\n{' · '.join(links)}\n" if len(links) > 1 else ""
        body = _LISTED.sub(lambda line: _directives(line[0]), rest)
        sections.append(f"{heading}\n{summary}{body}")
    return "\n## ".join(sections)


def _directives(line: str) -> str:
    lines = []
    for module, name in listed_names(line):
        lines += [f".. currentmodule:: {module}", ""]
        item = pkgutil.resolve_name(f"{module}:{name}")
        if inspect.isclass(item):
            lines.append(f".. autoclass:: {name}")
            if shown := members(item):
                lines += [f"   :members: {', '.join(shown)}", "   :undoc-members:"]
            lines.append("")
        else:
            lines += [f".. autofunction:: {name}", ""]
    return "\n".join(["```{eval-rst}", *lines, "```"])


def method_tables() -> str:
    """Every method with the parameters that it takes, and then what each parameter means."""
    methods, takers = [], {}
    for name, method in BUILT_IN.items():
        honours = [str(feature) for feature in Feature if feature in method.honours]
        also = f"Also takes: {', '.join(honours)}." if honours else ""
        if len(honours) == len(Feature):
            also = "Takes all five kinds."
        about = f"**{escaped(method.label)}.** {escaped(method.summary)} {also}"
        methods.append([f"`{name}`", about, code_list(method.parameters)])
        for item in method.takes:
            default = "" if item.default is None else f"; default {item.default}"
            meaning = f"{item.help} ({describe_values(item)}{default})"
            takers.setdefault((item.name, meaning), []).append(name)
    names = [name for name, _ in takers]
    parameters = [
        [f"`{name}`" + (f" of {code_list(by)}" if names.count(name) > 1 else ""), escaped(meaning)]
        for (name, meaning), by in sorted(takers.items(), key=lambda pair: pair[0][0].lower())
    ]
    return "\n\n".join(
        [
            "Every method takes a real problem with one vector. Some also take five other kinds: "
            "weights (which `gamma` sets too), weights of zero, `positive`, complex data or "
            "several vectors.",
            table(["Method", "What it does", "Parameters"], methods),
            table(["Parameter", "Meaning"], parameters),
        ]
    )
