"""The manual's examples run, its links lead somewhere, and its references are complete."""

import re
import shlex
from pathlib import Path

import pytest

import sortedl1 as sl
from sortedl1.cli import build_parser
from sortedl1.core.parameters import PARAMETERS

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def name(page):
    return page.name


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")], ids=name)
def test_python_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": "__main__"}
    for block in blocks(page, "python"):
        exec(compile(block, page.name, "exec"), namespace)
    assert len(namespace) > 2


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_commands_parse_and_links_resolve(page):
    for block in blocks(page, r"(?:sh|bash|console)"):
        for line in block.replace("\\\n", " ").splitlines():
            words = shlex.split(line, comments=True)
            if words[:1] == ["sortedl1"]:
                assert build_parser().parse_args(words[1:]).run
    for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text("utf-8")):
        assert (page.parent / target).exists(), target


def test_the_recover_examples_run(monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    lines = "".join(blocks(ROOT / "docs/cli.md", "sh")).splitlines()
    examples = [line for line in lines if line.startswith("sortedl1 recover data/")]
    assert examples
    for line in examples:
        arguments = build_parser().parse_args(shlex.split(line, comments=True)[1:])
        assert arguments.run(arguments) == 0
        assert "mse" in capsys.readouterr().out.lower()


def test_the_reference_names_everything_public():
    text = (ROOT / "docs/python.md").read_text("utf-8")
    wanted = [*sl.__all__, *PARAMETERS, *sl.Status]
    assert [item for item in wanted if not re.search(rf"`(sl\.)?{item}\b", text)] == []


def test_the_map_of_the_code_names_files_that_exist():
    text = (ROOT / "docs/code.md").read_text("utf-8")
    paths = re.findall(r"`((?:sortedl1|dashboard|tests)/[\w/.]*)`", text)
    assert paths
    assert [path for path in paths if not (ROOT / path).exists()] == []
