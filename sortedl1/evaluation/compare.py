"""Several methods on one problem: `plan`, then `try_solve` for each, then a `Comparison`."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike

from sortedl1._utils.checks import vectors
from sortedl1.core.problem import Problem
from sortedl1.core.result import Result
from sortedl1.errors import InputError
from sortedl1.evaluation.planning import BASELINES, plan, resolve_methods
from sortedl1.evaluation.scoring import Scores, change_text, measure_of, relative_change, score
from sortedl1.evaluation.solving import FAILED, try_solve
from sortedl1.evaluation.verdict import capitalised, label_in_sentence, verdict
from sortedl1.methods.method import split_prior
from sortedl1.methods.table import METHODS, MethodLike, label_of
from sortedl1.text import Report, percent
from sortedl1.typing import Progress

if TYPE_CHECKING:
    import pandas as pd

_EXACT = 1e-9  # a relative residual
_DENSE_SHARE = 0.9  # of the measurements, as nonzeros


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """What `compare` returns; `print` it, or show it in a notebook, for the verdict and the table.

    Attributes
    ----------
    problem : Problem
    results : mapping of str to Result
        By method; ℓ1 and IRL1 by value are among them, whether or not they were chosen.
    failures : mapping of str to str
        For each method that gave no answer, the reason.
    """

    problem: Problem
    results: Mapping[str, Result]
    failures: Mapping[str, str] = field(default_factory=dict)
    _scored: Mapping[str, Scores] = field(default_factory=dict)  # by whoever caches

    @classmethod
    def of(cls, problem: Problem, attempts: Mapping[str, Result | str]) -> Self:
        """Make one from each method's `Result`, or its reason for giving none."""
        results = {name: item for name, item in attempts.items() if isinstance(item, Result)}
        failures = {name: item for name, item in attempts.items() if isinstance(item, str)}
        return cls(problem, results, failures)

    def including(self, name: str, x: ArrayLike) -> Self:
        """The same comparison with one more row: a signal `x` that was found elsewhere."""
        problem = self.problem
        answer = Result.of_answer(
            name, vectors(x, "The answer", (problem.n, *problem.b.shape[1:])), problem.basis
        )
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
        """The relative change in MSE from a baseline to a method; with no truth, in nonzeros."""
        return relative_change(self.scores[method], self.scores[baseline], self.measure)

    @property
    def table(self) -> "pd.DataFrame":
        """A DataFrame with a row for each method.

        It has the measures of `metrics.summary`, and `recovered`, `change_vs_l1`, `change_vs_irl1`,
        `seconds` and `status`. A flat truth's PRD is NaN.
        """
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
        not_recovered = {} if self.problem.truth is None else {"recovered": False}
        rows |= {name: {**not_recovered, "status": FAILED} for name in self.failures}
        table = pd.DataFrame.from_dict(rows, orient="index").reindex(list(rows))
        first = [name for name in ("mse", "prd", "recovered", "seconds", "status") if name in table]
        return table[[*first, *table.columns.drop(first)]].rename_axis("method")

    @property
    def verdict(self) -> str:
        """One sentence on the best method, baselines apart, against the baselines."""
        if not self.results:
            return "No method gave an answer."
        candidates = [name for name in self.results if name not in BASELINES] or list(self.results)
        best = min(
            candidates, key=lambda name: np.nan_to_num(self.scores[name][self.measure], nan=np.inf)
        )
        labels = {
            name: label_in_sentence(METHODS[name]) if name in METHODS else name
            for name in self.results
        }
        sentence = verdict(self.problem, self.scores, best, labels)
        return capitalised(sentence)

    def text_rows(self, names: Iterable[str], units: str = "") -> list[list[str]]:
        """A heading, and a row of text for each of these results; `units` are the signal's."""
        has_truth = self.problem.truth is not None
        mse = f"MSE ({units}²)" if units else "MSE"
        measure, *others = (mse, "PRD", "Recovered") if has_truth else ("Nonzeros", "Residual")
        against = [f"vs {label_of(name).split()[0]}" for name in self.baselines]
        rows = [["Method", measure, *against, *others, "Time", "Stopped"]]
        for name in names:
            scores, result = self.scores[name], self.results[name]
            changes = [
                "–" if base == name else change_text(self.against(name, base))
                for base in self.baselines
            ]
            if has_truth:
                recovered = "yes" if scores["recovered"] else "no"
                cells = [f"{scores['mse']:.3e}", *changes, percent(scores["prd"]), recovered]
            else:
                cells = [f"{scores['nonzeros']:,}", *changes, f"{scores['residual']:.1e}"]
            rows.append([label_of(name), *cells, f"{1000 * result.seconds:.0f} ms", result.status])
        return rows

    def failure_sentences(self) -> list[str]:
        """Say why each method that gave no answer gave none."""
        return [f"No answer from {name}. {why}" for name, why in self.failures.items()]

    def noise_hint(self) -> list[str]:
        """A sentence if there is no truth, and no answer that fits b exactly is sparse."""
        problem = self.problem
        if problem.truth is not None or problem.m >= problem.p:
            return []
        counts = [item["nonzeros"] for item in self.scores.values() if item["residual"] < _EXACT]
        if min(counts, default=0) < _DENSE_SHARE * problem.m:
            return []
        return [
            "The exact fits need about as many nonzeros as there are measurements. If b is noisy, "
            "they fit the noise: state its level, give alpha, or use adaptive, which estimates it."
        ]

    def __repr__(self) -> str:
        return self._report().text()

    def _repr_html_(self) -> str:
        return self._report().html()

    def _report(self) -> Report:
        notes = self.failure_sentences() + self.noise_hint()
        return Report(self.verdict, [], self.text_rows(self.results), notes)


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

    A method that fails, or refuses the problem, is named in `failures`, and the others still run.
    A parameter goes to each chosen method that takes it, and never to a baseline that was not
    chosen. Two answers that are both `metrics.recovered` count as the same.

    Parameters
    ----------
    problem : Problem
    methods : list of str or callable, optional
        Names from `METHODS`, or functions such as `register_method` takes. By default
        "l1", "irl1", "isd", "two-level", "multi-level", their two "-ist" forms, and "adaptive".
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
        ``weights``, ``gamma`` and ``positive`` replace the problem's, for the baselines too.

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
    given = {"K": K, "r": r, "omega": omega, "alpha": alpha, **parameters}
    if exact and alpha is not None:
        raise InputError("Give alpha or exact, not both: exact demands A u = b.")
    methods = resolve_methods(methods)
    prior, given = split_prior(given, methods)
    problem = problem.with_prior(**prior) if prior else problem
    tasks = plan(problem, methods, given, suggest=not exact)
    attempts: dict[str, Result | str] = {}
    report = progress or (lambda done, total: None)
    for name, task in tasks.items():
        attempts[name] = try_solve(problem, task, lambda *_: report(len(attempts), len(tasks)))
    report(len(tasks), len(tasks))
    return Comparison.of(problem, attempts)
