"""Find the sampling rate that a title line states, in words, by its unit, or as an interval."""

import math
import re
from collections.abc import Sequence
from decimal import Decimal

from sortedl1.signals.files import vocabulary
from sortedl1.signals.files.options import SECONDS_PER_UNIT
from sortedl1.signals.files.vocabulary import fold
from sortedl1.signals.units import PREFIXES

_HERTZ = (
    r"hz|hert[zs]\w*|h[eé]rc\w{0,3}|гц|герц\w*|赫[兹茲]?|ヘルツ|헤르츠|χερτζ|هرتز|הרץ|เฮิรตซ์"
    r"|हर्ट्ज़?|sps|sa?/s(?:ec)?|samples?(?:/| per )s(?:ec(?:ond)?)?"
)
_FACTORS = {
    1e3: f"k|к|{PREFIXES['kilo']}",
    1e6: f"m|м|{PREFIXES['mega']}",
    1e9: "g|giga",
    1e-3: "milli",
}
_PREFIX = "|".join(_FACTORS.values())
_UNIT = rf"(?:(?:{_PREFIX})[ -]?)?(?:{_HERTZ})(?![^\W_])"
_PREFIXED = re.compile(rf"(?<![^\W\d_])({_PREFIX})[ -]?(?:{_HERTZ})|(?<=rate)(k)hz|\d ?(k)$")

_VALUE = r"(?P<value>\d+(?:[.,]\d+)?(?:e[-+]?\d+)?)"
_BETWEEN = rf"(?P<between>(?:[\s\W_]|(?<![^\W_])(?:{_UNIT}|(?:in|is|of)\b)){{0,16}}?)"
_TO_UNIT = r"""[\s,;"'(\[]*"""
RATE_KEY = (
    r"sampl\w*[ _-]?(?:rate|freq\w*)(?:_?k?hz)?|samples?[ _]per[ _]sec\w*|\b(?:fs|srate|sfreq)\b"
    r"|(?:mess|abtast|daten)(?:rate|frequenz)|[ée]chantillonnage|muestreo|campionamento|amostragem"
    r"|(?:采样|取樣|採樣)[率频頻速]率?|サンプ\w+|дискретизации"
)
INTERVAL_KEY = (
    r"sampl\w*[ _]?(?:interval|period)|^\W*interval|abtastintervall|delta_x|采样间隔"
    r"|(?P<in_seconds>^\W*(?:x[ _]?)?in[ck]r[eé]mento?|^\W*增量|\btinc)"
)
_RATE = re.compile(rf"(?:{RATE_KEY}){_BETWEEN}{_VALUE}(?P<unit>{_TO_UNIT}{_UNIT}| ?k\b)?")
_BARE_RATES = (
    re.compile(rf"(?<![\d.])(?<!\d,){_VALUE}(?P<unit>{_TO_UNIT}{_UNIT})"),
    re.compile(rf"(?P<unit>[(\[]{_UNIT}[)\]])\W*{_VALUE}\W*$"),
)
_INTERVAL = re.compile(
    rf"(?:{INTERVAL_KEY})(?P<between>(?:[\W_]|[^\W\d_]+\b){{0,16}}?){_VALUE}\W*(?P<unit>\w*)"
)
_PER_SAMPLE = re.compile(rf"(?P<between>){_VALUE}\s*(?P<unit>\w+)(?:/| per )sample")
_SPACED_THOUSANDS = re.compile(r"(?<=\b\d)[ '’](?=\d{3}\b)|(?<=\b\d\d)[ '’](?=000\b)")
_NOT_A_RATE = re.compile(
    r"filt|pass|notch|mains|line|band|cut|netz|stim|range|trig|\b[hl]pf?\b"
    r"|фильтр|[滤濾陷]波|[带帶][宽寬]|フィルタ|필터"
)
_FILLER_WORDS = ("in", "is", "of")
# Sampling rates are products of small primes: 360, 2,048, 44,100.
_SMALL_PRIMES = 2**16 * 3**3 * 5**5 * 7**2


