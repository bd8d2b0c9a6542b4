"""Times of day: `12:05:52.4`, `12 05 52`, `12h05`, `12 13,4`, `vers 14h`, `4:05 PM`, `12:05:52+01:00`."""

import re
from typing import Literal, NamedTuple

from catalog.values.times import HOUR, MINUTE, time_of_day
from importers.spreadsheet.cells.numbers import tidied

_CLOCK = re.compile(
    r"(?P<about>(?:about|around|vers|circa|ca?\.?|~) ?)?(?P<hour>\d{1,2})"
    r"(?:(?: ?[:h] ?| )(?P<minute>\d{1,2}(?:[.,]\d{1,3})?)"
    r"(?:(?: ?(?:min|mn|[:m']) ?| )(?P<second>\d{1,2}(?:[.,]\d{1,9})?))?)?"
    r" ?(?P<unit>min|mn|sec|[hms'\"])? ?(?P<half>[ap]\.?m\.?)?"
    r" ?(?P<zone>z|(?:utc?|gmt|tu)?(?:[-+]\d\d?(?::?\d\d){0,2})?)",
    re.ASCII,
)
_PACKED = re.compile(r"(\d\d)(\d\d)(\d\d(?:[.,]\d+)?)|(\d\d?)\.(\d\d)\.(\d\d(?:[.,]\d+)?)", re.ASCII)
_OFFSET = re.compile(
    r"(?:utc?|gmt|tu|z)? ?(?:([-+]?)(\d\d?)(?:[:h]?(\d\d)?(?::(\d\d))?|([.,]\d+)))?", re.ASCII
)
_RANGE = re.compile(
    r"(\d\d?[:h]\d\d(?::\d\d)?|\d\d? ?h) ?(?:-|à|to) ?(\d\d?[:h]\d\d(?::\d\d)?|\d\d? ?h)", re.ASCII
)
_DATE_THEN_CLOCK = (
    re.compile(r"(.*?\d)T(\d.*)"),
    re.compile(r"(.+?),? (?:à |at )?((?:about |vers |~)?\d\d? ?[:hH].*)"),
    re.compile(r"(\d{3,4}[-./ ]\d\d?[-./ ]\d\d?|\d\d?[-./ ]\w{1,9}[-./ ]\d{3,4}) (\d\d?[ .]\d.*|\d{6}\S*)"),
)
_UNREADABLE = "it is not a time of day such as 12:05:52.4, 12 05 52 or 12h05"


class Clock(NamedTuple):
    seconds: float
    precision_s: float
    utc_offset_s: float | None = None
    qualifier: Literal["about", "range"] | None = None


def split_clock(text: str) -> tuple[str, str]:
    """The date, and the time of day that follows it, if any."""
    for pattern in _DATE_THEN_CLOCK:
        if match := pattern.fullmatch(text):
            return match[1], f"{match[2]}h" if match[2].isdigit() and len(match[2]) < 3 else match[2]
    return text, ""


def parse_offset(text: str) -> float:
    """Seconds east of Greenwich, from `+09:00`, `UTC+9`, `5.5` or `+00:09:21`."""
    match = _OFFSET.fullmatch(tidied(text).lower())
    if not match or int(match[2] or 0) > 15:
        raise ValueError("it is not an offset from UTC such as +09:00")
    hours = float((match[2] or "0") + (match[5] or "").replace(",", "."))
    seconds = time_of_day(hours, int(match[3] or 0), int(match[4] or 0))
    return -seconds if match[1] == "-" else seconds


def clock_from_parts(hour: str, minute: str | None = None, second: str | None = None) -> Clock:
    """As precise as its last part is written."""
    parts = [part.replace(",", ".") for part in (hour, minute, second) if part]
    values = [float(part) for part in parts]
    if any(value % 1 for value in values[:-1]):
        raise ValueError("only its last part may have a fraction")
    decimals = len(parts[-1].partition(".")[2]) if second or values[-1] % 1 else 0
    return Clock(time_of_day(*values), (HOUR, MINUTE, 1.0)[len(parts) - 1] / 10**decimals)


def parse_clock(text: str, allow_range: bool = True) -> Clock:
    """A bare number is refused: it could be an hour, a year or a fraction of a day."""
    text = tidied(text).lower()
    if packed := _PACKED.fullmatch(text):
        return clock_from_parts(*filter(None, packed.groups()))
    if allow_range and (ends := _RANGE.fullmatch(text)) and ends[1].count(":") == ends[2].count(":"):
        start, end = (parse_clock(part).seconds for part in ends.groups())
        if end <= start:
            raise ValueError("the range ends before it starts")
        return Clock((start + end) / 2, end - start, qualifier="range")
    match = _CLOCK.fullmatch(text)
    if not match or not (match["minute"] or match["unit"] == "h" or match["about"] or match["half"]):
        raise ValueError(_UNREADABLE)
    if match["unit"] in ("s", "sec", '"') and not match["second"]:
        raise ValueError(_UNREADABLE)
    clock = clock_from_parts(_hour_of_day(match["hour"], match["half"]), match["minute"], match["second"])
    if match["zone"]:
        clock = clock._replace(utc_offset_s=parse_offset(match["zone"]))
    if match["about"]:
        # "About 14:00" is rounder than it is written.
        rounding = HOUR if clock.seconds % HOUR == 0 else 10 * MINUTE if clock.precision_s >= MINUTE else 0
        clock = clock._replace(precision_s=max(clock.precision_s, rounding), qualifier="about")
    return clock


def _hour_of_day(hour: str, half: str | None) -> str:
    if not half:
        return hour
    if not 1 <= int(hour) <= 12:
        raise ValueError(f"there is no hour {hour} {half}")
    return str(int(hour) % 12 + (12 if half[0] == "p" else 0))
