"""Handing Nordic events to ObsPy one at a time, so that a damaged line costs only itself."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from catalog.errors import InputError
from catalog.records import FindingRecord, Record
from importers.agency.fields import excerpt, unreadable
from importers.agency.nordic.lines import WIDTH, Lines, event_blocks, line_type, place_records
from importers.agency.obspy_events import event_records, one_line, quiet_obspy, warning_findings
from importers.agency.quakeml.events import EventReader
from importers.source_file import SourceFile

_MOST_LINES_TO_SIFT = 2000
# ObsPy says this of every event that has no readings.
_IDLE_WARNING = "Cannot check whether Nordic format is Old or New"


class _Reader:
    def __init__(self, name: str, scratch: Path) -> None:
        self.name, self.scratch, self.events = name, scratch, EventReader()

    def _parse(self, block: Lines) -> Any:
        from obspy.io.nordic.core import read_nordic

        text = "".join(f"{text}\n" for _, text in block) + " " * WIDTH + "\n"
        self.scratch.write_text(text, encoding="utf-8")
        return read_nordic(str(self.scratch), encoding="utf-8")[0]

    def _failure(self, block: Lines) -> str | None:
        try:
            with quiet_obspy():
                self._parse(block)
        except Exception as error:  # ObsPy raises whatever its reading of the damaged column raises.
            return one_line(error)
        return None

    def _damaged(self, block: Lines) -> dict[int, str]:
        """Why ObsPy fails on each line that it fails on, tried alone under the event's headers."""
        if len(block) > _MOST_LINES_TO_SIFT or self._failure(block[:1]):
            return {}
        header = [entry for entry in block if line_type(entry[1]) == "7"][:1]
        causes = {
            line: self._failure([block[0], *(header if line_type(text) == "4" else []), (line, text)])
            for line, text in block[1:]
        }
        return {line: cause for line, cause in causes.items() if cause}

    def records(self, block: Lines, may_sift: bool = True) -> Iterator[Record]:
        first, last = block[0][0], block[-1][0]
        try:
            with quiet_obspy() as caught:
                event = self._parse(block)
        except Exception as error:
            damaged = self._damaged(block) if may_sift else {}
            if not damaged:
                yield unreadable(
                    first, f"ObsPy cannot read the event of lines {first}-{last}: {one_line(error)}"
                )
                return
            for line, cause in damaged.items():
                yield unreadable(line, f"ObsPy cannot read the line: {cause}")
            yield from self.records([entry for entry in block if entry[0] not in damaged], may_sift=False)
            return
        _state_amplitude_units(event)
        records = list(event_records(event, self.events, self.name, first))
        unread = place_records(records, block)
        yield from records
        yield from (unreadable(line, f"ObsPy finds no reading in {excerpt(text)}") for line, text in unread)
        yield from warning_findings(
            [each for each in caught if _IDLE_WARNING not in str(each.message)], first
        )
        if block[0][1][1:3].isspace():
            message = f"the year {excerpt(block[0][1][1:5])} has no century, and is read as it stands"
            yield FindingRecord(line=first, rule="unreadable_value", severity="warning", message=message)


def _state_amplitude_units(event: Any) -> None:
    """IASPEI's `IAmb` and `IAMs_20` are nanometres of ground motion, like `IAML`; ObsPy converts only that."""
    labels = {str(pick.resource_id): pick.phase_hint or "" for pick in event.picks}
    for amplitude in event.amplitudes:
        label = labels.get(str(amplitude.pick_id), "")
        if amplitude.unit is None and label.startswith("IA"):
            amplitude.generic_amplitude /= 1e9
            amplitude.unit, amplitude.type = "m", label[1:]


def read_events(source: SourceFile) -> Iterator[Record]:
    is_empty = True
    with TemporaryDirectory() as folder:
        reader = _Reader(source.name, Path(folder, "sfile"))
        for block in event_blocks(source):
            is_empty = False
            yield from reader.records(block)
    if is_empty:
        raise InputError("there is no Nordic hypocentre line (type 1) in it", source.name)
