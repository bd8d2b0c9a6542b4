import numpy as np
import pytest

from analysis.queries.classic import (
    ArrivalChoice,
    compare_curves,
    locate_by_displacement,
    mean_curve,
    save_displacement,
    save_mean_curve,
)
from analysis.queries.models import load_model
from analysis.traveltimes import earth_model
from catalog.curation import Edit, apply_change
from catalog.errors import QuakebookError
from catalog.records import EventRecord, OriginRecord, PhaseRecord, StationRecord
from catalog.values import sphere
from catalog.values.times import TimeSpan, parse_time
from support.storing import column, rows, store

KANSOU = "1920-12-16T12"
HER_STATIONS = (
    *(
        "Zi-ka-wei",
        "Manille",
        "Tokio",
        "Batavia",
        "Malabar",
        "Lemberg",
        "Upsal",
        "Athènes",
        "Iéna",
        "De Bilt",
    ),
    *("Strasbourg", "Zurich", "Rocca di Papa", "Aberdeen", "Uccle", "Parc Saint-Maur", "Oxford", "Alger"),
    *(
        "Clermont-Ferrand",
        "Barcelone",
        "Sydney",
        "Coimbra",
        "Taihoku",
        "Nagasaki",
        "Foukouoka",
        "Osaka",
        "Gifu",
    ),
    *("Tyosi", "Mizusawa", "Mukaiyama", "Otomari", "Abisko", "Vienne", "Hamburg", "Göttingen", "Taunus"),
    *("Jugenheim", "Hohenheim"),
)
TABLE_XI = ArrivalChoice(
    range_km=(1500, 9500), distances="printed", without=("Bombay", "Cartuja", "Sydney", "Honolulu")
)


def test_her_38_stations_give_her_epicentre(demo_catalog):
    choice = ArrivalChoice(stations=HER_STATIONS, distances="sphere")
    as_printed = locate_by_displacement(demo_catalog, KANSOU, choice)
    assert as_printed.arrivals.dropna(subset="reason")["station"].tolist() == [
        "Hohenheim"
    ]  # 90°13' for 9°13'
    (station,) = column(demo_catalog, "SELECT station_id FROM stations WHERE name = 'Hohenheim'")
    apply_change(demo_catalog, [Edit("stations", station, {"longitude": 9.2167})], reason="misprint")
    mended = locate_by_displacement(demo_catalog, KANSOU, choice)
    assert mended.displacement.count == 38
    for found in (as_printed.displacement, mended.displacement):
        assert sphere.distance_deg(36, 105.5, found.latitude, found.longitude) < 1
        assert 1.25 <= found.ratio <= 1.45


@pytest.mark.parametrize("start", [(30, 95), (40, 100), (42, 112), (30, 112)])
def test_the_start_of_the_grid_does_not_matter(demo_catalog, start):
    found, usual = (
        locate_by_displacement(demo_catalog, KANSOU, near=each).displacement for each in (start, None)
    )
    assert (found.latitude, found.longitude) == pytest.approx((usual.latitude, usual.longitude), abs=0.02)


def test_the_comparison_gives_her_table_xii(demo_catalog):
    fits = compare_curves(demo_catalog, KANSOU, ["wiechert-zoeppritz", "visser"], TABLE_XI).fits
    fit = fits["wiechert-zoeppritz"]
    assert fit.count == 55
    assert fit.origin_s == pytest.approx(parse_time("1920-12-16T12:05:42.5"), abs=1)
    assert fit.mean_deviation_s == pytest.approx(4.1, abs=0.3)
    assert list(fit.bands["mean_s"]) == pytest.approx([2.5, -4.2, -4.5, -1.3, 2.0, 3.9, 0.9], abs=0.6)
    assert fits["visser"].origin_s == pytest.approx(parse_time("1920-12-16T12:05:37"), abs=1)
    assert fits["visser"].mean_deviation_s == pytest.approx(4.7, abs=0.3)


def test_the_mean_curve_follows_her_table_vi(demo_catalog):
    result = mean_curve(demo_catalog, KANSOU, ArrivalChoice(distances="printed"))
    hers = load_model("kansou-1920", demo_catalog)
    drawn = hers.time("P", result.table["distance_km"] / sphere.KM_PER_DEGREE, 0) + hers.time_base_s
    assert np.abs(result.table["time_s"] + result.placed.epoch_s - drawn).max() < 5


def test_a_reading_printed_twice_counts_once(demo_catalog):
    arrivals = mean_curve(demo_catalog, KANSOU).placed.arrivals
    assert arrivals["station_id"].is_unique


@pytest.mark.parametrize("name", ["ak135", "Visser", "curve.csv", " "])
def test_a_saved_curve_cannot_take_another_models_name(demo_catalog, name):
    with pytest.raises(QuakebookError, match="choose another"):
        save_mean_curve(demo_catalog, mean_curve(demo_catalog, KANSOU), name)


def made_up_event():
    arc = np.linspace(30, 90, 24)
    latitude, longitude = sphere.destination(0, 179.6, np.arange(24) * 135, arc)
    yield EventRecord(line=1, key="e", time=TimeSpan.around(0, 1))
    yield OriginRecord(
        line=1, event="e", time=TimeSpan.around(0, 1), latitude=0, longitude=179.6, depth_km=15
    )
    for number, time in enumerate(earth_model().time("P", arc, 15)):
        at = {
            "latitude": float(sphere.geographic_latitude(latitude[number])),
            "longitude": float(longitude[number]),
        }
        yield StationRecord(line=2, key=f"S{number}", name=f"S{number}", **at)
        yield PhaseRecord(line=2, event="e", station=f"S{number}", phase="P", time=TimeSpan.around(time, 0.1))


def test_a_made_up_event_gives_back_its_curve_and_origin(any_catalog):
    store(any_catalog, made_up_event())
    result = mean_curve(any_catalog, 1)
    save_mean_curve(any_catalog, result, "mine")
    assert load_model("mine", any_catalog).time("P", 60, 0) == pytest.approx(
        earth_model().time("P", 60, 15), abs=0.1
    )
    with pytest.raises(QuakebookError, match="has a P curve"):
        save_mean_curve(any_catalog, result, "MINE")
    assert compare_curves(any_catalog, 1, choice=ArrivalChoice()).fits["mine"].mean_deviation_s < 0.1
    save_displacement(any_catalog, locate_by_displacement(any_catalog, 1))
    (event,) = rows(any_catalog, "SELECT * FROM v_events")
    assert event["author"] == "quakebook"
    assert (event["latitude"], event["longitude"], event["epoch_s"]) == pytest.approx((0, 179.6, 0), abs=0.1)
