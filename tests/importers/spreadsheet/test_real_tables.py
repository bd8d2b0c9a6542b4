"""Other people's files, against their published counts and against pandas."""

import pandas as pd
import pytest

from catalog import records as r
from support.spreadsheets import read_file


def test_noaa_gives_the_same_events_as_text_and_as_a_workbook(shared):
    text, book = (read_file(shared / f"outside/catalogues/noaa-significant.{end}") for end in ("tsv", "xlsx"))
    events = text.of(r.EventRecord)
    assert len(events) == 5829
    assert sum(event.time.precision_s > 32 * 86400 for event in events) == 407
    assert str(events[0].time) == "-2149"
    assert [(e.key, e.time.best, e.intensity_high) for e in events] == [
        (e.key, e.time.best, e.intensity_high) for e in book.of(r.EventRecord)
    ]
    assert [m.value for m in text.of(r.MagnitudeRecord)] == [m.value for m in book.of(r.MagnitudeRecord)]


def test_isc_gem_agrees_with_pandas(shared):
    path = shared / "outside/catalogues/isc-gem-supplement-7.csv"
    reading, frame = read_file(path), pd.read_csv(path, comment="#", header=None, skipinitialspace=True)
    origins = reading.of(r.OriginRecord)
    assert (len(origins), reading.rules) == (7152, [])
    seconds = (pd.to_datetime(frame[0].str.strip()) - pd.Timestamp(0)).dt.total_seconds()
    assert [origin.time.best for origin in origins] == pytest.approx(list(seconds), abs=1e-3, rel=0)
    assert [(o.latitude, o.longitude, o.depth_km) for o in origins] == list(
        frame[[1, 2, 7]].itertuples(False, None)
    )
    assert [m.value for m in reading.of(r.MagnitudeRecord)] == list(frame[10].dropna())


def test_syria(shared):
    reading = read_file(shared / "outside/catalogues/syria.csv")
    events = {event.key: event for event in reading.of(r.EventRecord)}
    assert (len(events), reading.rules) == (36, [])
    assert (str(events["17"].time), str(events["12"].time)) == ("1157-04-02/1157-04-04", "0991-04-05")
    assert (events["7"].intensity_low, events["7"].intensity_high) == (9, 10)


def test_miyagi(shared):
    reading = read_file(
        shared / "outside/catalogues/miyagi-2003-aftershocks.csv",
        days_after="2003-07-26T07:13+09:00",
        depth_negative=True,
        unknown=("magnitude=0",),
    )
    origins = {origin.event: origin for origin in reading.of(r.OriginRecord)}
    days = [
        (origins[m.event].time.best - origins["1"].time.best) / 86400
        for m in reading.of(r.MagnitudeRecord)
        if m.value >= 2.5
    ]
    assert (len(origins), origins["1"].depth_km) == (2305, 11.87)
    assert sum(0.01 <= day <= 18.68 for day in days) == 536


def test_sisfrance_points_name_their_events(shared):
    events = read_file(shared / "outside/intensities/Evt.example.txt").of(r.EventRecord)
    points = read_file(shared / "outside/intensities/Obs.example.txt").of(r.IntensityRecord)
    assert {point.event for point in points} == {event.source_key for event in events} == {"640001", "650009"}
    assert (len(points), sum(not point.felt for point in points)) == (1412, 271)


def test_the_station_registry_keeps_codes_that_look_like_something_else(shared):
    stations = {s.code: s for s in read_file(shared / "outside/isf/isc-stations.csv").of(r.StationRecord)}
    assert len(stations) == 30482
    assert {"NAN", "CODE", "5053"} <= stations.keys()
    assert [code for code, station in stations.items() if station.latitude is None] == ["USH"]


def test_reference_origins(shared):
    origins = read_file(shared / "facts/reference-origins.csv").of(r.OriginRecord)
    assert len({origin.event for origin in origins}) == 12
    assert [origin.depth_km for origin in origins if origin.author == "ISS"] == [None] * 6
