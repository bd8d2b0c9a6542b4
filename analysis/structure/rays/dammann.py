"""The P-velocity models that Y. Dammann (1925) drew from the Kan-sou earthquake of 1920.

She solved twice, for a source at the surface and at 100 km. The velocity is continuous below the crust, so
only its first value is listed. She had no data on the core: her last layer runs on to the centre.
"""

from analysis.structure.rays.earth import LayeredEarth, LayerRow

RADIUS_KM = 6370.0

_POWER_CRUST: LayerRow = (0, 3.049, 5.55)
_QUADRATIC_CRUST: LayerRow = (0, 0.60, 5.55)


def _earth(law: str, crust: LayerRow, moho_velocity: float, mantle: dict[float, float]) -> LayeredEarth:
    rows = [
        (top, value, None if number else moho_velocity) for number, (top, value) in enumerate(mantle.items())
    ]
    return LayeredEarth.from_rows(law, [crust, *rows], RADIUS_KM)


# The first law is her Table XV; the second, Tables XX to XXIII and XXV.
DAMMANN_EARTHS = {
    "dammann-power": _earth(
        "power", _POWER_CRUST, 7.75, {50: 2.95, 550: 2.5, 650: 1.8, 850: 1.2, 1250: 1.0, 1500: 0}
    ),
    "dammann-quadratic": _earth("quadratic", _QUADRATIC_CRUST, 7.75, {50: 0.65, 900: 0.51, 1500: 0}),
    "dammann-power-100": _earth(
        "power", _POWER_CRUST, 7.55, {50: 3.05, 450: 2.7, 650: 1.9, 850: 1.3, 1100: 1.1, 1500: 0}
    ),
    "dammann-quadratic-100": _earth("quadratic", _QUADRATIC_CRUST, 7.55, {50: 0.66, 900: 0.52, 1500: 0}),
}
