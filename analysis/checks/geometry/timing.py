"""A station's position against what many earthquakes say of it, where no distance is printed."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from analysis.checks.faults import Fault, RuleSet, SetValues
from analysis.checks.geometry.sites import Site
from analysis.checks.slips import angle_repairs, angle_text
from analysis.checks.wording import counted
from analysis.traveltimes.tables import TableModel
from catalog.values.sphere import distance_deg

_MOST_SIGHTINGS = 20
_FEWEST_TIMES, _FEWEST_EVENTS = 4, 2
_SHARE = 0.8
_FITS_S, _FITS_DEG = 8.0, 0.3


class Sighting(NamedTuple):
    """What one earthquake says of a station: a travel time of `phase`, or an agency's distance."""

    latitude: float
    longitude: float
    depth_km: float
    phase: str | None
    value: float


@dataclass
class Testimony:
    """How many sightings bore each station's position out, and the first few that did not."""

    sites: Mapping[int, Site]
    model: TableModel
    agreeing: dict[int, int] = field(default_factory=dict)
    against: dict[int, int] = field(default_factory=dict)
    sightings: dict[int, list[Sighting]] = field(default_factory=dict)

    def agree(self, station_id: int) -> None:
        self.agreeing[station_id] = self.agreeing.get(station_id, 0) + 1

    def disagree(self, station_id: int, sighting: Sighting) -> None:
        self.against[station_id] = self.against.get(station_id, 0) + 1
        if len(kept := self.sightings.setdefault(station_id, [])) < _MOST_SIGHTINGS:
            kept.append(sighting)

    def best_repair(self, site: Site, position: tuple[float, float]) -> tuple[str, float] | None:
        trials = [
            (name, repair.degrees)
            for name, degrees, limit in zip(("latitude", "longitude"), position, (90, 180), strict=True)
            for repair in angle_repairs(degrees, limit)
            if repair.slip != "minutes"
        ]
        places = np.array([site.moved(*trial).position for trial in trials]).T
        misfits = []
        for seen in self.sightings[site.station_id]:
            arc = distance_deg(seen.latitude, seen.longitude, *places)
            expected = self.model.time(seen.phase, arc, seen.depth_km) if seen.phase else arc
            misfits.append(abs(expected - seen.value) / (_FITS_S if seen.phase else _FITS_DEG))
        worst = np.quantile(np.nan_to_num(misfits, nan=1e6), _SHARE, axis=0)
        return trials[int(np.argmin(worst))] if worst.min() <= 1 else None


TESTIMONY_RULES: RuleSet[Testimony] = RuleSet()


@TESTIMONY_RULES.rule()
def misplaced_station(testimony: Testimony) -> Iterator[Fault]:
    """A position that the arrivals, or an agency's distances, nearly all contradict."""
    for station_id, sightings in testimony.sightings.items():
        site, against = testimony.sites[station_id], testimony.against[station_id]
        total = against + testimony.agreeing.get(station_id, 0)
        is_reported = any(seen.phase is None for seen in sightings)
        is_ample = len(sightings) >= _FEWEST_TIMES and len({seen[:2] for seen in sightings}) >= _FEWEST_EVENTS
        if not site.position or against < _SHARE * total or not (is_reported or is_ample):
            continue
        repair = testimony.best_repair(site, site.position) if is_ample else None
        evidence = counted(total, "reported distance" if is_reported else "P or S time")
        message = f"{site.name}: {against} of {evidence} do not fit its position"
        if repair:
            name, degrees = repair
            suggestion = f"{name} {angle_text(degrees, name)} ({round(degrees, 4):g})"
            fix = (SetValues("stations", station_id, {name: degrees}),)
            message += f", and do once one slip in its {name} is mended"
            yield Fault("error", "stations", station_id, message, suggestion, fix, line=site.line_of(name))
        elif is_reported:
            yield Fault(
                "warning", "stations", station_id, f"{message}; the code may have served another site"
            )
