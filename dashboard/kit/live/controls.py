"""The stage's controls, as HTML. `browser/stage.js` gives the attributes here their behaviour."""

import json
import math
from collections.abc import Mapping
from functools import lru_cache
from html import escape
from typing import Any

from dashboard.kit.address import encode
from dashboard.kit.settings import Integer, Real, Setting

_SPEEDS = (0.25, 0.5, 1, 2, 4)


def attributes(**given: object) -> str:
    """Write attributes, escaped; `data_for` becomes `data-for`, and None or False is left out."""
    return "".join(
        [
            _attribute(name, "" if value is True else str(value))
            for name, value in given.items()
            if value is not None and value is not False
        ]
    )


@lru_cache(maxsize=4096)
def _attribute(name: str, text: str) -> str:
    return f' {name.rstrip("_").replace("_", "-")}="{escape(text)}"'


def sets(changes: Mapping[str, object]) -> str:
    """Return the value of `data-set`, with which a press on an element changes some settings."""
    return json.dumps({k: None if v is None else encode(v) for k, v in changes.items()})


def button(
    label: str,
    changes: Mapping[str, object],
    help: str = "",
    *,
    pressed: bool | None = None,
    **more: object,
) -> str:
    """A button that changes some settings; None returns one to its default."""
    state = None if pressed is None else str(pressed).lower()
    about = attributes(data_set=sets(changes), title=help or None, aria_pressed=state, **more)
    return f'<button type="button"{about}>{escape(label)}</button>'


def buttons(
    setting: Setting[Any], options: Mapping[Any, str], value: object, *, labelled: bool = False
) -> str:
    """A row of joined buttons, of which the one for `value` is pressed."""
    row = "".join(
        button(label, {setting.name: option}, pressed=option == value)
        for option, label in options.items()
    )
    if labelled:
        row = f"<b{attributes(title=setting.help)}>{escape(setting.label)}</b>{row}"
    about = attributes(aria_label=setting.label, data_control=setting.name)
    return f'<div class="choices" role="group"{about}>{row}</div>'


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
) -> str:
    """A slider over `span`, with a box for typing any value that the setting allows.

    `automatic` is the label, help and state of a button that leaves the setting without a value.
    Without `typed` the box is empty. `under` is HTML beneath the track, and `note` is plain text.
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
    whole = isinstance(setting, Integer)
    common = attributes(data_also=sets(also) if also else None, data_whole=whole)
    limits = {
        "min": encode(setting.low),
        "max": encode(setting.high),
        "step": 1 if whole else "any",
    }
    box = attributes(
        data_for=name,
        value=text if typed else "",
        placeholder="–",
        required=automatic is None,
        aria_label=f"{label}, typed",
        **limits,
    )
    track = attributes(
        name=name,
        min=encode(low),
        max=encode(high),
        step=step,
        value=encode(place),
        data_log=log,
        aria_label=label,
        aria_valuetext=text if typed else "none",
    )
    switch = ""
    if automatic:
        word, why, is_on = automatic
        switch = button(word, {name: value if is_on else None}, why, pressed=is_on, class_="auto")
    return (
        f'<div class="slider"{attributes(data_control=name)}>'
        f"<label{attributes(title=setting.help)}>{escape(label)}</label>{switch}"
        f'<input type="number"{box}{common}><input type="range"{track}{common}>'
        f'<div class="under">{under}</div><div class="note">{escape(note)}</div></div>'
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
) -> str:
    """Play, a scrubber over `count` places, and the speed. At the last place `name` is `end`.

    While it plays, this place is shown for `seconds`. With `play`, it starts by itself.
    """
    speeds = "".join(
        f'<option value="{speed}"{" selected" * (speed == 1)}>{speed:g}×</option>'
        for speed in _SPEEDS
    )
    still = count < 2
    track = attributes(
        name=name,
        max=max(count - 1, 1),
        value=1 if still else place,
        disabled=still,
        data_timeline=seconds,
        data_autoplay=play,
        data_end=end,
        aria_valuetext=label,
    )
    return (
        f'<div class="timeline"{attributes(data_control=name)}>'
        f'<button type="button" data-play{" disabled" * still}>'
        '<span class="when-still">▶ Play</span><span class="when-playing">❚❚ Pause</span></button>'
        f'<input type="range" min="0" step="1" aria-label="Timeline"{track}>'
        f'<output>{escape(label)}</output><select data-speed aria-label="Speed">{speeds}</select>'
        "</div>"
    )
