"""Every estimate that a set of passes supports, with the one to trust first."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial

from .depletion import delury, leslie
from .interval import UNBOUNDED, Estimate, Limits, NoEstimateError
from .passes import Passes
from .recapture import chapman, schnabel, schumacher
from .removal import carle_strub, is_uneven

NAMES = {
    "chapman": "Chapman",
    "schnabel": "Schnabel",
    "schumacher": "Schumacher-Eschmeyer",
    "carle_strub": "Carle-Strub",
    "leslie": "Leslie",
    "delury": "DeLury",
    "sum": "Sum",
}
FEW_RECAPTURES = 7  # under this an estimate runs low (Seber 2002)
LOW_CAPTURE_PROBABILITY = 0.2

NO_RECAPTURES = "No marked fish were recaptured, so there could be any number of fish."
UNEVEN = "The catches fall less steadily than chance allows, so the chance of capture changed."


@dataclass(frozen=True)
class Abundance:
    passes: Passes
    estimates: tuple[Estimate, ...] = ()  # the one to trust first
    reason: str = ""  # why there is no estimate at all
    refused: Mapping[str, str] = field(default_factory=dict)  # why a method gave none
    cautions: tuple[str, ...] = ()

    @property
    def best(self) -> Estimate | None:
        return self.estimates[0] if self.estimates else None


def abundance(passes: Passes, ricker: bool = False) -> Abundance:
    """Data that cannot give an estimate get a reason, not an error."""
    if fault := passes.fault():
        return Abundance(passes, reason=fault)
    if passes.uses_marks and not any(passes.recaptures):
        return Abundance(passes, reason=NO_RECAPTURES)
    estimates, refused = {}, {}
    for method, limits in _methods(passes, ricker).items():
        try:
            estimates[method] = _bounded(method, limits(), passes)
        except NoEstimateError as reason:
            refused[method] = str(reason)
    if not estimates:
        return Abundance(passes, reason=next(iter(refused.values())), refused=refused)

    best = next(iter(estimates.values()))
    uneven = best.method == "carle_strub" and is_uneven(passes.caught, best.estimate)
    if uneven:
        best = estimates.get("leslie", best)  # whose interval allows for the extra scatter
    ranked = sorted(estimates.values(), key=lambda each: each is not best)
    return Abundance(passes, tuple(ranked), "", refused, _cautions(passes, best, uneven))


def _methods(passes: Passes, ricker: bool) -> dict[str, Callable[[], Limits]]:
    """Those that suit the design, the soundest first."""
    methods: dict[str, Callable[[], Limits]] = {}
    if not passes.uses_marks:
        if passes.effort_is_even:
            methods["carle_strub"] = partial(carle_strub, passes.caught)
        if passes.effort is not None:
            methods["leslie"] = partial(leslie, passes, ricker)
            methods["delury"] = partial(delury, passes, ricker)
        return methods
    if passes.marking_pass is not None:
        methods["chapman"] = partial(chapman, passes)
    if len(passes) > 2:
        methods["schnabel"] = partial(schnabel, passes)
        methods["schumacher"] = partial(schumacher, passes)
    return methods


def _bounded(method: str, limits: Limits, passes: Passes) -> Estimate:
    """There were at least the fish that were seen, whatever a formula says."""
    fish = float(max(limits.estimate, passes.seen))
    low = float(min(max(limits.low, passes.seen), fish))
    high = float(max(limits.high, fish)) if limits.high < UNBOUNDED * fish else None
    se = limits.se if math.isfinite(limits.se) else fish
    return Estimate(method, fish, low, high, se, passes.capture_probability(fish))


def _cautions(passes: Passes, best: Estimate, uneven: bool) -> tuple[str, ...]:
    cautions = [UNEVEN] if uneven else []
    if passes.uses_marks and sum(passes.recaptures) < FEW_RECAPTURES:
        cautions.append(f"With under {FEW_RECAPTURES} recaptures the estimate tends to be low.")
    if best.method == "carle_strub" and best.capture_probability < LOW_CAPTURE_PROBABILITY:
        cautions.append("A pass caught under a fifth of the fish, which makes the estimate weak.")
    return tuple(cautions)
