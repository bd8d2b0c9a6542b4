"""One ISF data line to one record. A line that cannot be placed raises ValueError."""

import re
from typing import Literal

from catalog.records import Bound, IntensityRecord, MagnitudeRecord, OriginRecord, PhaseRecord, StationRecord
from catalog.values.times import DAY, TimeSpan, day_start, time_of_day
from importers.agency.fields import Fields, excerpt, known
from importers.agency.isf import layout
from importers.agency.isf.layout import Layout
from importers.agency.readings import component_of, phase_of

_DATE = re.compile(r"(\d{4})/([ \d]\d)/([ \d]\d)", re.ASCII)
_CLOCK = re.compile(r"([ \d]\d):([ \d]\d)(?::([ \d]\d(?:\.(\d*))?))? *", re.ASCII)
_STATION = re.compile(r" *\w[\w.\-]* *")
_BOUNDS: dict[str, Bound] = {">": "lower", "<": "upper"}
_ONSETS: dict[str, Literal["e", "i", "q"]] = {"e": "e", "i": "i", "q": "q"}
_POLARITIES: dict[str, Literal["up", "down"]] = {"c": "up", "d": "down"}
_NUMBERS_WITH_A_POINT = {
    "latitude",
    "longitude",
    "depth_km",
    "magnitude",
    "amplitude",
    "period_s",
    "residual_s",
}


def _cells(columns: Layout, text: str, essential: str, fields: Fields) -> re.Match[str]:
    """Split a line. What follows a misplaced column is dropped, if the `essential` one comes before."""
    if len(text) < columns.width and (cut := columns.column_cut(text)):
        name, start = cut
        if name in _NUMBERS_WITH_A_POINT and "." not in text[start:]:
            fields.problems.append(f"the line ends in the middle of its {name}")
            text = text[:start]
    if cells := columns.split(text):
        return cells
    end = columns.first_misfit(text)
    cells = columns.split(text[:end])
    if not cells or end < columns.columns[essential][1]:
        raise ValueError("its values are not in their columns")
    fields.problems.append(f"the values from column {end + 1} on are not in their columns")
    return cells


def _identifier(cells: re.Match[str]) -> str | None:
    """Ids outgrow their eight columns, so take the whole word."""
    words = cells.string[cells.start("id") :].split(maxsplit=1)
    return words[0] if words and not cells["id"].isspace() else None


def _clock(text: str) -> tuple[float, float]:
    """Seconds after midnight, and the unit of the last digit."""
    match = _CLOCK.fullmatch(text)
    if not match:
        raise ValueError(f"{excerpt(text)} is not a time of day")
    hour, minute, second, decimals = match.groups()
    precision_s = 10.0 ** -len(decimals or "") if second else 60.0
    return time_of_day(int(hour), int(minute), float(second or 0)), precision_s


def origin_day(text: str) -> float | None:
    """Midnight before the origin, even if the rest of its line is damaged."""
    match = _DATE.match(text.lstrip())
    try:
        return day_start(int(match[1]), int(match[2]), int(match[3])) if match else None
    except ValueError:
        return None


def read_origin(text: str, line: int, event: str, fields: Fields) -> OriginRecord:
    cells = _cells(layout.ORIGIN, text, "time", fields)
    day = origin_day(cells["date"])
    if day is None:
        raise ValueError(f"{excerpt(cells['date'])} is not a date")
    try:
        seconds, precision_s = _clock(cells["time"])
        time = TimeSpan.around(day + seconds, precision_s)
    except ValueError as error:
        if not cells["time"].isspace():
            fields.problems.append(str(error))
        time = TimeSpan(day + DAY / 2, day, day + DAY - 1)
    origin = OriginRecord(
        line=line,
        event=event,
        source_key=_identifier(cells),
        author=cells["author"].strip() or None,
        method=layout.METHODS.get(cells["method"].lower()),
        time=time,
        printed_time=text[:22].strip(),
        reading_count=fields.count(cells["reading_count"], "reading_count"),
        station_count=fields.count(cells["station_count"], "station_count"),
        extra=_origin_extra(cells, fields) or None,
    )
    origin.latitude, origin.longitude = fields.position(cells["latitude"], cells["longitude"])
    for name in ("time_error_s", "rms_s", "major_km", "minor_km", "major_azimuth_deg", "gap_deg"):
        setattr(origin, name, fields.number(cells[name], name))
    origin.depth_km = fields.number(cells["depth_km"], "depth_km")
    origin.depth_error_km = fields.number(cells["depth_error_km"], "depth_error_km")
    if origin.depth_km is not None:
        origin.depth_is_fixed = cells["depth_flag"] in "fdFD"
    if origin.major_km is not None:
        origin.confidence = layout.ELLIPSE_CONFIDENCE
    return origin


def _origin_extra(cells: re.Match[str], fields: Fields) -> dict[str, object]:
    return known(
        time_is_fixed=cells["time_flag"] in "fF" or None,
        position_is_fixed=cells["position_flag"] in "fF" or None,
        depth_from_depth_phases=cells["depth_flag"] in "dD" or None,
        nearest_deg=fields.number(cells["nearest_deg"], "nearest_deg"),
        farthest_deg=fields.number(cells["farthest_deg"], "farthest_deg"),
        mode=layout.MODES.get(cells["mode"].lower()),
        event_type=cells["event_type"].strip().lower() or None,
        reporter=cells.string[140:145].strip() or None,
    )


