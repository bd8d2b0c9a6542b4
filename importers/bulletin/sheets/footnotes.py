"""Giving each footnote back to the sheet that cites it."""

import re
from collections.abc import Sequence

from importers.bulletin.sheets.sections import SheetText
from importers.bulletin.typography.markup import FOOTNOTE, SUPERSCRIPT, Line

_MISREAD_MARK = re.compile(r"[†'][.* ]*$|\^\{[tlI]\}")


def _marked_lines(sheet: SheetText) -> list[str]:
    """Where a footnote can be cited: anywhere but in a row of readings, whose marks are doubts."""
    return [line.text for line in sheet.own_lines if not re.search(r"\d \d", line.text)]


def _cited_numbers(sheet: SheetText) -> set[int]:
    marks = (mark for text in _marked_lines(sheet) for mark in SUPERSCRIPT.findall(text.replace("}^{", "")))
    return {int(number) for mark in marks for number in re.findall(r"\d\d?", mark)}


def _owner(number: int, page: Sequence[SheetText]) -> SheetText:
    """The sheet that cites the number; failing that, one with a misread mark or that cites the next number."""
    citing = [sheet for sheet in page if number in _cited_numbers(sheet)]
    misread = [sheet for sheet in page if any(map(_MISREAD_MARK.search, _marked_lines(sheet)))]
    citing_next = [sheet for sheet in page if number + 1 in _cited_numbers(sheet)]
    return (citing or misread or citing_next or page)[-1]


def assign_footnotes(sheets: Sequence[SheetText]) -> dict[int, list[Line]]:
    """Each sheet's footnotes, by the line of its heading. A page runs from one block of notes to the next."""
    notes: dict[int, list[Line]] = {sheet.heading.number: [] for sheet in sheets}
    page: list[SheetText] = []
    for sheet in sheets:
        page.append(sheet)
        owner = sheet
        for line in sheet.footnotes:
            if mark := FOOTNOTE.match(line.text):
                owner = _owner(int(mark[1] or mark[2] or mark[3]), page)
            notes[owner.heading.number].append(line)
        if sheet.footnotes:
            page = []
    return notes
