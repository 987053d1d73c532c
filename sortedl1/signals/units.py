"""Voltage units, as files spell them, and their size in millivolts."""

import re
import unicodedata

_MILLIVOLTS = {"V": 1e3, "mV": 1.0, "uV": 1e-3, "nV": 1e-6}
# The SI prefixes as words, in lower case.
PREFIXES = {
    "mega": "m[eé]ga|мега|兆|メガ|메가",
    "kilo": "kilo|quilo|chilo|к[иі]ло|千|キロ|킬로",
    "milli": "mill?i|м[иі]лл?[иі]|毫|ミリ|밀리",
    "micro": "mi[ck]ro|м[иі]кро|微|マイクロ|마이크로",
    "nano": "nano|нано|纳|ナノ|나노",
}
_VOLT = r"v|[vw]olt(?:s|i|ios?|y|ów|tia?|ů)?|в|вольт[аыи]?|伏特?|ボルト|볼트"
# Of the prefixes only µ is not ASCII, so only it can be garbled by a wrong encoding.
_GARBLED_MICRO = r"[?\ufffd]{1,2}|âμ|î1⁄4"
_SPELLINGS = {
    unit: re.compile(rf"(?:{prefix})[ _-]?(?:{_VOLT})")
    for unit, prefix in (
        ("V", ""),
        ("mV", f"m|м|{PREFIXES['milli']}"),
        ("uV", f"[uμ]|мк|{PREFIXES['micro']}|{_GARBLED_MICRO}"),
        ("nV", f"n|н|{PREFIXES['nano']}"),
    )
}


def voltage_unit(text: str) -> str | None:
    """Return V, mV, uV or nV, whichever `text` spells.

    Case is ignored: "MV" in a file in capitals means millivolts, never megavolts.
    """
    # NFKC folds the micro sign into the Greek letter, and "㎷" into "mV".
    spelling = unicodedata.normalize("NFKC", text).casefold().strip(" \t\r\n'\"()[]")
    return next((unit for unit, known in _SPELLINGS.items() if known.fullmatch(spelling)), None)


def millivolts_per(unit: str) -> float | None:
    """Return the millivolts in one `unit`, or None if it is not a voltage."""
    return _MILLIVOLTS.get(voltage_unit(unit) or "")


def standard_units(unit: str) -> tuple[float, str]:
    """Return the factor for samples in `unit`, and their unit afterwards: mV, or unchanged."""
    factor = millivolts_per(unit)
    return (1.0, unit.strip()) if factor is None else (factor, "mV")
