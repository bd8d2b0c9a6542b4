"""Finding the numbered tables in a document."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from importers.bulletin.typography.markup import FOOTNOTE, Line, flat

TITLE = re.compile(
    r"(?:TABLEAU|Tableau) (?:[Nn]° ?)?([IVXLC]+|\d+|[A-H])\b( bis)?(?: ?\^\{[^{}]*\})?\.? ?"
    r"(\((?i:suite|fin)[^()]*\))?\.? ?(?:(?:[-:] ?|(?<=\. ))(.*))?"
)

_LONGEST_CAPTION_LINES = 3
_FIGURES = re.compile(r"\d+(?:,\d+)?")


@dataclass
class Table:
    """`rows` start with the header. A table continued on another page has its first part's caption."""

    title: Line
    number: str
    is_continued: bool = False
    caption: list[Line] = field(default_factory=list)
    rows: list[Line] = field(default_factory=list)

    @property
    def section(self) -> str:
        return f"table {self.number}"

    @property
    def line_numbers(self) -> range:
        return range(self.title.number, (self.rows or [self.title])[-1].number + 1)

    @property
    def caption_text(self) -> str:
        return " ".join(flat(line.text) for line in self.caption)


def _open_table(line: Line, title: re.Match[str], earlier: Sequence[Table]) -> Table:
    table = Table(line, title[1] + (title[2] or ""), is_continued=bool(title[3]))
    if title[4]:
        table.caption.append(Line(line.number, title[4]))
    elif table.is_continued:
        table.caption = next(([*one.caption] for one in reversed(earlier) if one.number == table.number), [])
    return table


def _is_broken_row(line: Line, following: Line | None) -> bool:
    """A short line amid the rows, or one that is mostly figures: a row that lost its tabs."""
    if len(line.text) > 150 or FOOTNOTE.match(line.text):
        return False
    follows = following is not None and following.is_row and following.number == line.number + 1
    figures = len(_FIGURES.findall(line.text))
    return follows or (figures >= 3 and figures * 2 >= len(line.text.split()))


def find_tables(lines: Sequence[Line]) -> tuple[list[Table], list[Line]]:
    """The tables, and the lines that are not their titles or rows. A caption counts as prose too."""
    tables: list[Table] = []
    prose: list[Line] = []
    current = None
    for line, following in zip(lines, [*lines[1:], None], strict=False):
        if title := TITLE.fullmatch(line.text):
            current = _open_table(line, title, tables)
            tables.append(current)
            prose += [caption for caption in current.caption if caption.number == line.number]
        elif current and (line.is_row or (current.rows and _is_broken_row(line, following))):
            current.rows.append(line)
        else:
            prose.append(line)
            if current and not current.rows and len(current.caption) < _LONGEST_CAPTION_LINES:
                current.caption.append(line)
            elif not FOOTNOTE.match(line.text) or (current and not current.rows):
                current = None
    return tables, prose
