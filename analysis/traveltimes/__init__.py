"""Travel times from Earth models, printed curves and users' files."""

from analysis.traveltimes.curves import Curve, CurveModel, TurnerFormula
from analysis.traveltimes.earth import earth_model
from analysis.traveltimes.files import model_from_file
from analysis.traveltimes.model import TravelTimeModel

__all__ = ["Curve", "CurveModel", "TravelTimeModel", "TurnerFormula", "earth_model", "model_from_file"]
