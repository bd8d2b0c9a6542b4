"""A sheet's heading, position, height, subsoil and printed distance."""

import re
from dataclasses import dataclass, field

from catalog.records import FindingRecord, StationRecord
from importers.bulletin import findings
from importers.bulletin.sheets.sections import SUBSOIL, SheetText
from importers.bulletin.typography.markup import Line, flat, without_superscripts
from importers.bulletin.typography.quantities import STATEMENT_START, statements

_QUALIFIED = re.compile(r"([^(,]+?) ?(?:\((.*)\)|, ?(.+))")
_CROSS_REFERENCE = re.compile(r"(?:voir|v\.|cf\.?|suite|séisme|\d\d?(?:er)?)(?: |$)", re.IGNORECASE)


@dataclass
class Site:
    station: StationRecord
    distance_km: float | None = None
    lines: dict[str, int] = field(default_factory=dict)  # where each quantity is printed
    findings: list[FindingRecord] = field(default_factory=list)


def _name_and_qualifier(heading: Line) -> tuple[str, str | None]:
    text = without_superscripts(STATEMENT_START.split(heading.text)[0])
    text = " ".join(re.sub(r"[*†]", " ", text).split()).rstrip(".' ")
    if not (parts := _QUALIFIED.fullmatch(text)):
        return text, None
    qualifier = (parts[2] or parts[3] or "").strip()
    return parts[1].rstrip(".' "), qualifier if qualifier and not _CROSS_REFERENCE.match(qualifier) else None


def _read_statements(site: Site, line: int, text: str) -> None:
    for statement in statements(text):
        try:
            if statement.field in site.lines:
                raise ValueError(f"line {site.lines[statement.field]} already gives it")
            value = statement.value()
        except ValueError as why:
            site.findings.append(findings.unread_value(line, f"{statement.symbol} =", statement.printed, why))
        else:
            site.lines[statement.field] = line
            setattr(site if statement.symbol == "Δ" else site.station, statement.field, value)
        if statement.symbol in "φλ":
            printed = site.station.printed_position
            site.station.printed_position = " ".join(filter(None, [printed, flat(statement.printed)]))


def read_site(sheet: SheetText) -> Site:
    name, qualifier = _name_and_qualifier(sheet.heading)
    site = Site(StationRecord(line=sheet.heading.number, key="", name=name, qualifier=qualifier))
    if not name:
        site.station.name = f"Unnamed sheet of line {sheet.heading.number}"
        site.findings.append(findings.missing_heading(sheet.heading.number))
    _read_statements(site, sheet.heading.number, sheet.heading.text)
    subsoil: list[str] = []
    for line in sheet.site:
        before, *after = SUBSOIL.split(line.text, maxsplit=1)
        if STATEMENT_START.match(before.lstrip()):
            _read_statements(site, line.number, before)
        elif subsoil and not after:
            subsoil.append(before)
        elif before.strip():
            site.findings.append(findings.unread_line(line, "it is no position, height or subsoil"))
        subsoil += after
    site.station.subsoil = flat(" ".join(subsoil)).rstrip(". ") or None
    return site
