"""Fixtures that register methods for one test."""

import pytest

import sortedl1 as sl


@pytest.fixture
def register():
    """`sl.register_method`, undone when the test ends."""
    before = set(sl.METHODS)
    yield sl.register_method
    for name in set(sl.METHODS) - before:
        sl.unregister_method(name)


@pytest.fixture
def plugin(register):
    """`sl.load_plugin`, likewise."""
    return sl.load_plugin
