"""The stage's controls, as HTML. `browser/controls.js` gives the attributes their behaviour."""

import json
import math
from collections.abc import Mapping
from typing import Any

from dashboard.kit.address import encode
from dashboard.kit.html import Markup, bold, tag
from dashboard.kit.settings import Integer, Real, Setting

_SPEEDS = (0.25, 0.5, 1, 2, 4)
_SPEED_MENU = tag(
    "select",
    *(tag("option", f"{speed:g}×", value=speed, selected=speed == 1) for speed in _SPEEDS),
    data_speed=True,
    aria_label="Speed",
)
_PLAY_OR_PAUSE = Markup(
    '<span class="when-still">▶ Play</span><span class="when-playing">❚❚ Pause</span>'
)


def changes_json(changes: Mapping[str, object]) -> str:
    """Return the value of `data-set`, with which a press on an element changes some settings."""
    return json.dumps({k: None if v is None else encode(v) for k, v in changes.items()})


def button(
    label: str,
    changes: Mapping[str, object],
    help: str = "",
    *,
    pressed: bool | None = None,
    **more: object,
) -> Markup:
    """A button that changes some settings; None returns one to its default."""
    state = None if pressed is None else str(pressed).lower()
    return tag(
        "button",
        label,
        type="button",
        data_set=changes_json(changes),
        title=help or None,
        aria_pressed=state,
        **more,
    )


def buttons(
    setting: Setting[Any], options: Mapping[Any, str], value: object, *, labelled: bool = False
) -> Markup:
    """A row of joined buttons, of which the one for `value` is pressed."""
    row = [
        button(label, {setting.name: option}, pressed=option == value)
        for option, label in options.items()
    ]
    if labelled:
        row.insert(0, bold(setting.label, title=setting.help))
    return tag(
        "div",
        *row,
        class_="choices",
        role="group",
        aria_label=setting.label,
        data_control=setting.name,
    )


def slider(
    setting: Integer | Real,
    value: float,
    *,
    span: tuple[float, float] | None = None,
    log: bool = False,
    automatic: tuple[str, str, bool] | None = None,
    typed: bool = True,
    under: str = "",
    note: str = "",
    also: Mapping[str, object] | None = None,
) -> Markup:
    """A slider over `span`, with a box for typing any value that the setting allows.

    `automatic` is the label, help and state of a button that leaves the setting without a value.
    Without `typed` the box is empty. `under` goes beneath the track, and `note` beneath that.
    Moving the slider `also` changes these other settings.
    """
    name, label = setting.name, setting.label
    low, high = span or (setting.low, setting.high)
    low, high = max(min(low, value), setting.low), min(max(high, value), setting.high)
    step: float | str = setting.step
    place = value
    if log:
        low, high, place = (round(math.log10(item), 6) for item in (low, high, value))
        step = round((high - low) / 120, 6)
    text = f"{value:.6g}" if isinstance(setting, Real) else str(int(value))
    is_integer = isinstance(setting, Integer)
    common = {"data_also": changes_json(also) if also else None, "data_whole": is_integer}
    limits = {
        "min": encode(setting.low),
        "max": encode(setting.high),
        "step": 1 if is_integer else "any",
    }
    box = tag(
        "input",
        type="number",
        data_for=name,
        value=text if typed else "",
        placeholder="–",
        required=automatic is None,
        aria_label=f"{label}, typed",
        **limits,
        **common,
    )
    track = tag(
        "input",
        type="range",
        name=name,
        min=encode(low),
        max=encode(high),
        step=step,
        value=encode(place),
        data_log=log,
        aria_label=label,
        aria_valuetext=text if typed else "none",
        **common,
    )
    switch = ""
    if automatic:
        switch_label, switch_help, is_on = automatic
        switch = button(
            switch_label,
            {name: value if is_on else None},
            switch_help,
            pressed=is_on,
            class_="auto",
        )
    return tag(
        "div",
        tag("label", label, title=setting.help),
        switch,
        box,
        track,
        tag("div", under, class_="under"),
        tag("div", note, class_="note"),
        class_="slider",
        data_control=name,
    )


def timeline(
    name: str,
    place: int,
    count: int,
    label: str,
    seconds: float,
    *,
    play: bool = False,
    end: int | None = None,
) -> Markup:
    """Play, a scrubber over `count` places, and the speed. At the last place `name` is `end`.

    While it plays, this place is shown for `seconds`. With `play`, it starts by itself.
    """
    single_place = count < 2
    track = tag(
        "input",
        type="range",
        min=0,
        step=1,
        aria_label="Timeline",
        name=name,
        max=max(count - 1, 1),
        value=1 if single_place else place,
        disabled=single_place,
        data_timeline=seconds,
        data_autoplay=play,
        data_end=end,
        aria_valuetext=label,
    )
    play_button = tag(
        "button", _PLAY_OR_PAUSE, type="button", data_play=True, disabled=single_place
    )
    return tag(
        "div",
        play_button,
        track,
        tag("output", label),
        _SPEED_MENU,
        class_="timeline",
        data_control=name,
    )
