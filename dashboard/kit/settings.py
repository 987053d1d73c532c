"""Settings that live in the URL, each with the controls that can change it.

    SIZE = Integer("size", 64, "Size", "One line of help.", low=1, high=512)

    size = SIZE.slider()    # draws the control and returns the value
    size = SIZE.get()       # the same value on any page, with no control

The name is the URL parameter and the widget's key. Released links must keep working, so names,
option values and defaults are permanent. To give one control another default, range, label or
list of options, use `SIZE.but(high=n).slider()`. Other keyword arguments go to Streamlit.
"""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from functools import partial
from typing import Any, Generic, Self, TypeVar

import streamlit as st

from dashboard.kit import address, page_info, widget_values
from sortedl1.errors import InputError

# All pages share one set of names, so a page's own begin with its prefix, as in `t_size`.
PAGE_PREFIX = re.compile(r"^[a-z]{1,2}_")

Value = TypeVar("Value")
Number = TypeVar("Number", int, float)


@dataclass(frozen=True)
class Setting(Generic[Value]):
    """One URL parameter. A subclass says how its text is read.

    The manual's page of links is made from these records. There, `link_help` follows `help`, and
    `link_values` and `link_default` replace a range or a default that depends on the problem.
    """

    name: str
    default: Value
    label: str
    help: str
    _: KW_ONLY
    link_help: str = ""
    link_values: str = ""
    link_default: str = ""

    def parse(self, text: str) -> Value:
        """Read the URL's text, or raise an InputError that says what it should be."""
        raise NotImplementedError

    def given(self) -> Value | None:
        """Return the given value or None; an unreadable one is dropped, with a notice."""
        text = address.values().get(self.name)
        page_info.current().settings.setdefault(self.name, "")
        if text is None:
            return None
        try:
            value = self.parse(text)
        except InputError as error:
            shown = text if len(text) <= 30 else text[:30] + "…"
            address.notice(f"The link's {self.name}={shown} is not {error}; using the default.")
            self.set(None)
            return None
        self._describe_for_figures(value)
        return value

    def _describe_for_figures(
        self, value: object, options: Mapping[Any, str] | None = None
    ) -> None:
        """Put the value into words, for the foot of a saved figure."""
        options = options or getattr(self, "options", {})
        if isinstance(value, bool):
            description = self.label if value else ""
        elif isinstance(value, list | tuple):
            description = ""  # a legend names the methods
        elif isinstance(value, str) or options:
            description = f"{self.label}: {options.get(value, value)}" if value != "" else ""
        else:
            description = f"{self.label} = {f'{value:.6g}' if isinstance(value, float) else value}"
        page_info.current().settings[self.name] = description

    def get(self) -> Value:
        """Return the value."""
        value = self.given()
        return self.default if value is None else value

    def set(self, value: Value | None) -> None:
        """Change the value, in a callback or before its control is drawn; None resets it."""
        address.update({self.name: value})

    def but(self, **changes: Any) -> Self:
        """Return the same parameter with some fields changed."""
        return replace(self, **changes)

    def draw_selectbox(self, value: Value, options: Mapping[Value, str], **extra: Any) -> Value:
        """Draw a drop-down list of `options` (value to label) that shows `value`."""
        return self._draw_options(st.selectbox, value, options, extra)

    def _draw_options(
        self,
        widget: Callable[..., Any],
        value: Value,
        options: Mapping[Value, str],
        extra: dict[str, Any],
    ) -> Value:
        # The browser holds the label, not the value, and keeps it until the value is assigned.
        key = extra.get("key", self.name)
        if st.session_state.get(f"{key}.label", options[value]) != options[value]:
            st.session_state[key] = value
        st.session_state[f"{key}.label"] = options[value]
        widget(
            options=list(options),
            index=list(options).index(value),
            format_func=options.__getitem__,
            **self._bind(value, extra),
        )
        self._describe_for_figures(value, options)
        return value

    def _bind(self, value: object, extra: dict[str, Any]) -> dict[str, Any]:
        """Make the widget show `value`, and return the arguments that tie it to the URL."""
        key = extra.get("key", self.name)
        widget_values.assign(key, value)
        self._describe_for_figures(value)
        on_change: Callable[[], None] | None = extra.pop("on_change", None)

        def changed() -> None:
            if widget_values.is_outdated(key):
                return
            self.set(st.session_state[key])
            if on_change:
                on_change()

        return {"label": self.label, "help": self.help, "key": key, "on_change": changed, **extra}


