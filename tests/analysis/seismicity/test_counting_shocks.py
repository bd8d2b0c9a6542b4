import numpy as np
import pandas as pd
from hypothesis import given
from hypothesis import strategies as st

from analysis.seismicity import frequency
from analysis.seismicity.seasonality import measure_seasonality
from catalog.values import parse_time
from catalog.values.times import YEAR, civil_date


@given(st.floats(-4000 * YEAR, 500 * YEAR))
def test_months_follow_the_catalogues_calendar_in_any_year(epoch):
    year, month, _ = civil_date(epoch)
    assert frequency.month_numbers([epoch])[0] == 12 * year + month - 1


def test_empty_months_show_as_zero():
    shocks = pd.DataFrame(
        {"epoch_s": [parse_time("1356-10-18"), parse_time("1356-12-31T23:59")], "felt": [1, 0]}
    )
    rows = frequency.by_month(shocks, parse_time("1356-10"), parse_time("1357"))
    assert [tuple(row.values()) for row in rows] == [
        ("1356-10", 1, 1, 0),
        ("1356-11", 0, 0, 0),
        ("1356-12", 1, 0, 1),
    ]


def test_grid_cells_hold_their_south_and_west_edges():
    shocks = pd.DataFrame({"latitude": [0.3, 0.35, -0.01], "longitude": [0.3, 0.39, 359.99]})
    cells = [(row["south"], row["west"], row["count"]) for row in frequency.by_grid(shocks, 0.1)]
    assert cells == [(-0.1, -0.1, 1), (0.3, 0.3, 2)]


def test_seasons_are_found_only_where_planted():
    rng, end = np.random.default_rng(1), 10.5 * YEAR
    steady = [measure_seasonality(rng.uniform(0, end, 200), 0, end) for _ in range(400)]
    assert 0.02 < np.mean([test.months_p <= 0.05 for test in steady]) < 0.08
    assert 0.02 < np.mean([test.cycle_p <= 0.05 for test in steady]) < 0.08
    epochs = rng.uniform(0, end, 600)
    seasonal = measure_seasonality(
        epochs[rng.random(600) < 0.6 + 0.4 * np.cos(2 * np.pi * epochs / YEAR)], 0, end
    )
    assert max(seasonal.months_p, seasonal.cycle_p) < 0.001
