"""URL settings made from the methods' own parameters, so that a new method needs none written."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from dashboard.kit.settings import PAGE_PREFIX, Choice, Flag, Integer, Real, Setting
from sortedl1 import METHODS, Parameter
from sortedl1.core.parameters import PARAMETERS
from sortedl1.methods.built_in import BUILT_IN, GREEDY
from sortedl1.methods.method import Method

_COMPARED_FIELDS = ("kind", "default", "span", "choices")
# The names that Explore uses for itself, filled in where they are declared.
RESERVED: set[str] = set()
# Their K is the number of nonzeros, and a K that suits the sorted methods is far from that.
GREEDY_METHODS = tuple(name for name, row in BUILT_IN.items() if row.group == GREEDY)
GREEDY_SPARSITY = "greedy.K"


def setting_of(parameter: Parameter, name: str | None = None, **changes: Any) -> Setting[Any]:
    """Return the setting for a parameter; a link may go no further than its slider does."""
    about: dict[str, Any] = {
        "name": name or parameter.name,
        "label": parameter.label,
        "help": parameter.help,
    }
    about |= {"default": parameter.default, **changes}
    if parameter.kind == "flag":
        return Flag(**about)
    if parameter.kind == "choice":
        return Choice(**about, options={item: item for item in parameter.choices})
    low, high = parameter.span or (parameter.low, min(parameter.high, 10**9))
    if about["default"] is None:
        about["default"] = low
    if parameter.kind == "int":
        return Integer(low=int(low), high=int(high), **about)
    step = parameter.step or float(f"{(high - low) / 100:.1g}")
    return Real(low=low, high=high, step=step, **about)


def settings_of(method: str) -> dict[str, Setting[Any]]:
    """Return a setting for each parameter that a visitor may give a method, by its keyword.

    The URL uses the keyword itself, or `method.keyword` where that already means something else.
    α and IST's options, which the library's methods share, are not among these.
    """
    return _settings(tuple(METHODS.values()))[method]


@lru_cache(maxsize=1)
def _settings(rows: tuple[Method, ...]) -> dict[str, dict[str, Setting[Any]]]:
    meanings = dict(PARAMETERS)

    def name_of(row: Method, item: Parameter) -> str:
        first = meanings.setdefault(item.name, item)
        if (first is item and row.name in BUILT_IN) or (first.per_entry and item.per_entry):
            return item.name
        alike = all(getattr(first, field) == getattr(item, field) for field in _COMPARED_FIELDS)
        taken = item.name in RESERVED or item.name in PARAMETERS or PAGE_PREFIX.match(item.name)
        return item.name if alike and not taken else f"{row.name}.{item.name}"

    def setting(row: Method, item: Parameter) -> Setting[Any]:
        if row.name in GREEDY_METHODS and item.per_entry:
            why = "How many nonzeros OMP, CoSaMP and IHT keep. By default each chooses for itself."
            older = (
                "A link that names one of them gives it `K` instead, unless it has `K_for=sorted`, "
                "which the dashboard writes."
            )
            about = {"label": "Greedy sparsity", "help": why, "link_help": older}
            return setting_of(item, GREEDY_SPARSITY, **about)
        return setting_of(item, name_of(row, item))

    return {
        row.name: {item.name: setting(row, item) for item in _adjustable_parameters(row)}
        for row in rows
    }


def _adjustable_parameters(row: Method) -> Iterator[Parameter]:
    for item in row.takes:
        own = item is not PARAMETERS.get(item.name) and item.kind in ("flag", "choice")
        if item.name in row.axes or own:
            yield item


def url_names() -> set[str]:
    """Return the name of every such setting."""
    by_method = _settings(tuple(METHODS.values()))
    return {setting.name for settings in by_method.values() for setting in settings.values()}
