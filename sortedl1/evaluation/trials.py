"""Which problems choose a setting, and which are kept back to judge it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, partial
from itertools import islice, pairwise
from typing import Any, Self

import numpy as np

from sortedl1._utils.checks import whole_number
from sortedl1.core.problem import Problem
from sortedl1.errors import InputError
from sortedl1.evaluation.held_out import FOLDS, Fold
from sortedl1.evaluation.paired import MIN_TRIALS
from sortedl1.measuring import WINDOW, Measuring
from sortedl1.signals.recording import Recording
from sortedl1.signals.windows import leads_like, take_leads, take_window
from sortedl1.text import with_count
from sortedl1.typing import Array

MAX_TRIALS = 10_000
_MAX_WINDOWS_SPANNED = 512  # windows; a remote record is fetched as it is read
_MAX_WINDOWS_TRIED = 8  # windows, to find one with no gap


def default_trial_counts(m: int, n: int) -> tuple[int, int]:
    """How many trials are seen and unseen by default: more where they are cheap."""
    return (8, 48) if m * n <= 2**16 else (4, 24)


@dataclass(frozen=True)
class Trial:
    """A problem that is made only when it is needed, since many would fill the memory.

    With a `fold` it is scored on the rows held out, and otherwise against its truth.
    """

    name: str
    build: Callable[[], Problem] = field(repr=False)
    fold: Fold | None = field(default=None, repr=False)

    def problem(self) -> Problem:
        """Make the problem."""
        problem = self.build()
        if problem.truth is None and self.fold is None:
            raise InputError(
                f"Tuning needs the truth of every problem or of none, and {self.name} has none."
            )
        return problem


@dataclass(frozen=True)
class Trials:
    """The `seen` trials choose a setting, and the `unseen` ones judge it.

    Make them with `windows`, `synthetic`, `of` or `held_out`. `noun` is what differs between
    them, and `description` says in a sentence what a verdict on them covers.
    """

    seen: tuple[Trial, ...]
    unseen: tuple[Trial, ...]
    noun: str
    scope: str = ""

    @property
    def are_folds(self) -> bool:
        """Whether they are scored by measurements held out, which gives only an estimate."""
        return any(trial.fold for trial in self.seen)

    @property
    def description(self) -> str:
        """A sentence on what a verdict on these trials covers."""
        if self.are_folds:
            return self.scope
        seen, unseen = len(self.seen), len(self.unseen)
        judged = f"judged on {with_count(unseen, 'other')}" if unseen else "not judged"
        return f"Chosen on {with_count(seen, self.noun)} and {judged}{self.scope}."

    def with_prior(self, **prior: Any) -> Self:
        """The same trials, each changed as by `Problem.with_prior`."""

        @cache  # folds of one problem go on sharing it
        def changed_whole(whole: Problem) -> Problem:
            return whole.with_prior(**prior)

        def changed(trial: Trial) -> Trial:
            if trial.fold:
                fold = replace(trial.fold, whole=changed_whole(trial.fold.whole))
                return Trial(trial.name, fold.problem, fold)
            return replace(trial, build=lambda: trial.build().with_prior(**prior))

        seen, unseen = (tuple(map(changed, part)) for part in (self.seen, self.unseen))
        return replace(self, seen=seen, unseen=unseen)

    @classmethod
    def of(cls, problems: Problem | Sequence[Problem], seen: int | None = None) -> Self:
        """Split problems of your own, all of one size. If none has a truth, this is `held_out`.

        Parameters
        ----------
        problems : Problem, or a list of them
        seen : int, optional
            How many, from the first, choose the setting; by default a quarter.

        Examples
        --------
        >>> Trials.of([Problem.synthetic("sign", 40, 20, 5, seed=i) for i in range(9)]).description
        'Chosen on 2 problems and judged on 7 others.'
        """
        items = _problem_list(problems)
        if all(item.truth is None for item in items):
            if seen is not None:
                raise InputError("With no truth, every problem helps to choose; leave out seen.")
            return cls.held_out(items)
        seen = whole_number(
            max(len(items) // 4, 1) if seen is None else seen, "seen", 1, len(items)
        )
        trials = [Trial(f"problem {i}", partial(items.__getitem__, i)) for i in range(len(items))]
        for trial in trials:
            trial.problem()
        return cls(tuple(trials[:seen]), tuple(trials[seen:]), "problem")

    @classmethod
    def held_out(cls, problems: Problem | Sequence[Problem]) -> Self:
        """Make trials that need no truth. Each, a fold, predicts a tenth of b from the rest.

        There are ten folds, and no row is held out twice. Several problems take turns, and more
        than ten give one fold each. A good choice needs every fold, so all are both `seen` and
        `unseen`: each judges the setting that has the least error on the other folds.

        Parameters
        ----------
        problems : Problem, or a list of them

        Examples
        --------
        >>> trials = Trials.held_out(Problem.synthetic("sign", 80, 40, 5))
        >>> len(trials.seen), trials.seen[0].problem().m
        (10, 36)
        """
        items = _problem_list(problems)
        folds = [Fold.of(items[i % len(items)], i % FOLDS) for i in range(max(FOLDS, len(items)))]
        trials = tuple(Trial(f"fold {i}", fold.problem, fold) for i, fold in enumerate(folds))
        scope = (
            f"Each of {len(folds):,} folds predicts {folds[0].rows.size:,} of the {items[0].m:,} "
            "measurements from the rest, and counts as recovered if it does so exactly. The best "
            "setting is the one whose answer is nearest to an average of answers, weighted to "
            "predict the folds well; it need not have the least held-out error. No fold is new to "
            "it, so for a fair verdict each fold tests the setting that did best on the others."
        )
        if len(items) < len(folds):
            scope += " Folds of one problem share most of their rows, so the intervals are rough."
        return cls(trials, trials, "fold", scope)

    @classmethod
    def synthetic(
        cls,
        kind: str,
        n: int,
        s: int | None,
        measuring: Measuring,
        *,
        seen: int | None = None,
        unseen: int | None = None,
        off_grid: float = 0.0,
    ) -> Self:
        """Measure made-up signals, with one seed after another from `measuring.seed`.

        Parameters
        ----------
        kind, n, s
            As for `Problem.synthetic`.
        measuring : Measuring
        seen, unseen : int, optional
            By default 8 and 48, or 4 and 24 where m n is over 2¹⁶.
        off_grid : float
            As for `Problem.synthetic`.

        Examples
        --------
        >>> Trials.synthetic("sign", 64, 9, Measuring(m=32)).unseen[0].name
        'seed 8'
        """
        counts = _counts(measuring.m, n, seen, unseen)
        return cls._seeds(
            lambda other: other.synthetic(kind, n, s, off_grid), measuring, *counts, ""
        )

    @classmethod
    def windows(
        cls,
        recording: Recording,
        measuring: Measuring,
        *,
        channel: int | str = 0,
        start: int = 0,
        n: int = WINDOW,
        seen: int | None = None,
        unseen: int | None = None,
        spread: bool = True,
        all_leads: bool = False,
    ) -> Self:
        """Measure windows of a recording with one matrix. None overlaps another, or holds a gap.

        A recording with too few windows gives its first one under other seeds instead.

        Parameters
        ----------
        recording : Recording
        measuring : Measuring
        channel, start, n
            The first window, as for `take_window`. The others follow it, and wrap round.
        seen, unseen : int, optional
            As for `synthetic`; fewer if the recording is short.
        spread : bool
            Space them evenly over the next 512 windows, since neighbours are alike. Otherwise
            take them in order.
        all_leads : bool
            Measure `channel` together with those like it, as `take_leads` does.

        Examples
        --------
        >>> from sortedl1.signals import bundled_ecg
        >>> trials = Trials.windows(bundled_ecg(), Measuring(m=300, wavelet="db10"))
        >>> len(trials.seen), len(trials.unseen)
        (4, 24)
        """
        take = take_leads if all_leads else take_window
        first = take(recording, channel, start, n).samples
        n = len(first)
        channels = leads_like(recording, channel) if all_leads else [recording.index(channel)]
        seen_wanted, unseen_wanted = _counts(measuring.m, n, seen, unseen)
        found = list(_windows(recording, channels, start, n, seen_wanted + unseen_wanted, spread))
        seen_count = (
            min(seen_wanted, max(len(found) // 4, 1))
            if seen is None and unseen_wanted
            else seen_wanted
        )
        seen_count = seen_wanted if len(found) == seen_wanted + unseen_wanted else seen_count
        if len(found) < seen_count + min(unseen_wanted, MIN_TRIALS if spread else 1):
            scope = ": the recording is short, so all measure its one window, with other matrices"
            return cls._seeds(
                lambda other: other.measure(first), measuring, seen_wanted, unseen_wanted, scope
            )
        trials = [Trial(f"the window at {at}", partial(measuring.measure, x)) for at, x in found]
        seen_indices = {i * len(trials) // seen_count if spread else i for i in range(seen_count)}
        length = max(at for at, _ in found) + n
        return cls(
            tuple(trial for i, trial in enumerate(trials) if i in seen_indices),
            tuple(trial for i, trial in enumerate(trials) if i not in seen_indices),
            "window",
            f", from samples {min(at for at, _ in found):,} to {length:,}, all with one matrix",
        )

    @classmethod
    def _seeds(
        cls,
        make: Callable[[Measuring], Problem],
        measuring: Measuring,
        seen: int,
        unseen: int,
        scope: str,
    ) -> Self:
        first = whole_number(measuring.seed, "seed")
        # Seeds wrap where a link's do, so that every trial can be opened in the dashboard.
        seeds = [first + i if first >= 2**32 else (first + i) % 2**32 for i in range(seen + unseen)]
        trials = [Trial(f"seed {i}", partial(make, replace(measuring, seed=i))) for i in seeds]
        return cls(tuple(trials[:seen]), tuple(trials[seen:]), "seed", scope)


def _problem_list(problems: Problem | Sequence[Problem]) -> Sequence[Problem]:
    items = [problems] if isinstance(problems, Problem) else problems
    if not (isinstance(items, Sequence) and items and all(isinstance(p, Problem) for p in items)):
        raise InputError("Tuning takes a Problem, a list of them, or sortedl1.tuning.Trials.")
    if len({(item.m, item.n, item.p) for item in items}) > 1:
        raise InputError("The problems differ in m or n (or p), and a setting suits only one size.")
    if len(set(items)) < len(items):
        raise InputError("A problem is listed twice, so it would not be unseen.")
    return items


def _counts(m: int, n: int, seen: int | None, unseen: int | None) -> tuple[int, int]:
    defaults = default_trial_counts(whole_number(m, "m", 1), whole_number(n, "n", 1))
    return (
        whole_number(defaults[0] if seen is None else seen, "seen", 1, MAX_TRIALS),
        whole_number(defaults[1] if unseen is None else unseen, "unseen", 0, MAX_TRIALS),
    )


def _windows(
    recording: Recording, channels: list[int], start: int, n: int, count: int, spread: bool
) -> Iterator[tuple[int, Array]]:
    """Yield the start and the samples of at most `count` whole windows, the first at `start`."""
    starts = range(start % n, recording.channels[channels[0]].length - n + 1, n)
    first_index, span = starts.index(start), min(len(starts), max(_MAX_WINDOWS_SPANNED, count))

    def without_gaps(low: int, high: int) -> Iterator[tuple[int, Array]]:
        for offset in range(low, high):
            at = starts[(first_index + offset) % len(starts)]
            samples = np.column_stack([recording.read(i, at, at + n).samples for i in channels])
            if np.isfinite(samples).all():
                yield at, samples

    if not spread:
        yield from islice(without_gaps(0, min(span, _MAX_WINDOWS_TRIED * count)), count)
        return
    parts = min(count, span)
    for low, high in pairwise(i * span // parts for i in range(parts + 1)):
        yield from islice(without_gaps(low, min(high, low + _MAX_WINDOWS_TRIED)), 1)
