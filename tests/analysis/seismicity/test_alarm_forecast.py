import numpy as np
import pytest

from analysis.seismicity.forecast import AlarmRule, score_forecast
from catalog.errors import QuakebookError
from catalog.values.times import DAY
from support.seismicity import catalogue

RULE = AlarmRule(window_days=10, count=2, ratio=0)


def score(shocks, targets):
    return score_forecast(
        {"a": np.multiply(shocks, DAY)}, {"a": np.multiply(targets, DAY)}, 0, 120 * DAY, RULE
    )


def test_a_case_worked_by_hand():
    # Pairs raise alarms on days 32-40 and 72-80 of the 100 days from day 20.
    test = score([30.5, 31.5, 70.5, 71.5], [5, 35.5, 60])
    total = test.total
    assert (total.targets, total.hits, total.misses, total.alarms, total.false_alarms) == (2, 1, 1, 2, 1)
    assert total.alarm_share == pytest.approx(0.18)
    assert test.target_hits == {"a": (None, True, False)}
    assert test.expected_hits == pytest.approx(0.36, abs=0.02)
    assert test.area_skill == pytest.approx(1 - np.trapezoid(test.curve_miss_share, test.curve_alarm_share))


def test_shocks_of_the_same_day_raise_no_alarm_for_it():
    assert score([50.1, 50.2, 50.3], [50.4]).total.hits == 0


def run(seed, foreshocks):
    rng, shocks, targets = np.random.default_rng(seed), {}, {}
    for region in range(6):
        targets[region] = rng.uniform(-8 * 365, 0, 3) * DAY
        warnings = np.repeat(targets[region], foreshocks) - rng.uniform(1, 20, 3 * foreshocks) * DAY
        shocks[region] = np.append(catalogue(6 * seed + region, "swarms", years=9)["epoch_s"], warnings)
    return score_forecast(shocks, targets, -9 * 365.25 * DAY, 0, AlarmRule(30, 3, 2), seed)


def test_clusters_alone_do_not_pass_for_skill():
    assert np.mean([run(seed, 0).p <= 0.05 for seed in range(40)]) <= 0.1


def test_planted_foreshocks_do():
    test = run(1, 5)
    assert max(test.p, test.area_skill_p) < 0.001


def test_without_targets_there_is_nothing_to_score():
    with pytest.raises(QuakebookError, match="no target"):
        score([30, 31], [])
