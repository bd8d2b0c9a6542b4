"""What QuakeML's elements have in common: ids, comments, authors and times."""

import re

from catalog.values.times import MINUTE, TimeSpan, day_start, time_of_day
from importers.agency.fields import Fields
from importers.agency.xml_stream import Node

_ID_SEPARATOR = re.compile(r"[/=#]")


def short_id(public_id: str | None) -> str | None:
    """The agency's own number: `25883121` of `smi:ingv.it/query?eventId=25883121`."""
    if not public_id:
        return None
    tail = _ID_SEPARATOR.split(public_id.partition("&")[0].rstrip("/"))[-1]
    return tail or public_id


def comments_of(node: Node) -> list[str]:
    return [
        child.values["text"] for child in node.children if child.tag == "comment" and "text" in child.values
    ]


def author_of(node: Node) -> str | None:
    return node.values.get("creationInfo/agencyID") or node.values.get("creationInfo/author")


def is_true(text: str | None) -> bool | None:
    """True or unknown, so that only what is stated reaches `extra`."""
    return (text or "").lower() in ("true", "1") or None


def composite_time(node: Node, fields: Fields) -> TimeSpan | None:
    """The span of a time known only to its year, month, day, hour or minute."""
    parts = [
        node.values.get(f"compositeTime/{name}/value") for name in ("year", "month", "day", "hour", "minute")
    ]
    if parts[0] is None or "compositeTime/second/value" in node.values:
        return None
    try:
        year, month, day, hour, minute = (None if part is None else int(part) for part in parts)
        assert year is not None
        year += year < 0
        if month is None or day is None or hour is None:
            return TimeSpan.of_date(year, month, day)
        best = day_start(year, month, day) + time_of_day(hour, minute or 0)
    except (ValueError, OverflowError) as error:
        fields.problems.append(f"the composite time is wrong: {error}"[:120])
        return None
    return TimeSpan.around(best, 60 * MINUTE if minute is None else MINUTE)
