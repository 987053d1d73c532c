"""Voltage units, as files spell them, and their size in millivolts."""

import re
import unicodedata

_PREFIXES = {
    "": 1e3,
    "m": 1.0,
    "milli": 1.0,
    "u": 1e-3,
    "μ": 1e-3,
    "micro": 1e-3,
    "mikro": 1e-3,
    "n": 1e-6,
    "nano": 1e-6,
}
_VOLTAGE = re.compile(rf"({'|'.join(_PREFIXES)})[ -]?(?:v|volts?)")


def millivolts_per(unit: str) -> float | None:
    """Return the millivolts in one `unit`, or None if it is not a voltage.

    Case is ignored: "MV" in a file in capitals means millivolts, never megavolts.
    """
    # NFKC folds the micro sign into the Greek letter, and "㎷" into "mV".
    spelling = unicodedata.normalize("NFKC", unit).casefold().strip(" \t\r\n'\"()[]")
    match = _VOLTAGE.fullmatch(spelling)
    return _PREFIXES[match[1]] if match else None


def standard_units(unit: str) -> tuple[float, str]:
    """Return the factor for samples in `unit`, and their unit afterwards: mV, or unchanged."""
    factor = millivolts_per(unit)
    return (1.0, unit.strip()) if factor is None else (factor, "mV")
