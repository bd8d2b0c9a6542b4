"""The right-hand columns of an entry, as printed: distance, date and hour."""

import re
from dataclasses import dataclass

from rapidfuzz.distance import Levenshtein

from catalog.records import TimeKind
from catalog.values import name_key
from importers.bulletin.typography.numbers import grouped

MONTHS = (
    *("janvier", "fevrier", "mars", "avril", "mai", "juin"),
    *("juillet", "aout", "septembre", "octobre", "novembre", "decembre"),
)
_SHORT_MONTHS = ("janv", "fevr", "mars", "avril", "mai", "juin", "juill", "aout", "sept", "oct", "nov", "dec")

_NUMBER = r"\d+(?:[.,]\d+)?"
_SECONDS = r"(?:[ :|]+|(?<=m))\d{1,2}(?:[.,]\d+)?(?: ?s\b)?"
CLOCK = rf"\d{{1,2}}(?: ?h\.?)?(?:(?:[ :|]+|(?<=[h.]))\d{{1,2}}(?: ?m(?:in)?\.?)?(?:{_SECONDS})?)?"
_LABEL = r"[ei] ?PL?|PL?|[ei]|V ?_\{\d\}|V\d"
_DISTANCE = re.compile(
    rf"(?P<least>{_NUMBER}) ?< ?d ?< ?(?P<most>{_NUMBER})"
    rf"|(?<![\w'])[dΔ] ?= ?(?P<bracket>\()?(?P<km>{_NUMBER})(?(bracket)\))"
    r"(?: ?km\b\.?)?(?P<doubt> ?\(?\?\)?)?"
)
_DATE = re.compile(
    r"(?<![\w,{])(?P<day>\d{1,2})(?: ?(?:[-–]|et|au) ?(?P<next_day>\d{1,2}))?[ |]*(?P<month>[^\W\d_]{3,9})\b\.?"
    r"(?: ?[-–] ?(?P<first_day>1) ?[^\W\d_]{3,9}\b\.?)?"
)
_HOUR = re.compile(rf"(?:(?P<label>{_LABEL})[ |]*|(?P<about>[vV]ers)[ |]*)?(?P<clock>{CLOCK})")
_DOUBT = re.compile(r"\(\?\)|\?|\((?:date|heure) douteuse\)")
_NOTE_CALL = re.compile(r"\(?\^\{[^}]*\}\)?|\(\d\)|\*")
_NO_HOUR = re.compile(r"\(?(?:heure (?:non|inconnue)|pas d'heure|sans (?:ind|heure)).*|[-—–]?")
_SAME_AS_LAST = re.compile(rf"(?:(?P<label>{_LABEL}) )?superpos\w+ (?:au|à la) précédente?")
_AFTERWORD = re.compile(r"(?<=\d)[ ,;|]+(?:(?:[ei]?[LMS] )+\d|\((?:SM|[Pp]resse)).*")
# Where the date should stand: a day with a word that is no month, or a month with no readable day.
_DAMAGED_DATE = re.compile(
    r"(?:\b\d{1,2} (?!km|min|sec|fois|chocs?)[a-zà-ÿ]\w{2,4}"
    r"|(?:\w+ )?\b(?:janv|f[ée]v|mars|avr|mai\b|juin|juil|ao[uû]t|sept|oct|nov|d[ée]c(?:\b|embre))[a-z]*)\.?$"
)
_DATELESS_START = re.compile(rf"(?:^| )(?:(?P<ditto>[»\"—–]|id\.)|\|)(?= )|(?:^| )(?=(?:{_LABEL}|vers) )")


@dataclass(frozen=True)
class Distance:
    km: float
    is_approximate: bool = False
    limits: tuple[float, float] | None = None


@dataclass(frozen=True)
class PrintedDate:
    day: int
    month: int
    text: str
    spans_two_days: bool
    month_is_repaired: bool


@dataclass(frozen=True)
class PrintedHour:
    kind: TimeKind
    text: str
    fields: tuple[str, ...] = ()
    label: str | None = None
    is_doubtful: bool = False
    is_unread: bool = False
    overlaps_previous: bool = False


@dataclass(frozen=True)
class Columns:
    """`date` is None where the entry takes the date of the one above."""

    description: str
    date: PrintedDate | None
    hour: PrintedHour
    distance: Distance | None
    damaged_date: str | None = None


