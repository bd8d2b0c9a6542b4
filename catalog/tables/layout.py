"""What generic code needs to know of the tables: keys, references and order."""

from functools import cache
from typing import Any

from sqlalchemy import Column, Table

from catalog.tables import metadata

# Parents come before their children.
SOURCED_TABLES = tuple(table.name for table in metadata.sorted_tables if "line" in table.c)


def table_named(name: str) -> Table:
    return metadata.tables[name]


@cache
def id_column(name: str) -> Column[Any]:
    (column,) = table_named(name).primary_key.columns
    return column


@cache
def references(name: str) -> dict[str, str]:
    """The table that each foreign key of a table points to, its source aside."""
    keys = sorted((key.parent.name, key.column.table.name) for key in table_named(name).foreign_keys)
    return {column: parent for column, parent in keys if column != "source_id"}


@cache
def referrers(name: str) -> tuple[tuple[str, str], ...]:
    """Each table and column that points to a table."""
    return tuple(
        (child, column)
        for child in SOURCED_TABLES
        for column, parent in references(child).items()
        if parent == name
    )


@cache
def defaults(name: str) -> dict[str, Any]:
    """Every column of a table, with the value that it has when none is given."""
    return {column.name: getattr(column.default, "arg", None) for column in table_named(name).columns}
