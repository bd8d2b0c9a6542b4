"""Reading a bulletin's text into records, without a database."""

from functools import cache
from importlib.resources import files
from pathlib import Path

from importers import bulletin
from importers.options import ImportOptions
from importers.source_file import SourceFile

EXTRACT = Path(str(files("quakebook") / "data/bulletin-1925-extract.txt"))
FULL_TEXT = "sources/bcsi-1925-monographies-2.txt"


@cache
def records_of(path, date=None):
    return tuple(bulletin.read(SourceFile(path), ImportOptions(date=date)))


def read_text(folder, text, date=None):
    path = folder / "bulletin.txt"
    path.write_text(text, encoding="utf-8")
    return records_of.__wrapped__(path, date)


def of_type(records, kind, **fields):
    return [
        record
        for record in records
        if isinstance(record, kind) and all(getattr(record, name) == value for name, value in fields.items())
    ]