def number(text: str) -> float:
    return float(text.replace(",", "."))


def clock_fields(text: str) -> tuple[str, ...]:
    return tuple(re.findall(_NUMBER, text))


def split_columns(line: str) -> Columns | None:
    """None if the line does not end in a date or an hour."""
    rest, distance = take_distance(line)
    for found in reversed(list(_DATE.finditer(rest))):
        date, before = _date(found), rest[: found.start()]
        if date is None or re.search(r"\b(?:du|le|au) $", before):
            continue
        printed, afterword = _split_afterword(rest[found.end() :])
        hour = _hour(printed)
        is_hour_like = re.fullmatch(r"[\w |,'-]{1,20}", hour.text) or _HOUR.match(hour.text)
        if not hour.is_unread or before.endswith("| ") or is_hour_like:
            return Columns(f"{before}{afterword}".strip(" |"), date, hour, distance)
    return _without_date(rest, distance)


def _split_afterword(text: str) -> tuple[str, str]:
    """Later phases and a source mark belong to the description, even when they follow the hour."""
    found = _AFTERWORD.search(text)
    return (text[: found.start()], found[0]) if found else (text, "")


def take_distance(line: str) -> tuple[str, Distance | None]:
    found = _DISTANCE.search(line)
    if not found:
        return line, None
    rest = f"{line[: found.start()].rstrip(' |')} | {line[found.end() :].lstrip(' |')}".strip(" |")
    if found["km"]:
        return rest, Distance(grouped(found["km"]), bool(found["bracket"] or found["doubt"]))
    least, most = grouped(found["least"]), grouped(found["most"])
    return rest, Distance((least + most) / 2, True, (least, most))


def _without_date(line: str, distance: Distance | None) -> Columns | None:
    for start in _DATELESS_START.finditer(line):
        hour, before = _hour(line[start.end() :]), line[: start.start()].strip(" |")
        is_timed = bool(hour.fields) or hour.overlaps_previous
        if not hour.is_unread and (is_timed or (start["ditto"] and hour.text)):
            damaged = _DAMAGED_DATE.search(before)
            return Columns(before.rstrip(" |»"), None, hour, distance, damaged[0] if damaged else None)
    return None


def _date(found: re.Match[str]) -> PrintedDate | None:
    word = name_key(found["month"])
    months = [index for index, name in enumerate(MONTHS, 1) if name.startswith(word)]
    is_repaired = not months and found["month"].islower() and (len(word) > 3 or word == "aot")
    if is_repaired:
        months = [
            index
            for index, names in enumerate(zip(MONTHS, _SHORT_MONTHS, strict=True), 1)
            if any(Levenshtein.distance(word, name) == 1 for name in names if len(name) > 3)
        ]
    if len(months) != 1 or (found["next_day"] and int(found["next_day"]) not in (int(found["day"]) + 1, 1)):
        return None
    two_days = bool(found["next_day"] or found["first_day"])
    return PrintedDate(int(found["day"]), months[0], found[0].replace(" | ", " "), two_days, is_repaired)


def _hour(printed: str) -> PrintedHour:
    text = " ".join(printed.replace("|", " ").split())
    is_doubtful = bool(_DOUBT.search(text))
    bare = " ".join(_NOTE_CALL.sub(" ", _DOUBT.sub(" ", text)).split()).strip(" .")
    bare = re.sub(r"\bmidi\b", "12", re.sub(r"\bminuit\b", "24", bare))
    if found := _HOUR.fullmatch(bare):
        fields = clock_fields(found["clock"])
        label = re.sub(r"[ _{}]", "", found["label"]) if found["label"] else None
        kind: TimeKind = (
            "about" if found["about"] else "instrumental" if label or len(fields) == 3 else "clock"
        )
        return PrintedHour(kind, text, fields, label, is_doubtful)
    if found := _SAME_AS_LAST.fullmatch(bare):
        return PrintedHour("instrumental", text, (), found["label"], is_doubtful, overlaps_previous=True)
    if found := re.fullmatch(r"\(?(?:(?:dans|pendant) )?(?:l[ae] )?(nuit|matin|matinée)\)?", bare.lower()):
        return PrintedHour("night" if found[1] == "nuit" else "morning", text, is_doubtful=is_doubtful)
    return PrintedHour("none", text, is_doubtful=is_doubtful, is_unread=not _NO_HOUR.fullmatch(bare))
