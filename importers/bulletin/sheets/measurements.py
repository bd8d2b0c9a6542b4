"""The periods and amplitudes in a row of readings."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from catalog.records import Bound, ComponentAmplitude, FindingRecord
from importers.bulletin import findings
from importers.bulletin.sheets.grid import Column, Grid, Row
from importers.bulletin.typography.markup import SUPERSCRIPT, flat, without_superscripts
from importers.bulletin.typography.numbers import NUMBER, decimal, grouped

_FIGURE = rf"\d{{1,3}}\.\d{{3}},\d{{1,9}}|{NUMBER}"
_VALUE = re.compile(rf"(?:\b([ZNE])\.? ?)?([<>~])? ?({_FIGURE})(?: ?(?:-|à) ?({_FIGURE}))?")
_BOUNDS: dict[str, Bound] = {">": "lower", "<": "upper"}
# A period printed as 18-20 is 19; one printed as 11-30 is no single period.
_WIDEST_RANGE = 1.25


class Value(NamedTuple):
    component: str | None
    number: float | None
    bound: Bound | None
    column: Column


@dataclass
class Measurements:
    periods: list[Value] = field(default_factory=list)
    amplitudes: list[Value] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    printed: dict[str, object] = field(default_factory=dict)  # cells that say more than their number
    findings: list[FindingRecord] = field(default_factory=list)

    def period_of(self, component: str | None) -> float | None:
        own = [value for value in self.periods if value.component == component]
        shared = [value for value in self.periods if value.component is None or len(self.periods) == 1]
        return next((value.number for value in own or shared), None)

    def by_component(self) -> list[ComponentAmplitude]:
        measured = [
            ComponentAmplitude(
                component=value.component,
                period_s=self.period_of(value.component),
                amplitude=value.number,
                amplitude_unit=value.column.unit,
                amplitude_kind="trace" if value.column.unit == "mm" else "ground",
                amplitude_bound=value.bound,
            )
            for value in self.amplitudes
            if value.number is not None
        ]
        known = {None, *(one.component for one in measured)}
        periods = (value for value in self.periods if value.component not in known)
        return measured + [ComponentAmplitude(component=v.component, period_s=v.number) for v in periods]


def _value(parts: re.Match[str], column: Column) -> Value:
    """Microns run to thousands (`1.300`); millimetres and seconds do not (`8,380`)."""
    in_microns = column.role == "amplitude" and column.unit == "um"
    ends = (parts[3], parts[4] or parts[3])
    low, high = sorted(grouped(end) if in_microns or {".", ","} <= set(end) else decimal(end) for end in ends)
    number = (low + high) / 2 if high <= low * _WIDEST_RANGE else None
    return Value(parts[1] or column.component, number or None, _BOUNDS.get(parts[2]), column)


def _cell_values(found: Measurements, line: int, cell: str, column: Column) -> list[Value]:
    text = re.sub(r"[(){}?]", "", without_superscripts(cell)).strip()
    values = [_value(parts, column) for parts in _VALUE.finditer(text)]
    if _VALUE.sub("", text).strip(" -;.") or column.role not in ("period", "amplitude"):
        found.remarks.append(flat(cell))
        if values and column.role != "remark":
            why = "it is kept as a remark"
            found.findings.append(findings.unread_value(line, f"the {column.role} cell", cell, why))
        return []
    if values and (not re.fullmatch(NUMBER, cell) or values[0].number is None):
        found.printed[f"printed_{column.role}"] = flat(SUPERSCRIPT.sub("?", cell))
    return values


def _one_for_each_component(found: Measurements, line: int, cell: str, values: list[Value]) -> list[Value]:
    """Several values in a cell need a component each, their own or that of the periods beside them."""
    if len(values) < 2 or all(value.component for value in values):
        return values
    if len(values) == len(found.periods) and all(period.component for period in found.periods):
        pairs = zip(values, found.periods, strict=True)
        return [value._replace(component=value.component or period.component) for value, period in pairs]
    kept = [value for value in values if value.component]
    outcome = "only the values that name a component are read" if kept else "no value is read"
    found.findings.append(findings.merged_cells(line, cell, outcome))
    return kept


def read_measurements(grid: Grid, row: Row) -> Measurements:
    found = Measurements()
    for column, cell in zip(grid.columns, row.cells, strict=True):
        if cell and column.role != "time":
            values = _one_for_each_component(
                found, row.line, cell, _cell_values(found, row.line, cell, column)
            )
            (found.periods if column.role == "period" else found.amplitudes).extend(values)
    return found
