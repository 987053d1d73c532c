"""From the page's setup and the sliders' values to a problem, and the runs to show on it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from dashboard.kit.live import Values
from dashboard.problem.method_settings import settings_of
from dashboard.problem.scenario import Scenario, Window
from dashboard.problem.solving import problem_of
from dashboard.problem.sources import Synthetic, UploadedProblem
from dashboard.problem.url_parameters import to_parameters, to_url
from dashboard.runs.charts.problem_axes import ProblemAxes
from dashboard.runs.parameters import FOCUS, MOMENT, PINS, VIEW
from dashboard.runs.pins import Pin
from sortedl1 import METHODS, InputError, Problem, Result, Wavelet
from sortedl1.evaluation.planning import BASELINES, Task, plan

_TIMED = ("signal", "player", "map", "convergence")  # the views with a timeline
OWN_ANSWER = "your answer"  # no method's name has a space


@dataclass(frozen=True)
class PageSettings:
    """What the page decides, and a drag cannot change.

    `shared` holds α and IST's pace, each None by default. `changed` says, in words, which advanced
    settings differ from theirs. `own` is a visitor's answer, by the key of the scenario it solves.
    """

    scenario: Scenario
    methods: Sequence[str]
    shared: Mapping[str, Any] = field(default_factory=dict)
    exact: bool = False
    watched: Sequence[str] = ()
    changed: Sequence[str] = ()
    own: Mapping[str, Result] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class ComparisonRow:
    """A row of the comparison: a task to run, a finished result, or the reason for neither."""

    key: str
    label: str
    work: Task | Result | str
    pin: Pin | None = None

    @property
    def task(self) -> Task | None:
        return self.work if isinstance(self.work, Task) else None


@dataclass(frozen=True, eq=False)
class StageState:
    """One position of all the controls. `values` has the page's defaults for the sizes."""

    setup: PageSettings
    values: Values

    @cached_property
    def scenario(self) -> Scenario:
        scenario, values = self.setup.scenario, self.values
        origin = scenario.origin
        if isinstance(origin, UploadedProblem):
            return scenario
        if isinstance(origin, Window):
            origin = replace(origin, start=values["start"])
        elif isinstance(origin, Synthetic) and origin.s is not None:
            origin = replace(origin, s=values["s"])
        measured = {"m": values["m"], "snr_db": values["snr"], "seed": values["seed"]}
        return replace(scenario, origin=origin, measuring=replace(scenario.measuring, **measured))

    @cached_property
    def problem(self) -> Problem:
        return problem_of(self.scenario)

    @cached_property
    def problem_axes(self) -> ProblemAxes:
        window = self.scenario.origin
        if isinstance(window, Window):
            return ProblemAxes(self.problem, window.info.units, window.info.fs, window.start)
        return ProblemAxes(self.problem)

    @property
    def view(self) -> str:
        view = self.values[VIEW.name] or VIEW.default
        return VIEW.default if view == "coefficients" and not self.has_bands else view

    @property
    def has_bands(self) -> bool:
        return isinstance(self.problem.basis, Wavelet)

    @property
    def rewound(self) -> bool:
        """Whether the charts show an earlier iterate than the one that is scored."""
        return self.values.get(MOMENT.name) is not None and self.view in _TIMED

    @property
    def pins(self) -> Sequence[Pin]:
        return self.values[PINS.name] or ()

    def tasks(self, methods: Sequence[str], values: Values) -> dict[str, Task]:
        """Plan the baselines and these methods, with the sliders at `values`."""
        exact = self.setup.exact and self.problem.noise > 0
        shared = {**self.setup.shared, **({"alpha": None} if exact else {})}
        given = to_parameters(methods, values, shared)
        return plan(self.problem, methods, given, suggest=not exact)

    @cached_property
    def entries(self) -> dict[str, ComparisonRow]:
        """The baselines, the chosen methods, the pins and the visitor's own answer, by key."""
        tasks = self.tasks(self.setup.methods, self.values)
        found = [ComparisonRow(name, task.method.label, task) for name, task in tasks.items()]
        for number, pin in enumerate(self.pins, 1):
            label = f"Pin {number}: {METHODS[pin.method].label}"
            found.append(ComparisonRow(f"pin {number}", label, self._pinned(pin), pin))
        if (own := self.setup.own.get(self.scenario.key)) is not None:
            found.append(ComparisonRow(OWN_ANSWER, "Your answer", own))
        return {entry.key: entry for entry in found}

    def _pinned(self, pin: Pin) -> Task | str:
        values = to_url(pin.method, dict(pin.held))
        try:
            return self.tasks([pin.method], values)[pin.method]
        except InputError as error:
            return f"The pin {pin} does not fit this problem: {error}"

    @cached_property
    def shown(self) -> list[str]:
        """The keys that have a score on the screen; a baseline has one only if it was chosen."""
        unchosen = set(BASELINES) - set(self.setup.methods)
        return [key for key in self.entries if key not in unchosen]

    @cached_property
    def focus(self) -> str:
        """The key that the large charts follow: as asked, or else the most telling one."""
        tunable = [name for name in self.setup.methods if METHODS[name].axes]
        wishes = [self.values[FOCUS.name], *self.setup.watched, "multi-level", *tunable]
        wishes += [*reversed(self.shown), "l1"]
        return next(key for key in wishes if key in self.entries)

    @property
    def alpha(self) -> float | None:
        """The α of the objective that the baselines solve."""
        task = self.entries["l1"].task
        return task.values.get("alpha") if task else None

    def method_for_slider(self, name: str) -> tuple[str, str] | None:
        """The method that a slider speaks for, and its keyword: the focus if that takes it."""
        methods = self.setup.methods
        for method in sorted(methods, key=lambda item: item != self.focus):
            for keyword, setting in settings_of(method).items():
                if setting.name == name:
                    return method, keyword
        return None
