import numpy as np
import pandas as pd
import pytest
from scipy import stats

from analysis.seismicity.precursors import judge
from analysis.seismicity.precursors.rates import compare_rates, trend_p
from catalog.values.times import DAY
from support.seismicity import as_frame, catalogue, omori_delays, positive_share, scan


def test_rates_agree_with_the_binomial_test():
    rates, exact = compare_rates(30, 100, 90, 900), stats.binomtest(30, 120, 0.1, alternative="greater")
    shares = np.array(stats.binomtest(30, 120).proportion_ci())
    assert (rates.expected, rates.ratio, rates.p_rise) == pytest.approx((10, 3, exact.pvalue))
    assert (rates.ratio_low, rates.ratio_high) == pytest.approx(9 * shares / (1 - shares))
    assert rates.beta == pytest.approx(18 / np.sqrt(10.8))


def test_an_empty_background_leaves_the_ratio_open():
    rates = compare_rates(2, 10, 0, 90)
    assert (rates.ratio, rates.ratio_high, rates.p_rise) == (None, None, pytest.approx(0.01))


def test_the_trend_test_sees_a_growing_rate():
    steady = np.linspace(0.01, 0.99, 40)
    assert trend_p(steady, 0, 1) == pytest.approx(0.5)
    assert trend_p(np.sqrt(steady), 0, 1) < 0.001


# benchmarks/precursors.py measures these shares closely; here the margins allow for few catalogues.
@pytest.mark.parametrize("clustering", ["poisson", "aftershocks"])
def test_catalogues_without_precursors_are_seldom_positive(clustering):
    assert positive_share(range(40), clustering=clustering) <= 0.1


def test_a_threefold_rise_is_found():
    assert positive_share(range(20), rise=3) >= 0.8


def test_nothing_after_the_event_leaks_in():
    before = catalogue(1)
    after = before.assign(epoch_s=np.linspace(0, DAY, len(before)), magnitude=7.0)
    assert scan(pd.concat([before, after])).trials == scan(before).trials


def test_another_earthquakes_aftershocks_are_no_precursors():
    days = -80 + np.append(0, omori_delays(np.random.default_rng(1), 60, 0.02, 1.2))
    sequence = np.column_stack([days, days * 0, days * 0, np.append(5.8, np.full(60, 3.0))])
    result = scan(pd.concat([catalogue(2), as_frame(sequence[days < 0])]))
    assert min(trial.rates.p_rise for trial in result.trials) < 1e-10
    assert not judge(result).is_positive


def test_a_new_instrument_is_a_change_in_reporting():
    felt, recorded = catalogue(3).assign(felt=1.0), catalogue(4, rise=4).assign(felt=0.0)
    recent = recorded[recorded["epoch_s"] > -365 * DAY]
    verdict = judge(scan(pd.concat([felt, recent])))
    assert (verdict.finding, "reporting" in verdict.reason) == ("cannot tell", True)
    assert judge(scan(pd.concat([felt, recent.assign(felt=1.0)]))).is_positive


def test_a_silence_is_quiescence_and_no_rise():
    shocks = catalogue(5)
    verdict = judge(scan(shocks[shocks["epoch_s"] < -730 * DAY]))
    assert (verdict.is_positive, verdict.quiescence.window_days) == (False, 730)


def test_a_short_record_cannot_tell():
    verdict = judge(scan(catalogue(6), years=0.1))
    assert (verdict.finding, verdict.p) == ("cannot tell", None)
