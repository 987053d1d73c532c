"""The ways from one lesson to another: the parts, Back and Next, and the glossary."""

from typing import Any

from dashboard import glossary
from dashboard.kit.html import Markup, join, tag
from dashboard.kit.live.controls import button
from dashboard.views.learn.lesson_runs import MOMENT
from dashboard.views.learn.syllabus import (
    GLOSSARY,
    LESSON,
    LESSONS,
    PARTS,
    PATH,
    SHORT_PATH,
    lessons_after,
    lessons_before,
)

_NUMBERS = {name: number for number, name in enumerate(LESSON.options, 1)}
OWN_SIGNAL = "own-signal"  # the page's hidden link to Explore
# A saved page leaves it out, as it can take no other signal.
_OWN_SIGNAL_BUTTON = tag(
    "button",
    "Try your own signal →",
    type="button",
    class_="next",
    data_open_page=OWN_SIGNAL,
    data_about="signal",
    data_control="signal",
)


def _lesson_button(label: str, name: str, help: str = "", **more: Any) -> Markup:
    changes = {LESSON.name: name, MOMENT.name: None}
    return button(label, changes, help, data_new_screen=True, **more)


def lesson_tabs(open_name: str) -> Markup:
    """Each part's name over its lessons. The style sheet says where there is room for theirs."""

    def tab(name: str) -> Markup:
        number, label = _NUMBERS[name], LESSON.options[name]
        return _lesson_button(
            join([str(number), tag("span", f". {label}")]),
            name,
            LESSONS[name].title,
            pressed=name == open_name,
            aria_label=f"{number}. {label}",
            data_number=number,
            data_on_path=name in SHORT_PATH,
        )

    parts = join(
        tag("div", tag("p", title), *map(tab, names), class_="part", role="group", aria_label=title)
        for title, names in PARTS.items()
    )
    key = tag("p", f"marks the {PATH.label}")
    to_glossary = _lesson_button("Glossary", GLOSSARY, pressed=open_name == GLOSSARY)
    return parts + tag("div", key, to_glossary, class_="path-key")


def back_and_next(name: str, on_path: bool) -> Markup:
    """Back and Next keep to the short path if it is on, and rejoin it from any other lesson."""
    before, after = lessons_before(name, on_path), lessons_after(name, on_path)
    back = _lesson_button("← Back", before[-1] if before else name, disabled=not before)
    changes = {PATH.name: None if on_path else True}
    switch = button(PATH.label, changes, PATH.help, pressed=on_path, data_path=True)
    if name == GLOSSARY:
        return back + switch + _lesson_button("Start again", before[0], class_="next")
    if not after:
        return back + switch + _OWN_SIGNAL_BUTTON
    label = f"Next: {LESSON.options[after[0]]} →"
    return back + switch + _lesson_button(label, after[0], class_="next")


def glossary_entries() -> Markup:
    """Every term, with the way to the lesson that teaches it."""

    def taught_in(name: str | None) -> str:
        return _lesson_button(f"Lesson {_NUMBERS[name]}", name, class_="term") if name else ""

    entries = join(
        tag("div", tag("dt", name), tag("dd", term.meaning, " ", taught_in(term.lesson)))
        for name, term in sorted(glossary.TERMS.items(), key=_alphabetical)
    )
    return tag("h1", "Glossary") + tag("dl", entries)


def _alphabetical(entry: tuple[str, object]) -> str:
    return entry[0].replace("ℓ", "l").lower()
