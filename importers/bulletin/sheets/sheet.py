"""Reading whole sheets."""

from collections.abc import Sequence
from dataclasses import dataclass

from catalog.records import FindingRecord, InstrumentRecord, PhaseRecord
from importers.bulletin import findings
from importers.bulletin.prose import Date, dates_in
from importers.bulletin.sheets.apparatus import read_apparatus
from importers.bulletin.sheets.constants import ConstantsReader
from importers.bulletin.sheets.footnotes import assign_footnotes
from importers.bulletin.sheets.grid import lay_out
from importers.bulletin.sheets.instruments import join_instruments
from importers.bulletin.sheets.readings import GridReader
from importers.bulletin.sheets.sections import PART_TITLE, SheetText
from importers.bulletin.sheets.site import Site, read_site
from importers.bulletin.typography.markup import FOOTNOTE, Line, flat


@dataclass
class Sheet:
    """A sheet's records, which have yet to be given their station and their event."""

    site: Site
    instruments: list[InstrumentRecord]
    readings: list[PhaseRecord]
    findings: list[FindingRecord]
    date: Date | None  # where its heading, or the title of its phases, has one


def _without_number(note: Line) -> str:
    number = FOOTNOTE.match(note.text)
    return flat(note.text[number.end() if number else 0 :])


def _read_sheet(text: SheetText, footnotes: list[Line]) -> Sheet:
    site = read_site(text)
    described, remarks = read_apparatus(text.instruments)
    layout = lay_out(text.readings)
    constants = ConstantsReader()
    constants.read(text.constants + layout.constants)
    readers = [GridReader(grid) for grid in layout.grids]
    readings = [reading for reader in readers for reading in reader.readings()]

    notes = remarks + footnotes
    site.station.remark = " ".join(map(_without_number, notes)) or None
    lines = {f"{name}_line": line for name, line in site.lines.items() if name != "distance_km"}
    site.station.extra = {**lines, **({"remark_lines": [n.number for n in notes]} if notes else {})} or None

    raised = site.findings + layout.findings + constants.findings + [f for r in readers for f in r.findings]
    raised += [
        findings.passed_over(line.number, f"{line.quoted} is kept as the rest of a footnote")
        for line in text.footnotes
        if not FOOTNOTE.match(line.text)
    ]
    titles = [text.heading, *(line for line in text.readings if PART_TITLE.match(line.text))]
    dates = [date for title in titles for date in dates_in(title)]
    message = "a sheet holds one day's readings; those below are filed under its first date"
    raised += [findings.assumed_day(other.line, message) for other in dates[1:]]
    return Sheet(site, join_instruments(described, constants.rows), readings, raised, next(iter(dates), None))


def read_sheets(texts: Sequence[SheetText]) -> list[Sheet]:
    footnotes = assign_footnotes(texts)
    return [_read_sheet(text, footnotes[text.heading.number]) for text in texts]
