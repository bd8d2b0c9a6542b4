"""SEISAN's Nordic files, old and new. ObsPy reads each event, and its lines are found again here."""

import re
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from catalog.errors import InputError
from catalog.records import EventRecord, MagnitudeRecord, OriginRecord, PhaseRecord, Record, StationRecord
from importers.agency.fields import excerpt, unreadable
from importers.agency.obspy_events import event_records, one_line, quiet_obspy, warning_findings
from importers.agency.quakeml.events import EventReader
from importers.options import ImportOptions
from importers.source_file import SourceFile

Lines = list[tuple[int, str]]
WIDTH = 80
_HYPOCENTRE = re.compile(r" [ \d]{3}\d [ \d]\d[ \d]\d.[ \d]{4} [ \d.]{4}.[LRD ].{57}[1 ]")
_EVENT_ID = re.compile(r"ID:(\d{14})")
_MOST_LINES_TO_SIFT = 500


def _is_hypocentre(text: str) -> bool:
    return bool(_HYPOCENTRE.fullmatch(text.rstrip().ljust(WIDTH)))


def recognises(source: SourceFile) -> bool:
    first = next((text for text in source.head.splitlines() if text.strip()), "")
    return _is_hypocentre(first) and (first[21:22] in ("L", "R", "D") or first[79:80] == "1")


def _blocks(source: SourceFile) -> Iterator[Lines]:
    """Blank lines part events. A compact file has none, and one hypocentre line for each event."""
    is_compact = all(_is_hypocentre(text) for _, text in source.lines() if text.strip())
    is_compact = is_compact and not _has_inner_blank(source)
    block: Lines = []
    for line, text in source.lines():
        starts_event = (
            _is_hypocentre(text)
            and block
            and (is_compact or block[-1][0] < line - 1 or _is_reading(block[-1][1]))
        )
        if starts_event:
            yield block
            block = []
        if text.strip():
            block.append((line, text.rstrip().ljust(WIDTH)))
    if block:
        yield block


def _has_inner_blank(source: SourceFile) -> bool:
    filled = [line for line, text in source.lines() if text.strip()]
    return bool(filled) and filled[-1] - filled[0] >= len(filled)


def _is_reading(text: str) -> bool:
    return text[79] in " 4" and not _is_hypocentre(text)


class _Parser:
    def __init__(self, scratch: Path) -> None:
        self.scratch = scratch

    def event(self, block: Lines) -> Any:
        from obspy.io.nordic.core import read_nordic

        text = "".join(f"{text}\n" for _, text in block) + " " * WIDTH + "\n"
        self.scratch.write_text(text, encoding="utf-8")
        return read_nordic(str(self.scratch), encoding="utf-8")[0]

    def failure(self, block: Lines) -> str | None:
        try:
            with quiet_obspy():
                self.event(block)
        except Exception as error:  # ObsPy raises whatever its parsing of the damaged column raises.
            return one_line(error)
        return None

    def damaged(self, block: Lines) -> dict[int, str]:
        """Why ObsPy fails on each line that it fails on, tried alone under the event's headers."""
        if len(block) > _MOST_LINES_TO_SIFT or self.failure(block[:1]):
            return {}
        headers = [entry for entry in block[1:] if entry[1][79] == "7"][:1]
        trials = {
            entry[0]: [block[0], *(headers if _is_reading(entry[1]) else []), entry] for entry in block[1:]
        }
        return {line: cause for line, trial in trials.items() if (cause := self.failure(trial))}


def read(source: SourceFile, options: ImportOptions) -> Iterator[Record]:
    if not any(_is_hypocentre(text) for _, text in source.lines()):
        raise InputError("there is no Nordic hypocentre line (type 1) in it", source.name)
    reader = EventReader()
    with TemporaryDirectory() as folder:
        parser = _Parser(Path(folder, "sfile"))
        for block in _blocks(source):
            yield from _event(block, parser, reader, source.name)


def _event(
    block: Lines, parser: _Parser, reader: EventReader, name: str, may_sift: bool = True
) -> Iterator[Record]:
    first, last = block[0][0], block[-1][0]
    try:
        with quiet_obspy() as caught:
            event = parser.event(block)
        records = list(event_records(event, reader, name, first))
    except Exception as error:
        damaged = parser.damaged(block) if may_sift else {}
        if not damaged:
            yield unreadable(first, f"ObsPy cannot read the event of lines {first}-{last}: {one_line(error)}")
            return
        yield from (
            unreadable(line, f"ObsPy cannot read the line: {cause}") for line, cause in damaged.items()
        )
        yield from _event([entry for entry in block if entry[0] not in damaged], parser, reader, name, False)
        return
    unread = _place(records, block)
    yield from records
    yield from (unreadable(line, f"ObsPy finds no reading in {excerpt(text)}") for line, text in unread)
    yield from warning_findings(caught, first)


def _place(records: list[Record], block: Lines) -> Lines:
    """Give each record its own line, and return the phase lines that gave no reading."""
    hypocentres = [entry for entry in block if _is_hypocentre(entry[1])] or block[:1]
    phases = [entry for entry in block[1:] if _is_reading(entry[1])]
    codes = {record.key: record.code for record in records if isinstance(record, StationRecord)}
    for record in records:
        if isinstance(record, EventRecord):
            found = _EVENT_ID.search("".join(text for _, text in block if text[79] == "I"))
            record.source_key, record.printed_time = found[1] if found else None, block[0][1][:20].strip()
        elif isinstance(record, OriginRecord):
            line, text = next(
                (entry for entry in hypocentres if entry[1][45:48].strip() == record.author), hypocentres[0]
            )
            record.line, record.printed_time = line, text[:20].strip()
        elif isinstance(record, MagnitudeRecord):
            record.line = next(
                (line for line, text in hypocentres if f"{record.value:.1f}" in text[55:79]), record.line
            )
        elif isinstance(record, PhaseRecord):
            _place_reading(record, codes.get(record.station) or record.station.rpartition(".")[2], phases)
    return phases


def _place_reading(reading: PhaseRecord, code: str, phases: Lines) -> None:
    for index, (line, text) in enumerate(phases):
        if text[1:6].strip() == code and (reading.label or "") in text:
            reading.line = line
            del phases[index]
            return
