"""What a lesson is, and the pieces that several of them share.

Words are text or `Markup`, in which `glossary.with_term_buttons` finds the terms. Every
figure in them is formatted from a setting, a table or a run.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial
from typing import Any, ClassVar, TypeVar

import pandas as pd

from dashboard.kit.cache import SharedCache
from dashboard.kit.html import Markup, bold, join, tag
from dashboard.kit.live import Chart, Values
from dashboard.kit.live.controls import button, slider
from dashboard.kit.settings import Flag, Integer, Real, Setting, Text
from dashboard.problem import parameters as explore
from dashboard.views.learn import charts
from dashboard.views.learn.lesson_runs import LessonRuns
from sortedl1.evaluation.planning import BASELINES
from sortedl1.signals.bundled import BUNDLED_CREDIT, BUNDLED_TITLE
from sortedl1.teaching import trials
from sortedl1.teaching.examples import LEVEL, M, N, first_rescued
from sortedl1.typing import Progress

TRIALS = 30
HARD_SPARSITY = 21  # nonzeros: ℓ1 mostly fails, and reweighting mostly succeeds
# A lesson starts from Explore's seed, but moves on without changing it.
SEED = replace(explore.SEED, name="l_seed", link_default="`seed`")
S = replace(explore.S, name="l_s", default=12, low=1, high=40)
K = replace(
    explore.K, name="l_K", default=15, high=60, help="How many of the largest entries pay less."
)
ECG_CREDIT = f"{BUNDLED_TITLE}. {BUNDLED_CREDIT}"
# As "rank.1", then "rank.1.checked". It names its lesson, so that it cannot stray into another.
GUESS = Text("l_guess", "", "Prediction", "The option chosen.", 30)

Value = TypeVar("Value")
TableCall = partial[pd.DataFrame]  # to `sortedl1.teaching`, with keywords only
_TABLES: SharedCache[pd.DataFrame] = SharedCache(32 * 2**20, overhead=2**13)
_first_rescued = lru_cache(maxsize=1024)(first_rescued)


def _do_nothing(*_: object) -> None:
    return None


def table_of(
    call: TableCall, check: Progress = _do_nothing, before_waiting: Callable[[], None] = _do_nothing
) -> pd.DataFrame:
    """Return a call's table, from a cache that all visitors share; never change it.

    Trials are run and kept a seed at a time, so that interrupting them loses nothing.
    """

    def make() -> pd.DataFrame:
        seeds = call.keywords.get("seeds", ())
        if len(seeds) < 2:
            return call()
        before_waiting()
        parts = []
        for done, seed in enumerate(seeds):
            check(done, len(seeds))
            parts.append(table_of(partial(call, seeds=[seed])))
        return pd.concat(parts, ignore_index=True)

    return _TABLES.get((call.func, repr(call.keywords)), make)


@dataclass(frozen=True)
class Prediction:
    """A question to answer before looking. `test` holds the settings that show the answer.

    The slots in `hides` would give the answer away, and are covered until Check. A small screen
    then scrolls to the first of them, or if there is none to the slot that it is `about`.
    """

    question: str
    options: tuple[str, ...]
    test: Mapping[str, Any]
    hides: tuple[str, ...] = ()
    about: str = "first"


class Lesson(ABC):
    """One lesson, at one position of its controls.

    `arrangement` names a grid in `course.css`. With a `selection_sparsity`, the signal shown is
    the first that, with so many nonzeros, ℓ1 misses and IRL1 by value finds; the trials skip none.
    `names` relabels methods in the scores, and `exact` says whether exact recovery is the aim.
    """

    tab: ClassVar[str]
    title: ClassVar[str]
    text: ClassVar[Sequence[str]]
    prediction: ClassVar[Prediction]
    settings: ClassVar[Sequence[Setting[Any]]]
    arrangement: ClassVar[str]
    selection_sparsity: ClassVar[int | None] = None
    selection_condition: ClassVar[str] = ""  # such as " in the original units"
    names: ClassVar[Mapping[str, str]] = {}
    exact: ClassVar[bool] = True

    def __init__(
        self,
        values: Values,
        check: Progress = _do_nothing,
        before_waiting: Callable[[], None] = _do_nothing,
    ) -> None:
        self.values, self.check, self.before_waiting = values, check, before_waiting

    @abstractmethod
    def link(self) -> dict[str, Any]:
        """Explore's settings for the one problem on the screen."""

    @abstractmethod
    def tables(self) -> dict[str, TableCall]:
        """What the lesson offers to download, by the file's name."""

    @abstractmethod
    def figures(self) -> Iterator[Chart | str]:
        """Yield up to four, the quickest first."""

    @abstractmethod
    def outcome(self) -> tuple[int, str]:
        """The prediction's right option, and why. It is asked at the prediction's `test`."""

    def explore_settings(self) -> dict[str, Any]:
        """`link`, with a card for each baseline, since Explore's verdict speaks of both."""
        link = self.link()
        methods = list(dict.fromkeys([*BASELINES, *link["methods"]]))
        return link | {"methods": methods, "focus": self.lesson_runs.state.focus}

    def controls(self) -> str:
        numeric: list[Any] = [item for item in self.settings if isinstance(item, Integer | Real)]
        switches = [self._switch(item) for item in self.settings if isinstance(item, Flag)]
        return join([*(slider(item, self.get(item)) for item in numeric), *switches])

    def _switch(self, flag: Flag) -> Markup:
        on = self.get(flag)
        changes = {flag.name: None if on else True}
        return button(flag.label, changes, flag.help, pressed=on, data_control=flag.name)

    def dragged(self, x: float, y: float) -> Mapping[str, object]:
        """The settings that change when the lesson's handle is moved."""
        return {}

    def note(self) -> str:
        """Say which signal this is, and how it was chosen."""
        if self.selection_sparsity is None:
            return f"A random draw, from [[seed]] {self.seed}."
        return (
            f"This signal ([[seed]] {self.seed}) was picked because ℓ1 misses it and "
            f"[[an older method:IRL1 by value]] finds it, with {self.selection_sparsity} spikes"
            f"{self.selection_condition}. The {TRIALS} signals that we count are random."
        )

    def get(self, setting: Setting[Value]) -> Value:
        value = self.values.get(setting.name)
        return setting.default if value is None else value

    @cached_property
    def seed(self) -> int:
        asked = self.get(replace(SEED, default=self.get(explore.SEED)))
        return (
            asked
            if self.selection_sparsity is None
            else _first_rescued(asked, self.selection_sparsity)
        )

    @property
    def seeds(self) -> range:
        """The run of seeds that holds this one, so that a new signal seldom means new trials."""
        first = self.seed - self.seed % TRIALS
        return range(first, first + TRIALS)

    @cached_property
    def lesson_runs(self) -> LessonRuns:
        return LessonRuns(self.link(), self.check)

    def table(self, name: str) -> pd.DataFrame:
        return table_of(self.tables()[name], self.check, self.before_waiting)

    def sparse_problem(self, s: int, **more: Any) -> dict[str, Any]:
        """Explore's settings for `lesson_problem(seed, s)`."""
        sizes = {"n": N, "m": M, "s": s, "seed": self.seed}
        return {"signal": "synthetic", "kind": "gaussian", **sizes, **more}

    def ecg_problem(self, start: int, n: int, m: int, **more: Any) -> dict[str, Any]:
        """Explore's settings for n samples of the bundled ECG, measured m times."""
        sizes = {"start": start, "n": n, "m": m, "seed": self.seed}
        return {"signal": "ecg", **sizes, "wavelet": "db10", "level": LEVEL, **more}

    def counts(self, against: str, name: str = "trials") -> pd.DataFrame:
        return self._summary(name, trials.successes, against)

    def medians(self, measure: str, rows: str, columns: str) -> pd.DataFrame:
        return self._summary("trials", pd.DataFrame.pivot_table, measure, rows, columns, "median")

    def _summary(
        self, name: str, summarise: Callable[..., pd.DataFrame], *arguments: Hashable
    ) -> pd.DataFrame:
        """A function of a table, kept like the table: pandas takes longer than a whole frame."""
        call = self.tables()[name]
        key = call.func, repr(call.keywords), summarise, arguments
        return _TABLES.get(key, lambda: summarise(self.table(name), *arguments))


def recovery_count_chart(
    counts: pd.DataFrame,
    across: dict[str, Any] | str,
    here: float,
    title_suffix: str = "",
    landmarks: Mapping[str, float] | None = None,
) -> Chart:
    """The chart of how many signals each method recovered, with the control's value marked."""
    figure = charts.success_chart(counts, TRIALS, across, here, landmarks or {})
    return Chart(
        figure, bold(f"{TRIALS} signals{title_suffix}") + charts.method_keys(counts.columns)
    )


def formula(content: str) -> Markup:
    return tag("span", content, class_="formula")
