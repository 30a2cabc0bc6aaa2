"""Growth at low density, and where the population settles."""

from .analysis import RATES, Growth, growth
from .renewal import OwnGrowth, Renewal, own_growth

__all__ = ["RATES", "Growth", "OwnGrowth", "Renewal", "growth", "own_growth"]
