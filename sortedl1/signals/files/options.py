"""The options that correct what a reader understood."""

import codecs
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any

from sortedl1._utils.checks import positive_number, whole_number
from sortedl1.signals.recording import SignalError

SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " ", "none": ""}
DECIMALS = {"point": ".", "comma": ","}
SEPARATOR_NAMES = {mark: name for name, mark in SEPARATORS.items()}
DECIMAL_NAMES = {mark: name for name, mark in DECIMALS.items()}
SECONDS_PER_UNIT = {
    "s": 1.0,
    "ms": 1e-3,
    "us": 1e-6,
    "ns": 1e-9,
    "min": 60.0,
    "h": 3600.0,
    "d": 86400.0,
}
OPTION_CHOICES: dict[str, tuple[str, ...]] = {
    "separator": tuple(SEPARATORS),
    "decimal": tuple(DECIMALS),
    "time_unit": tuple(SECONDS_PER_UNIT),
    "blank_rows": ("gap", "skip"),
    "channels_in": ("columns", "rows"),
}
_SPELLINGS = {
    "separator": SEPARATOR_NAMES | {"\\t": "tab"},
    "decimal": DECIMAL_NAMES,
    "time_unit": {"µs": "us", "μs": "us"},
}


class AmbiguousFileError(SignalError):
    """A file can be read in several ways; giving `option` one of `choices` settles it."""

    def __init__(self, message: str, option: str = "", choices: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.option = option
        self.choices = tuple(choices)


def ambiguity_error(cause: str, option: str, choices: Sequence[str] = ()) -> AmbiguousFileError:
    """Return the error for `cause`, ending in the remedy."""
    choices = choices or OPTION_CHOICES[option]
    listed = " or ".join(repr(choice) for choice in choices[:8])
    more = " or another" if len(choices) > 8 else ""
    return AmbiguousFileError(f"{cause} Set {option} to {listed}{more}.", option, choices)


@dataclass(frozen=True)
class ReadOptions:
    """The keywords of `open_recording`, checked. None lets the reader detect the value."""

    fs: float | None = None
    units: str | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    first_line: int | None = None
    last_line: int | None = None
    time_column: int | str | None = None
    time_unit: str | None = None
    blank_rows: str | None = None
    channels_in: str | None = None
    sheet: str | None = None
    member: str | None = None

    @classmethod
    def from_arguments(cls, arguments: Mapping[str, Any]) -> "ReadOptions":
        """Validate the options among a function's arguments, and give each its one spelling.

        `unknown` holds the keywords that the function does not name.
        """
        check_option_names(arguments.get("unknown", ()))
        given = {item.name: arguments.get(item.name) for item in fields(cls)}
        options = cls(
            **{k: _validated(k, value) for k, value in given.items() if value is not None}
        )
        if options.last_line and options.last_line < (options.first_line or 1):
            raise SignalError("last_line must not come before first_line.")
        return options

    def allow_only(self, kind: str, *names: str) -> None:
        """Refuse an option that would have no effect on a file of this kind."""
        for name, value in vars(self).items():
            if value is not None and name not in (*names, "member"):
                raise SignalError(f"The option {name} does not apply to {kind}; leave it out.")


def check_option_names(names: Iterable[str]) -> None:
    """Refuse a keyword that is no option of the readers."""
    known = [item.name for item in fields(ReadOptions)]
    if unknown := [name for name in names if name not in known]:
        raise SignalError(f"There is no option {unknown[0]!r}. The options: {', '.join(known)}.")


def spell_options(message: str, spelling: Callable[[str], str]) -> str:
    """Replace each option's name in a message by `spelling(name)`: its flag, or its label."""
    names = [item.name for item in fields(ReadOptions)]
    every, compound = "|".join(names), "|".join(name for name in names if "_" in name)
    pattern = rf"(?:(?<=[Ss]et )|(?<=option ))(?:{every})\b|\b(?:{compound})\b"
    return re.sub(pattern, lambda found: spelling(found[0]), message)


def _validated(name: str, value: Any) -> Any:
    if name == "first_line" and isinstance(value, str) and re.fullmatch("[0-9]{1,9}", value):
        value = int(value)  # The choices of an AmbiguousFileError are text.
    if name == "fs":
        return positive_number(value, name)
    if name in ("first_line", "last_line"):
        return whole_number(value, name, 1)
    if name == "time_column" and not isinstance(value, str):
        return whole_number(value, name, 1)
    if not isinstance(value, str):
        raise SignalError(f"{name} must be text, not {value!r}.")
    if name == "time_column" and value.lower() == "none":
        return "none"
    if name in OPTION_CHOICES:
        value = _SPELLINGS.get(name, {}).get(value, value.lower())
        if value not in OPTION_CHOICES[name]:
            raise SignalError(
                f"{name} must be one of {', '.join(OPTION_CHOICES[name])}, not {value!r}."
            )
    if name == "encoding":
        try:
            "".encode(value)
            return codecs.lookup(value).name
        except (LookupError, ValueError) as error:
            raise SignalError(
                f"There is no text encoding {value!r}; try utf-8, utf-16 or cp1252."
            ) from error
    return value
