"""Growth at low density, and where the population settles."""

from .analysis import RATES, Growth, growth
from .reaches import ReachGrowth
from .renewal import OwnGrowth, Renewal, own_growth

__all__ = ["RATES", "Growth", "OwnGrowth", "ReachGrowth", "Renewal", "growth", "own_growth"]
