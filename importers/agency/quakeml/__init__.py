"""QuakeML 1.2, read one event at a time."""

from collections.abc import Iterator

from catalog.errors import InputError
from catalog.records import Record
from importers.agency.xml_stream import root_name, text_chunks
from importers.options import ImportOptions
from importers.source_file import SourceFile


def recognises(source: SourceFile) -> bool:
    return (root_name(source) or "").lower() == "quakeml"


def read(source: SourceFile, options: ImportOptions) -> Iterator[Record]:
    from importers.agency.quakeml.events import EventReader, event_nodes

    reader, is_empty = EventReader(), True
    for node in event_nodes(text_chunks(source), source.name):
        is_empty = False
        yield from reader.records(node)
    if is_empty:
        raise InputError("there is no <event> in it", source.name)
