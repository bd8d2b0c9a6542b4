"""Keeping a source whole: its bytes, and its text in pages so that any line is quick to show."""

import hashlib
import zlib
from collections.abc import Iterable
from pathlib import Path

from sqlalchemy import Connection

from catalog.database.bulk import insert_rows
from catalog.errors import InputError

PIECE_BYTES = 2**20
PAGE_CHARACTERS = 2**17
_COLUMNS = ("source_id", "kind", "start", "data")


def file_sha256(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def _keep(connection: Connection, source_id: int, kind: str, start: int, data: bytes) -> None:
    insert_rows(connection, "source_chunks", _COLUMNS, [(source_id, kind, start, zlib.compress(data, 1))])


def archive_bytes(connection: Connection, source_id: int, path: Path, sha256: str) -> None:
    digest, offset = hashlib.sha256(), 0
    with path.open("rb") as stream:
        while piece := stream.read(PIECE_BYTES):
            _keep(connection, source_id, "bytes", offset, piece)
            digest.update(piece)
            offset += len(piece)
    if digest.hexdigest() != sha256:
        raise InputError("the file changed while it was being read. Nothing was imported.", path.name)


def archive_text(connection: Connection, source_id: int, lines: Iterable[str]) -> int:
    """Gives the number of lines."""
    page: list[str] = []
    size = written = 0

    def turn_page() -> None:
        nonlocal size, written
        _keep(connection, source_id, "text", written + 1, "\n".join(page).encode(errors="replace"))
        size, written = 0, written + len(page)
        page.clear()

    for line in lines:
        page.append(line.replace("\n", " "))
        size += len(line) + 1
        if size >= PAGE_CHARACTERS:
            turn_page()
    if page:
        turn_page()
    return written
