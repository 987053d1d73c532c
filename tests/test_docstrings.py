"""The examples in the docstrings of the public functions give what they show."""

import doctest
import inspect
from importlib import import_module

import pytest

import sortedl1 as sl

HOMES = [
    "linalg.bases",
    "metrics",
    "penalties",
    "linalg.sensing",
    "linalg.wavelets",
    "weights",
    "evaluation.compare",
    "methods.plugins",
    "sequence.api",
]
PACKAGES = ["studies", "whole_record"]


def modules():
    found = {f"sortedl1.{name}" for name in HOMES}
    for package in (import_module(f"sortedl1.{name}") for name in PACKAGES):
        found |= {inspect.getmodule(getattr(package, name)).__name__ for name in package.__all__}
    return sorted(name for name in found if "tuning" not in name)


@pytest.mark.parametrize("name", modules())
def test_the_examples_hold(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    before = set(sl.METHODS)
    failed, tried = doctest.testmod(import_module(name))
    assert tried and not failed
    assert set(sl.METHODS) == before
