from dataclasses import replace

import numpy as np
import pytest

from analysis.core_phases import CorePhaseSettings, Hypocentre, measure_core_phases
from analysis.core_phases.windows import cut_windows, select_records
from catalog.errors import QuakebookError
from support.pkp_inversion import SOURCE, seismogram
from support.pkp_synthetics import make_array, make_record

SETTINGS = CorePhaseSettings()


def record(**options):
    return make_record(np.random.default_rng(0), "ONE", 149.0, **options)


def spoiled(first, stop, value):
    samples = record().samples
    samples[first:stop] = value
    return [seismogram(record(), samples=samples)]


def in_pieces(stop, restart):
    whole = seismogram(record())
    later = replace(
        whole, start_s=whole.start_s + restart * whole.interval_s, samples=whole.samples[restart:]
    )
    return [replace(whole, samples=whole.samples[:stop]), later]


def clipped():
    limit = 0.3 * record().samples.max()
    return [seismogram(record(), samples=np.clip(record().samples, -limit, limit))]


@pytest.mark.parametrize(
    ("seismograms", "reason"),
    [
        (lambda: [seismogram(record(), latitude=None)], "no station position"),
        (lambda: [seismogram(record(), latitude=-12345.0)], "impossible station position"),
        (lambda: [seismogram(record(), longitude=120.0)], "outside the triplication"),
        (lambda: [seismogram(record(), is_vertical=False)], "not a vertical"),
        (lambda: [seismogram(record(), start_s=record().start_s + 3600)], "does not span"),
        (lambda: [seismogram(record(), interval_s=1.0, samples=record().samples[::20])], "too slowly"),
        (lambda: spoiled(620, 622, np.nan), "gap"),
        (lambda: spoiled(620, 660, 0.0), "filled with a constant"),
        (lambda: spoiled(620, None, 0.0), "filled with a constant"),
        (lambda: spoiled(0, None, 7.0), "flat"),
        (lambda: in_pieces(610, 640), "gap"),
        (lambda: in_pieces(640, 610), "overlap"),
        (clipped, "clipped"),
    ],
)
def test_an_unusable_record_is_left_out_with_its_reason(seismograms, reason):
    usable, (left_out,) = select_records(seismograms(), SOURCE, SETTINGS)
    assert not usable
    assert reason in left_out.reason


@pytest.mark.parametrize("seismograms", [lambda: in_pieces(100, 200), lambda: spoiled(100, 200, np.nan)])
def test_a_gap_away_from_the_arrivals_changes_nothing(seismograms):
    whole, broken = (
        cut_windows(select_records(each, SOURCE, SETTINGS)[0], SETTINGS)
        for each in ([seismogram(record())], seismograms())
    )
    assert broken.filtered == pytest.approx(whole.filtered, abs=0.01)


def test_a_quiet_record_in_whole_counts_is_not_taken_for_a_gap():
    clean = record(df_to_noise=1e6)
    counts = np.round(200 * clean.samples / clean.samples.max())
    assert select_records([seismogram(clean, samples=counts)], SOURCE, SETTINGS)[1] == []


def test_a_station_is_used_once():
    both = [seismogram(record(), channel=channel) for channel in ("BHZ", "SHZ")]
    usable, (left_out,) = select_records(both, SOURCE, SETTINGS)
    assert (len(usable), left_out.reason) == (1, "another record of this station is used")


@pytest.mark.parametrize("rate_hz", [10, 25, 40, 100])
def test_any_sampling_rate_gives_the_same_window(rate_hz):
    first, second = (
        cut_windows(
            select_records([seismogram(record(rate_hz=rate, df_to_noise=1e9))], SOURCE, SETTINGS)[0], SETTINGS
        )
        for rate in (200, rate_hz)
    )
    assert second.filtered == pytest.approx(first.filtered, abs=0.01)


def test_too_few_records_is_an_error_that_counts_the_reasons():
    seismograms = [seismogram(each, latitude=None) for each in make_array(0, 3, 150, 153)]
    with pytest.raises(QuakebookError, match=r"has 0\.\nLeft out: 3 no station position"):
        measure_core_phases(seismograms, SOURCE)


@pytest.mark.parametrize(
    "wrong",
    [
        {"low_hz": 3.0},
        {"high_hz": np.nan},
        {"duration_s": 0.5},
        {"max_shift_s": 0},
        {"max_residual_s": np.inf},
        {"depth_phases": ("pP",)},
        {"depth_phases": ("pPKP", "pPKP")},
        {"runs": 0},
        {"model": "dammann-power"},
    ],
)
def test_impossible_settings_are_refused(wrong):
    with pytest.raises(QuakebookError):
        CorePhaseSettings(**wrong)


@pytest.mark.parametrize("place", [(91, 0, 10), (0, np.nan, 10), (0, 0, 3000)])
def test_an_impossible_hypocentre_is_refused(place):
    with pytest.raises(QuakebookError):
        Hypocentre(0, *place)
