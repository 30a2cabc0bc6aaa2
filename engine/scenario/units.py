"""Units of density, length and area, and their conversion."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass

from ..errors import InputError
from ..parsing import DecimalMark, read_number
from ..text import fold, quoted

KM_PER_MILE = 1.609344
REACH_SIZE = ("reach.length_rkm", "reach.ha_per_rkm")
UNITS = ("ha", "rkm", "rmi", "reach")

_DENSITY_WITH_UNIT = re.compile(
    r"(.*?\d\.?)\s*(?:fish)?\s*(?:/|per |a )?\s*(ha|r?km|r?mi|mile|reach)", re.I
)
_DENSITY_UNIT_ALIASES = {"km": "rkm", "mi": "rmi", "mile": "rmi"}


@dataclass(frozen=True)
class Reach:
    ha_per_rkm: float
    length_rkm: float

    @property
    def has_length(self) -> bool:
        """False for a water given by its area alone, which is stored as a square."""
        width_km = self.ha_per_rkm * METRES_PER_HA_PER_RKM / 1000
        return not math.isclose(width_km, self.length_rkm, rel_tol=1e-6)

    def shown_unit(self, unit: str) -> str:
        """Return `unit`, or hectares if it needs a length that this water lacks."""
        return "ha" if unit in ("rkm", "rmi") and not self.has_length else unit

    def factor(self, unit: str) -> float:
        """Return the multiplier from fish/ha to `unit`."""
        if unit not in UNITS:
            raise InputError(f"The unit {quoted(unit)} is not one of {', '.join(UNITS)}.")
        rkm = {"rkm": 1.0, "rmi": KM_PER_MILE, "reach": self.length_rkm}
        return 1.0 if unit == "ha" else self.ha_per_rkm * rkm[unit]

    def convert(self, density: float, unit: str) -> dict[str, float]:
        """Convert `density`, given in `unit`, to every unit."""
        if not 0 <= density <= 1e15:
            raise InputError(f"A density must be from 0 to 1e15, not {density:g}.")
        per_ha = density / self.factor(unit)
        return {to: density if to == unit else per_ha * self.factor(to) for to in UNITS}


def split_unit(text: str, default: str) -> tuple[str, str]:
    """Split `text`, such as '30/rmi', into ('30', 'rmi'). With no unit, it has `default`."""
    found = _DENSITY_WITH_UNIT.fullmatch(text.strip()) if len(text) < 100 else None
    if not found:
        return text, default
    return found[1], _DENSITY_UNIT_ALIASES.get(found[2].lower(), found[2].lower())


# Lengths and areas, typed with their units.


HA_PER_ACRE = 0.40468564224
METRES_PER_HA_PER_RKM = 10  # a strip 1 km long and 10 m wide is a hectare

_METRES = {
    "mm|millimet(er|re)s?": 0.001,
    "cm|centimet(er|re)s?": 0.01,
    "m|met(er|re)s?": 1,
    "r?kms?|kilomet(er|re)s?": 1000,
    "in|inch(es)?": 0.0254,
    "ft|feet|foot": 0.3048,
    "yds?|yards?": 0.9144,
    "r?mi|miles?": 1000 * KM_PER_MILE,
}
_HECTARES = {"ha|hectares?": 1, "ac|acres?": HA_PER_ACRE, "km2|sq km": 100}
_US_UNIT = re.compile("f|y|ac|r?mi$|mile")  # with these units, 1,200 is never 1.2
_MEASURE = re.compile(r"(.*?\d\.?)[ -]?(?:river |surface )?([a-z][a-z ]+2?|m)\.?")


def names_a_unit(text: str) -> bool:
    return bool(_MEASURE.fullmatch(fold(text[:100])))


def read_metres(text: str, example: str, mark: DecimalMark | None = None) -> float:
    return _parse_measure(text, _METRES, example, mark)


def read_hectares(text: str) -> float:
    return _parse_measure(text, _HECTARES, "417 ha or 1,030 acres", None)


def _parse_measure(
    text: str, units: Mapping[str, float], example: str, mark: DecimalMark | None
) -> float:
    found = _MEASURE.fullmatch(fold(text[:100]))
    for spellings, size in units.items():
        if found and re.fullmatch(spellings, found[2]):
            number = read_number(found[1], mark or ("." if _US_UNIT.match(found[2]) else None))
            if number <= 0:
                raise InputError(f"{quoted(text)} is not above 0.")
            return float(f"{number * size:.12g}")
    raise InputError(f"Give a number and its unit, as in {example}, not {quoted(text)}.")


def reach_value(key: str, text: str, mark: DecimalMark | None = None) -> float:
    """Parse `text`, such as '18 mi' or '40 m', as the reach's stored length or width."""
    try:
        if key == "reach.length_rkm":
            return read_metres(text, "18 mi or 29 km", mark) / 1000
        return read_metres(text, "40 m or 130 ft", mark) / METRES_PER_HA_PER_RKM
    except InputError as fault:
        raise InputError(f"{key}: {fault}") from None
