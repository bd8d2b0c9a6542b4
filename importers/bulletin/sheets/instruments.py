"""Joining the described instruments to their constants, one record for each component."""

import re
from collections.abc import Iterator, Sequence

from catalog.records import InstrumentRecord
from importers.bulletin.sheets.apparatus import Apparatus
from importers.bulletin.sheets.constants import Constants, stated_constants

_COLUMNS = ("mass_kg", "period_s", "damping", "magnification", "friction")


def _owner(row: Constants, component: str | None, described: Sequence[Apparatus]) -> Apparatus | None:
    """The instrument that a row of constants belongs to, where the sheet leaves no doubt."""
    words = re.findall(r"[^\W\d]{4,}", row.name.lower())
    horizontal = [one for one in described if not one.components and component != "Z"]
    for candidates in (
        [one for one in described if row.letter and one.letter == row.letter],
        [one for one in described if any(word in (one.kind or "").lower() for word in words)],
        [one for one in described if component in one.components],
        horizontal,
        [one for one in horizontal if "horizonta" in (one.kind or "")],
        [one for one in described if len(described) == 1 or (component is None and one.components != ["Z"])],
    ):
        if len(candidates) == 1:
            return candidates[0]
    return None


def _record(apparatus: Apparatus, component: str | None, rows: Sequence[Constants]) -> InstrumentRecord:
    values = {name: value for row in rows for name, value in row.values.items()}
    extra: dict[str, object] = {name: value for name, value in values.items() if name not in _COLUMNS}
    if apparatus.is_undamped:
        extra["undamped"] = True
    return InstrumentRecord(
        line=rows[0].line if rows else apparatus.line,
        station="",
        kind=apparatus.kind,
        component=component,
        mass_kg=values.get("mass_kg", apparatus.mass_of(component)),
        period_s=values.get("period_s"),
        damping=values.get("damping"),
        magnification=values.get("magnification"),
        friction=values.get("friction"),
        extra=extra or None,
    )


def _records(apparatus: Apparatus, rows: list[tuple[str | None, Constants]]) -> Iterator[InstrumentRecord]:
    """A row that names no component holds for all of them."""
    named = [component for component, _ in rows if component]
    components: list[str | None] = [*dict.fromkeys(apparatus.components + named)]
    for component in components or [None]:
        own = [row for name, row in rows if name in (None, component)]
        names = [name for row in own for name in row.values]
        if len(names) == len(set(names)):
            yield _record(apparatus, component, own)
        else:  # two sets of constants for one component: neither may hide the other
            yield from (_record(apparatus, component, [row]) for row in own)


def join_instruments(described: Sequence[Apparatus], rows: Sequence[Constants]) -> list[InstrumentRecord]:
    unnamed = Apparatus(line=0)
    rows_of: dict[int, list[tuple[str | None, Constants]]] = {unnamed.line: []}
    for one in described:
        stated = stated_constants(one.line, one.constants)
        rows_of[one.line] = [(name, row) for row in stated for name in _components(row)]
    for row in rows:
        for component in _components(row):
            rows_of[(_owner(row, component, described) or unnamed).line].append((component, row))
    everything = [*described, unnamed] if rows_of[unnamed.line] else described
    return [record for one in everything for record in _records(one, rows_of[one.line])]


def _components(row: Constants) -> list[str | None]:
    return [*row.components] or [None]
