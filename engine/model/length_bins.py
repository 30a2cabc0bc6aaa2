"""Winter survival of a cohort whose lengths are normal, and are read in 10 mm bins."""

import math
from functools import lru_cache

import numpy as np
from scipy.special import ndtr

from .draws import Array
from .inputs import stack
from .normal import SURE, Tabulated, share_below

BIN_MM = 10
TOP_MM = 190  # the last bin takes every age-0 fish over this
TABULATED_SD_MM = (5, 30)


class SurvivalLine:
    """Survival by the lower edge of a bin: through (L20, 0.2) and (L80, 0.8), and then level."""

    def __init__(self, rule: str, l20: Array, l80: Array) -> None:
        described = rule == "described"
        read_at, self.least, self.most = (BIN_MM / 2, 0.2, 0.8) if described else (0, 0.0, 1.0)
        self.slope = 0.6 / np.maximum(l80 - l20, 1e-9)
        self._edge_at_20 = l20 - read_at

    def at(self, edge: Array | float) -> Array:
        survival: Array = 0.2 + self.slope * (edge - self._edge_at_20)
        return survival.clip(self.least, self.most)

    def reaching(self, survival: float) -> Array:
        """The length at which the line has this height, within the bins."""
        length: Array = self._edge_at_20 + (survival - 0.2) / self.slope
        return length.clip(0, TOP_MM)


def survival_over_bins(rule: str, l20: Array, l80: Array, sd: Array, *means: Array) -> Array:
    """Each cohort's survival, with cohorts on the axis after year."""
    line, lengths = SurvivalLine(rule, l20, l80), stack(means)
    is_usual_sd = sd.size == 1 and TABULATED_SD_MM[0] <= sd.item() <= TABULATED_SD_MM[1]
    # A line as steep as a step would lose its digits in the quick way's subtraction.
    if is_usual_sd and line.slope.max() <= 1:
        return _from_both_ends(line, sd.item(), lengths)
    return _bin_by_bin(line, sd, lengths)


def _bin_by_bin(line: SurvivalLine, sd: Array, means: Array) -> Array:
    """Survival in the first bin, and each rise for the fish above its edge."""
    edge = np.floor(line.reaching(line.least) / BIN_MM) * BIN_MM
    below = line.at(edge)
    survival = below[:, None] + np.zeros(means.shape)
    while ((below < line.most) & (edge < TOP_MM)).any():
        edge = (edge + BIN_MM).clip(0, TOP_MM)
        above = line.at(edge)
        share_above = share_below((means - edge[:, None]) / sd[:, None])
        survival = survival + (above - below)[:, None] * share_above
        below = above
    return survival


def _from_both_ends(line: SurvivalLine, sd: float, means: Array) -> Array:
    """The same sum, as the slope times the mean length that lies on the rising part of the line."""
    excess = _mean_excess(sd)
    in_bins = means.clip(-SURE * sd, TOP_MM + SURE * sd) / BIN_MM

    def mean_bins_past(length: Array) -> Array:
        along = length[:, None] / BIN_MM
        edge = np.floor(along)
        past_edge = excess(in_bins - edge)
        past: Array = past_edge + (along - edge) * (excess(in_bins - (edge + 1)) - past_edge)
        return past

    rising = mean_bins_past(line.reaching(line.least)) - mean_bins_past(line.reaching(line.most))
    survival: Array = line.at(0)[:, None] + (line.slope * BIN_MM)[:, None] * rising
    return survival.clip(line.least, line.most)


@lru_cache(maxsize=8)
def _mean_excess(sd: float) -> Tabulated:
    """The whole bins by which fish pass an edge, on average, by how far their mean is past it."""
    reach = math.ceil(SURE * sd / BIN_MM)
    furthest = TOP_MM // BIN_MM + reach

    def excess(past: Array) -> Array:
        edges = np.arange(1, furthest + reach + 1)[:, None, None]
        shares: Array = ndtr((past - edges) * (BIN_MM / sd)).sum(axis=0)
        return shares

    return Tabulated(excess, -reach, furthest)
