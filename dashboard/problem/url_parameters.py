"""The one translation between settings in the URL and the methods' parameters, both ways.

`values` are always keyed by their names in the URL, and `parameters` by the library's keywords.
"""

from collections.abc import Iterable, Mapping
from typing import Any

from dashboard.problem.method_settings import settings_of
from dashboard.problem.parameters import ALPHA, EPSILON, PLAIN, STEP
from sortedl1 import METHODS, InputError
from sortedl1.core.parameters import PARAMETERS
from sortedl1.evaluation.planning import BASELINES

_SORTED_KEYWORDS = ("K", "r", "omega")


def shared_parameters(values: Mapping[str, Any]) -> dict[str, Any]:
    """Return the parameters that several methods take from one setting; None means the default."""
    return {
        "alpha": values.get(ALPHA.name),
        "step": values.get(STEP.name),
        "epsilon": values.get(EPSILON.name),
        "accelerated": False if values.get(PLAIN.name) else None,
    }


def shared_parameters_in_url() -> dict[str, Any]:
    """As `shared_parameters`, from the page's URL."""
    return shared_parameters({item.name: item.given() for item in (ALPHA, STEP, EPSILON, PLAIN)})


def to_parameters(
    methods: Iterable[str], values: Mapping[str, Any], shared: Mapping[str, Any]
) -> dict[str, Any]:
    """Return the parameters of these methods and of the baselines, as `plan` takes them.

    Each is keyed `method.keyword`, so that it cannot reach another method's keyword of that name.
    """
    parameters: dict[str, Any] = {}
    given = {keyword: value for keyword, value in shared.items() if value is not None}
    for name in dict.fromkeys((*BASELINES, *methods)):
        common = {k: v for k, v in given.items() if PARAMETERS[k] in METHODS[name].takes}
        own = method_parameters(name, values)
        parameters |= {f"{name}.{k}": v for k, v in (common | own).items()}
    return parameters


def method_parameters(method: str, values: Mapping[str, Any]) -> dict[str, Any]:
    """Return those of one method's own parameters that have a value, by keyword."""
    own = {keyword: values.get(item.name) for keyword, item in settings_of(method).items()}
    return {keyword: value for keyword, value in own.items() if value is not None}


def parameters_in_url(
    methods: Iterable[str], *, coefficients: int | None = None, axes: bool | None = None
) -> dict[str, Any]:
    """Return what the page's URL gives these methods, keyed `method.keyword`.

    `coefficients` limits the parameters that count entries, such as K. With `axes` true only the
    methods' axes are read, and with it false only their other parameters.
    """
    parameters = {}
    for name in methods:
        for keyword, setting in settings_of(name).items():
            if axes is not None and (keyword in METHODS[name].axes) != axes:
                continue
            if coefficients is not None and METHODS[name].parameter(keyword).per_entry:
                setting = setting.but(high=coefficients)
            if setting.given() is not None:
                parameters[f"{name}.{keyword}"] = setting.get()
    return parameters


def short_parameters_in_url(methods: Iterable[str]) -> dict[str, Any]:
    """As `parameters_in_url`, but with K, r and ω first, and bare keywords where they suffice."""
    methods, parameters = list(methods), {}
    for key, value in parameters_in_url(methods).items():
        keyword = key.rpartition(".")[2]
        settings = [
            settings_of(name).get(keyword)
            for name in methods
            if keyword in METHODS[name].parameters
        ]
        # A bare keyword would also reach a method that means something else by it.
        unambiguous = all(item is not None and item.name == keyword for item in settings)
        parameters[keyword if unambiguous else key] = value
    return {key: parameters[key] for key in _SORTED_KEYWORDS if key in parameters} | parameters


def to_url(
    method: str, parameters: Mapping[str, Any], keywords: Iterable[str] | None = None
) -> dict[str, Any]:
    """Return the values of a method's own settings, or of those for `keywords` alone.

    One that `parameters` lacks is None, which removes it from the URL.
    """
    settings = settings_of(method)
    keywords = settings if keywords is None else keywords
    return {settings[keyword].name: parameters.get(keyword) for keyword in keywords}


def study_to_url(method: str, parameters: Mapping[str, Any]) -> dict[str, Any]:
    """Return the values under which Explore runs a method as a study with `parameters` did."""
    if method not in METHODS:
        raise InputError(f"Explore cannot run {method}: start the dashboard with its --plugin.")
    own = METHODS[method].select(parameters)
    shared = {
        keyword: setting
        for keyword, setting in (("alpha", ALPHA), ("step", STEP))
        if PARAMETERS[keyword] in METHODS[method].takes
    }
    if lacking := sorted(own.keys() - settings_of(method).keys() - shared.keys()):
        raise InputError(f"Explore has no control for {lacking[0]}, which this study held.")
    return to_url(method, own) | {item.name: own.get(keyword) for keyword, item in shared.items()}
