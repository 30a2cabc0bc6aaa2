"""Index netting: density is the area-weighted catch per net, over a catchability."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean, variance

from ...errors import InputError
from ...text import quoted
from .mesh_catch import LONGEST

CONFIDENCE = 0.95
_Z = 1.959964


@dataclass(frozen=True)
class Catchability:
    name: str
    hectares: float  # the catch of one net over the fish in a hectare
    log_sd: float
    calibrated_on: str = ""

    @classmethod
    def own(cls, hectares: float, cv: float = 0) -> "Catchability":
        if not 1e-6 <= hectares <= 1e4:
            raise InputError(f"A catchability must be above 0, in ha a net, not {hectares:g}.")
        if not 0 <= cv <= 2:
            raise InputError(f"The catchability's CV must be from 0 to 2, not {cv:g}.")
        return cls("your own", hectares, math.sqrt(math.log1p(cv**2)))

    def density(self, catch_per_net: float) -> float:
        return catch_per_net / self.hectares


# Giacomini et al. (2020), as Hansen (2020) gives it, with its 95% limits.
FWIN = Catchability(
    "FWIN", 1.044, math.log(1.448 / 0.753) / (2 * _Z), "walleye of 350 mm and over, in 24-hour sets"
)
# What Hansen's (2020) table of nine surveys implies. The doubt is the median of their 68% limits.
SPIN = Catchability("SPIN", 1 / 4.86, 0.216, "lake trout of 275 mm and over, in 2-hour sets")
STANDARDS = {"fwin": FWIN, "spin": SPIN}


@dataclass(frozen=True)
class Stratum:
    name: str
    area: float  # only the ratios matter to density
    catches: Sequence[float]  # of each net


@dataclass(frozen=True)
class Netting:
    strata: Sequence[Stratum]
    catchability: Catchability
    in_hectares: bool = False  # otherwise the areas are only weights
    year: int | None = None
    min_length: float | None = None  # mm, of the fish counted

    @property
    def nets(self) -> int:
        return sum(len(stratum.catches) for stratum in self.strata)

    @property
    def area(self) -> float:
        return sum(stratum.area for stratum in self.strata)


@dataclass(frozen=True)
class IndexDensity:
    netting: Netting
    catch_per_net: float
    cv: float  # of the density, from the nets' scatter and the catchability together
    density: float  # fish/ha
    low: float
    high: float


def index_density(netting: Netting) -> IndexDensity:
    """The density, with a lognormal interval on Satterthwaite's degrees of freedom."""
    from scipy.special import stdtrit

    strata, area, catchability = netting.strata, netting.area, netting.catchability
    _check(strata)
    if not 0 <= (netting.min_length or 0) <= LONGEST:
        raise InputError(f"The shortest fish counted must be from 0 to {LONGEST:,.0f} mm.")
    mean = sum(stratum.area / area * fmean(stratum.catches) for stratum in strata)
    every_net = [catch for stratum in strata for catch in stratum.catches]
    relative_variance = unsteadiness = 0.0
    for stratum in strata:
        # A lone net shows no scatter of its own, so it borrows that of all the nets.
        sample = stratum.catches if len(stratum.catches) > 1 else every_net
        scatter = max(variance(sample), fmean(stratum.catches))  # never steadier than chance
        part = (stratum.area / area / mean) ** 2 * scatter / len(stratum.catches)
        relative_variance += part
        unsteadiness += part**2 / (len(sample) - 1)
    log_variance = math.log1p(relative_variance) + catchability.log_sd**2
    freedom = (relative_variance + catchability.log_sd**2) ** 2 / unsteadiness
    factor = math.exp(stdtrit(freedom, (1 + CONFIDENCE) / 2) * math.sqrt(log_variance))
    density = catchability.density(mean)
    cv = math.sqrt(math.expm1(log_variance))
    return IndexDensity(netting, mean, cv, density, density / factor, density * factor)


def _check(strata: Sequence[Stratum]) -> None:
    for stratum in strata:
        name = quoted(stratum.name)
        if not 1e-9 <= stratum.area <= 1e12:
            raise InputError(f"The area of stratum {name} must be above 0, not {stratum.area:g}.")
        if not stratum.catches:
            raise InputError(f"Stratum {name} has no net, so its fish cannot be counted.")
        if not all(catch == 0 or 1e-6 <= catch <= 1e9 for catch in stratum.catches):
            raise InputError(f"A catch in stratum {name} is not from 0 to 1,000,000,000.")
    if sum(len(stratum.catches) for stratum in strata) < 2:
        raise InputError("One net says nothing of how catches vary. A density needs two or more.")
    if not any(any(stratum.catches) for stratum in strata):
        raise InputError(
            "No net caught a fish, so there is no density to give. That does not show that "
            "there are none."
        )
