"""Earth structure from readings: the Moho here, crustal velocities in `regional`, the mantle in `rays`."""

from analysis.structure.moho import Measured, MohoDepth, moho_from_intercept, moho_from_pmp
from analysis.structure.published import PUBLISHED_MODELS

__all__ = ["PUBLISHED_MODELS", "Measured", "MohoDepth", "moho_from_intercept", "moho_from_pmp"]
