"""From a table of phases to readings, with times still in seconds after midnight."""

from collections.abc import Iterator

from catalog.records import ComponentAmplitude, FindingRecord, PhaseRecord
from catalog.values.phases import PhaseLabel
from importers.bulletin import findings
from importers.bulletin.sheets.grid import Grid, Row
from importers.bulletin.sheets.measurements import Measurements, read_measurements
from importers.bulletin.typography.clock import holds_only_units, read_clock, split_times
from importers.bulletin.typography.labels import read_label
from importers.bulletin.typography.markup import flat
from importers.bulletin.typography.numbers import DITTO_MARKS

SECTION = "sheet"


def _new_reading(line: int, label: PhaseLabel, component: str | None) -> PhaseRecord:
    return PhaseRecord(
        line=line,
        event="",
        station="",
        label=label.label,
        phase=label.phase,
        onset=label.onset,
        component=label.component or component,
        is_doubtful=label.is_doubtful,
        section=SECTION,
    )


def _measure(reading: PhaseRecord, found: Measurements, measured: list[ComponentAmplitude]) -> None:
    """The reading's own fields take the amplitude on its component, or else the largest."""
    own = [one for one in measured if one.component == reading.component and one.amplitude] or measured
    largest = max(own, key=lambda one: one.amplitude or 0, default=ComponentAmplitude())
    reading.period_s = largest.period_s or found.period_of(reading.component)
    reading.amplitude, reading.amplitude_bound = largest.amplitude, largest.amplitude_bound
    reading.amplitude_unit, reading.amplitude_kind = largest.amplitude_unit, largest.amplitude_kind
    if len(measured) > 1 or largest.component not in (None, reading.component):
        reading.amplitudes = tuple(measured)
    reading.remark = "; ".join(found.remarks) or None
    reading.extra = found.printed or None


def _share_measurements(readings: list[PhaseRecord], found: Measurements) -> None:
    """With a time for each component, each takes its own amplitude, and the first takes any left over."""
    measured = found.by_component()
    timed = {reading.component for reading in readings}
    for place, reading in enumerate(readings):
        left_over = [one for one in measured if one.component not in timed and place == 0]
        _measure(reading, found, [one for one in measured if one.component == reading.component] + left_over)


class GridReader:
    """Reads rows in order, since a row may lean on the one above for its hour or a ditto."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.findings: list[FindingRecord] = []
        self._previous_time: float | None = None
        self._previous_label = PhaseLabel()

    def readings(self) -> Iterator[PhaseRecord]:
        for above, row in zip([None, *self.grid.rows], self.grid.rows, strict=False):
            if above:
                row.cells = [
                    a if c in DITTO_MARKS else c for a, c in zip(above.cells, row.cells, strict=True)
                ]
            yield from self._read_row(row)

    def _read_row(self, row: Row) -> list[PhaseRecord]:
        times = {place: row.cells[place] for place in self.grid.places("time")}
        times = {
            place: cell for place, cell in times.items() if cell.strip("?-. ") and not holds_only_units(cell)
        }
        ends_range = any(cell.startswith("à ") for cell in times.values()) and not row.label
        label = self._previous_label if ends_range or row.label in DITTO_MARKS else read_label(row.label)
        self._previous_label = label
        found = read_measurements(self.grid, row)
        self.findings += found.findings
        readings = [one for place, cell in times.items() for one in self._read_cell(row, label, place, cell)]
        if not times:
            self.findings.append(findings.missing_time(row.line, label.label))
            if found.periods or found.amplitudes or found.remarks:
                readings = [_new_reading(row.line, label, self.grid.component)]
        was_merged = len(readings) > len(times) > 0
        _share_measurements(
            [r for r in readings if not r.label] or readings if was_merged else readings, found
        )
        return readings

    def _read_cell(self, row: Row, label: PhaseLabel, place: int, cell: str) -> Iterator[PhaseRecord]:
        """Where rows ran together, the label goes to the first time, or to the last if it is the end."""
        parts = split_times(cell)
        labelled = len(parts) - 1 if label.phase == "END" else 0
        if len(parts) > 1:
            outcome = f"{label.label} takes '{flat(parts[labelled])}' and the rest has no label"
            self.findings.append(findings.merged_cells(row.line, cell, outcome))
        for number, part in enumerate(parts):
            component = self.grid.columns[place].component or self.grid.component
            reading = _new_reading(row.line, label if number == labelled else PhaseLabel(), component)
            self.findings += set_time(reading, part, self._previous_time)
            self._previous_time = reading.time.best if reading.time else self._previous_time
            yield reading


def set_time(reading: PhaseRecord, cell: str, previous: float | None = None) -> list[FindingRecord]:
    """Give a reading the time of day in a cell. One that cannot be read is kept as printed, without a time."""
    reading.printed_time = flat(cell).removeprefix("h m s ")
    try:
        clock = read_clock(cell, previous, is_end=reading.phase == "END")
    except ValueError as why:
        return [findings.unread_value(reading.line, "the time", cell, why)]
    reading.time, reading.time_qualifier = clock.span, clock.qualifier
    reading.is_doubtful = reading.is_doubtful or clock.is_doubtful
    return [findings.repaired_text(reading.line, cell, repair) for repair in clock.repairs]
