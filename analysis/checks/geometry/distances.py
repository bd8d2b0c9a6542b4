"""Printed distances against the coordinates that they were computed from.

Each event's distances are first traced to their epicentre: one of its origins, or else the point that most of
them agree on. A misfit is then blamed on a coordinate if one slip in it mends every distance of the station,
and otherwise on the distance.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from analysis.checks.faults import Fault, RuleSet, SetValues
from analysis.checks.geometry.sites import Site
from analysis.checks.geometry.trilateration import Centre, centre_of
from analysis.checks.slips import angle_repairs, angle_text, one_digit_away
from catalog.records import Severity

WRONG_KM = 15.0  # hand computation with five-figure logarithms does far better
LOOSE_KM = 6.0
_REPAIRED_KM = 3.0
_SLIP_PENALTY_KM = {"hemisphere": 0.0, "degrees": 0.3, "minutes": 1.5}


@dataclass(slots=True)
class PrintedDistance:
    distance_id: int
    event_id: int
    station_id: int
    distance_km: float
    section: str | None = None
    line: int | None = None


class Relocation(NamedTuple):
    field: str
    degrees: float
    site: Site
    is_sure: bool  # otherwise the misfit is so small that some slip is bound to mend it


@dataclass
class Survey:
    """Stations and printed distances, with the stated epicentres of each event."""

    sites: Mapping[int, Site]
    distances: Sequence[PrintedDistance]
    epicentres: Mapping[int, Sequence[tuple[float, float]]]
    centres: dict[int, Centre] = field(init=False, default_factory=dict)
    by_station: dict[int, list[PrintedDistance]] = field(
        init=False, default_factory=lambda: defaultdict(list)
    )
    relocations: dict[int, Relocation] = field(init=False, default_factory=dict)
    rivals: dict[int, Relocation] = field(init=False, default_factory=dict)

    def __post_init__(self) -> None:
        by_event = defaultdict(list)
        for row in self.distances:
            if self.sites[row.station_id].position:
                by_event[row.event_id].append(row)
        for event_id, rows in by_event.items():
            ranges = {
                (*position, r.distance_km) for r in rows if (position := self.sites[r.station_id].position)
            }
            if centre := centre_of(sorted(ranges), self.epicentres.get(event_id, ()), WRONG_KM):
                self.centres[event_id] = centre
                for row in rows:
                    self.by_station[row.station_id].append(row)
        for station_id, rows in self.by_station.items():
            if relocation := self._relocation(self.sites[station_id], rows):
                (self.relocations if relocation.is_sure else self.rivals)[station_id] = relocation

    def computed_km(self, row: PrintedDistance, site: Site | None = None) -> float:
        site = site or self.sites[row.station_id]
        return float(self.centres[row.event_id].distance_km(site.latitude, site.longitude))

    def _relocation(self, site: Site, rows: Sequence[PrintedDistance]) -> Relocation | None:
        """A position from a registry is no misprint, and one that gives any of its distances is sound."""
        if site.position_credit or not site.position:
            return None
        misfits = [abs(self.computed_km(row) - row.distance_km) for row in rows]
        if max(misfits) <= WRONG_KM or min(misfits) <= _REPAIRED_KM:
            return None
        trials = [
            (name, repair, site.moved(name, repair.degrees))
            for name, degrees, limit in zip(("latitude", "longitude"), site.position, (90, 180), strict=True)
            for repair in angle_repairs(degrees, limit)
            # Ten minutes are 18 km at most, so among so many trials a small misfit is mended by chance.
            if repair.slip != "minutes" or len({row.event_id for row in rows}) > 1
        ]
        places = np.array([moved.position for *_, moved in trials]).T
        after = np.array([abs(self.centres[r.event_id].distance_km(*places) - r.distance_km) for r in rows])
        # One of several distances may have a slip of its own, so it counts only up to a point.
        cost = np.minimum(after, WRONG_KM).mean(axis=0) + [
            _SLIP_PENALTY_KM[trial[1].slip] for trial in trials
        ]
        best = int(np.argmin(cost))
        if 2 * np.sum(after[:, best] <= _REPAIRED_KM) < len(rows) or self._distance_slipped(
            rows, after[:, best].min()
        ):
            return None
        name, repair, moved = trials[best]
        is_sure = max(misfits) > 2 * WRONG_KM or len({row.event_id for row in rows}) > 1
        return Relocation(name, repair.degrees, moved, is_sure)

    def _distance_slipped(self, rows: Sequence[PrintedDistance], rival_km: float) -> bool:
        """Whether a distance printed just once is mended better by a slip of its own."""
        mended = mended_distance(rows[0].distance_km, self.computed_km(rows[0]))
        return len(rows) == 1 and mended is not None and abs(mended - self.computed_km(rows[0])) < rival_km

    def misfits(self) -> Iterator[tuple[PrintedDistance, float, list[PrintedDistance]]]:
        """Each distance that the position does not give, with the computed one and the rows that repeat it."""
        for station_id, rows in self.by_station.items():
            site = self.relocations[station_id].site if station_id in self.relocations else None
            alike = defaultdict(list)
            for row in rows:
                alike[row.event_id, row.distance_km].append(row)
            for first, *repeats in alike.values():
                if abs((computed := self.computed_km(first, site)) - first.distance_km) > LOOSE_KM:
                    yield first, computed, repeats

    def trusted_distances(self) -> dict[tuple[int, int], float]:
        """Distances by (event, station) to use instead of a position that none of them bears out."""
        trusted: dict[tuple[int, int], float] = {}
        for station_id, rows in self.by_station.items():
            is_far_off = all(abs(self.computed_km(row) - row.distance_km) > 10 * WRONG_KM for row in rows)
            if is_far_off and len(rows) > 1 and station_id not in self.relocations:
                trusted |= {(row.event_id, station_id): row.distance_km for row in rows}
        unplaced = (row for row in self.distances if not self.sites[row.station_id].position)
        return trusted | {(row.event_id, row.station_id): row.distance_km for row in unplaced}


def mended_distance(printed_km: float, computed_km: float) -> float | None:
    near = (float(digits) for digits in sorted(one_digit_away(f"{printed_km:.0f}")))
    best = min(near, key=lambda km: abs(km - computed_km))
    return best if abs(best - computed_km) <= _REPAIRED_KM else None


SURVEY_RULES: RuleSet[Survey] = RuleSet()


@SURVEY_RULES.rule()
def coordinate(survey: Survey) -> Iterator[Fault]:
    """A coordinate that one slip parts from the printed distances."""
    for station_id, (name, degrees, moved, _) in survey.relocations.items():
        site = survey.sites[station_id]
        row = min(
            survey.by_station[station_id],
            key=lambda r: abs(survey.computed_km(r, moved) - r.distance_km) > _REPAIRED_KM,
        )
        message = (
            f"{site.name}: {name} {angle_text(getattr(site, name), name)} puts it {survey.computed_km(row):.0f} km "
            f"from the epicentre, against the printed {row.distance_km:g} km; "
            f"{angle_text(degrees, name)} gives {survey.computed_km(row, moved):.0f} km"
        )
        fix = (SetValues("stations", station_id, {name: degrees}),)
        suggestion = f"{name} {angle_text(degrees, name)} ({round(degrees, 4):g})"
        yield Fault("error", "stations", station_id, message, suggestion, fix, name, site.line_of(name))


@SURVEY_RULES.rule()
def distance(survey: Survey) -> Iterator[Fault]:
    """A printed distance that the station's coordinates do not give."""
    for row, computed, repeats in survey.misfits():
        site, misfit = survey.sites[row.station_id], computed - row.distance_km
        if site.position_credit and abs(misfit) <= WRONG_KM:
            continue  # a station of today need not stand just where it stood
        others = (
            other.distance_km
            for other in survey.by_station[row.station_id]
            if other.event_id == row.event_id and abs(other.distance_km - computed) <= LOOSE_KM
        )
        mended = mended_distance(row.distance_km, computed) if abs(misfit) > WRONG_KM else None
        value = next(others, None) or mended or round(computed)
        whose = "its registered position gives" if site.position_credit else "its coordinates give"
        message = (
            f"{site.name}: the distance is printed as {row.distance_km:g} km, but {whose} {computed:.0f} km"
        )
        if repeats:
            message += f"; repeated in {' and '.join(dict.fromkeys(str(r.section) for r in repeats))}"
        if rival := survey.rivals.get(row.station_id):
            message += f"; {rival.field} {angle_text(rival.degrees, rival.field)} would also explain it"
        fix = tuple(SetValues("distances", r.distance_id, {"distance_km": value}) for r in (row, *repeats))
        severity: Severity = "warning" if abs(misfit) > WRONG_KM else "note"
        yield Fault(severity, "distances", row.distance_id, message, f"{value:g} km", fix)
