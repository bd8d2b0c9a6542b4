import pytest

from analysis.macroseismic import FeltSettings
from analysis.queries.macroseismic import felt_event, felt_events, load_equations, save_felt_origins
from catalog.records import EventRecord, IntensityRecord, LocalityRecord
from catalog.values.sphere import distance_km
from support.storing import column, store


def miss_km(epicentre, latitude, longitude):
    return distance_km(epicentre.latitude, epicentre.longitude, latitude, longitude)


def test_arudy_1980_agrees_with_quake_md(templates, tmp_path, shared):
    folder = shared / "outside/intensities"
    catalog = templates(tmp_path / "pyrenees.db", folder / "Evt.example.txt", folder / "Obs.example.txt")
    result = felt_event(
        catalog, "1980-02-29", FeltSettings(equations=load_equations(folder / "BA2018_RAVG.txt"))
    )
    assert len(result.places) == 1323
    assert [miss_km(each, 43.0833, -0.3333) < 15 for each in result.study.estimates.values()] == [True] * 3
    assert 5.05 <= result.study.fit.magnitude <= 5.36
    assert 5.2 <= result.study.fit.depth_km <= 11.4


def test_cavaignac_1922_is_near_isc_gem(demo_catalog):
    best = felt_event(demo_catalog, "1922-08-25T11").study.epicentre
    assert miss_km(best, 36.330, 1.293) < 45
    assert "180 km" in best.basis


def test_every_event_felt_at_a_located_place_has_a_position(demo_catalog):
    results = list(felt_events(demo_catalog))
    sql = "SELECT event_id FROM v_intensities WHERE latitude IS NOT NULL AND felt = 1"
    assert {each.event["event_id"] for each in results if each.study} == set(column(demo_catalog, sql))
    assert all(each.reason for each in results if not each.study)


def test_a_place_counts_once_and_saving_again_replaces(any_catalog):
    places = [
        LocalityRecord(line=1, name=name, latitude=north, longitude=2)
        for name, north in (("A", 36), ("B", 37))
    ]
    reports = [IntensityRecord(line=2, event="e", locality=name, low=6, high=6) for name in "AAABC"]
    store(any_catalog, [EventRecord(line=1, key="e"), *places, *reports])
    result = felt_event(any_catalog, 1)
    assert (len(result.places), len(result.unplaced)) == (2, 1)
    for _ in range(2):
        save_felt_origins(any_catalog, list(felt_events(any_catalog)))
    assert column(any_catalog, "SELECT latitude FROM origins WHERE set_aside = 0") == [pytest.approx(36.5)]
