"""Stations as the rules see them, and the rules that need nothing else."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from analysis.checks.faults import Fault, Join, RuleSet
from analysis.checks.slips import similar_names
from catalog.values.sphere import distance_km

_SAME_SITE_KM = 10.0
_HIGHEST_M, _DEEPEST_M = 6000, -11_000


@dataclass(slots=True)
class Site:
    station_id: int
    name: str
    latitude: float | None = None
    longitude: float | None = None
    elevation_m: float | None = None
    code: str | None = None
    qualifier: str | None = None
    position_credit: str | None = None
    opened: str | None = None
    closed: str | None = None
    extra: str | None = None

    @property
    def position(self) -> tuple[float, float] | None:
        return None if self.latitude is None or self.longitude is None else (self.latitude, self.longitude)

    def moved(self, field: str, degrees: float) -> "Site":
        return replace(self, latitude=degrees) if field == "latitude" else replace(self, longitude=degrees)

    def line_of(self, field: str) -> int | None:
        """A sheet prints the coordinates below its heading."""
        line = json.loads(self.extra or "{}").get(f"{field}_line")
        return line if isinstance(line, int) else None


SITE_RULES: RuleSet[Mapping[int, Site]] = RuleSet()


def _told_apart(first: Site, second: Site) -> bool:
    """Whether the sources themselves distinguish two stations, by code, qualifier or epoch."""
    differ = any(
        one and other and one != other
        for one, other in ((first.code, second.code), (first.qualifier, second.qualifier))
    )
    pairs = ((first, second), (second, first))
    return differ or any(one.closed and other.opened and one.closed <= other.opened for one, other in pairs)


@SITE_RULES.rule()
def duplicate_station(sites: Mapping[int, Site]) -> Iterator[Fault]:
    """Two stations at one place whose names are a letter apart at most."""
    for first, second in similar_names({station_id: site.name for station_id, site in sites.items()}):
        keep, absorb = sorted((sites[first], sites[second]), key=lambda site: site.position is None)
        if _told_apart(keep, absorb):
            continue
        apart = (
            float(distance_km(*keep.position, *absorb.position))
            if keep.position and absorb.position
            else None
        )
        if apart is None or apart <= _SAME_SITE_KM:
            evidence = "it has no position of its own" if apart is None else f"they are {apart:.1f} km apart"
            yield Fault(
                "note" if apart is None else "warning",
                "stations",
                absorb.station_id,
                f"{absorb.name} may be the station {keep.name}: {evidence}",
                f"merge into station {keep.station_id}",
                (Join("stations", keep.station_id, absorb.station_id),),
                detail=keep.name,
            )


@SITE_RULES.rule()
def implausible_site(sites: Mapping[int, Site]) -> Iterator[Fault]:
    """A station at 0°, 0°, or at a height where none can be."""
    for site in sites.values():
        if site.position == (0, 0):
            message = f"{site.name} is at 0°N 0°E, which usually stands for an unknown position"
            yield Fault("warning", "stations", site.station_id, message, detail="position")
        if site.elevation_m is not None and not _DEEPEST_M <= site.elevation_m <= _HIGHEST_M:
            message = f"{site.name} has a height of {site.elevation_m:g} m"
            line = site.line_of("elevation_m")
            yield Fault("warning", "stations", site.station_id, message, detail="elevation_m", line=line)
