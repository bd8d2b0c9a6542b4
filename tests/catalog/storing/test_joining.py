"""Files that refer to each other's stations and events."""

from itertools import permutations

import pytest

from catalog import records as r
from catalog.curation import undo
from catalog.values import parse_span as at
from catalog.values import parse_time
from support.small_catalogue import table_rows
from support.storing import column, rows, store

FILES = {
    "readings": [
        r.PhaseRecord(line=1, event="e1", station="AAA", time=at("1920-12-16T12:16:16")),
        r.PhaseRecord(line=2, event="e1", station="Kew", time=at("1920-12-16T12:17:07")),
        r.PhaseRecord(line=3, event="E2", station="AAA", time=at("1990-06-20T21:05:00")),
    ],
    "stations": [
        r.StationRecord(line=1, key="1", code="AAA", latitude=10, longitude=10, closed_s=parse_time("1950")),
        r.StationRecord(line=2, key="2", code="AAA", latitude=20, longitude=20, opened_s=parse_time("1960")),
        r.StationRecord(line=3, key="3", code="KEW", name="Kew", latitude=51.5, longitude=-0.3),
    ],
    "events": [
        r.EventRecord(line=1, key="e1", source_key="e1", time=at("1920-12-16T12:05:52")),
        r.EventRecord(line=2, key="e2", source_key="e2", time=at("1990-06-20T21:00:10")),
    ],
}
JOINED = """SELECT p.line, s.latitude, s.source, e.time FROM v_phases p JOIN v_stations s USING (station_id)
    JOIN v_events e USING (event_id) ORDER BY p.line"""


@pytest.mark.parametrize("order", list(permutations(FILES)), ids="-".join)
def test_files_join_in_any_order_and_come_apart_again(any_catalog, order):
    states = []
    for name in order:
        states.append(table_rows(any_catalog))
        store(any_catalog, FILES[name], name=name)
    assert [tuple(row.values()) for row in rows(any_catalog, JOINED)] == [
        (1, 10, "stations", "1920-12-16T12:05:52"),
        (2, 51.5, "stations", "1920-12-16T12:05:52"),
        (3, 20, "stations", "1990-06-20T21:00:10"),
    ]
    assert len(rows(any_catalog, "SELECT * FROM v_stations")) == 3
    assert len(rows(any_catalog, "SELECT * FROM v_events")) == 2
    for state in reversed(states):
        undo(any_catalog)
        assert table_rows(any_catalog) == state


def test_an_event_that_nothing_defines_is_dated_by_its_first_reading(catalog):
    store(catalog, FILES["readings"])
    assert rows(catalog, "SELECT time_earliest, time_latest FROM v_events WHERE source_key = 'e1'") == [
        {"time_earliest": "1920-12-16T11:54:16", "time_latest": "1920-12-16T12:16:16"}
    ]


def test_an_unrelated_catalogue_does_not_capture_readings_by_a_common_key(catalog):
    store(catalog, FILES["readings"], name="readings")
    store(catalog, [r.EventRecord(line=1, key="e1", source_key="e1", time=at("1356-10-18"))], name="other")
    assert column(
        catalog, "SELECT e.year FROM v_phases p JOIN v_events e USING (event_id) ORDER BY p.line"
    ) == [1920, 1920, 1990]
    assert column(catalog, "SELECT rule FROM v_findings") == ["event_key"]


def test_a_reading_from_before_a_station_opened_gets_no_position(catalog):
    store(catalog, FILES["stations"], name="stations")
    store(catalog, [r.PhaseRecord(line=1, event="e", station="AAA", time=at("1955-01-01T00:00"))])
    assert column(catalog, "SELECT latitude FROM v_phases JOIN v_stations USING (station_id)") == [None]
    assert column(catalog, "SELECT rule FROM v_findings") == ["station_epoch"]


def test_namesakes_stay_apart_and_a_bare_name_is_reported(catalog):
    sites = [("Georgetown", 38.907, -77.073), ("Weather Bureau", 38.903, -77.051)]
    washingtons = [
        r.StationRecord(line=n, key=str(n), name="Washington", qualifier=name, latitude=north, longitude=east)
        for n, (name, north, east) in enumerate(sites, 1)
    ]
    store(catalog, washingtons, name="first")
    store(catalog, [*washingtons, r.PhaseRecord(line=3, event="e", station="Washington")], name="second")
    assert column(catalog, "SELECT source FROM v_stations") == ["first", "first"]
    assert column(catalog, "SELECT rule FROM v_findings") == ["ambiguous_station"]
