"""What can be read off the annual cycle. Each observer's array ends in (level, replicate)."""

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..model.conditions import Conditions
from ..model.cycle import CEILING, Year, annual_cycle
from ..model.draws import Array
from ..model.weather import covariate
from ..parameters import AGES, COVARIATES
from ..scenario.scenario import Scenario

UNREALISTIC = 1e5  # fish/ha, which is ten to the square metre

# The columns of `details`. All but the last group scale with the unit of density.
PER_AREA = (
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
DETAILS = (*PER_AREA, "recruitment_error", *COVARIATES)


def census(conditions: Conditions) -> Array:
    """Density of ages 1 and up, by year."""
    return np.array([year.census for year in annual_cycle(conditions)])


def biomass(conditions: Conditions) -> Array:
    """Kilograms per hectare of ages 1 and up, by year."""
    return np.array([_biomass(year, conditions) for year in annual_cycle(conditions)])


def census_and_removed(conditions: Conditions) -> Array:
    """The census by year, then one more row: all the fish removed."""
    rows, removed = [], np.zeros(conditions.start.shape[1:])
    for year in annual_cycle(conditions):
        rows.append(year.census)
        removed += _removed_in_spring(year) + (year.before_fall_removal - year.fall_recruits)
    return np.array([*rows, removed])


def years_to_goal(conditions: Conditions) -> Array:
    """The first year at or below the goal, counting the start as 1; infinity if there is none."""
    goal = conditions.inputs["management.goal"][0]
    first = np.full(conditions.start.shape[1:], np.inf)
    for t, year in enumerate(annual_cycle(conditions), 1):
        first[(year.census <= goal) & (first > t)] = t
        if first.max() <= t:
            break
    return first


def details(conditions: Conditions) -> Array:
    """Everything in DETAILS, shaped (column, year, level, replicate)."""
    table = np.empty((len(DETAILS), conditions.years, *conditions.start.shape[1:]))
    for t, year in enumerate(annual_cycle(conditions)):
        table[:10, t] = year.before_removal[1:]
        table[10:20, t] = year.after_removal[1:] * ~year.extinct
        table[20 : len(PER_AREA), t] = (
            _removed_in_spring(year),
            year.before_fall_removal - year.fall_recruits,
            _biomass(year, conditions),
            year.stock,
            year.curve_recruits,
            year.eaten,
            year.recruits,
            year.fall_recruits,
            year.spring_recruits,
        )
    table[DETAILS.index("recruitment_error")] = conditions.recruitment_error
    for name in COVARIATES:
        table[DETAILS.index(name)] = covariate(conditions.inputs, name)
    return table


def _biomass(year: Year, conditions: Conditions) -> Array:
    kg: Array = np.add.reduce(year.counted[1:] * conditions.kg_at_age[1:])
    return kg


def _removed_in_spring(year: Year) -> Array:
    removed: Array = np.add.reduce(year.before_removal - year.after_removal)
    return removed


def refuse_explosion(amounts: Array, scenario: Scenario) -> None:
    """Numbers that came near the ceiling would be wrong, so none is reported."""
    if amounts.max() > CEILING * 1e-20:
        raise InputError(
            f"The population of {scenario.name} grows without limit, past any number worth "
            "reporting. Give recruitment.model a curve and recruitment.beta a value above 0, "
            "remove more, or project fewer years."
        )


def reported(census: Array, scenario: Scenario) -> Array:
    """A census as results give it."""
    return np.rint(census) if scenario["simulation.round_density"] else census


def extinct_by_year(census: Array, scenario: Scenario) -> NDArray[np.bool_]:
    """Whether each replicate has died out by each year, even if immigrants came after."""
    can_die_out = scenario["simulation.extinction_fish"] > 0
    return np.logical_or.accumulate((census == 0) & can_die_out)


def reached_by_year(census: Array, scenario: Scenario) -> NDArray[np.bool_]:
    return np.logical_or.accumulate(census <= scenario["management.goal"])
