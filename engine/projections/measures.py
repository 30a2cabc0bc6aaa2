"""What can be read off the annual cycle. Each observer's array ends in (level, replicate)."""

import numpy as np

from ..errors import InputError
from ..model.conditions import Conditions
from ..model.counting import Counter
from ..model.cycle import CEILING, annual_cycle
from ..model.draws import Array
from ..model.weather import covariate
from ..model.year import CycleYear
from ..parameters import AGES, COVARIATES
from ..scenario.census import Census
from ..scenario.scenario import Scenario
from .consumption import Diet
from .goal import first_year

UNREALISTIC = 1e5  # fish/ha, which is ten to the square metre

# The columns of `details`.
_OF_THE_FISH = (
    *(f"age{age}_before_removal" for age in AGES[1:]),
    *(f"age{age}_after_removal" for age in AGES[1:]),
    "removed_spring",
    "removed_fall",
    "biomass_kg",
    "stock",
    "curve_recruits",
    "depensation_loss",
    "summer_recruits",
    "fall_recruits",
    "spring_recruits",
)
_AFTER_CENSUS = ("removed_surge", "removed_summer")
PER_AREA = (*_OF_THE_FISH, *_AFTER_CENSUS, "prey_fish_kg")  # these scale with the unit of density
DETAILS = (
    *_OF_THE_FISH,
    "recruitment_error",
    *COVARIATES,
    *_AFTER_CENSUS,
    "effort_multiplier",
    "prey_fish_kg",
)
TOTALS = ("extinction_year", "ends_empty", "removed", "removed_at_first", "short_years", "prey_kg")


def census(conditions: Conditions, which: Census | None = None) -> Array:
    """Return the density by year, by the census `which` or the scenario's own; NaN if uncounted."""
    counter = Counter(conditions, which)
    return np.array([counter.density(year, t) for t, year in enumerate(annual_cycle(conditions))])


def biomass(conditions: Conditions) -> Array:
    """Return the kg/ha of the fish in the census, by year."""
    counter = Counter(conditions)
    return np.array([counter.biomass(year, t) for t, year in enumerate(annual_cycle(conditions))])


def census_and_totals(conditions: Conditions, empty_years: bool = False) -> Array:
    """Stack the census by year, and a row for each of the TOTALS that a Level keeps.

    `empty_years` adds a row for each year, of 1 where no fish is left, which a river needs.
    Extinction is of all the fish, so it cannot be read off a census that counts only some.
    """
    counter, rows, extinct, taken = Counter(conditions), [], [], []
    short_years = np.zeros(conditions.start.shape[1:])
    bass = np.zeros(conditions.start[1:].shape)
    for t, year in enumerate(annual_cycle(conditions)):
        rows.append(counter.density(year, t))
        extinct.append(year.extinct)
        taken.append(_removed_in_all_seasons(year))
        bass += Diet.bass(year)
        quota = conditions.removal.quota(t, year.response.times)
        if quota and (t or conditions.removal_after_spawning):
            short_years += quota.share_met(year.before_removal) < 1
    totals = {
        "extinction_year": first_year(np.array(extinct)),
        "ends_empty": extinct[-1],
        "removed": np.sum(taken, axis=0),
        "removed_at_first": taken[0],
        "short_years": short_years,
        "prey_kg": Diet(conditions).eaten_by(bass / conditions.years),
    }
    return np.array([*rows, *(totals[name] for name in TOTALS), *(extinct if empty_years else ())])


def years_to_goal(conditions: Conditions) -> Array:
    """Find the first year at or below the goal, counting the start as 1; infinity if none."""
    counter, goal = Counter(conditions), conditions.inputs["management.goal"][0]
    first = np.full(conditions.start.shape[1:], np.inf)
    for t, year in enumerate(annual_cycle(conditions)):
        first[(counter.density(year, t) <= goal) & np.isinf(first)] = t + 1
        if np.isfinite(first).all():
            break
    return first


def details(conditions: Conditions) -> Array:
    """Compute everything in DETAILS, shaped (column, year, level, replicate)."""
    counter, diet = Counter(conditions), Diet(conditions)
    table = np.empty((len(DETAILS), conditions.years, *conditions.start.shape[1:]))
    for t, year in enumerate(annual_cycle(conditions)):
        table[:10, t] = year.before_removal[1:]
        table[10:20, t] = year.after_removal[1:] * ~year.extinct
        table[20 : len(_OF_THE_FISH), t] = (
            _removed_in_spring(year),
            _removed_in_fall(year),
            counter.biomass(year, t),
            year.stock,
            year.curve_recruits,
            year.eaten,
            year.recruits,
            year.fall_recruits,
            year.spring_recruits,
        )
        table[-4, t], table[-3, t] = year.removed_surge, year.removed_summer
        table[-2, t] = _times(year)
        table[-1, t] = diet.prey_fish(year)
    table[DETAILS.index("recruitment_error")] = conditions.recruitment_error
    for name in COVARIATES:
        table[DETAILS.index(name)] = covariate(conditions.inputs, name)
    return table


def effort_multiplier(conditions: Conditions) -> Array:
    """Return what the rules multiplied each year's effort by."""
    shape = conditions.start.shape[1:]
    return np.array([np.broadcast_to(_times(year), shape) for year in annual_cycle(conditions)])


def _times(year: CycleYear) -> Array | float:
    return 1 if year.response.times is None else year.response.times


def _removed_in_all_seasons(year: CycleYear) -> Array:
    after_census = year.removed_surge + year.removed_summer
    return _removed_in_spring(year) + _removed_in_fall(year) + after_census


def _removed_in_fall(year: CycleYear) -> Array:
    return year.before_fall_removal - year.fall_recruits


def _removed_in_spring(year: CycleYear) -> Array:
    removed: Array = np.add.reduce(year.before_removal - year.after_removal)
    return removed


def refuse_explosion(amounts: Array, scenario: Scenario) -> None:
    """Raise an InputError if `amounts` come near the model's ceiling, where they would be wrong."""
    if np.nanmax(amounts) > CEILING * 1e-20:
        raise InputError(
            f"The population of {scenario.name} grows without limit, past any number worth "
            "reporting. Give recruitment.model a curve and recruitment.beta a value above 0, "
            "remove more, or project fewer years."
        )


def reported(census: Array, scenario: Scenario) -> Array:
    """Round `census` to whole fish per hectare if `scenario` asks for that."""
    return np.rint(census) if scenario["simulation.round_density"] else census
