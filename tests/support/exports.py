"""An awkward little catalogue, and what must survive its export."""

from catalog.records import (
    ComponentAmplitude,
    EventRecord,
    IntensityRecord,
    MagnitudeRecord,
    OriginRecord,
    PhaseRecord,
    StationRecord,
)
from catalog.values import TimeSpan, parse_span, parse_time
from support.storing import rows

TIME = "t.time, t.precision_s, CASE WHEN t.precision_s > 0.001 THEN t.time_earliest END AS earliest"
MEASURED = "t.component, t.period_s, t.amplitude, t.amplitude_unit, t.amplitude_kind, t.amplitude_bound"
QUERIES = {
    "events": f"""SELECT {TIME}, t.name, t.kind, t.latitude, t.longitude, t.depth_km, t.magnitude, t.magnitude_type,
        t.magnitude_bound, t.author, t.remark FROM v_events t""",
    "origins": f"""SELECT {TIME}, author, method, model, latitude, longitude, depth_km, depth_is_fixed, time_error_s,
        depth_error_km, major_km, minor_km, major_azimuth_deg, confidence, rms_s, gap_deg, reading_count,
        station_count, remark FROM origins t WHERE latitude IS NOT NULL""",
    "magnitudes": "SELECT value, kind, bound, uncertainty, station_count, author, origin_key, remark FROM magnitudes",
    "readings": f"""SELECT {TIME}, {MEASURED}, s.name, s.code, s.latitude, label, phase, onset, channel, polarity,
        time_qualifier, uncertainty_s, is_doubtful, is_rejected, section, distance_deg, azimuth_deg, residual_s,
        t.remark FROM phases t JOIN stations s ON s.station_id = t.station_id
        WHERE t.time IS NOT NULL OR t.amplitude_kind = 'ground' AND t.amplitude_bound IS NULL""",
    "amplitudes": f"SELECT {MEASURED} FROM amplitudes t",
    "intensities": "SELECT locality, low, high, scale, felt, latitude, longitude, is_doubtful FROM v_intensities",
}


def contents(catalog, what):
    return sorted(rows(catalog, QUERIES[what]), key=repr)


def _reading(station, time, **values):
    time = parse_span(time) if isinstance(time, str) else time
    return PhaseRecord(line=1, event="a", station=station, time=time, **values)


def timed_records():
    """An event that both ISF and QuakeML can hold."""
    time = parse_span("1920-12-16T23:55:52.4")
    parts = tuple(
        ComponentAmplitude(component=name, amplitude=size, amplitude_unit="um", amplitude_kind="ground")
        for name, size in (("N", 130), ("E", 30))
    )
    return [
        StationRecord(
            line=1, key="w1", name="Washington", qualifier="Georgetown", latitude=38.9, longitude=-77.07
        ),
        StationRecord(
            line=2, key="w2", name="Washington", qualifier="Bureau", latitude=38.95, longitude=-77.0
        ),
        StationRecord(line=3, key="z", name="Zürich <&>", latitude=47.37, longitude=8.58),
        StationRecord(line=4, key="ABA", code="ABA", name="Bouzaréah", latitude=36.8, longitude=3.03),
        EventRecord(
            line=5, key="a", source_key="kan sou", time=time, name="=1+1 Kan-sou", remark="one\n+two \x07"
        ),
        OriginRecord(
            line=5, event="a", time=time, latitude=36.5, longitude=105.25, author="Y. Dammann (1925)"
        ),
        OriginRecord(
            line=6,
            event="a",
            time=parse_span("1920-12-16T23:56"),
            latitude=36,
            longitude=105,
            major_km=30,
            confidence=0.68,
            remark="#PRIME in its day",
        ),
        OriginRecord(line=6, event="a", latitude=35.61, longitude=105.4, author="Turner"),
        MagnitudeRecord(line=7, event="a", value=7.85, kind="Mw(GEM)"),
        MagnitudeRecord(line=7, event="a", value=8, bound="lower", is_preferred=True),
        _reading(
            "w1", "1920-12-17T00:16:16", label="ePR1", phase="PP", onset="e", component="N", section="sheet"
        ),
        _reading(
            "w2", "1920-12-17T00:17", label="L", phase="L", is_doubtful=True, remark="word " * 400 + "end"
        ),
        _reading("z", TimeSpan.around(parse_time("1920-12-17T00:13:24"), 6), label="Début"),
        _reading("z", "1920-12-17T04", label="F", phase="END", time_qualifier="about"),
        _reading("z", "1920-12-17T00:40/1920-12-17T00:45", label="M", phase="M", time_qualifier="range"),
        _reading("ABA", "1920-12-17T00:50:01", amplitude=90, amplitude_unit="mm", amplitude_kind="trace"),
        _reading("ABA", "1920-12-17T00:51:01", amplitude=9, amplitude_unit="um", amplitude_bound="lower"),
        _reading(
            "ABA", "1920-12-17T00:52:01", amplitude=130, amplitude_unit="um", period_s=18, amplitudes=parts
        ),
        _reading(
            "ABA", None, label="M", phase="M", amplitude=5, amplitude_unit="um", amplitude_kind="ground"
        ),
        _reading("ABA", "1920-12-18T01:00:00", label="P", phase="P", is_rejected=True, uncertainty_s=2),
        IntensityRecord(
            line=8, event="a", locality="@home", low=7, high=8, scale="MSK", latitude=36, longitude=104
        ),
        IntensityRecord(line=9, event="a", locality="Elsewhere", felt=False),
    ]


def historical_records():
    """Events whose times ISF cannot hold."""
    for line, text in enumerate(("-2149", "0000-02-29", "1356", "1365-01-02T14", "1522/1523", "1716-02"), 1):
        yield EventRecord(line=line, key=text, time=parse_span(text))
        if line % 3:
            yield OriginRecord(line=line, event=text, time=parse_span(text), latitude=31, longitude=35.5)
