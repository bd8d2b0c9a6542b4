import numpy as np
import pandas as pd
import pytest
from scipy import stats

from analysis.structure.regional import fit_regional_lines
from support.structure import BOCKEL, bockel_picks


@pytest.mark.parametrize("method", ["major-axis", "york"])
def test_bockels_velocities_return_inside_their_errors_at_the_stated_rate(method):
    random, within_one, within_95 = np.random.default_rng(0), [], []
    for _ in range(100):
        result = fit_regional_lines(pd.concat([bockel_picks(random, phase) for phase in BOCKEL]), method)
        for phase, (velocity, _, _) in BOCKEL.items():
            line = result.line(phase)
            score = abs(line.velocity - velocity) / line.velocity_error
            within_one.append(score < 1)
            within_95.append(score < stats.t.ppf(0.975, line.degrees_of_freedom))
    # Three standard errors of 400 trials; benchmarks/structure.py runs ten times as many.
    assert np.mean(within_one) == pytest.approx(0.68, abs=0.07)
    assert np.mean(within_95) == pytest.approx(0.95, abs=0.035)


def test_ratios_and_intervals_come_from_pairs_of_phases():
    km = np.linspace(60, 600, 12)
    frames = [
        pd.DataFrame(
            {"phase": phase, "distance_km": km, "time_s": km / v + a, "event": range(12), "station": "ABA"}
        )
        for phase, (v, a, _) in BOCKEL.items()
    ]
    result = fit_regional_lines(pd.concat(frames))
    assert [ratio.value for ratio in result.ratios] == pytest.approx([1.725, 1.80], abs=0.002)
    assert result.line("Sg-Pg").slope == pytest.approx(1 / 3.22 - 1 / 5.55)


def compared(random, velocities):
    frames = [
        bockel_picks(random, "Pn", 20, velocity=v).assign(group=f"g{n}") for n, v in enumerate(velocities)
    ]
    return fit_regional_lines(pd.concat(frames)).comparisons[0].velocity


def test_equal_groups_seldom_differ_and_unequal_ones_do():
    random = np.random.default_rng(4)
    assert np.mean([compared(random, [7.77] * 3).differs for _ in range(100)]) <= 0.11
    assert compared(random, [7.77, 7.77, 8.5]).p_value < 0.01


def test_an_error_that_an_event_shares_widens_the_errors():
    random, scores = np.random.default_rng(5), []
    for _ in range(60):
        event = np.repeat(np.arange(20), 10)
        km = random.uniform(100, 600, 20)[event] + random.uniform(-40, 40, 200)
        time = km / 7.77 + 5.5 + random.normal(0, 1, 20)[event] + random.normal(0, 0.3, 200)
        picks = pd.DataFrame({"phase": "Pn", "distance_km": km, "time_s": time, "event": event})
        line = fit_regional_lines(picks).line("Pn")
        scores.append((line.velocity - 7.77) / line.velocity_error)
    assert np.std(scores) == pytest.approx(1, abs=0.25)


def test_outliers_are_marked_and_a_phase_without_a_line_says_why():
    random = np.random.default_rng(6)
    picks = pd.concat([bockel_picks(random, "Pn"), bockel_picks(random, "Sn", 2)], ignore_index=True)
    picks.loc[7, "time_s"] += 60
    result = fit_regional_lines(picks)
    assert np.flatnonzero(result.readings["is_outlier"]).tolist() == [7]
    assert "need 3 points" in result.lines[1].reason
    assert fit_regional_lines(picks, keep_outliers=True).line("Pn").count == 36
