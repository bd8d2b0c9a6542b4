"""The epicentres that the prose states, and whose they are."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from importers.bulletin.prose import Date, dates_in, is_title, names_earthquake
from importers.bulletin.typography.markup import FOOTNOTE, SUPERSCRIPT, Line, flat
from importers.bulletin.typography.numbers import NUMBER, angle, join_decimals

_DEGREES = rf"(?<![\d,.])({NUMBER} ?°(?: ?{NUMBER} ?')?|\d{{1,3}},\d+)"
_COORDINATE = re.compile(rf"{_DEGREES} ?(?:de (?:lat|long)itude )?([NSEWO])\b")
_EPICENTRE = re.compile(r"[ée]p[iï]c|[ée]p\w{1,4}centr", re.IGNORECASE)  # the OCR spells it many ways
_PERSON = re.compile(r"\b((?:[A-Z]\. ){1,3}[A-Z][^\W\d]{2,})")
_WIDEST_GAP = 30  # characters between the two coordinates of a point


class Epicentre(NamedTuple):
    """`author` is None for the bulletin's own, and `date` is None where the text is on its main earthquake."""

    line: int
    latitude: float
    longitude: float
    author: str | None
    date: Date | None


def _points(text: str) -> Iterator[tuple[float, float]]:
    found = list(_COORDINATE.finditer(join_decimals(text)))
    while len(found) > 1:
        first, second = found.pop(0), found[0]
        north, east = (first, second) if first[2] in "NS" else (second, first)
        if north[2] in "NS" and east[2] in "EWO" and second.start() - first.end() <= _WIDEST_GAP:
            found.pop(0)
            try:
                yield angle(north[1], north[2], 90), angle(east[1], east[2], 180)
            except ValueError:
                continue


def _person(text: str) -> str | None:
    """Someone who opens the paragraph, or to whom it credits the point with `d'après`."""
    note = FOOTNOTE.match(text)
    body = flat(SUPERSCRIPT.sub("", text[note.end() if note else 0 :]))
    person = _PERSON.match(body) or _PERSON.match(body.partition("d'après ")[2])
    return person[1] if person else None


def find_epicentres(prose: Sequence[Line]) -> Iterator[Epicentre]:
    """A title that names a day sets the subject. A footnote has the subject of the line that cites it."""
    subject: Date | None = None
    subject_of_mark: dict[str, Date | None] = {}
    for above, line in zip([None, *prose], prose, strict=False):
        dates = list(dates_in(line))
        note = FOOTNOTE.match(line.text)
        if line.text.startswith("CHAPITRE"):
            subject = None
        elif dates and is_title(line) and names_earthquake(line):
            subject = dates[0]
        about = subject_of_mark.get(note[1] or note[2] or note[3], subject) if note else subject
        if not note:
            subject_of_mark |= dict.fromkeys(SUPERSCRIPT.findall(line.text), subject)
        # A formula set on a line of its own ends the paragraph above it.
        told = above.text if above and line.text.lstrip().startswith(("φ", "λ")) else line.text
        if _EPICENTRE.search(told):
            for latitude, longitude in _points(line.text):
                date = dates[0] if len(dates) == 1 else about
                yield Epicentre(line.number, latitude, longitude, _person(told), date)
