"""Imported files, kept whole."""

from sqlalchemy import BigInteger, UniqueConstraint
from sqlmodel import Field

from catalog.tables.base import Row, identity, one_of, optional


class Source(Row, table=True):
    __tablename__ = "sources"
    __table_args__ = (UniqueConstraint("sha256", "part", "revision"),)

    source_id: int = identity()
    name: str
    sha256: str
    part: str = ""  # the sheet, where a workbook is imported one sheet at a time
    revision: int = 1
    format: str
    encoding: str | None = None
    size_bytes: int = Field(sa_type=BigInteger)
    line_count: int = 0
    options: str | None = None  # the import's flags, as JSON
    notices: str | None = None
    imported_at: str
    replaced_by: int | None = optional("sources.source_id")


class SourceChunk(Row, table=True):
    """A zlib-compressed piece of a source: its `bytes` from an offset, or its `text` from a line."""

    __tablename__ = "source_chunks"
    __table_args__ = (one_of("kind", "bytes", "text"),)

    source_id: int = Field(primary_key=True, foreign_key="sources.source_id")
    kind: str = Field(primary_key=True)
    start: int = Field(primary_key=True, sa_type=BigInteger)
    data: bytes


class IdCounter(Row, table=True):
    __tablename__ = "id_counters"

    table_name: str = Field(primary_key=True)
    last_id: int