@dataclass(frozen=True)
class _Numeric(Setting[Number]):
    low: Number
    high: Number
    step: Number

    def get(self) -> Number:
        """Return the value; a default that `but` has put out of range moves to the nearer end."""
        value: Any = super().get()
        return min(max(value, self.low), self.high)

    def but(self, **changes: Any) -> Self:
        """Return the same parameter with some fields changed.

        A value that a narrower range shuts out moves to that range's nearer end, with a notice.
        """
        other = replace(self, **changes)
        if other.name == self.name and other.low >= self.low and other.high <= self.high:
            value = self.given()
            if value is not None and not other.low <= value <= other.high:
                nearest = min(max(value, other.low), other.high)
                address.notice(f"{self.name} = {value} does not fit here; using {nearest}.")
                self.set(nearest)
        return other

    def slider(self, **extra: Any) -> Number:
        """Draw a slider, unless the range leaves no choice."""
        value = self.get()
        if self.low < self.high:
            st.slider(**self._range_arguments(value), **self._bind(value, extra))
        return value

    def number_input(self, **extra: Any) -> Number:
        """Draw a box with plus and minus buttons."""
        value = self.get()
        st.number_input(**self._range_arguments(value), **self._bind(value, extra))
        return value

    def optional_slider(
        self, checkbox_label: str, checkbox_help: str, **extra: Any
    ) -> Number | None:
        """Draw a slider beside a tick box; return None while the box is ticked.

        Moving the slider clears the box. While it is ticked, the slider rests at the default.
        """
        return self._optional(partial(self.slider, **extra), checkbox_label, checkbox_help)

    def optional_number_input(
        self, checkbox_label: str, checkbox_help: str, **extra: Any
    ) -> Number | None:
        """As `optional_slider`, with a number to type."""
        return self._optional(partial(self.number_input, **extra), checkbox_label, checkbox_help)

    def _optional(
        self, control: Callable[[], Number], checkbox_label: str, checkbox_help: str
    ) -> Number | None:
        is_given, key = self.given() is not None, f"{self.name}.automatic"
        widget_values.assign(key, not is_given)

        def ticked() -> None:
            if not widget_values.is_outdated(key):
                self.set(None if st.session_state[key] else value)

        with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
            value: Number = control()
            st.checkbox(
                checkbox_label,
                not is_given,
                key=key,
                help=checkbox_help,
                on_change=ticked,
            )
        if not is_given:
            page_info.current().settings[self.name] = f"{self.label}: {checkbox_label}"
        return value if is_given else None

    def _range_arguments(self, value: Number) -> dict[str, Any]:
        kind = int if isinstance(self, Integer) else float
        ends = {"min_value": self.low, "max_value": self.high, "value": value, "step": self.step}
        return {name: kind(number) for name, number in ends.items()}


@dataclass(frozen=True)
class Integer(_Numeric[int]):
    """A whole number in [low, high]."""

    step: int = 1

    def parse(self, text: str) -> int:
        digits = text.removeprefix("-")
        if digits.isdecimal() and len(digits) < 20 and self.low <= int(text) <= self.high:
            return int(text)
        raise InputError(f"a whole number from {self.low} to {self.high}")


@dataclass(frozen=True)
class Real(_Numeric[float]):
    """A number in [low, high]; `step` binds the control, not the URL."""

    step: float = 0.01

    def parse(self, text: str) -> float:
        try:
            value = float(text)
        except ValueError:
            value = math.nan
        if self.low <= value <= self.high:
            return value
        raise InputError(f"a number from {self.low:g} to {self.high:g}")


@dataclass(frozen=True)
class Flag(Setting[bool]):
    """On or off, written 1 or 0."""

    def parse(self, text: str) -> bool:
        if text.lower() in ("0", "1", "false", "true"):
            return text.lower() in ("1", "true")
        raise InputError("0 or 1")

    def toggle(self, **extra: Any) -> bool:
        """Draw a switch."""
        value = self.get()
        st.toggle(value=value, **self._bind(value, extra))
        return value


@dataclass(frozen=True)
class Text(Setting[str]):
    """Free text. Escape it (see `dashboard.kit.text`) wherever it is shown."""

    max_chars: int = 300

    def parse(self, text: str) -> str:
        if len(text) <= self.max_chars:
            return text
        raise InputError(f"within {self.max_chars} characters")

    def text_input(self, **extra: Any) -> str:
        """Draw a text box."""
        value = self.get()
        st.text_input(value=value, max_chars=self.max_chars, **self._bind(value, extra))
        return value


def _listed(options: Mapping[str, str]) -> str:
    names = list(options)
    return ", ".join(names[:10]) + (", …" if len(names) > 10 else "")


@dataclass(frozen=True)
class Choice(Setting[str]):
    """One of `options`, which maps the value in the URL to the label on the screen."""

    options: Mapping[str, str]

    def parse(self, text: str) -> str:
        if text in self.options:
            return text
        raise InputError(f"one of {_listed(self.options)}")

    def selectbox(self, **extra: Any) -> str:
        """Draw a drop-down list."""
        return self.draw_selectbox(self.get(), self.options, **extra)

    def radio(self, **extra: Any) -> str:
        """Draw radio buttons."""
        return self._draw_options(st.radio, self.get(), self.options, extra)

    def segmented(self, **extra: Any) -> str:
        """Draw a row of joined buttons."""
        value = self.get()
        st.segmented_control(
            options=list(self.options),
            default=value,
            required=True,
            format_func=self.options.__getitem__,
            **self._bind(value, extra),
        )
        return value

    def tabs(self) -> tuple[str, Any]:
        """Draw tabs; return the open one's value and its container. The others cost nothing."""
        value, names, labels = self.get(), list(self.options), list(self.options.values())
        widget_values.assign(self.name, self.options[value])
        tabs = st.tabs(
            labels,
            default=self.options[value],
            key=self.name,
            on_change=lambda: self.set(names[labels.index(st.session_state[self.name])]),
        )
        return value, tabs[names.index(value)]


@dataclass(frozen=True)
class Choices(Setting[Sequence[str]]):
    """Any of `options`, written with commas between them, and returned in the options' order."""

    options: Mapping[str, str]

    def parse(self, text: str) -> tuple[str, ...]:
        chosen = set(text.split(",")) - {""}
        if chosen <= set(self.options):
            return tuple(name for name in self.options if name in chosen)
        raise InputError(f"a list drawn from {_listed(self.options)}")

    def multiselect(self, **extra: Any) -> Sequence[str]:
        """Draw a drop-down list."""
        value = self.get()
        st.multiselect(
            options=list(self.options),
            default=list(value),
            format_func=self.options.__getitem__,
            **self._bind(list(value), extra),
        )
        return value
