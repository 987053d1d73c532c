"""The examples in the docstrings of the manual's Python reference give what they show."""

import doctest
import inspect
import pkgutil
from importlib import import_module
from pathlib import Path

import pytest

import sortedl1 as sl
from scripts.manual.python_reference import listed_names

PAGE = Path(__file__).parent.parent / "docs/reference/python.md"


def modules():
    names = listed_names(PAGE.read_text("utf-8"))
    found = {pkgutil.resolve_name(f"{module}:{name}").__module__ for module, name in names}
    found.add("sortedl1.linalg.bases")
    found.remove("sortedl1.signals.physionet.records")  # its examples need PhysioNet
    return sorted(name for name in found if ">>>" in inspect.getsource(import_module(name)))


@pytest.mark.parametrize("name", modules())
def test_the_examples_hold(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    before = set(sl.METHODS)
    failed, tried = doctest.testmod(import_module(name))
    assert tried and not failed
    assert set(sl.METHODS) == before
