"""CSV, TSV and xlsx tables of stations, instruments, events, readings or intensity points."""

from collections.abc import Iterator

from catalog.errors import InputError
from catalog.records import Record
from importers.options import ImportOptions
from importers.source_file import SourceFile

__all__ = ["read", "recognises"]


def recognises(source: SourceFile) -> bool:
    return source.workbook is not None


def read(source: SourceFile, options: ImportOptions) -> Iterator[Record]:
    raise InputError("no table was found", source.name)
