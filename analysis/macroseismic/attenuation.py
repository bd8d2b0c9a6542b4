"""Equations for the decay of intensity: I = C1 + C2 M + β log10 D + γ D, with D the distance to the focus."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from catalog.errors import InputError
from catalog.values.sphere import Floats

_COEFFICIENTS = ("c1", "c2", "beta", "gamma")
_WEIGHT_HEADERS = ("weight", "weigth")  # QUake-MD's files spell it the second way
_SEPARATOR = re.compile(r"[\s;,]+")


@dataclass(frozen=True)
class Equation:
    """Raises ValueError unless intensity rises with magnitude and falls with distance."""

    c1: float
    c2: float
    beta: float
    gamma: float = 0.0
    weight: float = 1.0

    def __post_init__(self) -> None:
        if not all(map(math.isfinite, (self.c1, self.c2, self.beta, self.gamma, self.weight))):
            raise ValueError("a coefficient is not a finite number")
        if self.c2 <= 0 or self.beta > 0 or (self.beta == 0 and self.gamma >= 0):
            raise ValueError("intensity must rise with magnitude (C2 > 0) and fall with distance (Beta < 0)")
        if self.weight <= 0:
            raise ValueError("a weight must be positive")

    def intensity(self, magnitude: Floats | float, focal_distance_km: Floats) -> Floats:
        decay = self.beta * np.log10(focal_distance_km) + self.gamma * focal_distance_km
        return np.asarray(self.c1 + self.c2 * magnitude + decay)

    def magnitude(self, intensity: Floats | float, focal_distance_km: Floats) -> Floats:
        return (intensity - self.intensity(0.0, focal_distance_km)) / self.c2


def shares(equations: Sequence[Equation]) -> Floats:
    """The weights, scaled to sum to one."""
    weights = np.array([equation.weight for equation in equations])
    return np.asarray(weights / weights.sum())


def read_equations(text: str, file: str | None = None) -> tuple[Equation, ...]:
    """Read a table headed C1, C2, Beta and perhaps Gamma and Weight. Lines above the header are a title."""
    header: list[str] = []
    equations = []
    for number, line in enumerate(text.splitlines(), start=1):
        cells = [cell for cell in _SEPARATOR.split(line.partition("#")[0].lower()) if cell]
        try:
            if header and cells:
                equations.append(_equation(header, cells))
            elif set(_COEFFICIENTS[:3]) <= set(cells):
                header = _header(cells)
        except ValueError as cause:
            raise InputError(str(cause), file=file, line=number) from None
    if not equations:
        raise InputError("no equation under a header such as 'Weight C1 C2 Beta Gamma'", file=file)
    return tuple(equations)


def _header(cells: list[str]) -> list[str]:
    header = ["weight" if cell in _WEIGHT_HEADERS else cell for cell in cells]
    for name in header:
        if name not in (*_COEFFICIENTS, "weight") or header.count(name) > 1:
            raise ValueError(f"column '{name}' is repeated, or is not Weight, C1, C2, Beta or Gamma")
    return header


def _equation(header: list[str], cells: list[str]) -> Equation:
    if len(cells) != len(header):
        raise ValueError(f"{len(cells)} values under {len(header)} headings (the decimal mark is a point)")
    values = {}
    for name, cell in zip(header, cells, strict=True):
        try:
            values[name] = float(cell)
        except ValueError:
            raise ValueError(f"'{cell}' is not a number") from None
    return Equation(**values)
