"""Against the tables of the 1925 memoir."""

import numpy as np
import pytest

from analysis.structure import PUBLISHED_MODELS
from analysis.structure.rays import DAMMANN_EARTHS
from analysis.structure.rays.tracing import rays_to_km
from catalog.values.sphere import KM_PER_DEGREE
from support.structure import rays_by_row, side_by_side

# Tables XX to XXII, as km: (s, deepest km). 3126 and 3411 are printed 2126 and 2411, against their own sums.
SECOND_LAW = {
    1539: (201.9, 225), 1645: (213.9, 250), 1843: (235.6, 300), 1936: (245.6, 325), 2114: (264.3, 375),
    2201: (273.1, 400), 2526: (305.2, 500), 2833: (333.6, 600), 3126: (359.4, 700), 3411: (383.0, 800),
    3689: (404.9, 900), 4271: (448.8, 1000), 4640: (475.3, 1100), 4972: (498.5, 1200), 5286: (519.4, 1300),
    5589: (538.9, 1400), 5882: (557.2, 1500), 7218: (637.5, 1600), 7847: (674.6, 1700), 8362: (704.1, 1800),
    8812: (729.5, 1900), 9222: (752.0, 2000), 10947: (840.4, 2500), 12378: (905.4, 3000), 14868: (994.8, 4000),
    17107: (1047.1, 5000), 20012: (1071.8, 6370),
}  # fmt: skip


@pytest.mark.parametrize(
    ("name", "depth", "table", "rows"),
    [
        ("dammann-power", 0, ("TABLEAU XVI.", "TABLEAU XVI bis"), 38),
        ("dammann-power-100", 100, ("TABLEAU XVI bis", "Le tableau XVII"), 40),
    ],
)
def test_the_first_law_gives_every_printed_time(shared, name, depth, table, rows):
    km, printed = rays_by_row(shared, *table)
    assert len(km) == rows
    assert rays_to_km(DAMMANN_EARTHS[name], km, depth).time_s == pytest.approx(printed, abs=0.5)
    assert PUBLISHED_MODELS[name]().time("P", km / KM_PER_DEGREE, depth) == pytest.approx(printed, abs=0.5)


def test_the_second_law_gives_tables_xx_to_xxii():
    rays = rays_to_km(DAMMANN_EARTHS["dammann-quadratic"], list(SECOND_LAW))
    times, deepest = np.array(list(SECOND_LAW.values())).T
    assert rays.time_s == pytest.approx(times, abs=0.5)
    assert rays.deepest_km == pytest.approx(deepest, abs=20)


def test_the_second_law_gives_table_xxiii_but_for_three_rows(shared):
    km, printed = rays_by_row(shared, "TABLEAU XXIII", "TABLEAU XXIV")
    miss = np.abs(rays_to_km(DAMMANN_EARTHS["dammann-quadratic-100"], km, 100).time_s - printed)
    assert (len(km), km[miss > 0.5].tolist()) == (25, [4154, 4536, 5788])
    assert miss.max() < 1


def test_the_angles_are_those_of_table_xvi_bis():
    rays = rays_to_km(DAMMANN_EARTHS["dammann-power-100"], [1498, 4086, 9686], 100)
    assert rays.takeoff_deg == pytest.approx([65 + 21 / 60, 36 + 40 / 60, 24 + 32 / 60], abs=0.1)
    assert rays.incidence_deg == pytest.approx([39 + 53 / 60, 24 + 55 / 60, 17 + 2 / 60], abs=0.1)


def test_the_velocities_are_those_of_table_xviii(shared):
    depth, surface, deep = side_by_side(shared, "TABLEAU XVIII", "$$2^")[2:].T
    assert DAMMANN_EARTHS["dammann-power"].velocity(depth) == pytest.approx(surface, abs=0.015)
    assert DAMMANN_EARTHS["dammann-power-100"].velocity(depth) == pytest.approx(deep, abs=0.015)
