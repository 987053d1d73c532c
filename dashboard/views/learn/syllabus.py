"""The lessons in order, by their names in the URL: their parts, and the short path through them."""

from collections.abc import Collection

from dashboard.kit.live import Values
from dashboard.kit.settings import Choice, Flag
from dashboard.views.learn.lesson import GUESS, SEED, Lesson
from dashboard.views.learn.lessons.choosing import Choosing
from dashboard.views.learn.lessons.ecg import Ecg
from dashboard.views.learn.lessons.ist import Ist
from dashboard.views.learn.lessons.ist_step import IstStep
from dashboard.views.learn.lessons.landscape import WhereL1Fails
from dashboard.views.learn.lessons.large_k import LargeK
from dashboard.views.learn.lessons.measure import Measure
from dashboard.views.learn.lessons.noise import Noise
from dashboard.views.learn.lessons.rank_or_value import RankOrValue
from dashboard.views.learn.lessons.recap import Recap
from dashboard.views.learn.lessons.reweight import Reweight
from dashboard.views.learn.lessons.signs import Signs
from dashboard.views.learn.lessons.sparse import Sparse
from dashboard.views.learn.lessons.weights import Weights
from dashboard.views.learn.lessons.why import Why
from dashboard.views.learn.lessons.why_l1 import WhyL1

PARTS: dict[str, dict[str, type[Lesson]]] = {
    "Measure less": {"why": Why, "measure": Measure, "sparse": Sparse, "l1": WhyL1},
    "Sort the entries": {
        "landscape": WhereL1Fails,
        "reweight": Reweight,
        "large-k": LargeK,
        "weights": Weights,
    },
    "Look closer": {"rank": RankOrValue, "signs": Signs, "ist": Ist, "step": IstStep},
    "Use real signals": {"noise": Noise, "ecg": Ecg, "choosing": Choosing, "recap": Recap},
}
LESSONS = {name: lesson for part in PARTS.values() for name, lesson in part.items()}
# About three minutes each. None of them relies on a lesson that is left out.
SHORT_PATH = ("why", "measure", "sparse", "l1", "reweight", "ecg", "recap")
GLOSSARY = "glossary"
LESSON = Choice(
    "l_lesson",
    "why",
    "Lesson",
    "Which lesson is open.",
    {name: lesson.tab for name, lesson in LESSONS.items()} | {GLOSSARY: "Glossary"},
)
PATH = Flag("l_path", False, "20-minute path", "Next and Back skip to the lessons with a dot.")
_RELEASED = [kind for kind in LESSONS.values() if kind not in (Why, Noise, Choosing, Recap)]


def lessons_before(name: str, on_path: bool) -> list[str]:
    """The earlier lessons, or with `on_path` those of them that are on the short path."""
    order = list(LESSON.options)
    return [other for other in order[: order.index(name)] if other in _route(on_path)]


def lessons_after(name: str, on_path: bool) -> list[str]:
    """As `lessons_before`, for the later ones."""
    order = list(LESSON.options)
    return [other for other in order[order.index(name) + 1 :] if other in _route(on_path)]


def _route(on_path: bool) -> Collection[str]:
    return SHORT_PATH if on_path else LESSONS


def open_lesson(values: Values) -> str:
    """Return its name.

    A release's link names no lesson if it was copied from the first, which was "l1" in one release
    and "measure" in the next. It has their settings, or those of lessons that were visited before.
    """
    if name := values.get(LESSON.name):
        return str(name)
    given = {name for name, value in values.items() if value is not None}
    if given & {item.name for item in WhyL1.settings}:
        return "l1"
    released = {SEED.name, *(item.name for kind in _RELEASED for item in kind.settings)}
    if given & released or (values.get(GUESS.name) or "").startswith("measure."):
        return "measure"
    return LESSON.default
