import math
from dataclasses import replace

import numpy as np
import pytest

from analysis.queries import structure as queries
from analysis.queries.models import load_model
from analysis.queries.structure import ReadingFilter
from analysis.queries.structure.curves import saved_earth
from analysis.structure import PUBLISHED_MODELS, Measured
from analysis.structure.rays.tracing import first_times
from catalog.curation import Edit, apply_change
from catalog.errors import QuakebookError
from catalog.queries import EventFilter
from catalog.records import CurvePoint, CurveRecord, PhaseRecord, RegionRecord
from catalog.values.sphere import KM_PER_DEGREE
from catalog.values.times import parse_time
from support.storing import store
from support.structure import equator_records, flat_crust_times


def crustal_records():
    return list(equator_records(lambda km: flat_crust_times(km, 8.0)))


def test_the_regional_methods_recover_a_flat_crust(any_catalog):
    west = RegionRecord(line=1, number=7, name="West", south=-1, north=1, west=-1, east=-0.35)
    store(any_catalog, [west, *crustal_records()])
    lines = queries.regional_lines(any_catalog, by="region")
    assert [lines.line(phase).velocity for phase in ("Pg", "Pn")] == pytest.approx([5.55, 7.77], abs=0.001)
    assert (lines.line("Pn").count, lines.line("Pn", "7").count) == (32, 16)
    assert queries.time_differences(any_catalog).ratio.value == pytest.approx(5.55 / 7.77, abs=0.001)
    assert queries.moho_from_lines(any_catalog)[0].depth_km == pytest.approx(30, abs=0.02)
    table, found = queries.interval_distances(any_catalog, PUBLISHED_MODELS["bockel"](), pair="Sg-Pg")
    assert found.distance_km == pytest.approx(table["distance_km"].to_numpy(), abs=2)


@pytest.mark.parametrize(
    ("selection", "count"),
    [
        (ReadingFilter(stations=("ST0", "st1")), 16),
        (ReadingFilter(min_km=255, max_km=500), 16),
        (ReadingFilter(events=EventFilter(since="1966")), 8),
        (ReadingFilter(event="1961"), 4),
    ],
)
def test_filters_choose_the_readings(catalog, selection, count):
    store(catalog, crustal_records())
    assert queries.regional_lines(catalog, selection).line("Pn").count == count


def test_a_repeat_counts_once_and_a_reading_set_aside_not_at_all(catalog):
    records = crustal_records()
    repeats = [replace(each, section="table") for each in records if isinstance(each, PhaseRecord)]
    store(catalog, records + repeats[4:])
    apply_change(catalog, [Edit("phases", 1, {"set_aside": 1})], reason="test")
    lines = queries.regional_lines(catalog)
    assert (lines.line("Pg").count, lines.line("Pn").count) == (31, 32)


def test_pmp_readings_give_depths_and_reflection_points(any_catalog):
    def times(km):
        return {"Pg": math.hypot(km, 10) / 6.5, "PmP": math.hypot(km, 50) / 6.5}

    store(any_catalog, equator_records(times, events=1, stations_km=(60, 90), depth_km=10.0))
    survey = queries.moho_depths(any_catalog, Measured(6.5))
    assert (survey.count, survey.mean_km) == (2, pytest.approx(30, abs=0.02))
    assert survey.soundings[0].position == pytest.approx((0, 24 / KM_PER_DEGREE), abs=1e-3)


def test_a_stored_curve_is_inverted_and_saved_as_a_model(any_catalog):
    truth, km = PUBLISHED_MODELS["dammann-power"](), np.arange(1500.0, 9001, 250)
    points = tuple(
        CurvePoint(line=1, distance_km=x, time_s=float(truth.time("P", x / KM_PER_DEGREE, 0)) + 70)
        for x in km
    )
    base = parse_time("1920-12-16T23:59:00")
    store(any_catalog, [CurveRecord(line=1, model="printed", phase="P", points=points, time_base_s=base)])
    curve = queries.stored_curve(any_catalog, "printed")
    profile = queries.invert_curve(curve, origin="00:00:10")
    assert profile.fit.origin_s == 70
    queries.save_fitted_model(any_catalog, "mine", profile, curve)
    degrees = np.linspace(3, 80, 50)
    for depth in (0, 15, 60, 333):
        saved = load_model("mine", any_catalog).time("P", degrees, depth)
        assert saved == pytest.approx(truth.time("P", degrees, depth), abs=0.35)
    assert first_times(saved_earth(any_catalog, "mine"), degrees) == pytest.approx(
        first_times(profile.fit.earth, degrees)
    )
    for name in ("Mine", "printed", "AK135", "bockel", "a.csv", ""):
        with pytest.raises(QuakebookError):
            queries.save_fitted_model(any_catalog, name, profile, curve)


def test_an_empty_catalogue_is_explained(any_catalog):
    for query in (
        queries.regional_lines,
        queries.time_differences,
        queries.two_segments,
        queries.observed_curve,
    ):
        with pytest.raises(QuakebookError, match="the selection has"):
            query(any_catalog)