def read_magnitude(text: str, line: int, event: str, fields: Fields) -> MagnitudeRecord:
    cells = _cells(layout.MAGNITUDE, text, "magnitude", fields)
    if cells["bound"] not in " <>":
        raise ValueError("its values are not in their columns")
    value = fields.number(cells["magnitude"], "magnitude")
    if value is None:
        raise ValueError(fields.problems[-1] if fields.problems else "it has no value")
    return MagnitudeRecord(
        line=line,
        event=event,
        value=value,
        origin_key=_identifier(cells),
        kind=cells["kind"].strip() or None,
        bound=_BOUNDS.get(cells["bound"]),
        uncertainty=fields.number(cells["uncertainty"], "uncertainty"),
        station_count=fields.count(cells["station_count"], "station_count"),
        author=cells["author"].strip() or None,
    )


def read_phase(text: str, line: int, event: str, fields: Fields) -> tuple[PhaseRecord, StationRecord | None]:
    """The reading, timed from midnight because its line has no date, and its station if ISF 2 places it."""
    cells = _cells(layout.PHASE, text, "time", fields)
    if not _STATION.fullmatch(cells["station"]):
        raise ValueError(f"{excerpt(cells['station'])} is not a station code")
    label = cells["label"].strip() or None
    extra = _phase_extra(cells, fields)
    reading = PhaseRecord(
        line=line,
        event=event,
        station=cells["station"].strip(),
        printed_time=cells["time"].strip() or None,
        label=label,
        phase=phase_of(label),
        onset=_ONSETS.get(cells["onset"].lower()),
        polarity=_POLARITIES.get(cells["polarity"].lower()),
        period_s=fields.number(cells["period_s"], "period_s"),
        amplitude=fields.number(cells["amplitude"], "amplitude"),
        distance_deg=fields.number(cells["distance_deg"], "distance_deg"),
        azimuth_deg=fields.number(cells["azimuth_deg"], "azimuth_deg"),
        residual_s=fields.number(cells["residual_s"], "residual_s"),
        source_key=_identifier(cells),
    )
    if reading.amplitude is not None:
        reading.amplitude_unit, reading.amplitude_kind = "nm", "ground"
    if reading.printed_time:
        try:
            reading.time = TimeSpan.around(*_clock(cells["time"]))
        except ValueError as error:
            if reading.distance_deg is None and cells["defining"].isspace():
                raise
            fields.problems.append(str(error))
    elif cells["defining"].isspace() and reading.amplitude is None and reading.distance_deg is None:
        raise ValueError("it has no time, distance or amplitude")
    station = _add_isf2(reading, text, extra, fields) if len(cells.string) > 126 else None
    reading.extra = extra or None
    return reading, station


def _phase_extra(cells: re.Match[str], fields: Fields) -> dict[str, object]:
    extra: dict[str, object] = {}
    for name in layout.PHASE_EXTRAS:
        if not cells[name].isspace() and (value := fields.number(cells[name], name)) is not None:
            extra[name] = value
    if defining := cells["defining"].strip("_ ").replace("_", ""):
        extra["defining"] = defining
    if mode := layout.MODES.get(cells["mode"].lower()):
        extra["mode"] = mode
    if kind := cells["station_magnitude_type"].strip():
        extra["station_magnitude_type"] = kind
    if bound := _BOUNDS.get(cells["station_magnitude_bound"]):
        extra["station_magnitude_bound"] = bound
    return extra


def _add_isf2(
    reading: PhaseRecord, text: str, extra: dict[str, object], fields: Fields
) -> StationRecord | None:
    cells = _cells(layout.PHASE_ISF2, text, "before", fields)
    for name in ("agency", "network", "location", "author", "reporter", "amplitude_channel"):
        if value := cells[name].strip(" ?-"):
            extra[name] = value
    if polarity := _POLARITIES.get(cells["long_period_polarity"].lower()):
        extra["long_period_polarity"] = polarity
    reading.channel = cells["channel"].strip() if cells["channel"].strip(" ?") else None
    reading.component = component_of(reading.channel)
    latitude, longitude = fields.position(cells["latitude"], cells["longitude"])
    if latitude is None:
        return None
    return StationRecord(
        line=reading.line,
        key=f"{reading.station} at {latitude}, {longitude}",
        code=reading.station,
        latitude=latitude,
        longitude=longitude,
        elevation_m=fields.number(cells["elevation_m"], "elevation_m"),
    )


def read_effects(text: str, line: int, event: str, fields: Fields) -> IntensityRecord:
    cells = _cells(layout.EFFECTS, text, "place_type", fields)
    place_type, place = cells["place_type"].strip(), cells["place"].strip()
    if not place_type.isalpha():
        raise ValueError("it does not say what kind of place it describes")
    stated = (fields.number(cells[end], "intensity") for end in ("low", "high"))
    degrees = [degree for degree in stated if degree is not None]
    point = IntensityRecord(
        line=line,
        event=event,
        printed_locality=place or None,
        printed_intensity=text[47:56].strip() or None,
        low=min(degrees, default=None),
        high=max(degrees, default=None),
        scale=cells["scale"].strip() or None,
        felt=max(degrees, default=2) > 1,
        extra=known(
            effects=cells["effects"].strip() or None,
            place_type=place_type,
            author=cells["author"].strip() or None,
        ),
    )
    if place_type.lower() == "latlon":
        latitude, _, longitude = place.partition(" ")
        point.latitude, point.longitude = fields.position(latitude, longitude)
    return point