def stated_rate(
    titles: Sequence[tuple[int, str]], decimal: str | None, notes: list[str], time_unit: str = ""
) -> float | None:
    """Return the rate in the title lines, if they state just one; `notes` gains a sentence.

    `time_unit` is that of an interval which states none.
    """
    lines = [(number, _normalise_line(line)) for number, line in reversed(titles)]
    for find in (_named_rates, lambda line, _: _intervals(line, time_unit), _bare_rates):
        rates = {
            rate: number
            for number, line in lines
            for rate in find(line, decimal)
            if isinstance(rate, str) or 1e-6 < rate < 1e12
        }
        sure = {rate: number for rate, number in rates.items() if not isinstance(rate, str)}
        if len(sure) > 1:
            notes.append("The titles state several rates, so none was taken; set fs.")
        elif sure:
            ((rate, number),) = sure.items()
            notes.append(f"Line {number} states a rate of {rate:g} Hz.")
            return rate
        elif rates:
            doubt, number = rates.popitem()
            notes.append(f"The rate on line {number} {doubt}; set fs.")
        else:
            continue
        break
    return None


def _normalise_line(line: str) -> str:
    # Only its case tells mHz from MHz. Right-to-left scripts put marks around a number.
    line = re.sub("[\u200e\u200f\u061c]", "", line.replace("mHz", "millihertz"))
    return _SPACED_THOUSANDS.sub("", fold(vocabulary.join_unit_prefixes(line)))


def _rate(found: re.Match[str], decimal: str | None) -> float | str:
    """Return a rate in Hz, or why it is in doubt."""
    value = found["value"]
    if prefixed := _PREFIXED.search(found[0]):
        prefix = prefixed[prefixed.lastindex or 0]
        factor = next(f for f, words in _FACTORS.items() if re.fullmatch(words, prefix))
        return float(f"{float(value.replace(',', '.')) * factor:.12g}")
    if re.fullmatch(r"[1-9]\d?[.,]\d{3}", value) and value[-4] != decimal:
        if decimal is None:
            return "may have a thousands mark"
        value = value[:-4] + value[-3:]
    rate = float(value.replace(",", "."))
    other_unit = not found["unit"] and re.fullmatch(r" ?[^\W\d]\S*\W*", found.string[found.end() :])
    return "has a unit that is not known" if other_unit and rate < 50 else rate


def _named_rates(line: str, decimal: str | None) -> list[float | str]:
    if _NOT_A_RATE.search(line[:20]) or re.search("bpm|/min", line[:40]):
        return []
    return [_rate(found, decimal) for found in _RATE.finditer(line)]


def _bare_rates(line: str, decimal: str | None) -> list[float | str]:
    """Return rates known only by their unit, whatever the language of the line."""
    if _NOT_A_RATE.search(line):
        return []
    rates = [_rate(found, decimal) for pattern in _BARE_RATES for found in pattern.finditer(line)]
    return [
        rate
        if isinstance(rate, str) or rate >= 100 or rate in (16, 32, 64)
        else "is so low that it may be a filter's or that of the mains"
        for rate in rates
    ]


def _intervals(line: str, time_unit: str) -> list[float | str]:
    found = _INTERVAL.search(line[:200]) or _PER_SAMPLE.search(line)
    if not found:
        return []
    written = found["value"].replace(",", ".")
    words = [word for word in re.findall(r"[^\W_]+", found["between"]) if word not in _FILLER_WORDS]
    if not all(map(vocabulary.time_unit, words)):
        return []
    unit = next(filter(None, map(vocabulary.time_unit, [found["unit"], *words])), None)
    if unit is None and found["unit"]:
        return []
    # Oscilloscopes give their increment in seconds.
    unit = unit or time_unit or ("s" if found.groupdict().get("in_seconds") else None)
    return [rate] if unit and (rate := rate_of_interval(written, unit)) else []


def rate_of_interval(written: str, unit: str) -> float | None:
    """Return the rate that a rounded interval stands for: 2,048 Hz for 0.000488 s."""
    seconds = float(written) * SECONDS_PER_UNIT[unit]
    if not 1e-12 < seconds < 1e6:
        return None
    rate = 1 / seconds
    if abs(round(rate) / rate - 1) < 1e-11:
        return float(round(rate))
    digits = Decimal(written).as_tuple().digits
    if len(Decimal(written).normalize().as_tuple().digits) < 3 or len(digits) > 11 or rate > 1e5:
        return rate
    error = 0.5 / int("".join(map(str, digits)))
    whole = range(math.ceil(rate / (1 + error)), math.floor(rate / (1 - error)) + 1)
    if whole:
        return float(max(whole, key=lambda candidate: math.gcd(candidate, _SMALL_PRIMES)))
    # The last digit may have been cut off, not rounded.
    return float(round(rate)) if abs(round(rate) / rate - 1) < 5 * 10.0 ** -len(digits) else rate
