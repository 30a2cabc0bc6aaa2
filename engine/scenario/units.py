"""Density per hectare, river kilometre, river mile and reach."""

import re
from dataclasses import dataclass

from ..errors import InputError
from ..text import quoted

KM_PER_MILE = 1.609344
REACH_SIZE = ("reach.length_rkm", "reach.ha_per_rkm")
UNITS = ("ha", "rkm", "rmi", "reach")

_SUFFIX = re.compile(r"(.*?\d\.?)\s*(?:fish)?\s*(?:/|per |a )?\s*(ha|r?km|r?mi|mile|reach)", re.I)
_SPELLINGS = {"km": "rkm", "mi": "rmi", "mile": "rmi"}


@dataclass(frozen=True)
class Reach:
    ha_per_rkm: float
    length_rkm: float

    def factor(self, unit: str) -> float:
        """What to multiply fish/ha by to get this unit."""
        if unit not in UNITS:
            raise InputError(f"The unit {quoted(unit)} is not one of {', '.join(UNITS)}.")
        rkm = {"rkm": 1.0, "rmi": KM_PER_MILE, "reach": self.length_rkm}
        return 1.0 if unit == "ha" else self.ha_per_rkm * rkm[unit]

    def convert(self, density: float, unit: str) -> dict[str, float]:
        """The same density in every unit."""
        if not 0 <= density <= 1e15:
            raise InputError(f"A density must be from 0 to 1e15, not {density:g}.")
        per_ha = density / self.factor(unit)
        return {to: density if to == unit else per_ha * self.factor(to) for to in UNITS}


def split_unit(text: str, default: str) -> tuple[str, str]:
    """'30/rmi' as ('30', 'rmi')."""
    found = _SUFFIX.fullmatch(text.strip()) if len(text) < 100 else None
    if not found:
        return text, default
    return found[1], _SPELLINGS.get(found[2].lower(), found[2].lower())
