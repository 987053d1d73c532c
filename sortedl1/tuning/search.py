"""Map each method on the seen trials, refine around its best cell, and judge that on the unseen."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from functools import cache, partial
from hashlib import sha256
from math import inf, prod
from typing import Any, NamedTuple, Protocol

import numpy as np

from sortedl1._utils.checks import whole_number
from sortedl1.core.problem import Problem
from sortedl1.core.result import Result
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
from sortedl1.methods.method import Method, Values, split_prior
from sortedl1.methods.table import METHODS, MethodLike
from sortedl1.runtime.threads import serial_blas
from sortedl1.tuning.decision import Candidate, decide, setting_text
from sortedl1.tuning.maps import ErrorMap, Point, axis_values, leave_one_out_scores, pooled_scores
from sortedl1.tuning.result import Tuning
from sortedl1.tuning.stacking import stacking_weights, weighted_average
from sortedl1.typing import Progress

_ADAPTIVE = METHODS["adaptive"]
DEFAULT_METHOD = "multi-level"
DEFAULT_RIVALS = ("adaptive",)
DEFAULT_GRID_SIZE, MAX_GRID_SIZE = 9, 100
DEFAULT_REFINEMENTS, MAX_REFINEMENTS = 3, 8
_PROVISIONAL_TRIALS = 12

Methods = MethodLike | Iterable[MethodLike]


class RunKey(NamedTuple):
    """What identifies a run within one search."""

    trial: str
    method: Method
    setting: tuple[tuple[str, Any], ...]


class ScoreCache(Protocol):
    """Scores from earlier searches on the same trials with the same shared parameters."""

    def get(self, key: Hashable, /) -> RunScore | None: ...

    def __setitem__(self, key: Hashable, score: RunScore, /) -> None: ...


class Search:
    """`tune`, for whatever draws it as it goes. The arguments are `tune`'s.

    While it runs, `stage`, `references`, `maps` and `provisional` say how far it has come.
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
        score_cache: ScoreCache | None = None,
    ) -> None:
        self._exact, self._workers = exact, thread_count(workers)
        self._score_cache: ScoreCache = {} if score_cache is None else score_cache
        self._tuned = resolve_methods(methods)
        if not self._tuned:
            raise InputError("Name at least one method to tune.")
        taken = {*BASELINES, *(method.name for method in self._tuned)}
        self._rivals = [method for method in resolve_methods(against) if method.name not in taken]
        self._refine = whole_number(refine, "refine", 0, MAX_REFINEMENTS)
        prior, parameters = split_prior(parameters or {}, self._tuned + self._rivals)
        self.trials = trials = trials.with_prior(**prior) if prior else trials
        # The seen problems are kept, since every cell shares their ℓ1 starts.
        self._seen = [replace(trial, build=cache(trial.build)) for trial in trials.seen]
        self._whole_problems = list(dict.fromkeys(t.fold.whole for t in trials.seen if t.fold))
        self.first = self._whole_problems[0] if trials.are_folds else self._seen[0].problem()
        for method in self._tuned:
            if refusal := method.refusal(self.first):
                raise InputError(refusal)
        sensing = "gaussian" if isinstance(self.first.Phi, np.ndarray) else "dct"
        bytes_each = solve_bytes(self.first.m, self.first.p, sensing)
        self._workers = workers_that_fit(
            self._workers, bytes_each, reserved=bytes_each * len(self._seen)
        )

        given = {name: value for name, value in parameters.items() if value is not None}
        if exact and "alpha" in given:
            raise InputError("Give alpha or exact, not both: exact demands A u = b.")
        check_parameter_names(given, self._tuned + self._rivals)
        self._fixed_axes = {method: self._axis_settings(method, given) for method in self._tuned}
        # A held axis is part of the tuned setting, and must not weaken what that is compared with.
        axes = {
            text
            for method in self._tuned
            for a in method.axes
            for text in (a, f"{method.name}.{a}")
        }
        if not_tuned := {*(yours or ()), *(grid or ())} - axes:
            names = ", ".join(dict.fromkeys(name for method in self._tuned for name in method.axes))
            raise InputError(f"{min(not_tuned)!r} is not being tuned; choose from {names}.")
        self._shared = {name: value for name, value in given.items() if name not in axes}
        self._grids = self._make_grids(grid or {}, whole_number(size, "size", 2, MAX_GRID_SIZE))
        tasks = self._plan(self.first)
        for (
            method,
            axis_grids,
        ) in self._grids.items():  # refuses what conflicts with an axis, such as lam
            method.check_for(
                tasks[method.name].values | {k: v[0] for k, v in axis_grids.items()}, self.first
            )

        self.references = list(self._references(yours or {}))
        self.maps: list[ErrorMap] = []
        self.provisional: Tuning | None = None
        self.map_count = sum(
            len(list(_axis_pairs(axis_grids))) for axis_grids in self._grids.values()
        )
        self._progress: Progress | None = None
        self.stage, self._done, self._total = "", 0, self._max_run_count()

    def _axis_settings(self, method: Method, values: Mapping[str, Any]) -> Values:
        own = {name: value for name, value in method.select(values).items() if name in method.axes}
        return method.check_for(own, self.first)

    def _make_grids(
        self, grid: Mapping[str, Iterable[float]], size: int
    ) -> dict[Method, dict[str, tuple[Any, ...]]]:
        """The values of each parameter that is to be mapped."""
        m, n = self.first.m, self.first.p
        try:
            grid = {name: list(values) for name, values in grid.items()}
        except (AttributeError, TypeError):
            raise InputError('A grid is a list for each parameter: {"K": [20, 40]}.') from None
        by_method = {}
        for method in self._tuned:
            given, axis_grids = method.select(grid), {}
            for name in method.axes:
                axis = method.parameter(name)
                if name in given and (name in self._fixed_axes[method] or not given[name]):
                    raise InputError(f"Give {name} either one value to hold, or some to map.")
                if name in given:
                    axis_grids[name] = tuple(
                        sorted({axis.check(value, n) for value in given[name]})
                    )
                elif name not in self._fixed_axes[method]:
                    axis_grids[name] = axis_values(axis, m, n, size)
            if not axis_grids:
                why = "has every parameter held" if method.axes else "has no parameter with a range"
                raise InputError(f"The method {method.name!r} {why}, so there is nothing to tune.")
            by_method[method] = axis_grids
        return by_method

    def _references(self, yours: Mapping[str, Any]) -> Iterator[Candidate]:
        tuned = {method.name for method in self._tuned}
        yield from (
            Candidate(METHODS[name], "baseline", {}) for name in BASELINES if name not in tuned
        )
        for method in self._tuned:
            yield Candidate(method, "paper" if method.family else "default", {})
        yield from (Candidate(method, "rival", {}) for method in self._rivals)
        for method in self._tuned:
            if setting := self._axis_settings(method, yours):
                yield Candidate(method, "yours", setting)

    def _max_run_count(self) -> int:
        pairs = [pair for axis_grids in self._grids.values() for pair in _axis_pairs(axis_grids)]
        first = sum(prod(map(len, pair.values())) for pair in pairs)
        refined = first + sum(self._refine * (3 ** len(pair) - 1) for pair in pairs)
        scored = len(self.references) + len(self._tuned)
        runs = scored * (len(self._seen) + len(self.trials.unseen))
        if self.trials.are_folds:
            runs += (first + len(pairs)) * len(self._seen)
            return runs + (refined + scored) * len(self._whole_problems)
        return runs + refined * len(self._seen)

    def finish(self, progress: Progress | None = None, *, provisional: bool = False) -> Tuning:
        """Do the search. `progress` is called at least a few times a second.

        With `provisional`, an early answer is left in that attribute. It changes no final number.
        """
        self._progress = progress
        self.stage = "Scoring the untuned methods"
        self.references = self._with_seen_scores(self.references)
        winners = []
        if provisional:
            self.provisional = self._first_answer()
        for method in self._tuned:
            if (setting := self._find_best_setting(method)) is not None:
                winners.append(Candidate(method, "best", setting))
        if not winners:
            raise MethodError(" ".join(self._failures([]).values()) or "Every setting diverged.")
        nearest = self._nearest_to_estimate() if self.trials.are_folds else {}
        winners = self._with_seen_scores([nearest.get(item.method, item) for item in winners])
        best = min(winners, key=lambda item: pooled_scores(item.seen)["mse"])
        if nearest:
            best = next(item for item in winners if item.method is next(iter(nearest)))
        self.stage = f"Judging on unseen {self.trials.noun}s"
        finalists = [*self.references, *winners]
        unseen = self._score_on(self.trials.unseen, finalists)
        if self.trials.are_folds:
            for item in winners:
                maps = [found for found in self.maps if item is best or found.method is item.method]
                unseen[item] = leave_one_out_scores(maps)
        candidates = [replace(item, unseen=unseen[item]) for item in finalists]
        best = candidates[finalists.index(best)]
        others = [item for item in candidates if item is not best]
        self._done = self._total
        self._report_progress()
        return Tuning(
            best,
            decide(best, others, self.trials),
            (best, *others),
            tuple(self.maps),
            self.trials,
            self._failures(candidates),
            tuple(self._notes(best)),
        )

    def _first_answer(self) -> Tuning | None:
        """The best of every other row of the first map, against the baselines on a few trials.

        Whole rows are run, since a row shares its warm starts, and the search then reuses them.
        """
        self.stage = "Finding a first answer"
        method = self._tuned[0]
        pair = next(_axis_pairs(self._grids[method]))
        rows, *columns = pair.values()
        grid = (rows[1::2], *columns) if columns and len(rows) > 1 else (rows, *columns)
        axes = tuple(map(method.parameter, pair))
        coarse = ErrorMap(method, axes, grid, self._fixed_axes[method])
        self._total += len(coarse.cells) * len(self._seen)
        self._score_cells(coarse, self._seen)
        if (point := coarse.best()) is None:
            return None
        stride = 1 if self.trials.are_folds else len(self.trials.unseen) // _PROVISIONAL_TRIALS or 1
        trials = replace(self.trials, unseen=self.trials.unseen[::stride])
        finalists = [
            Candidate(method, "best", coarse.setting(point), coarse.cells[point]),
            *(item for item in self.references if item.role == "baseline"),
        ]
        self._total += len(finalists) * len(trials.unseen)
        unseen = self._score_on(trials.unseen, finalists)
        if trials.are_folds:
            unseen[finalists[0]] = leave_one_out_scores([coarse])
        best, *others = (replace(item, unseen=unseen[item]) for item in finalists)
        return Tuning(best, decide(best, others, trials), (best, *others), (coarse,), trials)

    def _find_best_setting(self, method: Method) -> Values | None:
        """Map the parameters two at a time, each pair with the best of those before it held."""
        setting, lowest = None, inf
        for pair in _axis_pairs(self._grids[method]):
            axes = tuple(map(method.parameter, pair))
            error_map = ErrorMap(
                method, axes, tuple(pair.values()), setting or self._fixed_axes[method]
            )
            self.maps.append(error_map)
            self.stage = f"Mapping {method.label}"
            self._score_cells(error_map, self._seen)
            if not self.trials.are_folds:  # which are too noisy to tell nearby cells apart
                self._refine_map(error_map, self._seen)
            if (point := error_map.best()) is not None and error_map.lowest_error() < lowest:
                setting, lowest = error_map.setting(point), error_map.lowest_error()
        return setting

    def _refine_map(self, error_map: ErrorMap, trials: Sequence[Trial]) -> None:
        self.stage = f"Refining {error_map.method.label}"
        for _ in range(self._refine):
            self._score_cells(error_map.refine(), trials)

    def _nearest_to_estimate(self) -> dict[Method, Candidate]:
        """Each method's setting whose answer is nearest to the estimate, the nearest first."""
        if not (trials := self._trials_with_estimates()):
            return {}
        found = []
        for error_map in self.maps:
            distances = ErrorMap(error_map.method, error_map.axes, error_map.grid, error_map.fixed)
            self.stage = f"Solving {error_map.method.label} with all the measurements"
            self._score_cells(distances, trials)
            self._refine_map(distances, trials)
            if (point := distances.best()) is None:
                continue
            error_map.cells.setdefault(point, ())
            self._score_cells(error_map, self._seen)
            if pooled_scores(error_map.cells[point])["mse"] < inf:  # else a fold had no answer
                error_map.distances = distances
                best = Candidate(error_map.method, "best", error_map.setting(point))
                found.append((distances.lowest_error(), best))
        nearest: dict[Method, Candidate] = {}
        for _, item in sorted(found, key=lambda pair: pair[0]):
            nearest.setdefault(item.method, item)
        return nearest

    def _trials_with_estimates(self) -> list[Trial]:
        """The whole problems, each with a stacked average of answers in place of its truth."""
        self.stage = "Estimating the signal"
        # The caller's own setting is left out, so that applying the best one does not move it.
        members = [item for item in self.references if item.role != "yours"] + [
            Candidate(error_map.method, "best", error_map.setting(point), scores)
            for error_map in self.maps
            for point, scores in sorted(error_map.cells.items())
        ]
        members = [item for item in members if item.method is not _ADAPTIVE or item.setting]
        # Its answer is what brings the average near the truth, so it is there even if not compared.
        adaptive = Candidate(_ADAPTIVE, "rival", {})
        if not _ADAPTIVE.refusal(_without_prior(self.first)):
            folds = [self._for_adaptive(trial) for trial in self._seen]
            adaptive = replace(adaptive, seen=self._score_on(folds, [adaptive])[adaptive])
            members.append(adaptive)
        all_weights = stacking_weights([item.seen for item in members])
        weights = {item: w for item, w in zip(members, all_weights, strict=True) if w}
        trials = []
        for index, problem in enumerate(self._whole_problems):
            whole = Trial(f"problem {index}, all rows", partial(replace, problem, truth=None))
            runs = [(self._for_adaptive(whole) if x is adaptive else whole, x) for x in weights]
            groups = [(trial, [_run_key(trial, x.method, x.setting)]) for trial, x in runs]
            answers: dict[RunKey, RunScore] = {}
            self._run(groups, answers.__setitem__, keep_answers=True)
            estimate = weighted_average([answers[key] for _, (key,) in groups], [*weights.values()])
            if estimate is not None:
                # The name is the key to cached scores, which hold for this estimate alone.
                name = f"problem {index}, estimate {sha256(estimate.tobytes()).hexdigest()}"
                trials.append(Trial(name, cache(partial(replace, problem, truth=estimate))))
        return trials

    def _for_adaptive(self, trial: Trial) -> Trial:
        """The trial, without any weights or signs, which Adaptive refuses."""
        if not _ADAPTIVE.refusal(self.first):
            return trial
        name = f"{trial.name}, no prior"
        return replace(trial, name=name, build=lambda: _without_prior(trial.build()))

    def _score_cells(self, error_map: ErrorMap, trials: Sequence[Trial]) -> None:
        rows: dict[Any, list[Point]] = defaultdict(list)
        for point in sorted(point for point, scores in error_map.cells.items() if not scores):
            rows[point[0]].append(point)
        keys = {
            point: [_run_key(trial, error_map.method, error_map.setting(point)) for trial in trials]
            for row in rows.values()
            for point in row
        }
        point_of = {key: point for point, own in keys.items() for key in own}
        groups = [
            (trial, [keys[point][index] for point in row])
            for row in rows.values()
            for index, trial in enumerate(trials)
        ]
        scores: dict[RunKey, RunScore] = {}

        def keep(key: RunKey, score: RunScore) -> None:
            scores[key] = score
            if all(other in scores for other in keys[point_of[key]]):
                error_map.cells[point_of[key]] = tuple(
                    scores[other] for other in keys[point_of[key]]
                )

        self._run(groups, keep, warm_start=True)

    def _score_on(
        self, trials: Sequence[Trial], candidates: Sequence[Candidate]
    ) -> dict[Candidate, tuple[RunScore, ...]]:
        """Each candidate's score on each trial; none for one that has already failed."""
        working = [item for item in candidates if not item.failure]
        groups = [(t, [_run_key(t, item.method, item.setting) for item in working]) for t in trials]
        scores: dict[RunKey, RunScore] = {}
        self._run(groups, scores.__setitem__)
        return dict.fromkeys(candidates, ()) | {
            item: tuple(scores[_run_key(t, item.method, item.setting)] for t in trials)
            for item in working
        }

    def _with_seen_scores(self, candidates: Sequence[Candidate]) -> list[Candidate]:
        scores = self._score_on(self._seen, candidates)
        return [replace(item, seen=scores[item]) for item in candidates]

    def _run(
        self,
        groups: Sequence[tuple[Trial, list[RunKey]]],
        keep: Callable[[RunKey, RunScore], None],
        *,
        warm_start: bool = False,
        keep_answers: bool = False,
    ) -> None:
        """Call `keep` with each key's score: from the cache, or else by a job for each group."""
        jobs = []
        for trial, keys in groups:
            known = {key: self._score_cache.get(key) for key in keys}
            for key, score in known.items():
                if score is not None:
                    keep(key, score)
                    self._done += 1
            if missing := [key for key, score in known.items() if score is None]:
                tasks = partial(self._tasks, trial, missing)
                build: Callable[[], Problem] = trial.problem
                scoring: Callable[[Problem, Result | str], RunScore] = RunScore.of
                if keep_answers:
                    build, scoring = trial.build, RunScore.unscored
                elif trial.fold:
                    scoring = trial.fold.score
                jobs.append(Job(build, tasks, scoring, on_failure="log", warm_start=warm_start))
        if not jobs:
            return
        self._report_progress()
        backend = threads(self._workers, while_waiting=self._report_progress)
        # The limit on BLAS is held here too, so that it is not lifted and set again between jobs.
        with serial_blas(), closing(run_jobs(jobs, backend)) as finished:
            for _, scores in finished:
                for key, score in scores:
                    self._score_cache[key] = score
                    keep(key, score)
                    self._done += 1
                    self._report_progress()

    def _report_progress(self) -> None:
        if self._progress:
            self._progress(min(self._done, self._total), self._total)

    def _plan(self, problem: Problem) -> dict[str, Task]:
        methods = self._tuned + self._rivals
        if self.trials.are_folds and _ADAPTIVE not in methods:
            methods.append(_ADAPTIVE)
        return plan(problem, methods, self._shared, suggest=not self._exact)

    def _tasks(
        self, trial: Trial, keys: Sequence[RunKey], problem: Problem
    ) -> Iterator[tuple[RunKey, Task]]:
        planned = self._plan(problem)
        for key in keys:
            method, setting = key.method, dict(key.setting)
            if trial.fold:
                setting = trial.fold.scaled(method, setting)
            values = planned[method.name].values | setting
            yield key, Task(method, method.check_for(values, problem))

    def _failures(self, candidates: Sequence[Candidate]) -> dict[str, str]:
        failures = {item.method.name: item.failure for item in candidates if item.failure}
        for error_map in self.maps:
            if failed := list(error_map.failures()):
                point, reason = failed[0]
                where = setting_text(error_map.method, error_map.setting(point))
                failures[error_map.method.name] = (
                    f"{error_map.method.label} gave no answer at {len(failed)} "
                    f"of {len(error_map.cells)} "
                    f"settings, such as {where}. {reason}"
                )
        return failures

    def _notes(self, best: Candidate) -> Iterator[str]:
        alpha = self._plan(self.first)[best.method.name].values.get("alpha")
        if alpha is not None and "alpha" not in self._shared and self.trials.are_folds:
            yield f"The noise level set alpha = {alpha:.3g}; give that too when you solve."
        if pooled_scores(best.seen)["recovered"]:
            return  # nothing beyond the grid can do better
        for error_map in self.maps:
            point = tuple(best.setting.get(axis.name) for axis in error_map.axes)
            if error_map.method is best.method:
                for axis in error_map.axes_at_grid_end(point, self.first.p):
                    yield f"The best {axis.label} is at the end of the range that was mapped."


def _without_prior(problem: Problem) -> Problem:
    return replace(problem, weights=None, gamma=0.0, positive=False)


def _run_key(trial: Trial, method: Method, setting: Mapping[str, Any]) -> RunKey:
    return RunKey(trial.name, method, tuple(sorted(setting.items())))


def _axis_pairs(axis_grids: Mapping[str, tuple[Any, ...]]) -> Iterator[dict[str, tuple[Any, ...]]]:
    items = list(axis_grids.items())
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
    trials : Trials, a Problem, or a list of problems
        See `sortedl1.tuning.Trials`. Of a list of problems, the first quarter is seen. With no
        truth, they are scored by measurements held out, and the result is an estimate: the
        folds weight an average of answers, and the setting with the nearest answer is best.
    methods : str, callable, or a list of them
        What to tune. Each parameter with a range is mapped, unless it is held.
    against : str, callable, or a list of them
        More methods to compare with, untuned. With no truth they join that average, as
        Adaptive always does.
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
