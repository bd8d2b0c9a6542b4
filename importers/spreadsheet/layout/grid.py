"""A sheet or a delimited file as rows of cells, before anything is known of their meaning."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import islice

from catalog.errors import InputError
from importers.source_file import SourceFile
from importers.spreadsheet.layout.delimited import DELIMITERS, NumberedRow, split_rows

TOP_ROWS = 1000


@dataclass(frozen=True)
class Grid:
    file: str
    rows: Callable[[], Iterator[NumberedRow]]
    delimiter: str | None = None
    sheet: str | None = None
    lines_before: int = 0

    @cached_property
    def top(self) -> list[NumberedRow]:
        """The first rows that are not blank, among which the header must be."""
        return [row for row in islice(self.rows(), TOP_ROWS) if any(row[1])]

    def place(self, line: int) -> str:
        """Words that lead to a line whose number is not its row's."""
        return f" (sheet '{self.sheet}', row {line - self.lines_before})" if self.lines_before else ""

    def error(self, cause: str, line: int | None = None) -> InputError:
        file = f"{self.file}, sheet '{self.sheet}'" if self.sheet else self.file
        return InputError(cause, file, line - self.lines_before if line else None)


def text_grids(source: SourceFile) -> list[Grid]:
    """The text, split at each delimiter that occurs in it."""

    def rows(delimiter: str) -> Iterator[NumberedRow]:
        return split_rows(source.lines(), delimiter)

    return [Grid(source.name, partial(rows, mark), mark) for mark in DELIMITERS if mark in source.head]


def sheet_grids(source: SourceFile, wanted: str | None) -> list[Grid]:
    """The visible sheets, or the one that `wanted` names or numbers."""
    assert source.workbook
    sheets = sorted(source.workbook.sheets, key=lambda sheet: sheet.position)
    if wanted is None:
        chosen = [sheet for sheet in sheets if not sheet.is_hidden]
    else:
        chosen = [sheet for sheet in sheets if sheet.title.strip().casefold() == wanted.strip().casefold()]
        chosen = chosen or [sheet for sheet in sheets if str(sheet.position) == wanted]
        if not chosen:
            titles = ", ".join(sheet.title for sheet in sheets)
            raise InputError(f"there is no sheet '{wanted}'; the sheets are {titles}", source.name)
    return [Grid(source.name, sheet.rows, None, sheet.title, sheet.lines_before) for sheet in chosen]
