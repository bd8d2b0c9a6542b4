import numpy as np
import pandas as pd
import pytest

from analysis.seismicity import fit_omori
from catalog.errors import QuakebookError
from support.seismicity import omori_delays


def test_miyagi_2003_matches_the_independent_fit(shared):
    table = pd.read_csv(shared / "outside/catalogues/miyagi-2003-aftershocks.csv")
    fit = fit_omori(table.loc[table["magnitude"] >= 2.5, "time"], 0.01, 18.68)
    assert fit.count == 536
    assert (fit.k, fit.c, fit.p) == pytest.approx((95.4, 0.0596, 0.974), rel=0.01)
    assert fit.expected(18.68) == pytest.approx(536)


def test_errors_match_the_scatter_of_seeded_sequences():
    rng = np.random.default_rng(1)
    fits = [fit_omori(omori_delays(rng, 500, 0.05, 1.2), 0, 100) for _ in range(30)]
    misses = np.array([(fit.p - 1.2) / fit.p_error for fit in fits])
    assert abs(misses.mean()) < 0.5
    assert 0.7 < misses.std() < 1.3


def test_a_steady_rate_is_not_called_a_decay():
    fit = fit_omori(np.random.default_rng(2).uniform(0, 50, 80), 0, 50)
    assert "The data do not show a power-law decay." in fit.cautions


def test_too_few_aftershocks_are_refused():
    with pytest.raises(QuakebookError, match="there are 3"):
        fit_omori([-1, 0.1, 0.5, 2])
