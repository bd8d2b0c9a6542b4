"""Spherical shells in which a ray's angle and time have closed forms (Dammann 1925, chapter V).

A ray keeps its parameter p = ρ sin i / v, in seconds per radian. Writing η = ρ/v, it turns where η = p, and

    dφ = p dρ / (ρ √(η² - p²)),    dt = η² dρ / (ρ √(η² - p²)).

Each law gives both integrals from the turning point up to a radius; a stretch of ray is a difference of two.
Both need η to grow with the radius, which holds unless the velocity falls steeply with depth.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from catalog.errors import QuakebookError
from catalog.values.sphere import Floats


@dataclass(frozen=True)
class Layer(ABC):
    """A shell between two depths. `coefficient` is the law's k or α; zero means a constant velocity."""

    top_km: float
    bottom_km: float
    top_velocity_km_s: float
    coefficient: float
    radius_km: float

    law: ClassVar[str]
    symbol: ClassVar[str]

    def __post_init__(self) -> None:
        if not 0 <= self.top_km < self.bottom_km <= self.radius_km:
            raise QuakebookError(
                f"a layer from {self.top_km:g} to {self.bottom_km:g} km is impossible: "
                f"depths increase from 0 to {self.radius_km:g} km"
            )
        if not 0 < self.top_velocity_km_s < math.inf:
            raise QuakebookError(
                f"a velocity must be positive and finite, not {self.top_velocity_km_s:g} km/s"
            )
        low, high = self.coefficient_range(self.top_km, self.radius_km)
        if not low < self.coefficient < high:
            raise QuakebookError(
                f"{self.symbol} = {self.coefficient:g} is impossible in the layer below {self.top_km:g} km: "
                f"it must lie between {low:.3g} and {high:.3g}"
            )

    @property
    def bottom_velocity_km_s(self) -> float:
        return float(self.velocity(self.bottom_km))

    def grazing_parameter(self, depth_km: ArrayLike) -> Floats:
        """η = ρ/v: the parameter of the ray that is horizontal at this depth."""
        return self._radius(depth_km) / self.velocity(depth_km)

    def _radius(self, depth_km: ArrayLike) -> Floats:
        return self.radius_km - np.asarray(depth_km, dtype=np.float64)

    @classmethod
    @abstractmethod
    def coefficient_range(cls, top_km: float, radius_km: float) -> tuple[float, float]:
        """The open interval within which the velocity is positive and η grows with the radius."""

    @classmethod
    @abstractmethod
    def between(
        cls, depths_km: tuple[float, float], velocities: tuple[float, float], radius_km: float
    ) -> Self:
        """The layer with these velocities at its top and bottom."""

    @abstractmethod
    def velocity(self, depth_km: ArrayLike) -> Floats: ...

    @abstractmethod
    def turning_depth(self, parameter: Floats) -> Floats:
        """Where the ray would turn if this law held at every depth."""

    @abstractmethod
    def from_turning_point(self, parameter: Floats, depth_km: float) -> tuple[Floats, Floats]:
        """The angle in radians and the time up to `depth_km`; zero for a ray that turns above it."""


