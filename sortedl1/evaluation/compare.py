"""Several methods on one problem: the one place that suggests α, runs the baselines and scores.

`compare` is `plan`, then `attempt` for each method, then a `Comparison`. Whatever caches its runs
or sends them elsewhere uses those parts.
"""

import logging
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike

from sortedl1 import metrics
from sortedl1._utils.checks import vector
from sortedl1.api import iterate
from sortedl1.core.parameters import ALPHA, SOLVER
from sortedl1.core.problem import Problem
from sortedl1.core.result import Result
from sortedl1.errors import InputError, MethodError
from sortedl1.linalg.ranking import count_nonzero
from sortedl1.methods.table import DEFAULT_METHODS, METHODS, Method, MethodLike, Values, find_method
from sortedl1.typing import Array, Progress

if TYPE_CHECKING:
    import pandas as pd

BASELINES = ("l1", "irl1")
FAILED = "failed"  # the status, in tables, of a method that gave no answer
_COMMON = (ALPHA, SOLVER)  # they say which problem is solved, so every method needs the same
_SAME = 5e-4  # a smaller relative difference between two errors is none
_log = logging.getLogger("sortedl1")

Scores = dict[str, float]


@dataclass(frozen=True, eq=False)
class Task:
    """A method, and the checked values that it is to run with."""

    method: Method
    values: Values


def listed(methods: MethodLike | Iterable[MethodLike] | None) -> list[Method]:
    """The methods meant by a list, by one of them, by names with commas, or by None."""
    if isinstance(methods, str):
        methods = [name.strip() for name in methods.split(",")]
    elif methods is not None and not isinstance(methods, Iterable):
        methods = [methods]
    rows = map(find_method, DEFAULT_METHODS if methods is None else methods)
    return list({row.name: row for row in rows}.values())


def check_names(parameters: Iterable[str], methods: Iterable[Method] = ()) -> None:
    """Refuse a parameter that neither these methods nor any in the table takes."""
    rows = [*methods, *METHODS.values()]
    plain = dict.fromkeys(name for row in rows for name in row.parameters)
    known = {*plain, *(f"{row.name}.{name}" for row in rows for name in row.parameters)}
    for name in parameters:
        if name not in known:
            raise InputError(f"No method has a parameter {name!r}; they take {', '.join(plain)}.")


def plan(
    problem: Problem,
    methods: MethodLike | Iterable[MethodLike] | None,
    parameters: Mapping[str, Any],
    *,
    suggest: bool = True,
    baselines: Iterable[str] = BASELINES,
) -> dict[str, Task]:
    """Decide what runs with what: the `baselines` first, then the other `methods`.

    A parameter goes to each chosen method that takes it. A baseline that was not chosen gets only
    α, the solver, and what no chosen method takes, so that tuning a method never weakens it.
    With `suggest`, a noisy problem's α is filled in where none is given.
    """
    chosen = {row.name: row for row in listed(methods)}
    given = {name: value for name, value in parameters.items() if value is not None}
    check_names(given, chosen.values())
    suggested = problem.suggested_alpha() if suggest else None
    theirs = {item.name for row in chosen.values() for item in row.takes if item not in _COMMON}
    spared = {name: value for name, value in given.items() if name not in theirs}
    tasks = {}
    for name, row in ({name: METHODS[name] for name in baselines} | chosen).items():
        values = row.select(given if name in chosen else spared)
        if suggested is not None and ALPHA in row.takes:
            values.setdefault("alpha", suggested)
        tasks[name] = Task(row, row.check_for(values, problem))
    return tasks


def attempt(
    problem: Problem, task: Task, progress: Progress | None = None, *, logged: bool = True
) -> Result | str:
    """Run a task; return its result, or the reason why this method has none.

    A failure's traceback is `logged`, which a caller with thousands of problems turns off.
    """
    try:
        return iterate(problem, task.method, **task.values).finish(progress)
    except MethodError as error:
        if logged:
            _log.warning("%s", error, exc_info=error.__cause__)
        return str(error)
    except InputError as error:
        return str(error)


def accuracy(x: Array, truth: Array) -> Scores:
    """`mse`, `recovered` (1 or 0), and `prd`, which is NaN where the truth is flat."""
    return {
        "mse": float(metrics.mse(x, truth)),
        "prd": float(metrics.prd(x, truth)) if np.ptp(truth) else math.nan,
        "recovered": bool(metrics.recovered(x, truth)),
    }


def score(problem: Problem, result: Result) -> Scores:
    """`metrics.summary`, and with a truth its `accuracy`."""
    found = metrics.summary(problem, result)
    return found if problem.truth is None else found | accuracy(result.x, problem.truth)


def change(ours: Scores, theirs: Scores, measure: str = "mse") -> float:
    """ours / theirs − 1; exactly 0 when they are the same, as two recovered answers are."""
    if ours.get("recovered") or theirs.get("recovered"):
        return math.inf if not ours["recovered"] else 0.0 if theirs["recovered"] else -1.0
    if theirs[measure] == 0:
        return 0.0 if ours[measure] == 0 else math.inf
    ratio = ours[measure] / theirs[measure] - 1
    return 0.0 if abs(ratio) < _SAME else ratio


def change_text(ratio: float) -> str:
    """Write what `change` returns, as every table does."""
    if not math.isfinite(ratio):
        return "worse"
    if ratio == 0:
        return "same"
    if ratio >= 9:
        return f"× {ratio + 1:,.0f}" if ratio < 1e5 else "× over 10⁵"
    fine = abs(ratio) < 0.1 or -1 < ratio < -0.99
    return (f"{max(ratio, -0.999):+.1%}" if fine else f"{ratio:+.0%}").replace("-", "−")


