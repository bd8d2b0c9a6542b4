from dataclasses import replace

import numpy as np
import pytest

from analysis.location.readings import screen
from analysis.location.residuals import Hypocentre, residual_frame
from analysis.location.summaries import summarise
from analysis.location.terms import read_terms
from analysis.traveltimes import earth_model
from catalog.errors import InputError
from support.arrivals import Source, around, arrivals, late

SOURCE = Source(36, 3, 40)
TRUTH = Hypocentre(36, 3, 40, SOURCE.epoch_s)


@pytest.fixture
def readings():
    return arrivals(SOURCE, around(SOURCE, 12, 31, 79, np.random.default_rng(5)), ("P", "S", "PP"))


def frame_of(readings, origin=TRUTH):
    return residual_frame([(1, origin, readings)], earth_model())


def test_known_delays_come_back_by_phase_distance_and_azimuth(readings):
    frame = frame_of([late(each, {"P": 0.5, "S": -2, "PP": 1}[each.phase]) for each in readings])
    medians = {row["phase"]: row["median_s"] for row in summarise(frame, "phase")}
    assert medians == pytest.approx({"P": 0.5, "S": -2, "PP": 1}, abs=0.001)
    for by in ("distance", "azimuth"):
        bands = summarise(frame, by)
        assert sum(row["count"] for row in bands) == 36
        assert {round(row["median_s"], 2) for row in bands if row["wave"] == "S"} == {-2}
    assert [round(row["s_residual_s"], 2) for row in summarise(frame, "station")] == [-2] * 12


def test_a_wrong_label_keeps_its_residual_beside_the_right_one(readings):
    row = frame_of([replace(readings[2], phase="P")]).iloc[0]
    assert (row["phase"], row["identified_phase"]) == ("P", "PP")
    assert row["residual_s"] > 50
    assert row["identified_residual_s"] == pytest.approx(0, abs=0.001)


def test_a_missing_origin_time_is_fitted_past_blunders(readings):
    frame = frame_of([late(readings[0], 600), *readings[1:]], replace(TRUTH, epoch_s=None))
    assert frame["residual_s"].to_numpy() == pytest.approx([600] + [0] * 35, abs=0.7)


def test_every_reading_gets_a_row_even_if_it_cannot_be_measured(readings):
    odd = [replace(readings[0], latitude=None), replace(readings[1], phase="LR"), readings[2], readings[2]]
    frame = frame_of(odd)
    assert frame["residual_s"].notna().tolist() == [False, False, True, True]
    assert frame["is_repeat"].tolist() == [False, False, False, True]
    assert frame_of([]).empty


def test_only_a_stations_first_unnamed_onset_may_be_p(readings):
    unnamed = [
        replace(each, phase=None, label=label) for each, label in zip(readings, ("e", "i", "M"), strict=False)
    ]
    screened = screen(unnamed, earth_model().phases)
    assert [each.name for each in screened] == ["first onset", "later onset", "M"]


def test_terms_are_read_by_name_or_id(tmp_path):
    (tmp_path / "t.csv").write_text("station,phase,term_s,count\nNA,PKIKP,0.5,3\n#12,P,-1,4\nX,P,,1\n")
    assert read_terms(tmp_path / "t.csv") == {("NA", "PKPdf"): 0.5, (12, "P"): -1}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "line 1: station terms need"),
        ("station,phase,term_s\nA,P,late\n", "line 2: term_s is 'late'"),
        ("station,phase,term_s\nA,P,1\nA,P,2\n", "line 3: a second, different P term"),
    ],
)
def test_bad_terms_are_refused(tmp_path, text, message):
    (tmp_path / "t.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        read_terms(tmp_path / "t.csv")
