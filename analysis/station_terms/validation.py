"""What station terms do to the residuals of events that were left out of the fit."""

import numpy as np
import pandas as pd

from analysis.station_terms.joint import FEWEST_READINGS, MAD_TO_SIGMA, solve_station_terms
from catalog.errors import QuakebookError

FOLDS = 5
CORRECTIONS = ("none", "station terms", "distance correction", "both")


def validate_terms(
    residuals: pd.DataFrame,
    *,
    bin_deg: float = 1.0,
    fewest_readings: int = FEWEST_READINGS,
    seed: int = 0,
) -> pd.DataFrame:
    """Five-fold cross-validation by event, from a frame with event_id, station, distance_deg and residual_s.

    One row for each correction: readings, events, spread_s (1.4826 times the median absolute residual),
    mean_absolute_s, and change_s with change_error_s, the change in the latter and its standard error over
    events. Each event's median is removed first, as a new origin time would remove it.
    """
    events = residuals["event_id"].unique()
    if len(events) < FOLDS:
        raise QuakebookError(f"Leaving events out needs {FOLDS} of them; the selection has {len(events)}.")
    folds = np.array_split(np.random.default_rng(seed).permutation(events), FOLDS)
    held_out = pd.concat([_corrected(residuals, fold, bin_deg, fewest_readings) for fold in folds])
    held_out = held_out[held_out.groupby("event_id")["event_id"].transform("size") >= FEWEST_READINGS]
    if held_out.empty:
        raise QuakebookError(f"No event left out has {FEWEST_READINGS} readings at stations with terms.")
    columns = list(CORRECTIONS)
    sizes = (held_out[columns] - held_out.groupby("event_id")[columns].transform("median")).abs()
    changes = sizes.sub(sizes["none"], axis=0)
    by_event = (changes - changes.mean()).groupby(held_out["event_id"]).sum()
    return pd.DataFrame(
        {
            "correction": columns,
            "readings": len(sizes),
            "events": len(by_event),
            "spread_s": MAD_TO_SIGMA * sizes.median().to_numpy(),
            "mean_absolute_s": sizes.mean().to_numpy(),
            "change_s": changes.mean().to_numpy(),
            "change_error_s": np.sqrt((by_event**2).sum().to_numpy()) / len(sizes),
        }
    )


def _corrected(residuals: pd.DataFrame, fold: object, bin_deg: float, fewest_readings: int) -> pd.DataFrame:
    """The fold's residuals, at stations that the other events give a term, under each correction."""
    is_held_out = residuals["event_id"].isin(fold)
    terms = solve_station_terms(residuals[~is_held_out], bin_deg=bin_deg, fewest_readings=fewest_readings)
    tested = residuals[is_held_out]
    station = terms.station_term(tested)
    distance = np.nan_to_num(terms.distance_correction(tested), nan=terms.baseline_s)
    amounts = dict(zip(CORRECTIONS, (0.0, station, distance, station + distance), strict=True))
    corrected = {name: tested["residual_s"] - amount for name, amount in amounts.items()}
    return pd.DataFrame({"event_id": tested["event_id"], **corrected}).dropna()
