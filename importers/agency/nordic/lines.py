"""Parting a Nordic file into events, and finding the line of each record that ObsPy read."""

import re
from collections.abc import Iterator

from catalog.records import EventRecord, MagnitudeRecord, OriginRecord, PhaseRecord, Record, StationRecord
from catalog.values.times import TimeSpan
from importers.source_file import SourceFile

Lines = list[tuple[int, str]]
WIDTH = 80
_HYPOCENTRE = re.compile(r" [ \d]{3}\d [ \d]\d[ \d]\d.[ \d]{4} [ \d.]{4}.[LRD ].{57}[1 ]")
_EVENT_ID = re.compile(r"ID:(\d{14})")
_OLD_LABEL, _OLD_TIME = slice(10, 18), slice(18, 29)
_NEW_LABEL, _NEW_TIME = slice(16, 24), slice(26, 37)


def is_hypocentre(text: str) -> bool:
    return bool(_HYPOCENTRE.fullmatch(text.rstrip().ljust(WIDTH)))


def line_type(text: str) -> str:
    """Column 80, which may be left blank on hypocentre and phase lines."""
    return text[WIDTH - 1].strip() or ("1" if is_hypocentre(text) else "4")


def _is_compact(source: SourceFile) -> bool:
    """A compact file has one hypocentre line for each event, and no blank line to end it."""
    return all(is_hypocentre(text) for _, text in source.lines())


def event_blocks(source: SourceFile) -> Iterator[Lines]:
    """An event starts at a hypocentre line that follows a blank line or a reading."""
    is_compact = _is_compact(source)
    block: Lines = []
    for line, text in source.lines():
        if not text.strip():
            continue
        text = text.rstrip().ljust(WIDTH)
        if block and line_type(text) == "1":
            last_line, last_text = block[-1]
            if is_compact or last_line < line - 1 or line_type(last_text) == "4":
                yield block
                block = []
        if block or line_type(text) == "1":
            block.append((line, text))
    if block:
        yield block


def place_records(records: list[Record], block: Lines) -> Lines:
    """Give each record its own line and printed time, and return the phase lines that gave no reading."""
    hypocentres = [entry for entry in block if line_type(entry[1]) == "1"]
    phases = [entry for entry in block if line_type(entry[1]) == "4"]
    is_new = any(line_type(text) == "7" and "NTLO" in text for _, text in block)
    codes = {record.key: record.code for record in records if isinstance(record, StationRecord)}
    for record in records:
        if isinstance(record, EventRecord):
            found = _EVENT_ID.search("".join(text for _, text in block if line_type(text) == "I"))
            record.source_key, record.printed_time = found[1] if found else None, block[0][1][:20].strip()
        elif isinstance(record, OriginRecord):
            _place_origin(record, hypocentres)
        elif isinstance(record, MagnitudeRecord):
            lines = (line for line, text in hypocentres if f"{record.value:.1f}" in text[55:79])
            record.line = next(lines, record.line)
        elif isinstance(record, PhaseRecord):
            code = codes.get(record.station) or record.station.rpartition(".")[2]
            _place_reading(record, code, phases, is_new)
    # ObsPy folds a back-azimuth line into the reading that it belongs to.
    return [entry for entry in phases if not entry[1][_NEW_LABEL].startswith("BAZ")]


def _place_origin(origin: OriginRecord, hypocentres: Lines) -> None:
    own = (entry for entry in hypocentres if entry[1][45:48].strip() == origin.author)
    origin.line, text = next(own, hypocentres[0])
    origin.printed_time = text[:20].strip()
    if origin.depth_km is not None and text[43] == "F":
        origin.depth_is_fixed = True


def _place_reading(reading: PhaseRecord, code: str, phases: Lines, is_new: bool) -> None:
    label, time = (_NEW_LABEL, _NEW_TIME) if is_new else (_OLD_LABEL, _OLD_TIME)
    for index, (line, text) in enumerate(phases):
        if text[1:6].strip() == code and text[label].strip().startswith(reading.label or ""):
            reading.line, reading.printed_time = line, text[time].strip() or None
            seconds = text[time][4:].strip()
            if reading.time:
                precision_s = 10.0 ** -len(seconds.partition(".")[2]) if seconds else 60.0
                reading.time = TimeSpan.around(reading.time.best, precision_s)
            del phases[index]
            return
