"""What the reports of the classic methods say alike about their readings."""

import pandas as pd

from analysis.queries.classic.arrivals import PlacedArrivals
from quakebook.output import Facts
from quakebook.reports.wording import position_text

MOST_NAMES = 15
DISTANCES = {
    "geocentric": "from geocentric latitudes",
    "sphere": "on a sphere of 6,370 km",
    "printed": "as printed",
}


def epicentre_text(placed: PlacedArrivals) -> str:
    position = f"{position_text(placed.latitude, placed.longitude, '.2f')} ({placed.origin_name})"
    return f"{position}; distances {DISTANCES[placed.choice.distances]}"


def left_out(arrivals: pd.DataFrame) -> Facts:
    pairs = []
    for reason, group in arrivals.groupby("reason"):
        more = f" and {len(group) - MOST_NAMES} more" if len(group) > MOST_NAMES else ""
        pairs.append((str(reason), ", ".join(group["station"][:MOST_NAMES]) + more))
    return Facts(pairs, "Left out" if pairs else None)
