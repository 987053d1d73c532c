"""The course as one live scene: whichever lesson is open, its prediction, and the way on."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from dashboard import glossary
from dashboard.glossary import with_term_buttons
from dashboard.kit import html
from dashboard.kit.html import Markup, bold, join, tag
from dashboard.kit.live import STALE, DrawContext, Frame, Scene, Screen, Values
from dashboard.kit.live.controls import button
from dashboard.kit.live.scene import SlotContent
from dashboard.kit.settings import Flag
from dashboard.problem import parameters as explore
from dashboard.views.learn.lesson import GUESS, SEED, Lesson, table_of
from dashboard.views.learn.lesson_runs import MOMENT
from dashboard.views.learn.navigation import back_and_next, glossary_entries, lesson_tabs
from dashboard.views.learn.syllabus import (
    GLOSSARY,
    LESSON,
    LESSONS,
    PATH,
    lessons_after,
    open_lesson,
)
from sortedl1.runtime.threads import serial_blas
from sortedl1.teaching.examples import SEEDS

_HERE = Path(__file__).parent
CSS = glossary.CSS + (_HERE / "course.css").read_text(encoding="utf-8")
FIGURES = ("first", "second", "third", "fourth")
_LESSON_SLOTS = ("text", "prediction", "controls", "scores", "note", *FIGURES)
_SOLVING = Markup('<p class="empty">Solving…</p>')


@dataclass
class _LastDrawn:
    """What one browser tab was last sent. `outcome` follows the lesson and seeds that it is for."""

    lesson: str | None = None
    outcome: tuple[object, tuple[int, str]] | None = None


class _CanWait(Exception):
    """The trials of a chart that is covered until Check need not hold up the page."""


class Course(Scene):
    layout = html.read(_HERE / "course.html") + glossary.popovers()
    all_screens_label = "the whole course"
    transient = (GUESS.name, MOMENT.name)
    settings = (
        *(LESSON, PATH, GUESS, MOMENT, SEED, explore.SEED),
        *(item for lesson in LESSONS.values() for item in lesson.settings),
    )

    def draw(self, values: Values, context: DrawContext) -> Frame:
        name = open_lesson(values)
        frame: Frame = {
            "steps": lesson_tabs(name),
            "onward": back_and_next(name, bool(values.get(PATH.name))),
            "glossary": None,
        }
        if name == GLOSSARY:
            return frame | dict.fromkeys(_LESSON_SLOTS) | {"glossary": glossary_entries()}

        def show_what_is_ready() -> None:
            drawing = next(slot for slot in FIGURES if slot not in frame)
            if drawing in LESSONS[name].prediction.hides:
                frame["scores"] = _scores(lesson)
                if context.is_first_frame:
                    raise _CanWait
            if context.show:
                # Another lesson's charts would mislead, even dimmed.
                waiting = (
                    STALE if context.memory.get_or_create(_LastDrawn).lesson == name else _SOLVING
                )
                context.show(_placeholders(lesson, waiting) | frame)

        with serial_blas():
            lesson = LESSONS[name](values, context.check, show_what_is_ready)
            frame |= {"text": _text(lesson), "controls": _controls(name, lesson)}
            frame |= {"note": with_term_buttons(lesson.note())}
            frame["prediction"] = _prediction(name, values, context)
            try:
                for slot, figure in zip(FIGURES, lesson.figures(), strict=False):
                    frame[slot] = figure
            except _CanWait:
                return _placeholders(lesson, _SOLVING) | frame
            frame["scores"] = _scores(lesson)
        context.memory.get_or_create(_LastDrawn).lesson = name
        return dict.fromkeys(FIGURES) | frame

    def idle(self, values: Values, context: DrawContext) -> bool:
        """Run the trials that the prediction and the next lesson will need."""
        name = open_lesson(values)
        if name == GLOSSARY:
            return False
        with serial_blas():
            for coming in [name, *lessons_after(name, bool(values.get(PATH.name)))[:1]]:
                for call in LESSONS[coming](values).tables().values():
                    if "seeds" in call.keywords:
                        table_of(call, context.check)
        return False

    def screens(self, values: Values, whole: bool) -> Sequence[Screen]:
        return [
            _screen(name, whole) for name in (LESSON.options if whole else [open_lesson(values)])
        ]

    def dragged(self, handle: str, x: float, y: float, values: Values) -> Mapping[str, object]:
        lesson = LESSONS.get(open_lesson(values))
        return {} if lesson is None else lesson(values).dragged(x, y)


def _screen(name: str, in_course: bool) -> Screen:
    path = {PATH.name: "onward"} if in_course else {}
    if name == GLOSSARY:
        return Screen("Glossary", {LESSON.name: name}, independent=path)
    lesson = LESSONS[name]
    return Screen(
        lesson.title,
        {LESSON.name: name},
        sliders={item.name: 1 for item in lesson.settings},
        required=lesson.prediction.test,
        choices=[item.name for item in lesson.settings if isinstance(item, Flag)],
        timeline=MOMENT.name,
        independent={GUESS.name: "prediction", **path},
    )


def _placeholders(lesson: Lesson, waiting: SlotContent) -> Frame:
    """Each chart holds its place, so that Check can scroll to one that is not ready."""
    frame: Frame = dict.fromkeys(("scores", *FIGURES), waiting)
    return frame if lesson.arrangement == "four" else frame | {"fourth": None}


def _scores(lesson: Lesson) -> str:
    return lesson.lesson_runs.scores(lesson.names, lesson.exact)


def _text(lesson: Lesson) -> str:
    paragraphs = join(tag("p", with_term_buttons(part)) for part in lesson.text)
    return tag("h1", lesson.title, data_arrangement=lesson.arrangement) + paragraphs


def _controls(name: str, lesson: Lesson) -> str:
    after: dict[str, object] = {SEED.name: (lesson.seed + 1) % SEEDS}
    if lesson.values.get(LESSON.name) is None:  # a seed alone would be taken for a released link
        after[LESSON.name] = name
    again = button(
        "New draw", after, "Try another signal, with other random sums.", data_control="seed"
    )
    return lesson.controls() + again


def _prediction(name: str, values: Values, context: DrawContext) -> str:
    """Every state has the same elements, so that the keyboard's focus survives.

    The style sheet covers the slots in `data-hides`. So a guess changes this slot alone, and a
    saved page needs no second set of charts.
    """
    prediction, guess = LESSONS[name].prediction, values[GUESS.name] or ""
    guesses = [f"{name}.{number}" for number in range(len(prediction.options))]
    chosen = guess.removesuffix(".checked")
    checked = chosen in guesses and chosen != guess
    options = join(
        button(label, {GUESS.name: value}, pressed=value == chosen)
        for label, value in zip(prediction.options, guesses, strict=True)
    )
    answer = ""
    check_help = "Try what the question asks, and explain what happens."
    test = {**prediction.test, GUESS.name: f"{chosen}.checked"}
    action = button(
        "Check",
        test,
        check_help,
        disabled=chosen not in guesses,
        class_="check",
        data_scroll_to=(*prediction.hides, prediction.about)[0],
    )
    if checked:
        right, reason = _outcome(name, values, context)
        mark = Markup('<b class="won">✓ Right:</b>')
        if guesses[right] != chosen:
            chosen_label = prediction.options[guesses.index(chosen)]
            mark = bold(f"✗ You chose “{chosen_label}”.", class_="lost") + " In fact:"
        answer = join([mark, bold(f"{prediction.options[right]}."), with_term_buttons(reason)], " ")
        before = dict.fromkeys([*prediction.test, GUESS.name])
        action = button("↺", before, "Predict again.", aria_label="Predict again", class_="again")
    return (
        tag(
            "p",
            bold("Predict."),
            " ",
            with_term_buttons(prediction.question),
            data_hides=None if checked else " ".join(prediction.hides),
        )
        + tag(
            "div",
            options,
            class_="options",
            role="group",
            aria_label="Your prediction",
            hidden=checked,
        )
        + tag("p", answer, role="status")
        + action
    )


def _outcome(name: str, values: Values, context: DrawContext) -> tuple[int, str]:
    """It depends on the draw alone, so a drag need not work it out again."""
    draw = {item.name: values[item.name] for item in (SEED, explore.SEED)}
    last_drawn = context.memory.get_or_create(_LastDrawn)
    if last_drawn.outcome is None or last_drawn.outcome[0] != (name, draw):
        lesson = LESSONS[name]
        found = lesson({**draw, **lesson.prediction.test}, context.check).outcome()
        last_drawn.outcome = (name, draw), found
    return last_drawn.outcome[1]
