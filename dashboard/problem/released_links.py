"""Names that mean something else in a released link than in an address that the dashboard writes.

There, `K` is also the sparsity of OMP, CoSaMP and IHT, whose own setting is `greedy.K`; and a name
such as `gamma` may be a registered method's parameter, whose own setting is `method.gamma`. An
address in which the two could be confused has a mark, such as `K_for=sorted`.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from dashboard.kit import address, page_info
from dashboard.problem.method_settings import GREEDY_METHODS, GREEDY_SPARSITY, settings_of
from dashboard.problem.parameters import ALL_LEADS, GAMMA, OFF_GRID, K
from sortedl1 import METHODS

_PROBLEM_NAMES = (GAMMA.name, OFF_GRID.name, ALL_LEADS.name)


@dataclass(frozen=True)
class _OlderMeaning:
    """An unmarked link's `name` is for `settings`; if `is_shared`, it keeps its own meaning too."""

    name: str
    settings: list[str]
    mark: str
    is_shared: bool


def translate(is_link: bool) -> None:
    """Give an unmarked link its released meaning, and keep the marks up to date."""
    given = address.values()
    changes: dict[str, str | None] = {f"{name}_for": None for name in (K.name, *_PROBLEM_NAMES)}
    for older in _older_meanings(given):
        text, mark = given[older.name], f"{older.name}_for"
        changes[mark] = older.mark
        if is_link and given.keys().isdisjoint((mark, *older.settings)):
            changes |= dict.fromkeys(older.settings, text)
            if not older.is_shared:
                changes |= dict.fromkeys((older.name, mark))
        page_info.current().settings.setdefault(mark, "")  # so that a shared link carries it
    address.update(changes)


def _older_meanings(given: dict[str, str]) -> Iterator[_OlderMeaning]:
    named = {name for text in given.values() for name in text.split(",")}
    if K.name in given and not named.isdisjoint(GREEDY_METHODS):
        yield _OlderMeaning(K.name, [GREEDY_SPARSITY], "sorted", is_shared=True)
    for name in given.keys() & _PROBLEM_NAMES:
        own = [found.name for method in METHODS if (found := settings_of(method).get(name))]
        if own:
            yield _OlderMeaning(name, own, "problem", is_shared=False)
