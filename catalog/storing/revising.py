"""Carrying ids and corrections over to a new version of a source."""

from dataclasses import dataclass

from sqlalchemy import Connection

from catalog.database import Row
from catalog.storing.rows import RowWriter


@dataclass(frozen=True)
class Revision:
    pass


def earlier_version(connection: Connection, source: Row) -> int | None:
    return None


def reconcile(writer: RowWriter, replaced: int) -> Revision:
    raise NotImplementedError
