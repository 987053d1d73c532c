"""In a released link, `K` is also the sparsity of OMP, CoSaMP and IHT.

Their own setting is `greedy.K`. An address that has both `K` and one of these methods, and means
`K` for the sorted methods alone, says so with `K_for=sorted`.
"""

from dashboard.kit import address
from dashboard.problem.method_settings import GREEDY_METHODS, GREEDY_SPARSITY
from dashboard.problem.parameters import K

_MARK = "K_for"


def separate_sparsity(is_link: bool) -> None:
    """Give an unmarked link's K to its greedy methods as well, and keep the mark up to date."""
    given = address.values()
    named = {name for text in given.values() for name in text.split(",")}
    needs_mark = K.name in given and not named.isdisjoint(GREEDY_METHODS)
    changes = {_MARK: "sorted" if needs_mark else None}
    if is_link and needs_mark and given.keys().isdisjoint((_MARK, GREEDY_SPARSITY)):
        changes[GREEDY_SPARSITY] = given[K.name]
    address.update(changes)
