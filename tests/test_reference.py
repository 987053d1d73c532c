"""The generated reference is whole: every public name, flag and URL setting is described."""

import argparse
import inspect
import pkgutil
import re
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import sortedl1 as sl
from dashboard.problem.examples import explore_names
from scripts.manual import command_reference, link_reference, python_reference
from sortedl1.cli import ENVIRONMENT, build_parser
from sortedl1.methods.built_in import BUILT_IN
from tests.release.inputs import DISPLAY_SETTINGS, LINKS

ROOT = Path(__file__).parent.parent
PYTHON_PAGE = (ROOT / "docs/reference/python.md").read_text("utf-8")
PACKAGES = ["", ".signals", ".signals.physionet", ".studies", ".tuning", ".whole_record"]


def listed():
    names = python_reference.listed_names(PYTHON_PAGE)
    return {f"{module}.{name}": pkgutil.resolve_name(f"{module}:{name}") for module, name in names}


def has_docstring(item):
    if inspect.isclass(item):  # an inherited one will not do, nor the signature of a dataclass
        return item.__doc__ and not item.__doc__.startswith(f"{item.__name__}(")
    return inspect.getdoc(item)


def source_of(folder):
    return "\n".join(path.read_text("utf-8") for path in (ROOT / folder).rglob("*.py"))


def test_the_python_page_has_every_public_name():
    shown = list(listed().values())
    missing = []
    for package in (pkgutil.resolve_name(f"sortedl1{name}") for name in PACKAGES):
        for name in package.__all__:
            item = getattr(package, name)
            if inspect.ismodule(item):
                is_there = f"- `{item.__name__}`\n" in PYTHON_PAGE
            elif callable(item):
                is_there = item in shown
            else:
                is_there = re.search(rf"`(sl\.)?{name}`", PYTHON_PAGE)
            if not is_there:
                missing.append(f"{package.__name__}.{name}")
    assert missing == []


def test_every_listed_name_and_its_members_have_a_docstring():
    described = listed()
    for path, item in listed().items():
        if inspect.isclass(item):
            members = python_reference.members(item)
            described |= {f"{path}.{name}": getattr(item, name) for name in members}
    assert [path for path, item in described.items() if not has_docstring(item)] == []


def test_every_method_and_parameter_is_described():
    tables = python_reference.method_tables()
    for name, method in BUILT_IN.items():
        assert method.summary and f"| `{name}` |" in tables
        for item in method.takes:
            assert item.help and f"\n| `{item.name}`" in tables
    assert all(status.explanation for status in sl.Status)


def test_every_command_and_flag_is_described():
    page = command_reference.commands()
    for parser in command_reference.parsers(build_parser()):
        assert parser.description and f"## {parser.prog}\n" in page, parser.prog
        for action in parser._actions:
            if not isinstance(action, argparse._SubParsersAction | argparse._HelpAction):
                assert action.help, (parser.prog, action.dest)
                flags = [] if action.help is argparse.SUPPRESS else action.option_strings
                assert all(re.search(f"`{flag}[ `]", page) for flag in flags)


def test_every_environment_variable_is_described():
    code = source_of("sortedl1") + source_of("dashboard")
    read = re.findall(r'(?:environ\.get\(|_VARIABLE = )"((?:SORTEDL1|STREAMLIT)_\w+)"', code)
    assert set(read) == set(ENVIRONMENT)


def test_every_url_setting_is_described():
    settings = [item for *_, found in link_reference.sections() for item in found]
    assert [item.name for item in settings if not link_reference.description(item)] == []

    declared = re.findall(r'(?:\(\s*|name=)"((?:[tlgw]|pt|rc|et)_\w+)"', source_of("dashboard"))
    links = [link for release in LINKS.values() for link in release]
    released = [name for link in links for name, _ in parse_qsl(urlsplit(link).query)]
    names = {*explore_names(), *declared, *released, *DISPLAY_SETTINGS}
    plugins_own = {"batch"}
    assert names - {item.name for item in settings} == plugins_own


def test_the_page_of_links_is_current():
    assert link_reference.PAGE.read_text("utf-8") == link_reference.page(), (
        "Run: python -m scripts.manual.link_reference"
    )
