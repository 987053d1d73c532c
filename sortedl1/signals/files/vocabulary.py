"""The words by which columns, units and title fields are known, in any letter case."""

import re
import unicodedata

from sortedl1.signals.units import PREFIXES, voltage_unit

_SECOND = (
    "[ _-]?(?:secs?|second[eio]?s?|sek|sekund(?:en?|er|y)?|seg|segundos?|сек|секунд[аы]?|秒|초)"
)
_PREFIX = re.compile(r"(?i)(mill?i|mi[ck]ro|nano|centi|deci|kilo)[ _-]?(?=v|se[ckg])(\w)")
_TIME_UNITS = {
    "s": f"s|с|{_SECOND}",
    "ms": f"ms|millis|(?:m|м|{PREFIXES['milli']}){_SECOND}|мс",
    "us": f"[uμ]s|micros|(?:[uμ]|мк|{PREFIXES['micro']}){_SECOND}|мкс",
    "ns": f"ns|nanos|(?:n|{PREFIXES['nano']}){_SECOND}|нс",
    "min": "mins?|minutes?|minuten",
    "h": "h|hrs?|hours?",
    "d": "days?",
}
_OTHER_UNITS = re.compile(
    r"mm ?hg|cm ?h2o|k?pa|bpm|k?hz|%|°[cf]?|deg[cf]?|a\.?u\.?|nu|adu|lsb|counts?|m?g|[mμun]a"
    r"|m/s(?:\^?2)?|(?:deg|rad|°|l)/s|l/min|k?ohms?|ω|n|mm|cm|db|no_units"
)
_UNIT_AT_END = re.compile(
    r"(.+?)(?: in |\s*[/,]\s*|[ _.-]+|(?<=[a-z])(?=[A-Z]|milli|mi[ck]ro|nano)"
    r"|(?<=e[cekm]g|ime)(?=[muµμ][VS])|(?<=[A-Z\d])(?=[muµμn][VS]|[Mm]i|[Nn]ano))"
    r"((?:[muµμ][ _-](?=[Vv]olt|[Ss]ec))?[^\W\d_]+)"
)
_CLOCK_PATTERN = re.compile(r"[hms]{1,2}(?:[:.,][hmsf]+)+(?: [dmy/.-]+)?|[dmy/.-]{8,10}(?: .*)?")

_TIME = re.compile(
    r"\bt\b|time|\belapsed\b|stamp|zeit|\btemps\b|tiempo|\btempo\b|\bti[j]?d\b|\bczas\b|\baika\b"
    r"|время|时间|時間|時刻|시간|\b(?:tm|ts|tout|utc|unix|epoch|clock)\b"
)
_COUNTER = re.compile(
    r"\b(?:samples?|index|idx|n|no|nr|num|number|count|counter|cnt|n?seq|sequence|frame|row|packet"
    r"|id|unnamed|zähler)\b|#"
)
_LEAD = r"i{1,3}|av[rlf]|v\d?|ml ?i{1,3}|mcl\d"
_ECG = re.compile(rf"e[ck]g|экг|心电|心電|\b(?:lead|ableitung|derivation|{_LEAD})\b")
_SIGNAL = re.compile(
    r"e[emo]g|ppg|\b(?:signal|values?|wert|data|amplitude|volt(?:age|s)?|spannung|ch|channel|kanal"
    r"|raw|filtered|adc|samples?|resp|[xyz])\d*\b"
)
_STATUS = re.compile(
    r"\b(?:digital|di[no]?|status|state|flags?|markers?|trig(?:ger)?|ttl|events?|sync|label|class"
    r"|target|annotations?|quality|batt(?:ery)?|rssi|leads? ?off|lo[-+]?)\d*(?!\w)"
)
_PERSONAL = re.compile(
    r"\b(?:(?:sur|first|last|vor|nach|user)?name|nom|nombre|nome|naam|patient\w*|paciente|subject"
    r"|participant|proband|user|dob|born|birth\w*|geburt\w*|age|alter|sex|gender|mrn|ssn|address"
    r"|e ?mail|operator|physician|doctor|dr|mrs?|herr|frau|serial|id)\b|姓名|氏名|имя|пациент"
)
UNIT_KEY = re.compile(
    r"unit|einheit|unidad|eenheid|enhe[dt]|yksikk|jedno[st]|birim|egység|μονάδ|единиц|одиниц"
    r"|[单単單]位|단위"
)
LEAD_NAME = re.compile(rf"(?:(?:lead|ableitung) )?(?:{_LEAD})", re.I)


