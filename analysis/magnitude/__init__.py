"""Surface-wave magnitude from the amplitudes that bulletins print."""

from analysis.magnitude.ground_motion import Amplitude, Instrument
from analysis.magnitude.network import SurfaceWaveMagnitude, surface_wave_magnitude
from analysis.magnitude.prague import prague_magnitude
from analysis.magnitude.response import dynamic_magnification

__all__ = [
    "Amplitude",
    "Instrument",
    "SurfaceWaveMagnitude",
    "dynamic_magnification",
    "prague_magnitude",
    "surface_wave_magnitude",
]
