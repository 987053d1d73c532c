"""A method's parameter: its meaning, its limits and its useful range, each stated once.

Checks, sliders, URL settings, flags and the axes of a tuning map are all made from these records.
"""

import math
from dataclasses import dataclass, replace
from typing import Any, Literal, Self

import numpy as np

from sortedl1._utils.checks import positive_number, real_number, vector, whole_number
from sortedl1.core.system import SOLVERS
from sortedl1.errors import InputError
from sortedl1.weights import check_sequence

Kind = Literal["int", "float", "flag", "choice", "vector", "sequence", "other"]
_FLAG_VALUES = {"1": True, "true": True, "yes": True, "0": False, "false": False, "no": False}


@dataclass(frozen=True, kw_only=True)
class Parameter:
    """What a keyword of a method accepts, and how it is shown.

    For `register_method`, give only what cannot be inferred from the keyword's default.

    Parameters
    ----------
    label, help : str
        A short name, and one sentence, for the screen.
    low, high : float
        The limits of valid values.
    span : (float, float), optional
        The range of sliders and maps. By default the limits, or a range around the default.
    log : bool, optional
        Whether sliders and maps are spaced by ratio.
    step : float, optional
        A linear slider's step.
    choices : tuple of str
        The valid values of a text parameter.

    Examples
    --------
    >>> Parameter(low=1e-3, high=10, log=True, help="The weight of ‖u‖².").high
    10
    """

    name: str = ""
    label: str = ""
    help: str = ""
    kind: Kind = "float"
    default: Any = None  # None: the method decides
    low: float = -math.inf
    high: float = math.inf
    positive: bool = False
    per_entry: bool = False  # it counts entries, so n bounds it
    span: tuple[float, float] | None = None
    log: bool | None = None
    step: float | None = None
    choices: tuple[str, ...] = ()

    @property
    def tunable(self) -> bool:
        """Whether it has a range for a slider or a map."""
        return self.kind in ("int", "float") and (self.per_entry or self.span is not None)

    def check(self, value: Any, n: int) -> Any:
        """Return the valid value for a problem with n unknowns, or say what is wrong with it."""
        name = self.name
        match self.kind:
            case "int":
                high = min(self.high, n) if self.per_entry else self.high
                return whole_number(value, name, self.low, high)
            case "float":
                value = positive_number(value, name) if self.positive else value
                return real_number(value, name, self.low, self.high)
            case "flag":
                if not isinstance(value, bool | np.bool_):
                    raise InputError(f"{name} must be True or False, not {value!r}.")
                return bool(value)
            case "choice":
                if not isinstance(value, str) or value not in self.choices:
                    names = ", ".join(self.choices)
                    raise InputError(f"Unknown {name} {value!r}; choose from {names}.")
            case "vector":
                return vector(value, name, n)
            case "sequence":
                value = check_sequence(value, n)
                if value[-1] == 0:
                    raise InputError(
                        f"{name} is all zeros, which penalises nothing; end it above 0."
                    )
        return value

    def parse(self, text: str) -> Any:
        """Read a value as a command line gives it; it still needs `check`."""
        try:
            if self.kind == "flag":
                return _FLAG_VALUES[text.lower()]
            if self.kind in ("int", "float"):
                return int(text) if text.lstrip("+-").isdecimal() else float(text)
        except (KeyError, ValueError):
            wanted = "true or false" if self.kind == "flag" else "a number"
            raise InputError(f"{self.name} must be {wanted}, not {text!r}.") from None
        if self.kind in ("vector", "sequence"):
            raise InputError(f"{self.name} is an array, so it can be given only in Python.")
        return text

    def span_for(self, m: int, n: int) -> tuple[float, float]:
        """The range worth exploring on an m × n problem."""
        if self.span is not None:
            return self.span
        if not self.tunable:
            raise InputError(f"{self.name} has no range to move along.")
        return self.low, min(max(3 * m // 2, n // 4, self.low), self.high, n)

    def grid(self, low: float, high: float, count: int) -> list[float]:
        """At most `count` distinct values from `low` to `high`, as round as the spacing allows."""
        values = (np.geomspace if self.log else np.linspace)(low, high, count)
        if self.kind == "int":
            return sorted({round(value) for value in values.tolist()})
        return sorted({min(max(float(f"{value:.3g}"), low), high) for value in values})

    def completed(self, name: str, kind: Kind, default: Any) -> Self:
        """Fill in what a function's keyword says, and a span where none was given."""
        filled = replace(self, name=name, label=self.label or name, kind=kind, default=default)
        if kind not in ("int", "float") or self.per_entry:
            return filled
        log = self.log
        if log is None:  # with no limits stated, the scale of a positive number is unknown
            unlimited = self.span is None and not math.isfinite(self.high - self.low)
            log = kind == "float" and unlimited and (default or 0) > 0
        low, high = self.span or self._span_around(default or 0, kind, log)
        if not (self.low <= low < high <= self.high and math.isfinite(high - low)):
            raise InputError(f"The range of {name}, {low:g} to {high:g}, is empty or not valid.")
        if log and low <= 0:
            raise InputError(f"A logarithmic range for {name} must start above 0, not at {low:g}.")
        return replace(filled, span=(low, high), log=log)

    def _span_around(self, default: float, kind: Kind, log: bool) -> tuple[float, float]:
        if log:
            low, high = (default or 1) / 100, (default or 1) * 100
            low = self.low if self.low > 0 else low
        else:
            high = max(4 * abs(default), 10) if kind == "int" else 4 * abs(default) or 1.0
            low = -high if default < 0 else min(default, int(kind == "int"))
            low = self.low if math.isfinite(self.low) else low
        return low, self.high if math.isfinite(self.high) else max(high, low + abs(low))


K = Parameter(
    name="K",
    label="K",
    help="Two-level favours the K largest entries with a weight below 1. Multi-level favours "
    "K − 1, since its weights reach 1 at rank K.",
    kind="int",
    low=0,
    per_entry=True,
    step=1,
)
R = Parameter(
    name="r",
    label="r",
    help="Multi-level: how fast the weights fall towards the largest entry; 0 gives ℓ1.",
    low=0,
    span=(0, 10),
    step=0.1,
)
OMEGA = Parameter(
    name="omega",
    label="ω",
    help="Two-level: the weight of the K largest entries; 1 gives ℓ1.",
    low=0,
    high=1,
    span=(0, 1),
    step=0.01,
)
LAM = Parameter(
    name="lam", label="λ", help="Any nondecreasing, nonnegative weights, by rank.", kind="sequence"
)
ALPHA = Parameter(
    name="alpha", label="α", help="The weight of ‖A u − b‖² in the noisy objective.", positive=True
)
EPSILON = Parameter(
    name="epsilon",
    label="ε",
    help="IRL1 by value: the first ε, in the signal's units.",
    positive=True,
)
X0 = Parameter(name="x0", label="Start", help="The signal to start from.", kind="vector")
MAX_STEPS = Parameter(
    name="max_steps",
    label="Steps",
    help="The most reweightings or thresholding steps.",
    kind="int",
    low=1,
    high=10**7,
)
BETA = Parameter(name="beta", label="β", help="IST's step length.", positive=True)
STEP = Parameter(
    name="step",
    label="IST step (× 1/L)",
    help="IST's step as a multiple of 1/L. Descent is guaranteed below 1; try above 2.",
    positive=True,
    span=(0.01, 4),
    step=0.01,
)
ACCELERATED = Parameter(
    name="accelerated",
    label="Accelerated",
    help="IST with momentum and a falling threshold.",
    kind="flag",
)
SOLVER = Parameter(
    name="solver", label="Solver", help="For the convex solves.", kind="choice", choices=SOLVERS
)
TOL = Parameter(
    name="tol", label="Tolerance", help="The gap at which a first-order solve stops.", positive=True
)
INNER_STEPS = replace(
    MAX_STEPS,
    name="inner_steps",
    label="Inner steps",
    help="The most steps of a first-order solve.",
)

# Those of the methods that come with the library, by name.
PARAMETERS: dict[str, Parameter] = {
    item.name: item
    for item in (
        K, R, OMEGA, LAM, ALPHA, EPSILON, X0, MAX_STEPS,
        BETA, STEP, ACCELERATED, SOLVER, TOL, INNER_STEPS,
    )
}  # fmt: skip
