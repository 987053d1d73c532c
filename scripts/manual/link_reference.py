"""Write docs/reference/links.md from the dashboard's settings.

    python -m scripts.manual.link_reference

The page is kept in the repository, since nothing else lists these settings.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from types import ModuleType

from dashboard.kit.address import encode
from dashboard.kit.settings import Choice, Choices, Flag, Integer, Real, Setting
from dashboard.lecture import hiding
from dashboard.lecture import parameters as lecture
from dashboard.problem import examples, method_settings, sources
from dashboard.problem import parameters as explore
from dashboard.problem.sources import physionet
from dashboard.runs import parameters as stage
from dashboard.views.geometry import parameters as geometry
from dashboard.views.learn.course import Course
from dashboard.views.learn.syllabus import LESSONS
from dashboard.views.studies import ecg_tabs, phase_panels, url_settings
from dashboard.views.studies.whole_record import choice as whole_record
from dashboard.views.tune import controls as tune
from scripts.manual.markdown import code_list, escaped, table
from sortedl1.methods.built_in import BUILT_IN

PAGE = Path(__file__).resolve().parents[2] / "docs" / "reference" / "links.md"
_UNLIMITED = 10**6  # a limit this high only keeps out nonsense

_INTRODUCTION = """\
<!-- Written by `python -m scripts.manual.link_reference`. Change the settings, not this file. -->

# Links to the dashboard

The address holds every setting that differs from its default, so a copied link gives the same
numbers. A link cannot carry an uploaded file.

```text
http://127.0.0.1:8501/?signal=ecg&m=256&K=120&r=3&view=player
```

The bare address opens an example, but a link with any setting has the defaults below. A value that
cannot be read falls back to its default with a notice, and one that is too large for the problem
moves to the nearest that fits. A misspelt name is reported, unless it has an underscore."""

_PARAMETERS = """\
A registered method's parameter goes by its name, or by `method.name` where that name is taken. If
it is called `gamma`, `off_grid` or `all_leads`, a link gives the value to the method, unless the
link also has `gamma_for=problem` or the like."""

_TUNE = """\
At `/tune`. A link with `t_algorithm`, `t_trials` or `t_size`, and none of the others below, runs
the plain search of release 1.0.0. That maps both kinds of weights on a fixed grid (12 cells a side,
K up to m, r up to 6) over one trial, with no refinement, and scores the next four trials with the
first one's α. A button turns it into the full search."""

_LEARN = """\
At `/learn`. With no `l_lesson`, a link that has `l_s` or `l_tilt` opens the lesson `l1`. One that
has `l_seed`, or a setting of any other lesson but `why`, `noise`, `choosing` and `recap`, opens
`measure`. The address keeps neither `l_moment` nor `l_guess`."""


def declared_in(*modules: ModuleType) -> list[Setting]:
    """The settings among these modules' constants; of two with one name, the first."""
    found: dict[str, Setting] = {}
    for module in modules:
        for value in vars(module).values():
            for item in value if isinstance(value, tuple) else [value]:
                if isinstance(item, Setting):
                    found.setdefault(item.name, item)
    return list(found.values())


def sections() -> Iterator[tuple[str, str, list[Setting]]]:
    """Each heading, the words under it, and its settings."""
    shared = [sources.SIGNAL, physionet.RECORD, sources.CHANNEL, *declared_in(explore)]
    yield "## Signal and methods", "Explore, Tune and Whole record share these.", shared
    yield "### Other methods' parameters", _PARAMETERS, _method_parameters(shared)
    yield "## Explore", "At `/`.", [*declared_in(stage), examples.FROM]
    yield "## Tune", _TUNE, _starting("t_", declared_in(tune))
    yield "## Learn", _LEARN, _course_settings()
    yield "## Geometry", "At `/geometry`.", _starting("g_", declared_in(geometry))
    yield "## Studies", "A link carries a study's settings, but does not start a run.", []
    studies = declared_in(url_settings, phase_panels, ecg_tabs)
    yield "### Phase transition", "At `/phase_transition` or `/studies`.", _starting("pt_", studies)
    yield "### Recovery curve", "At `/recovery_curve`.", _starting("rc_", studies)
    yield "### ECG tables", "At `/ecg_tables`.", _starting("et_", studies)
    yield "### Whole record", "At `/whole_record`.", _starting("w_", declared_in(whole_record))
    yield "## Hiding controls", "These work on every page.", declared_in(lecture)


def page() -> str:
    """The text of links.md."""
    parts = [_INTRODUCTION]
    for heading, words, settings in sections():
        parts += [heading, words]
        if settings:
            parts.append(table(["Name", "Meaning", "Values", "Default"], map(_row, settings)))
    hidden = [[f"`{name}`", escaped(what)] for name, what in hiding.GROUPS.items()]
    parts.append(table(["Name in `hide`", "Hides"], hidden))
    return "\n\n".join(parts) + "\n"


def description(setting: Setting) -> str:
    """What the setting means, without its label."""
    return f"{setting.help} {setting.link_help}".strip()


def _starting(prefix: str, settings: Iterable[Setting]) -> list[Setting]:
    return [item for item in settings if item.name.startswith(prefix)]


def _method_parameters(listed: list[Setting]) -> list[Setting]:
    found: dict[str, Setting] = {}
    for name, method in BUILT_IN.items():
        for keyword, item in method_settings.settings_of(name).items():
            parameter = method.parameter(keyword)
            by_method = "The method chooses" if parameter.default is None else ""
            values = f"{parameter.low} to n" if parameter.per_entry else ""
            found.setdefault(item.name, replace(item, link_values=values, link_default=by_method))
    return [item for name, item in found.items() if name not in {it.name for it in listed}]


def _course_settings() -> list[Setting]:
    """Many are copies of Explore's with another range, so what those say of links is dropped."""
    rows = []
    for item in {item.name: item for item in _starting("l_", Course.settings)}.values():
        lessons = [name for name, lesson in LESSONS.items() if item in lesson.settings]
        if lessons:
            where = f"In {code_list(lessons)}."
            item = replace(item, link_help=where, link_values="", link_default="")
        rows.append(item)
    return rows


def _row(setting: Setting) -> list[str]:
    label = f"**{escaped(setting.label)}.** " if setting.label else ""
    return [
        f"`{setting.name}`",
        label + escaped(description(setting)),
        setting.link_values or _values(setting),
        setting.link_default or _default(setting),
    ]


def _values(setting: Setting) -> str:
    if isinstance(setting, Integer | Real):
        if setting.high >= _UNLIMITED and setting.low >= 0 and float(setting.low).is_integer():
            return f"From {_number(setting.low)}"
        return f"{_number(setting.low)} to {_number(setting.high)}"
    if isinstance(setting, Choice | Choices):
        several = isinstance(setting, Choices)
        if setting.options is explore.METHOD_LABELS:
            return "Methods' names, with commas" if several else "A method's name"
        return code_list(setting.options) + (", with commas" if several else "")
    return "`0`, `1`" if isinstance(setting, Flag) else "Text"


def _default(setting: Setting) -> str:
    if isinstance(setting, Integer | Real):
        return _number(setting.default)
    values = setting.default if isinstance(setting.default, tuple) else [setting.default]
    return code_list(text for text in map(encode, values) if text) or "None"


def _number(value: float) -> str:
    text = str(value) if isinstance(value, int) else f"{value:.3g}"
    return re.sub(r"e\+?(-?)0?", r"e\1", text)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
