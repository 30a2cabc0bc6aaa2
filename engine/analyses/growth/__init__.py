"""Growth at low density, and where the population settles."""

from .analysis import RATES, Growth, Renewal, growth

__all__ = ["RATES", "Growth", "Renewal", "growth"]
