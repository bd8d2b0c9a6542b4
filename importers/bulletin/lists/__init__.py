"""Regional lists of earthquakes: one entry a line, under quadrilateral and year headings."""

from importers.bulletin.lists.layout import has_lists, list_lines
from importers.bulletin.lists.reader import read_lists

__all__ = ["has_lists", "list_lines", "read_lists"]