@dataclass(frozen=True, eq=False)
class Comparison:
    """What `compare` returns.

    Attributes
    ----------
    problem : Problem
    results : mapping of str to Result
        By method; ℓ1 and IRL1 by value are among them, whether or not they were chosen.
    failures : mapping of str to str
        For each method that gave no answer, the reason.
    """

    problem: Problem
    results: Mapping[str, Result] = field(repr=False)
    failures: Mapping[str, str] = field(default_factory=dict)
    _scored: Mapping[str, Scores] = field(default_factory=dict, repr=False)  # by whoever caches

    @classmethod
    def of(cls, problem: Problem, attempts: Mapping[str, Result | str]) -> Self:
        """Gather what `attempt` returned, by method."""
        results = {name: item for name, item in attempts.items() if isinstance(item, Result)}
        failures = {name: item for name, item in attempts.items() if isinstance(item, str)}
        return cls(problem, results, failures)

    def including(self, name: str, x: ArrayLike) -> Self:
        """The same comparison with one more row: a signal `x` that was found elsewhere."""
        problem = self.problem
        answer = Result.of_answer(name, vector(x, "The answer", problem.n), problem.basis)
        return replace(self, results={**self.results, name: answer}, _scored={})

    @cached_property
    def scores(self) -> dict[str, Scores]:
        """Every measure of each result."""
        known, results = self._scored, self.results
        return {name: known.get(name) or score(self.problem, results[name]) for name in results}

    @property
    def baselines(self) -> tuple[str, ...]:
        """The baselines that gave an answer."""
        return tuple(name for name in BASELINES if name in self.results)

    @property
    def measure(self) -> str:
        """The score that the methods are judged by: with no truth, how sparse their answer is."""
        return measure_of(self.problem)

    def against(self, method: str, baseline: str) -> float:
        """The relative change of the measure from a baseline to a method; see `change`."""
        return change(self.scores[method], self.scores[baseline], self.measure)

    @property
    def table(self) -> "pd.DataFrame":
        """A row for each method: its scores, `change_vs_l1`, `seconds`, `status` and so on."""
        import pandas as pd  # slow, and the solvers do without it

        rows: dict[str, dict[str, Any]] = {
            name: {
                **self.scores[name],
                **{f"change_vs_{base}": self.against(name, base) for base in self.baselines},
                "seconds": result.seconds,
                "status": str(result.status),
            }
            for name, result in self.results.items()
        }
        lost = {} if self.problem.truth is None else {"recovered": False}
        rows |= {name: {**lost, "status": FAILED} for name in self.failures}
        table = pd.DataFrame.from_dict(rows, orient="index").reindex(list(rows))
        first = [name for name in ("mse", "prd", "recovered", "seconds", "status") if name in table]
        return table[[*first, *table.columns.drop(first)]].rename_axis("method")


def measure_of(problem: Problem) -> str:
    """The name of the score that judges answers to this problem."""
    return "nonzeros" if problem.truth is None else "mse"


def history(problem: Problem, result: Result) -> Array:
    """That measure at each kept step of a run."""
    if problem.truth is not None:
        return metrics.mse(result.iterates, problem.truth)
    rows = problem.coefficients_by_step(result)
    return np.array([count_nonzero(row) for row in rows], dtype=float)


def compare(
    problem: Problem,
    methods: MethodLike | Iterable[MethodLike] | None = None,
    *,
    K: int | None = None,
    r: float | None = None,
    omega: float | None = None,
    alpha: float | None = None,
    exact: bool = False,
    progress: Progress | None = None,
    **parameters: Any,
) -> Comparison:
    """Run several methods on one problem, beside ℓ1 and IRL1 by value, and score them.

    A method that fails is named in `failures`, and the others still run.

    Parameters
    ----------
    problem : Problem
    methods : list of str or callable, optional
        Names from `METHODS`, or functions such as `register_method` takes. By default the
        library's eight.
    K, r, omega : optional
        Held fixed in each method that takes them; otherwise the paper's schedule applies.
    alpha : float, optional
        The weight of ‖A u − b‖². By default `problem.suggested_alpha()`.
    exact : bool
        Demand A u = b although the problem states its noise.
    progress : callable, optional
        Called often as ``progress(done, total)``, counting methods. It may raise to cancel.
    **parameters
        Any method's own. A name such as ``"ridge.damping"`` is for that method alone.

    Returns
    -------
    Comparison

    Examples
    --------
    >>> import sortedl1 as sl
    >>> problem = sl.Problem.synthetic("gaussian", n=256, m=100, s=40)
    >>> sl.compare(problem, ["multi-level"], K=40).table["recovered"].to_dict()
    {'l1': False, 'irl1': True, 'multi-level': True}
    """
    held = {"K": K, "r": r, "omega": omega, "alpha": alpha, **parameters}
    if exact and alpha is not None:
        raise InputError("Give alpha or exact, not both: exact demands A u = b.")
    tasks = plan(problem, methods, held, suggest=not exact)
    attempts: dict[str, Result | str] = {}
    report = progress or (lambda done, total: None)
    for name, task in tasks.items():
        attempts[name] = attempt(problem, task, lambda *_: report(len(attempts), len(tasks)))
    report(len(tasks), len(tasks))
    return Comparison.of(problem, attempts)
