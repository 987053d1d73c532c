"""Map each method on the seen trials, refine around its best cell, and judge that on the unseen."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from functools import cache, partial
from math import prod
from typing import Any, Protocol

import numpy as np

from sortedl1._utils.checks import whole_number
from sortedl1.core.problem import Problem
from sortedl1.errors import InputError, MethodError
from sortedl1.evaluation.backends.threads import thread_count, threads
from sortedl1.evaluation.jobs import Job
from sortedl1.evaluation.planning import (
    BASELINES,
    Task,
    check_parameter_names,
    plan,
    resolve_methods,
)
from sortedl1.evaluation.runner import run_jobs
from sortedl1.evaluation.scoring import RunScore
from sortedl1.evaluation.trials import Trial, Trials
from sortedl1.linalg.sizes import solve_bytes, workers_that_fit
from sortedl1.methods.method import Method, Values
from sortedl1.methods.table import METHODS, MethodLike
from sortedl1.runtime.threads import serial_blas
from sortedl1.tuning.decision import Candidate, decide, setting_text
from sortedl1.tuning.maps import ErrorMap, Point, axis_values, pooled_scores
from sortedl1.tuning.result import Tuning
from sortedl1.typing import Progress

DEFAULT_METHOD = "multi-level"
DEFAULT_RIVALS = ("adaptive",)
DEFAULT_GRID_SIZE, MAX_GRID_SIZE = 9, 100
DEFAULT_REFINEMENTS, MAX_REFINEMENTS = 3, 8

Methods = MethodLike | Iterable[MethodLike]
Key = tuple[str, Method, tuple[tuple[str, Any], ...]]  # a trial's name, a method and its setting


class ScoreCache(Protocol):
    """Marks from earlier searches on the same trials with the same shared parameters."""

    def get(self, key: Hashable, /) -> RunScore | None: ...

    def __setitem__(self, key: Hashable, mark: RunScore, /) -> None: ...


class Search:
    """`tune`, for whatever draws it as it goes. The arguments are `tune`'s.

    While it runs, `stage`, `references` and `maps` say how far it has come.
    """

    def __init__(
        self,
        trials: Trials,
        methods: Methods = DEFAULT_METHOD,
        *,
        against: Methods = DEFAULT_RIVALS,
        yours: Mapping[str, Any] | None = None,
        grid: Mapping[str, Iterable[float]] | None = None,
        size: int = DEFAULT_GRID_SIZE,
        refine: int = DEFAULT_REFINEMENTS,
        exact: bool = False,
        parameters: Mapping[str, Any] | None = None,
        workers: int | None = None,
        memory: ScoreCache | None = None,
    ) -> None:
        self.trials, self._exact, self._workers = trials, exact, thread_count(workers)
        self._memory: ScoreCache = {} if memory is None else memory
        self._tuned = resolve_methods(methods)
        if not self._tuned:
            raise InputError("Name at least one method to tune.")
        taken = {*BASELINES, *(row.name for row in self._tuned)}
        self._rivals = [row for row in resolve_methods(against) if row.name not in taken]
        self._refine = whole_number(refine, "refine", 0, MAX_REFINEMENTS)
        # The seen problems are kept, since every cell shares their ℓ1 starts.
        self._seen = [replace(trial, build=cache(trial.build)) for trial in trials.seen]
        self.first = self._seen[0].problem()
        sensing = "gaussian" if isinstance(self.first.Phi, np.ndarray) else "dct"
        each = solve_bytes(self.first.m, self.first.p, sensing)
        self._workers = workers_that_fit(self._workers, each, reserved=each * len(self._seen))

        given = {name: value for name, value in (parameters or {}).items() if value is not None}
        if exact and "alpha" in given:
            raise InputError("Give alpha or exact, not both: exact demands A u = b.")
        check_parameter_names(given, self._tuned + self._rivals)
        self._held = {row: self._on_axes(row, given) for row in self._tuned}
        # A held axis is part of the tuned setting, and must not weaken what that is compared with.
        axes = {text for row in self._tuned for a in row.axes for text in (a, f"{row.name}.{a}")}
        if strays := {*(yours or ()), *(grid or ())} - axes:
            names = ", ".join(dict.fromkeys(name for row in self._tuned for name in row.axes))
            raise InputError(f"{min(strays)!r} is not being tuned; choose from {names}.")
        self._shared = {name: value for name, value in given.items() if name not in axes}
        self._lines = self._lay_out(grid or {}, whole_number(size, "size", 2, MAX_GRID_SIZE))
        tasks = self._plan(self.first)
        for row, lines in self._lines.items():  # refuses a rival parameter, such as lam
            row.check_for(tasks[row.name].values | {k: v[0] for k, v in lines.items()}, self.first)

        self.references = list(self._references(yours or {}))
        self.maps: list[ErrorMap] = []
        self.map_count = sum(len(list(_pairs(lines))) for lines in self._lines.values())
        self._progress: Progress | None = None
        self.stage, self._done, self._total = "", 0, self._most_runs()

    def _on_axes(self, method: Method, values: Mapping[str, Any]) -> Values:
        own = {name: value for name, value in method.select(values).items() if name in method.axes}
        return method.check_for(own, self.first)

    def _lay_out(
        self, grid: Mapping[str, Iterable[float]], size: int
    ) -> dict[Method, dict[str, tuple[Any, ...]]]:
        """The values of each parameter that is to be mapped."""
        m, n = self.first.m, self.first.p
        try:
            grid = {name: list(values) for name, values in grid.items()}
        except (AttributeError, TypeError):
            raise InputError('A grid is a list for each parameter: {"K": [20, 40]}.') from None
        found = {}
        for row in self._tuned:
            given, lines = row.select(grid), {}
            for name in row.axes:
                axis = row.parameter(name)
                if name in given and (name in self._held[row] or not given[name]):
                    raise InputError(f"Give {name} either one value to hold, or some to map.")
                if name in given:
                    lines[name] = tuple(sorted({axis.check(value, n) for value in given[name]}))
                elif name not in self._held[row]:
                    lines[name] = axis_values(axis, m, n, size)
            if not lines:
                why = "has every parameter held" if row.axes else "has no parameter with a range"
                raise InputError(f"The method {row.name!r} {why}, so there is nothing to tune.")
            found[row] = lines
        return found

    def _references(self, yours: Mapping[str, Any]) -> Iterator[Candidate]:
        tuned = {row.name for row in self._tuned}
        yield from (
            Candidate(METHODS[name], "baseline", {}) for name in BASELINES if name not in tuned
        )
        for row in self._tuned:
            yield Candidate(row, "paper" if row.family else "default", {})
        yield from (Candidate(row, "rival", {}) for row in self._rivals)
        for row in self._tuned:
            if setting := self._on_axes(row, yours):
                yield Candidate(row, "yours", setting)

    def _most_runs(self) -> int:
        cells = sum(
            prod(map(len, pair.values())) + self._refine * (3 ** len(pair) - 1)
            for lines in self._lines.values()
            for pair in _pairs(lines)
        )
        scored = len(self.references) + len(self._tuned)
        return (cells + scored) * len(self._seen) + scored * len(self.trials.unseen)

    def finish(self, progress: Progress | None = None) -> Tuning:
        """Do the search. `progress` is called at least a few times a second."""
        self._progress = progress
        self.stage = "Scoring the untuned methods"
        self.references = self._with_seen_scores(self.references)
        winners = []
        for row in self._tuned:
            if (setting := self._mapped(row)) is not None:
                winners.append(Candidate(row, "best", setting))
        if not winners:
            raise MethodError(" ".join(self._failures([]).values()) or "Every setting diverged.")
        winners = self._with_seen_scores(winners)
        best = min(winners, key=lambda item: pooled_scores(item.seen)["mse"])
        self.stage = f"Judging on unseen {self.trials.noun}s"
        entered = [*self.references, *winners]
        unseen = self._score_on(self.trials.unseen, entered)
        contenders = [replace(item, unseen=unseen[item]) for item in entered]
        best = contenders[entered.index(best)]
        others = [item for item in contenders if item is not best]
        self._done = self._total
        self._report()
        return Tuning(
            best,
            decide(best, others, self.trials.noun),
            (best, *others),
            tuple(self.maps),
            self.trials,
            self._failures(contenders),
            tuple(self._notes(best)),
        )

    def _mapped(self, method: Method) -> Values | None:
        """Map the parameters two at a time, each pair with the best of those before it held."""
        setting, lowest = None, float("inf")
        for pair in _pairs(self._lines[method]):
            axes = tuple(map(method.parameter, pair))
            found = ErrorMap(method, axes, tuple(pair.values()), setting or self._held[method])
            self.maps.append(found)
            self.stage = f"Mapping {method.label}"
            self._fill(found)
            self.stage = f"Refining {method.label}"
            for _ in range(self._refine):
                self._fill(found.refine())
            point = found.best()
            if point is not None and (error := pooled_scores(found.cells[point])["mse"]) < lowest:
                setting, lowest = found.setting(point), error
        return setting

    def _fill(self, found: ErrorMap) -> None:
        rows: dict[Any, list[Point]] = defaultdict(list)
        for point in sorted(point for point, marks in found.cells.items() if not marks):
            rows[point[0]].append(point)
        keys = {
            point: [_key(trial, found.method, found.setting(point)) for trial in self._seen]
            for row in rows.values()
            for point in row
        }
        owners = {key: point for point, own in keys.items() for key in own}
        groups = [
            (trial, [keys[point][index] for point in row])
            for row in rows.values()
            for index, trial in enumerate(self._seen)
        ]
        marks: dict[Key, RunScore] = {}

        def keep(key: Key, mark: RunScore) -> None:
            marks[key] = mark
            if all(other in marks for other in keys[owners[key]]):
                found.cells[owners[key]] = tuple(marks[other] for other in keys[owners[key]])

        self._run(groups, keep, warm_start=True)

    def _score_on(
        self, trials: Sequence[Trial], candidates: Sequence[Candidate]
    ) -> dict[Candidate, tuple[RunScore, ...]]:
        """Each candidate's score on each trial; none for one that has already failed."""
        working = [item for item in candidates if not item.failure]
        groups = [(t, [_key(t, item.method, item.setting) for item in working]) for t in trials]
        marks: dict[Key, RunScore] = {}
        self._run(groups, marks.__setitem__)
        return dict.fromkeys(candidates, ()) | {
            item: tuple(marks[_key(t, item.method, item.setting)] for t in trials)
            for item in working
        }

    def _with_seen_scores(self, candidates: Sequence[Candidate]) -> list[Candidate]:
        marks = self._score_on(self._seen, candidates)
        return [replace(item, seen=marks[item]) for item in candidates]

    def _run(
        self,
        groups: Sequence[tuple[Trial, list[Key]]],
        keep: Callable[[Key, RunScore], None],
        *,
        warm_start: bool = False,
    ) -> None:
        """Hand `keep` the mark of every key: from memory, or else by a job for each group."""
        jobs = []
        for trial, keys in groups:
            known = {key: self._memory.get(key) for key in keys}
            for key, mark in known.items():
                if mark is not None:
                    keep(key, mark)
                    self._done += 1
            if missing := [key for key, mark in known.items() if mark is None]:
                tasks = partial(self._tasks, missing)
                jobs.append(
                    Job(trial.problem, tasks, RunScore.of, on_failure="log", warm_start=warm_start)
                )
        if not jobs:
            return
        self._report()
        backend = threads(self._workers, while_waiting=self._report)
        # The limit on BLAS is held here too, so that it is not lifted and set again between jobs.
        with serial_blas(), closing(run_jobs(jobs, backend)) as finished:
            for _, marks in finished:
                for key, mark in marks:
                    self._memory[key] = mark
                    keep(key, mark)
                    self._done += 1
                    self._report()

    def _report(self) -> None:
        if self._progress:
            self._progress(min(self._done, self._total), self._total)

    def _plan(self, problem: Problem) -> dict[str, Task]:
        return plan(problem, self._tuned + self._rivals, self._shared, suggest=not self._exact)

    def _tasks(self, keys: Sequence[Key], problem: Problem) -> Iterator[tuple[Key, Task]]:
        planned = self._plan(problem)
        for key in keys:
            _, method, setting = key
            values = planned[method.name].values | dict(setting)
            yield key, Task(method, method.check_for(values, problem))

    def _failures(self, contenders: Sequence[Candidate]) -> dict[str, str]:
        failures = {item.method.name: item.failure for item in contenders if item.failure}
        for found in self.maps:
            if failed := list(found.failures()):
                point, reason = failed[0]
                where = setting_text(found.method, found.setting(point))
                failures[found.method.name] = (
                    f"{found.method.label} gave no answer at {len(failed)} of {len(found.cells)} "
                    f"settings, such as {where}. {reason}"
                )
        return failures

    def _notes(self, best: Candidate) -> Iterator[str]:
        if pooled_scores(best.seen)["recovered"]:
            return  # nothing beyond the grid can do better
        for found in self.maps:
            point = tuple(best.setting.get(axis.name) for axis in found.axes)
            if found.method is best.method:
                for axis in found.open_ends(point, self.first.p):
                    yield f"The best {axis.label} is at the end of the range that was mapped."