class PowerLayer(Layer):
    """Mohorovičić's law, v = v₀ (ρ₀/ρ)^k:  φ = (π/2 - i)/(k + 1),  t = η cos i/(k + 1)."""

    law = "power"
    symbol = "k"

    @classmethod
    def coefficient_range(cls, top_km: float, radius_km: float) -> tuple[float, float]:
        return -1.0, math.inf

    @classmethod
    def between(
        cls, depths_km: tuple[float, float], velocities: tuple[float, float], radius_km: float
    ) -> Self:
        top, bottom = depths_km
        exponent = math.log(velocities[1] / velocities[0]) / math.log(
            (radius_km - top) / (radius_km - bottom)
        )
        return cls(top, bottom, velocities[0], exponent, radius_km)

    def velocity(self, depth_km: ArrayLike) -> Floats:
        with np.errstate(divide="ignore", over="ignore"):
            return self.top_velocity_km_s * self._relative_radius(depth_km) ** -self.coefficient

    def grazing_parameter(self, depth_km: ArrayLike) -> Floats:
        # Not ρ/v, which is 0/0 at the centre when k is negative.
        at_top = (self.radius_km - self.top_km) / self.top_velocity_km_s
        return at_top * self._relative_radius(depth_km) ** (self.coefficient + 1)

    def turning_depth(self, parameter: Floats) -> Floats:
        relative = (parameter / self.grazing_parameter(self.top_km)) ** (1 / (self.coefficient + 1))
        return self.radius_km - relative * (self.radius_km - self.top_km)

    def from_turning_point(self, parameter: Floats, depth_km: float) -> tuple[Floats, Floats]:
        vertical = np.sqrt(np.maximum(self.grazing_parameter(depth_km) ** 2 - parameter**2, 0))
        return np.arctan2(vertical, parameter) / (self.coefficient + 1), vertical / (self.coefficient + 1)

    def _relative_radius(self, depth_km: ArrayLike) -> Floats:
        return self._radius(depth_km) / (self.radius_km - self.top_km)


class QuadraticLayer(Layer):
    """Dammann's law, v = V (1 - α x²) with x = ρ/R, under which rays are arcs of circles.

    With y = x cos i/(1 + α x²):  tan φ = R y/(V p),  t = R artanh(2 √α y)/(2 √α V).
    """

    law = "quadratic"
    symbol = "α"

    @classmethod
    def coefficient_range(cls, top_km: float, radius_km: float) -> tuple[float, float]:
        limit = (radius_km / (radius_km - top_km)) ** 2
        return -limit, limit

    @classmethod
    def between(
        cls, depths_km: tuple[float, float], velocities: tuple[float, float], radius_km: float
    ) -> Self:
        upper, lower = ((1 - depth / radius_km) ** 2 for depth in depths_km)
        alpha = (velocities[1] - velocities[0]) / (velocities[1] * upper - velocities[0] * lower)
        return cls(*depths_km, velocities[0], alpha, radius_km)

    @property
    def central_velocity_km_s(self) -> float:
        """V: the velocity that the law would reach at the centre."""
        return self.top_velocity_km_s / (1 - self.coefficient * (1 - self.top_km / self.radius_km) ** 2)

    def velocity(self, depth_km: ArrayLike) -> Floats:
        x = self._radius(depth_km) / self.radius_km
        return self.central_velocity_km_s * (1 - self.coefficient * x**2)

    def turning_depth(self, parameter: Floats) -> Floats:
        q = parameter * self.central_velocity_km_s / self.radius_km
        root = np.sqrt(np.maximum(1 + 4 * self.coefficient * q**2, 0))
        return np.asarray(self.radius_km * (1 - 2 * q / (1 + root)))

    def from_turning_point(self, parameter: Floats, depth_km: float) -> tuple[Floats, Floats]:
        alpha, x = self.coefficient, 1 - depth_km / self.radius_km
        scale_s = self.radius_km / self.central_velocity_km_s
        vertical = np.sqrt(np.maximum(self.grazing_parameter(depth_km) ** 2 - parameter**2, 0))
        y = vertical / scale_s * (1 - alpha * x**2) / (1 + alpha * x**2)
        angle = np.arctan2(scale_s * y, parameter)
        if alpha == 0:
            return angle, scale_s * y
        root = 2 * math.sqrt(abs(alpha))
        return angle, scale_s / root * (np.arctanh(root * y) if alpha > 0 else np.arctan(root * y))


LAWS: dict[str, type[Layer]] = {law.law: law for law in (PowerLayer, QuadraticLayer)}


def law_named(name: str) -> type[Layer]:
    if name not in LAWS:
        raise QuakebookError(f"there is no velocity law {name!r}; choose {' or '.join(LAWS)}")
    return LAWS[name]
