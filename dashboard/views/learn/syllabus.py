"""The lessons in order, by their names in the URL."""

from dashboard.kit.live import Values
from dashboard.kit.settings import Choice
from dashboard.views.learn.lesson import Lesson, S
from dashboard.views.learn.lessons.ecg import Ecg
from dashboard.views.learn.lessons.ist import Ist
from dashboard.views.learn.lessons.ist_step import IstStep
from dashboard.views.learn.lessons.landscape import WhereL1Fails
from dashboard.views.learn.lessons.large_k import LargeK
from dashboard.views.learn.lessons.measure import Measure
from dashboard.views.learn.lessons.rank_or_value import RankOrValue
from dashboard.views.learn.lessons.reweight import Reweight
from dashboard.views.learn.lessons.signs import Signs
from dashboard.views.learn.lessons.sparse import Sparse
from dashboard.views.learn.lessons.weights import Weights
from dashboard.views.learn.lessons.why_l1 import TILT, WhyL1

LESSONS: dict[str, type[Lesson]] = {
    "measure": Measure,
    "sparse": Sparse,
    "l1": WhyL1,
    "landscape": WhereL1Fails,
    "reweight": Reweight,
    "large-k": LargeK,
    "weights": Weights,
    "rank": RankOrValue,
    "signs": Signs,
    "ist": Ist,
    "step": IstStep,
    "ecg": Ecg,
}
GLOSSARY = "glossary"
LESSON = Choice(
    "l_lesson",
    "measure",
    "Lesson",
    "Which lesson is open.",
    {name: lesson.tab for name, lesson in LESSONS.items()} | {GLOSSARY: "Glossary"},
)


def open_lesson(values: Values) -> str:
    """Return its name. Released links to "l1" may give that lesson's settings without naming it."""
    released = any(values.get(item.name) is not None for item in (S, TILT))
    return values.get(LESSON.name) or ("l1" if released else LESSON.default)
