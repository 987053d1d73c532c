"""From the page's setup and the sliders' values to a problem, and the runs to show on it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from dashboard.kit.live import Values
from dashboard.kit.settings import Setting
from dashboard.problem.method_settings import settings_of, url_names
from dashboard.problem.parameters import ALL_LEADS, EPSILON, GAMMA, OFF_GRID, PLAIN, SHOWN, STEP
from dashboard.problem.problem_spec import ProblemSpec, Window
from dashboard.problem.solving import problem_of
from dashboard.problem.sources import Synthetic, UploadedProblem
from dashboard.problem.url_parameters import to_parameters, to_url
from dashboard.runs.charts.problem_axes import ProblemAxes
from dashboard.runs.parameters import FOCUS, PINS, TIMELINE_POSITION, VIEW
from dashboard.runs.pins import Pin
from sortedl1 import METHODS, InputError, Problem, Result, Wavelet
from sortedl1.evaluation.planning import BASELINES, Task, plan
from sortedl1.linalg.bases import Cosines

_VIEWS_WITH_TIMELINE = ("signal", "player", "map", "table")
_SHARED_SETTINGS: dict[str, Setting[Any]] = {
    "step": STEP,
    "epsilon": EPSILON,
    "accelerated": PLAIN,
}  # by keyword
OWN_ANSWER = "your answer"  # no method's name has a space


@dataclass(frozen=True)
class PageSettings:
    """What the page decides, and a drag cannot change.

    `methods` are compared unless the stage's values name others.
    `shared` holds α and IST's options, each None by default. `changed_advanced` says, in words,
    which advanced settings differ from their defaults. `uploaded_answers` are by the key of the
    problem that each solves.
    """

    problem_spec: ProblemSpec
    methods: Sequence[str]
    shared: Mapping[str, Any] = field(default_factory=dict)
    exact: bool = False
    watched: Sequence[str] = ()
    changed_advanced: Sequence[str] = ()
    uploaded_answers: Mapping[str, Result] = field(default_factory=dict)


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
    def problem_spec(self) -> ProblemSpec:
        problem_spec, values = self.setup.problem_spec, self.values
        if GAMMA.name in values:
            problem_spec = problem_spec.with_gamma(values[GAMMA.name])
        origin = problem_spec.origin
        if isinstance(origin, UploadedProblem):
            return problem_spec
        if isinstance(origin, Window):
            origin = replace(
                origin, start=values["start"], all_leads=bool(values.get(ALL_LEADS.name))
            )
        elif isinstance(origin, Synthetic) and origin.s is not None:
            origin = replace(origin, s=values["s"], off_grid=values.get(OFF_GRID.name) or 0.0)
        measured = {"m": values["m"], "snr_db": values["snr"], "seed": values["seed"]}
        return replace(
            problem_spec, origin=origin, measuring=replace(problem_spec.measuring, **measured)
        )

    @cached_property
    def problem(self) -> Problem:
        return problem_of(self.problem_spec)

    @cached_property
    def problem_axes(self) -> ProblemAxes:
        window, keeps = self.problem_spec.origin, self.problem_spec.measuring.sensing == "samples"
        if not isinstance(window, Window):
            return ProblemAxes(self.problem, keeps_samples=keeps)
        info, lead = window.info, self.problem_spec.shown_lead
        return ProblemAxes(self.problem, info.units, info.fs, window.start, lead, keeps)

    @cached_property
    def lead_alone(self) -> "StageState | None":
        """Where leads are recovered together, the same controls on the shown lead alone."""
        if self.problem_spec.shown_lead is None:
            return None
        return StageState(self.setup, {**self.values, ALL_LEADS.name: False})

    @property
    def view(self) -> str:
        view = self.values[VIEW.name] or VIEW.default
        if view == "convergence":
            return "table"
        return VIEW.default if view == "coefficients" and not self.has_bands else view

    @property
    def methods(self) -> Sequence[str]:
        chosen = self.values.get(SHOWN.name)
        return self.setup.methods if chosen is None else chosen

    @property
    def has_bands(self) -> bool:
        return isinstance(self.problem.basis, Wavelet)

    @property
    def has_spectrum(self) -> bool:
        return isinstance(self.problem.basis, Cosines)

    @property
    def shows_earlier_iterate(self) -> bool:
        """Whether the charts show an earlier iterate than the one that is scored."""
        return (
            self.values.get(TIMELINE_POSITION.name) is not None
            and self.view in _VIEWS_WITH_TIMELINE
        )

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
        tasks = self.tasks(self.methods, self.values)
        found = [ComparisonRow(name, task.method.label, task) for name, task in tasks.items()]
        for number, pin in enumerate(self.pins, 1):
            label = f"Pin {number}: {METHODS[pin.method].label}"
            found.append(ComparisonRow(f"pin {number}", label, self._pin_task(pin), pin))
        if (own := self.setup.uploaded_answers.get(self.problem_spec.key)) is not None:
            found.append(ComparisonRow(OWN_ANSWER, "Your answer", own))
        return {entry.key: entry for entry in found}

    def _pin_task(self, pin: Pin) -> Task | str:
        values = to_url(pin.method, dict(pin.parameters))
        try:
            return self.tasks([pin.method], values)[pin.method]
        except InputError as error:
            return f"The pin {pin} does not fit this problem: {error}"

    @cached_property
    def shown(self) -> list[str]:
        """The keys of the entries, without a baseline that was not chosen."""
        unchosen = set(BASELINES) - set(self.methods)
        return [key for key in self.entries if key not in unchosen]

    @cached_property
    def focus(self) -> str:
        """The key that the large charts follow: as asked, or else the most informative one."""
        return next(key for key in (*self._by_interest, "l1") if key in self.entries)

    @cached_property
    def subject(self) -> str:
        """The key that the verdict judges: the focus, unless that is a baseline."""
        keys = (key for key in self._by_interest if key in self.entries and key not in BASELINES)
        return next(keys, "irl1")

    @property
    def _by_interest(self) -> list[str]:
        tunable = [name for name in self.methods if METHODS[name].axes]
        asked = [self.values[FOCUS.name], *self.setup.watched]
        return [*asked, "multi-level", *tunable, *reversed(self.shown)]

    @property
    def alpha(self) -> float | None:
        """The α of the objective that the baselines solve."""
        task = self.entries["l1"].task
        return task.values.get("alpha") if task else None

    def settings_unused_by(self, keys: Iterable[str]) -> tuple[str, ...]:
        """The names of the methods' settings that do not affect these rows. A pin keeps its own."""
        used: set[str] = set()
        for entry in (self.entries[key] for key in keys):
            if entry.task is None:
                continue
            method = entry.task.method
            takes = {parameter.name for parameter in method.takes}
            used |= {item.name for keyword, item in _SHARED_SETTINGS.items() if keyword in takes}
            if entry.pin is None:
                used |= {item.name for item in settings_of(method.name).values()}
        return tuple(
            sorted((url_names() | {item.name for item in _SHARED_SETTINGS.values()}) - used)
        )

    def method_for_slider(self, name: str) -> tuple[str, str] | None:
        """The method that a slider controls, and its keyword: the focus if that takes it."""
        methods = self.methods
        for method in sorted(methods, key=lambda item: item != self.focus):
            for keyword, setting in settings_of(method).items():
                if setting.name == name:
                    return method, keyword
        return None