def fold(text: str) -> str:
    """Return text in one case and one form, so that µ, μ and Μ, or Ｖ and v, compare equal."""
    return unicodedata.normalize("NFKC", text).casefold().strip()


def _words(name: str) -> str:
    return fold(re.sub(r"(?<=[a-z])(?=[A-Z][a-z]|ID)|_", " ", name))


def time_unit(text: str) -> str | None:
    """Return the key of `options.SECONDS_PER_UNIT` that `text` spells."""
    return next((k for k, words in _TIME_UNITS.items() if re.fullmatch(words, fold(text))), None)


def is_unit(text: str) -> bool:
    """Tell whether `text` is a unit of any kind, or the pattern of a clock."""
    folded = fold(text)
    other = _OTHER_UNITS.fullmatch(folded) or _CLOCK_PATTERN.fullmatch(folded)
    return bool(other or time_unit(text) or voltage_unit(text))


def join_unit_prefixes(text: str) -> str:
    """Join a prefix to its unit, so that `milliSec` or `micro volts` is not split."""
    return _PREFIX.sub(lambda found: found[1] + found[2].lower(), text)


def split_unit(title: str) -> tuple[str, str]:
    """Split a column's title, such as `ecg [uV]`, `U/mV` or `time_ms`, into name and unit."""
    if voltage_unit(title) and fold(title) != "v":
        return title, title
    if time_unit(title) in ("s", "ms", "us", "ns") or re.fullmatch("minutes|hours", fold(title)):
        return title, title
    whole = join_unit_prefixes(title)
    for found in re.finditer(r"[(\[{（]\s*(?:in )?([^()\[\]{}（）]+?)\s*[)\]}）]", whole):
        if is_unit(found[1]):
            rest = f"{whole[: found.start()].strip()} {whole[found.end() :].strip()}".strip(" _")
            return rest or title, found[1]
    if end := _UNIT_AT_END.fullmatch(whole):
        name, unit = end.groups()
        # "Lead V" and "ECG_V" name a chest lead, not volts.
        in_volts = voltage_unit(unit) and not (fold(unit) == "v" and not _says_volts(title, name))
        if in_volts or (time_unit(unit) and (is_time_name(name) or len(unit) > 1)):
            return name, unit
    tail = re.fullmatch(r"(.+?)[ _]?([muµμ]V)", whole)
    return (tail[1], tail[2]) if tail else (title, "")


def short_name(name: str) -> str:
    """Return "ECG" for a name such as "ECG (.05 - 35 Hz)" or "ECG - ECG100C"."""
    return re.split(r" \(| - |, ", name)[0]


def _says_volts(title: str, name: str) -> bool:
    return bool(re.search(r"/| in ", title) or re.search("volt|spannung|amplitude", fold(name)))


def is_unit_key(name: str) -> bool:
    """Tell whether the name of a title field says that its value is a unit."""
    return bool(UNIT_KEY.search(fold(name)))


def is_time_name(name: str) -> bool:
    """Tell whether a column's name refers to time."""
    return bool(_TIME.search(_words(name)))


def is_counter_name(name: str) -> bool:
    """Tell whether a column's name refers to counting rows."""
    return bool(_COUNTER.search(_words(name)))


def may_be_an_axis(name: str, unit: str) -> bool:
    """Tell whether a column that rises evenly may, by its name and unit, be time or a counter."""
    across = re.fullmatch(r"x(?: values?| axis)?", _words(name))
    return not is_unit(unit) and bool(across or not is_signal_name(name))


def is_ecg_name(name: str) -> bool:
    """Tell whether a name is that of an ECG or one of its leads."""
    return bool(_ECG.search(_words(name)))


def is_status_name(name: str) -> bool:
    """Tell whether a name is that of a digital line, a marker or a label."""
    return bool(_STATUS.search(_words(name)))


def is_row_number_name(name: str) -> bool:
    """Tell whether a counter's name, or its lack of one, suggests that it was added on saving."""
    return bool(re.fullmatch(r"|unnamed.*|index|idx|id|row.*|#|n[or]\.?", _words(name)))


def is_signal_name(name: str) -> bool:
    """Tell whether a name is a usual one for a measured signal."""
    return is_ecg_name(name) or bool(_SIGNAL.search(_words(name)))


def is_personal(text: str) -> bool:
    """Tell whether a name or a title field refers to a person or an identifier."""
    return bool(_PERSONAL.search(_words(text)))
