"""What a catch says of the fish in a reach."""

from .ages import CatchAges, catch_ages
from .fish import Fish

__all__ = ["CatchAges", "Fish", "catch_ages"]
