"""The releases, oldest first. Each has a folder of what it did that no earlier one did alike."""

import json
import re
from pathlib import Path

import sortedl1 as sl
from sortedl1.methods import table

RELEASES = ("b69b80b", "64c8323")


def folder(release):
    return Path(__file__).parent / release


def earlier(release):
    return RELEASES[: RELEASES.index(release)]


def recorded(release, name):
    path = folder(release) / f"{name}.json"
    return json.loads(path.read_text("utf-8")) if path.exists() else {}


def cases(name):
    """Each release with each key of its record."""
    found = [(release, key) for release in RELEASES for key in recorded(release, name)]
    assert found, name
    return found


def revisions():
    """Each method's revision in the library that is imported; the first release had no table."""
    return {name: getattr(table, "REVISIONS", {}).get(name, 1) for name in sl.METHODS}


def revised_since(release):
    """The methods whose answers have changed on purpose, so that the recorded ones do not apply."""
    today = revisions()
    return {name for name, then in recorded(release, "revisions").items() if today[name] != then}


def methods_in(text):
    """The methods that a text names, by name or by label."""
    words = set(re.findall(r"[\w-]+", text))
    return [name for name, row in sl.METHODS.items() if name in words or row.label in text]


def still_valid(release, values):
    """The recorded values, but for those whose key names a method that has been revised."""
    revised = revised_since(release)
    return {key: value for key, value in values.items() if revised.isdisjoint(methods_in(key))}
