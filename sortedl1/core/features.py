"""What a problem may ask of a method beyond one real vector of unknowns."""

from collections.abc import Iterable
from enum import StrEnum

from sortedl1.errors import InputError


class Feature(StrEnum):
    """A problem lists those that it has, and a method those that it honours."""

    WEIGHTS = "weights"
    ZERO_WEIGHTS = "zero-weights"
    POSITIVE = "positive"
    COMPLEX = "complex"
    SEVERAL_VECTORS = "several-vectors"


ALL_FEATURES = frozenset(Feature)


def named_features(names: str | Iterable[str]) -> frozenset[Feature]:
    """The features that one name, or several, stand for."""
    try:
        return frozenset(map(Feature, [names] if isinstance(names, str) else names))
    except (TypeError, ValueError):
        raise InputError(f"honours takes some of {', '.join(Feature)}, not {names!r}.") from None
