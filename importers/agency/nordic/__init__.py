"""SEISAN's Nordic files, old and new. ObsPy reads each event, and its lines are found again here."""

from collections.abc import Iterator

from catalog.records import Record
from importers.agency.nordic.lines import is_hypocentre
from importers.options import ImportOptions
from importers.source_file import SourceFile


def recognises(source: SourceFile) -> bool:
    first_lines = [text for text in source.head.splitlines()[:50] if text.strip()][:10]
    return any(
        is_hypocentre(text) and (text[21:22] in ("L", "R", "D") or text[79:80] == "1") for text in first_lines
    )


def read(source: SourceFile, options: ImportOptions) -> Iterator[Record]:
    from importers.agency.nordic.events import read_events

    return read_events(source)
