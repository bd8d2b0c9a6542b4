"""Reading one event's seismograms for the core-phase inversion: where the reader and the method meet."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from analysis.core_phases import Hypocentre, Seismogram
from catalog.errors import InputError, QuakebookError
from catalog.values.sphere import distance_km
from importers.waveforms import HeaderEvent, Waveform, read_waveforms

SAME_ORIGIN_S = 1.0
SAME_ORIGIN_KM = 10.0


@dataclass(frozen=True)
class EventRecords:
    """`unread` gives, for each file that holds no seismogram, the cause."""

    seismograms: tuple[Seismogram, ...]
    header_events: Mapping[Path, HeaderEvent]
    unread: Mapping[Path, str]

    def hypocentre(self) -> Hypocentre | None:
        """The event that the headers agree on, if any gives it in full."""
        stated = [
            (path, found) for path, event in self.header_events.items() if (found := _complete(path, event))
        ]
        for path, other in stated[1:]:
            if not _is_same(stated[0][1], other):
                raise QuakebookError(
                    f"{stated[0][0].name} and {path.name} give different origins.\n"
                    "Give one event's records, or choose the origin with --event or --origin."
                )
        return stated[0][1] if stated else None


def read_event_records(paths: Iterable[Path | str]) -> EventRecords:
    """Read files, or all the files of folders. One that is damaged is passed over unless none can be read."""
    waveforms, unread = [], {}
    for path in _files([Path(each) for each in paths]):
        try:
            waveforms += read_waveforms(path)
        except InputError as error:
            unread[path] = error.cause
    if not waveforms:
        first = next(iter(unread), None)
        raise InputError(unread[first], first.name) if first else QuakebookError("there are no files to read")
    events = {waveform.path: waveform.event for waveform in waveforms if waveform.event}
    return EventRecords(tuple(map(_seismogram, waveforms)), events, unread)


def _files(paths: Sequence[Path]) -> Iterator[Path]:
    seen = set()
    for given in paths:
        if not given.exists():
            raise InputError("there is no such file", str(given))
        inside = sorted(each for each in given.glob("[!.]*") if each.is_file()) if given.is_dir() else [given]
        for path in inside:
            if path.resolve() not in seen:
                seen.add(path.resolve())
                yield path


def _seismogram(waveform: Waveform) -> Seismogram:
    values = {name: value for name, value in vars(waveform).items() if name not in ("path", "event")}
    return Seismogram(file=str(waveform.path), **values)


def _complete(path: Path, event: HeaderEvent) -> Hypocentre | None:
    if event.time_s is None or event.depth_km is None:
        return None
    try:
        return Hypocentre(event.time_s, event.latitude, event.longitude, max(event.depth_km, 0.0))
    except QuakebookError as error:
        raise InputError(str(error), path.name) from None


def _is_same(first: Hypocentre, second: Hypocentre) -> bool:
    apart_km = float(distance_km(first.latitude, first.longitude, second.latitude, second.longitude))
    is_near = max(apart_km, abs(first.depth_km - second.depth_km)) <= SAME_ORIGIN_KM
    return is_near and abs(first.time_s - second.time_s) <= SAME_ORIGIN_S
