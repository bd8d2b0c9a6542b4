"""The magnification of a mechanical seismograph at a given period (Wiechert 1903).

    V = V0 / √((1 − u²)² + 4 h² u²),    u = T / T0,    h = ln ε / √(π² + ln² ε)

V0 is the static magnification, T0 the free period and ε the ratio of successive swings. Solid friction is
neglected: it matters for small traces, not for the maxima of large earthquakes.
"""

import math


def damping_constant(damping_ratio: float) -> float:
    """The fraction of critical damping, h, for a ratio of successive swings, ε."""
    decrement = math.log(damping_ratio)
    return decrement / math.hypot(math.pi, decrement)


def dynamic_magnification(
    period_s: float, free_period_s: float, damping_ratio: float, static_magnification: float
) -> float:
    """Trace amplitude over ground amplitude; infinite for an undamped pendulum at resonance."""
    tuning = period_s / free_period_s
    divisor = math.hypot(1 - tuning**2, 2 * damping_constant(damping_ratio) * tuning)
    return static_magnification / divisor if divisor else math.inf
