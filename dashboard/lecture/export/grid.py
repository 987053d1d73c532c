"""Which values of several sliders are saved."""

import math
from collections.abc import Collection, Mapping, Sequence
from typing import TypeVar

import numpy as np

Item = TypeVar("Item")


def evenly_spaced(items: Sequence[Item], count: int) -> list[Item]:
    """Return at most `count` of the items, with both ends if there is room."""
    places = np.linspace(0, len(items) - 1, min(max(count, 0), len(items)))
    return [items[round(place)] for place in places]


def counts(
    most: Mapping[str, int], least: Mapping[str, int], shares: Mapping[str, float], size: int
) -> dict[str, int]:
    """Return how many values each slider keeps, so that their product is at most `size`.

    The counts are as nearly in proportion to `shares` as their limits allow. None is below
    `least`, even if the product is then too large.
    """
    found = {name: min(least[name], most[name]) for name in most}
    while growing := [
        name
        for name, count in found.items()
        if count < most[name] and math.prod(found.values()) // count * (count + 1) <= size
    ]:
        found[min(growing, key=lambda name: found[name] / shares.get(name, 1))] += 1
    return found


def thinned(values: Sequence[float], required: Collection[float], count: int) -> list[float]:
    """Return `count` evenly spaced values; each that is `required` replaces its nearest one."""
    every = sorted({*values, *required})
    kept = evenly_spaced(range(len(every)), count)
    needed = {every.index(value) for value in required}
    for place in sorted(needed - set(kept)):
        # The ends go last, so that the slider keeps its range.
        others = [item for item in kept[1:-1] if item not in needed]
        if others := others or [item for item in kept if item not in needed]:
            kept.remove(min(others, key=lambda item: abs(item - place)))
        kept = sorted([*kept, place])
    return [every[place] for place in kept]
