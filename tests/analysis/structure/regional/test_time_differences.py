import numpy as np
import pandas as pd
import pytest

from analysis.structure.regional import fit_time_differences, ratio_from_slope
from catalog.errors import QuakebookError
from support.structure import flat_crust_times


@pytest.mark.parametrize(
    ("slope", "against", "vp_vs", "printed"),
    [
        (0.394, "Sg-Pg", 1.725, 0.714),
        (0.384, "Sg-Pg", 1.725, 0.722),
        (0.501, "Sn-Pn", 1.80, 0.714),
        (0.502, "Sn-Pn", 1.80, 0.713),
    ],
)
def test_bockels_slopes_give_his_ratios(slope, against, vp_vs, printed):
    assert round(ratio_from_slope(slope, against, vp_vs).value, 3) == printed


@pytest.mark.parametrize("against", ["Sg-Pg", "Sn-Pn"])
def test_the_ratios_error_is_the_slopes_carried_through(against):
    low, ratio, high = (ratio_from_slope(slope, against, slope_error=0.005) for slope in (0.395, 0.4, 0.405))
    assert ratio.error == pytest.approx((low.value - high.value) / 2, rel=1e-3)


def test_the_misprinted_k_and_impossible_slopes_are_refused():
    with pytest.raises(QuakebookError, match="k - 1"):
        ratio_from_slope(0.394, vp_vs=0.725)
    for slope in (-0.1, 1.5, float("nan")):
        with pytest.raises(QuakebookError, match="impossible"):
            ratio_from_slope(slope)


@pytest.mark.parametrize("against", ["Sg-Pg", "Sn-Pn"])
def test_a_deeper_region_is_found_without_any_origin(against):
    random, event = np.random.default_rng(0), np.repeat(np.arange(60), 2)
    depth = np.where(event % 2, 14.0, 6.0)
    times = flat_crust_times(random.uniform(120, 500, 120), depth)
    times = {phase: exact + random.normal(0, 0.1, 120) for phase, exact in times.items()}
    late, early = against.split("-")
    pairs = {"interval_s": times[late] - times[early], "pg_pn_s": times["Pg"] - times["Pn"], "event": event}
    fit = fit_time_differences(
        pd.DataFrame(pairs).assign(group=np.where(depth > 10, "deep", "shallow")), against
    )
    assert fit.ratio.value == pytest.approx(5.55 / 7.77, abs=0.005)
    assert [group.relative_depth_km for group in fit.groups] == pytest.approx([4, -4], abs=0.5)
    assert fit.comparison.differs
    assert fit.events["relative_depth_km"].to_numpy() == pytest.approx(depth[::2] - 10, abs=3.5)
