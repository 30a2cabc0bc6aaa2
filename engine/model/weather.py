"""Each year's covariates: drawn, forced poor or good, or taken from the record."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from ..parameters import COVARIATES
from .draws import Array, truncated_quantile
from .inputs import Inputs, in_cache


def summer_tenths(inputs: Inputs) -> Array:
    """Return the uniform draw that decides whether a summer is poor, rounded up to a tenth."""
    return np.ceil(inputs.uniform("poor.summer") * 10) / 10


def covariate(inputs: Inputs, name: str) -> Array:
    """Return the covariate `name` by year: from the record where that is used, else drawn."""
    drawn = np.maximum(_draw(inputs, name), 0)
    record = inputs.levels[0].record
    if inputs.option("environment.source") == "random" or name not in record:
        return drawn
    recorded = _recorded(inputs, record, name)
    return np.where(np.isnan(recorded), drawn, recorded)


def _draw(inputs: Inputs, name: str) -> Array:
    key, about = f"environment.{name}", COVARIATES[name]
    mean, sd = inputs[f"{key}.mean"], inputs[f"{key}.sd"]
    if not inputs.option(f"{key}.use_threshold"):
        return mean + sd * inputs.normal(key)
    poor = inputs.uniform(f"poor.{about.season}") < inputs[f"poor.{about.season}_probability"]
    above = poor if about.poor_is_high else ~poor
    return in_cache(_truncated, mean, sd, inputs[f"{key}.threshold"], above, inputs.uniform(key))


def _truncated(
    mean: Array, sd: Array, threshold: Array, above: NDArray[np.bool_], draw: Array
) -> Array:
    """Turn `draw` into a truncated normal value: over `threshold` where `above`, else under."""
    z = (threshold - mean) / np.maximum(sd, 1e-100)
    sign = 1 - 2 * above.astype(float)  # mirrors those above, so that one formula serves both
    mirrored = sign * mean + sd * truncated_quantile(z, above, draw)
    value: Array = sign * np.minimum(mirrored, sign * threshold)
    return value if sd.all() else np.where(sd > 0, value, mean)


def _recorded(inputs: Inputs, record: Mapping[str, Mapping[int, float]], name: str) -> Array:
    """Look up `name` in `record` for each year and replicate, with NaN where it is missing."""
    replay = inputs.option("environment.source") == "replay"
    summers = inputs.levels[0].calendar_years if replay else whole_years(record)
    offset = COVARIATES[name].record_offset
    values = np.array([record[name].get(year + offset, np.nan) for year in summers])
    if replay:
        return values[:, None, None]
    drawn: Array = values[(inputs.uniform("environment.source") * len(values)).astype(int)]
    return drawn


def whole_years(record: Mapping[str, Mapping[int, float]]) -> list[int]:
    """List the years of `record` to resample: those with a summer and its winter, if any."""
    seasons: dict[str, set[int]] = {"summer": set(), "winter": set()}
    for name, by_year in record.items():
        about = COVARIATES[name]
        seasons[about.season] |= {year - about.record_offset for year in by_year}
    with_both = seasons["summer"] & seasons["winter"]
    with_either = seasons["summer"] | seasons["winter"]
    return sorted(with_both or with_either)
