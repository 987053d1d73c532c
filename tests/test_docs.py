"""The manual's examples run, and the files that it names exist."""

import re
import shlex
import shutil
from pathlib import Path

import numpy as np
import pytest
import scipy.io

import sortedl1 as sl
from sortedl1.cli import build_parser, main
from sortedl1.core.synthetic import KINDS
from sortedl1.signals.bundled import bundled_ecg

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
# Added to a command so that it takes seconds. Of two values for a flag, the later one counts.
LESS_WORK = {
    "tune": "--size 3 --refine 0 --seen 2 --unseen 2",
    "reconstruct": "--stop 4096",
    "export": "--grid 2 --force",
    "phase-transition": "--trials 1 --workers 1 -m 20,40 -s 5,10,15",
    "recovery-curve": "--trials 1 --workers 1",
    "ecg-table": "--windows 1 --workers 1 -m 64",
}


def examples(page):
    """The page's blocks of Python and of shell commands, in order, each with its language."""
    pattern = r"^( *)```(python|sh|bash|console)\n(.*?)^\1```"
    found = re.findall(pattern, page.read_text("utf-8"), re.M | re.S)
    return [(kind, re.sub(rf"(?m)^{indent}", "", text)) for indent, kind, text in found]


def commands(block):
    """The arguments of each `sortedl1` line."""
    for line in block.replace("\\\n", " ").splitlines():
        if found := re.match(r"(?:\w+=\S+ )*(?:\.venv/bin/|python -m )?sortedl1(\s.*)?$", line):
            yield shlex.split(found[1] or "", comments=True)


def write_readers_file(path, arguments):
    """Write a file in place of one that the reader is meant to bring."""
    if path.suffix in (".mat", ".npz"):
        problem = sl.Problem.synthetic("gaussian", n=64, m=32, s=5)
        A, b = (getattr(arguments, name, None) or name for name in "Ab")
        arrays = {A: problem.Phi, b: problem.b}
        if str(getattr(arguments, "basis", "")).endswith(".T"):
            arrays[arguments.basis.removesuffix(".T")] = np.eye(64)
        scipy.io.savemat(path, arrays) if path.suffix == ".mat" else np.savez(path, **arrays)
    else:
        samples = bundled_ecg().read("MLII", 0, 8192).samples
        table = np.column_stack([np.arange(len(samples)) / 360, samples])
        header = f"time,{getattr(arguments, 'channel', None) or 'ECG'}"
        np.savetxt(path, table, "%.6f", ",", header=header, comments="")


def run_command(words):
    """Run a command line. One that serves, or needs PhysioNet or a cluster, is only parsed."""
    arguments = build_parser().parse_args(words)
    command = arguments.run.__module__.rpartition(".")[2]
    if command in ("serve", "fetch") or getattr(arguments, "scheduler", None):
        return
    if command == "export" and arguments.link.strip("/") == "learn":
        return  # `make site` saves the whole course
    sources = [arguments.file] if hasattr(arguments, "file") else getattr(arguments, "records", [])
    for path in map(Path, sources):
        if path.exists() or str(path) in (*KINDS, "bundled") or path.parts[0] == "data":
            continue
        if path.suffix not in (".csv", ".txt", ".mat", ".npz"):
            return
        write_readers_file(path, arguments)
    less_work = LESS_WORK.get(arguments.study.NAME if command == "study" else command, "")
    assert main([*words, *less_work.split()]) == 0, shlex.join(words)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if examples(page)], ids=lambda page: page.stem
)
@pytest.mark.usefixtures("register")  # which takes out the methods that a page adds
def test_examples_run(page, tmp_path, monkeypatch):
    for folder in ("data/ecg", "examples"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": "__main__"}
    for language, block in examples(page):
        if language == "python":
            exec(compile(block, page.name, "exec"), namespace)
        else:
            for words in commands(block):
                run_command(words)


def test_a_command_that_fails_is_noticed(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (words,) = commands("SORTEDL1_CACHE=. sortedl1 recover data/none.hea  # a comment\nmake run")
    with pytest.raises(AssertionError, match="recover data/none"):
        run_command(words)


def test_the_readmes_links_lead_to_files():
    """`make site` checks the links of the other pages."""
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", (ROOT / "README.md").read_text("utf-8"))
    assert targets
    assert [target for target in targets if not (ROOT / target).exists()] == []


def test_the_map_of_the_code_names_files_that_exist():
    text = (ROOT / "docs/code.md").read_text("utf-8")
    paths = re.findall(r"`((?:sortedl1|dashboard|tests)/[\w/.]*)`", text)
    assert paths
    assert [path for path in paths if not (ROOT / path).exists()] == []
