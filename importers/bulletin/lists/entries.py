"""Reading the rows of one year as entries: serials, time, distance, readings and felt places."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from catalog.records import FindingRecord, Severity, TimeKind
from catalog.values import TimeSpan
from catalog.values.times import DAY, HOUR, Calendar
from importers.bulletin.lists.columns import CLOCK, Distance, clock_fields
from importers.bulletin.lists.layout import Block, Row
from importers.bulletin.lists.markup import readable
from importers.bulletin.lists.moments import Report, YearClock, clock_span
from importers.bulletin.lists.places import Mention, find_mentions, source_marks
from importers.bulletin.lists.serials import Serial, first_serial, split_serials
from importers.bulletin.typography.numbers import grouped

_BARE_DISTANCE = re.compile(
    r"(?P<open>\()?(?P<km>\d+(?:[.,]\d+)?)\)?(?: ?km)?\.?(?P<doubt> ?\(?\?\)?)?"
    r"(?=$|[ ,|]+(?:[a-zé]|[ei]?[LM] \d))"
)
_LATER_PHASES = re.compile(rf"(?<![\w'])(?P<labels>(?:[ei]?[LMS] )+)(?P<clock>{CLOCK})(?!\d| s\.)")
_DITTO = re.compile(r"[»\"—–-]?|id\.?")
_RECORDED = re.compile(r"\binscrit|\benregistré")
_AFTERSHOCKS = re.compile(r"Répliques\b")


@dataclass(frozen=True)
class Reading:
    label: str | None
    time: TimeSpan
    printed: str


@dataclass
class Entry:
    line: int
    first_line: int
    region: int | None
    time: TimeSpan
    time_kind: TimeKind
    printed_time: str
    is_doubtful: bool
    distance: Distance | None
    serials: tuple[Serial, ...] = ()
    remark: str = ""
    source_mark: str | None = None
    mentions: list[Mention] = field(default_factory=list)
    readings: list[Reading] = field(default_factory=list)
    is_local: bool = False  # recorded at the observatory as a local shock, with no distance
    main_shock_line: int | None = None  # set in a run of aftershocks

    @property
    def shocks(self) -> int:
        return max(1, len(self.serials))

    @property
    def felt(self) -> bool:
        """The lists number the shocks that people felt, and no others."""
        return bool(self.serials) or any(mention.felt for mention in self.mentions)


def read_block(block: Block, calendar: Calendar, findings: list[FindingRecord]) -> Iterator[Entry]:
    clock = YearClock(block.year, calendar) if block.year else None
    previous: Entry | None = None
    expected = 1
    for row, next_serial in zip(block.rows, _next_serials(block.rows), strict=True):
        report = reporter(row.line, findings)
        try:
            if clock is None:
                raise ValueError("no year heading stands above it; add one, or give --date")
            entry = _timed_entry(row, block.region, clock, report)
        except ValueError as error:
            report("error", "list_line_unread", f"the entry cannot be dated: {error}")
            continue
        _describe(entry, row.columns.description, next_serial, report)
        if previous:
            _inherit(entry, previous)
        if entry.serials:
            if entry.serials[0].number != expected:
                report(
                    "warning",
                    "list_serial",
                    f"serial {entry.serials[0].number} stands where {expected} is due",
                )
            expected = entry.serials[-1].number + 1
        yield entry
        previous = entry


def reporter(line: int, findings: list[FindingRecord]) -> Report:
    def report(severity: Severity, rule: str, message: str) -> None:
        findings.append(FindingRecord(line=line, rule=rule, severity=severity, message=message))

    return report


def _next_serials(rows: list[Row]) -> list[int | None]:
    following: list[int | None] = []
    upcoming = None
    for row in reversed(rows):
        following.append(upcoming)
        if not _BARE_DISTANCE.match(row.columns.description):
            upcoming = first_serial(row.columns.description) or upcoming
    return following[::-1]


def _timed_entry(row: Row, region: int | None, clock: YearClock, report: Report) -> Entry:
    hour = row.columns.hour
    if row.columns.damaged_date:
        clock.midnight = None
        raise ValueError(f"'{row.columns.damaged_date}' is not read as a day and a month")
    span = clock.span(row.columns.date, hour, report)
    kind = "none" if span.precision_s >= DAY - 1 else hour.kind
    printed = readable(f"{clock.date.text if clock.date else ''} {hour.text}")
    entry = Entry(
        row.line, row.first_line, region, span, kind, printed, hour.is_doubtful, row.columns.distance
    )
    if kind == "instrumental" and hour.fields:
        entry.readings.append(Reading(hour.label, span, " ".join(hour.fields)))
    return entry


def _describe(entry: Entry, description: str, next_serial: int | None, report: Report) -> None:
    found = _BARE_DISTANCE.match(description)
    rest = readable(_LATER_PHASES.sub("", description[found.end() :])) if found else ""
    if found and not find_mentions(rest)[0] and entry.distance is None:
        entry.distance = Distance(grouped(found["km"]), bool(found["open"] or found["doubt"]))
        description = description[found.end() :]
    else:
        entry.serials, description = split_serials(description, next_serial)
    if entry.distance and entry.distance.limits:
        least, most = entry.distance.limits
        report(
            "note", "list_distance_range", f"the distance, {least:g} to {most:g} km, is kept as its middle"
        )
    text = re.sub(r"(?<=[a-zà-ÿ])- (?=[a-zà-ÿ])", "", readable(description))
    entry.remark = readable(_take_later_phases(entry, text, report))
    entry.source_mark = source_marks(entry.remark)
    mentions, stray_degrees = find_mentions(entry.remark)
    for degree in stray_degrees:
        report(
            "warning",
            "list_degree_unplaced",
            f"degree {degree} belongs to no place and is kept only in the remark",
        )
    entry.mentions = [mention for mention in mentions if mention.degree or not _only_recorded(mention)]
    entry.is_local = not entry.felt and entry.distance is None and (bool(mentions) or "loca" in entry.remark)


def _only_recorded(mention: Mention) -> bool:
    return bool(_RECORDED.search(mention.remark)) and not re.search("ressenti|perçu", mention.remark)


def _take_later_phases(entry: Entry, text: str, report: Report) -> str:
    """Move `iL 20 52 34` from the description to the readings."""
    for found in _LATER_PHASES.finditer(text):
        fields = clock_fields(found["clock"])
        if len(fields) < 3:
            continue
        try:
            span = clock_span(entry.time.best // DAY * DAY, fields)
        except ValueError as error:
            report(
                "warning", "list_hour_unread", f"the reading '{found[0]}' is kept only in the remark: {error}"
            )
            continue
        span = span.shifted(DAY) if span.best < entry.time.best - 23 * HOUR else span
        entry.readings += [Reading(label, span, " ".join(fields)) for label in found["labels"].split()]
        text = text.replace(found[0], "")
    return text


def _inherit(entry: Entry, previous: Entry) -> None:
    """A blank description repeats the one above; `Répliques` opens a run of aftershocks."""
    if _AFTERSHOCKS.match(entry.remark) and not entry.felt:
        entry.main_shock_line = previous.main_shock_line or previous.line
    elif entry.distance is None and entry.time_kind == "instrumental" and not entry.is_local:
        entry.main_shock_line = previous.main_shock_line
    if _DITTO.fullmatch(entry.remark) and entry.distance is None and not entry.felt:
        entry.is_local = previous.is_local
        entry.remark = previous.remark if entry.remark and not previous.felt else ""