def _key(trial: Trial, method: Method, setting: Mapping[str, Any]) -> Key:
    return trial.name, method, tuple(sorted(setting.items()))


def _pairs(lines: Mapping[str, tuple[Any, ...]]) -> Iterator[dict[str, tuple[Any, ...]]]:
    items = list(lines.items())
    return (dict(items[at : at + 2]) for at in range(0, len(items), 2))


def tune(
    trials: Trials | Problem | Sequence[Problem],
    methods: Methods = DEFAULT_METHOD,
    *,
    against: Methods = DEFAULT_RIVALS,
    yours: Mapping[str, Any] | None = None,
    grid: Mapping[str, Iterable[float]] | None = None,
    size: int = DEFAULT_GRID_SIZE,
    refine: int = DEFAULT_REFINEMENTS,
    alpha: float | None = None,
    exact: bool = False,
    workers: int | None = None,
    progress: Progress | None = None,
    **parameters: Any,
) -> Tuning:
    """Find the best setting on some trials, and judge on others whether it is worth using.

    It is compared, trial by trial, with the same method untuned, ℓ1, IRL1 by value and `against`.

    Parameters
    ----------
    trials : Trials, or problems with their truth
        See `sortedl1.tuning.Trials`. Of a list of problems, the first quarter is seen.
    methods : str, callable, or a list of them
        What to tune. Each parameter with a range is mapped, unless it is held.
    against : str, callable, or a list of them
        More methods to compare with, untuned.
    yours : mapping, optional
        A setting of your own to compare with, such as ``{"K": 40, "r": 2}``.
    grid : mapping, optional
        The values to map, for any of the parameters.
    size : int
        How many values to map, across its range, for each other parameter.
    refine : int
        How many times to halve the spacing around the best cell.
    alpha, exact : optional
        As for `compare`: by default each trial has its own `suggested_alpha()`.
    workers : int, optional
        Threads; by default one for each core, at most 8. Give 1 for a method that is not
        thread-safe.
    progress : callable, optional
        Called often as ``progress(done, total)``, counting runs. It may raise to cancel.
    **parameters
        As for `compare`. One that would be mapped is held in the tuned setting alone, so that it
        cannot weaken the untuned methods.

    Returns
    -------
    Tuning

    Examples
    --------
    >>> import sortedl1 as sl
    >>> problems = [sl.Problem.synthetic("gaussian", 60, 30, 2, seed=i) for i in range(12)]
    >>> sl.tune(problems, size=3).verdict.headline
    'Use ℓ1: tuning gains nothing'
    """
    search = Search(
        trials if isinstance(trials, Trials) else Trials.of(trials),
        methods,
        against=against,
        yours=yours,
        grid=grid,
        size=size,
        refine=refine,
        exact=exact,
        parameters={"alpha": alpha, **parameters},
        workers=workers,
    )
    return search.finish(progress)
