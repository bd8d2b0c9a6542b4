"""Recognising a catalogue and its format, without loading Alembic."""

from sqlalchemy import Connection, inspect

from catalog.errors import QuakebookError

CURRENT_REVISION = "0001"
_SIGNATURE = {"alembic_version", "sources", "source_chunks", "changes", "phases"}
_CLASHING = _SIGNATURE | {"events", "stations", "instruments", "intensities", "origins", "reports"}


def stored_revision(connection: Connection, name: str) -> str | None:
    """None for a database that is free to become a catalogue. Someone else's is refused."""
    tables = set(inspect(connection).get_table_names())
    if tables >= _SIGNATURE:
        revision = connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar()
        if revision is not None:
            return str(revision)
    # A server's schema may be shared with other programs; a file is not.
    if tables if connection.dialect.name == "sqlite" else tables & _CLASHING:
        raise QuakebookError(f"{name} is not a quakebook catalogue; it was left untouched")
    return None
