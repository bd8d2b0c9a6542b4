import pytest

from analysis.queries.station_terms import station_terms
from analysis.station_terms import DORBATH_PKIKP
from catalog.errors import QuakebookError
from support.delayed_stations import CORE_DELAY_S, DELAYS_S, delayed_stations
from support.storing import store


def test_dorbaths_preset_recovers_the_delays_and_the_offset_from_p(any_catalog):
    store(any_catalog, delayed_stations())
    result = station_terms(any_catalog, DORBATH_PKIKP, against="P")
    assert result.event_count == 16
    assert list(result.terms.stations["term_s"]) == pytest.approx(DELAYS_S, abs=0.2)
    assert result.regression.slope == pytest.approx(1, abs=0.1)
    assert result.regression.offset_s == pytest.approx(CORE_DELAY_S, abs=0.1)


def test_an_empty_selection_is_named(catalog):
    with pytest.raises(QuakebookError, match="without 137-150°"):
        station_terms(catalog, DORBATH_PKIKP)


def test_terms_shrink_the_residuals_of_tunisian_events_left_out(templates, tmp_path, shared):
    files = (shared / "outside/isf" / name for name in ("isc-stations.csv", "tunisia-1961-2018.isf"))
    table = station_terms(templates(tmp_path / "tunisia.db", *files), validate=True).validation.set_index(
        "correction"
    )
    assert (table["change_s"] < -2 * table["change_error_s"])[["station terms", "both"]].all()
