"""Surface-wave magnitude from the amplitudes that bulletins print."""

from analysis.magnitude.network import SurfaceWaveMagnitude, surface_wave_magnitude
from analysis.magnitude.prague import prague_magnitude
from analysis.magnitude.response import dynamic_magnification

__all__ = ["SurfaceWaveMagnitude", "dynamic_magnification", "prague_magnitude", "surface_wave_magnitude"]
