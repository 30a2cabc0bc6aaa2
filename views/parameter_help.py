"""A parameter in words, for the help pane, the search and the `params` command."""

from dataclasses import replace
from typing import Any

from ..engine.parameters import PARAMETERS, Parameter
from ..engine.scenario.basics import STOPPED
from ..engine.scenario.changes import full_label, interval_text
from ..engine.scenario.posterior import is_shown_as_mean
from ..engine.scenario.scenario import Scenario
from ..engine.text import fold, plain

# What people in the field call a parameter, where its label and key do not say it.
_SYNONYMS = {
    "reach.ha_per_rkm": "width wide area acres surface reservoir metres meters feet",
    "reach.length_rkm": "miles long area kilometres kilometers",
    "effort.spring": "passes electrofishing hours trips",
    "effort.fall": "passes seining hours",
    "effort.surge": "passes electrofishing spawning nests season",
    "effort.summer": "passes electrofishing season",
    "rule.low_effort": "stop pause adaptive",
    "rule.resume": "trigger restart",
    "rule.high_effort": "trigger adaptive",
    "rule.good_effort": "strong year class",
    "prey.p": "bioenergetics consumption feeding",
    "prey.fish_share": "native predation piscivory",
    "cost.pass_mile": "price money dollars budget",
    "cost.angler_hours": "price money dollars budget tournament",
    "cost.nest_disturbance": "price money dollars budget spike",
    "effort.method": "passes electrofishing hours quota number",
    "census.min_length": "adults subadults juveniles",
    "census.before_removal": "mark-recapture mark recapture",
    "management.goal": "target objective",
    "management.goal_year": "deadline",
    "management.most_passes": "crew limit",
    "management.immigrants_stopped": "screen net barrier",
    "adjust.spring_exploitation": "harvest electrofishing",
    "adjust.immigrants": "escapement escapees source",
    "adjust.start": "abundance population",
    "ages.start.1": "abundance population",
    "disturbance.all": "spawning",
    "environment.june_flow.mean": "discharge runoff cfs drought",
    "simulation.replicates": "replicates",
    "simulation.years": "horizon duration",
}


def in_unit(scenario: Scenario, key: str, unit: str) -> Parameter:
    declared = PARAMETERS[key]
    return declared.per(unit, scenario.reach.factor(unit)) if declared.is_density else declared


def allowed_words(scenario: Scenario, key: str, unit: str) -> str:
    """Say what `key` may be in `scenario`, in the screen's words, with a density in `unit`."""
    declared = in_unit(scenario, key, unit)
    if declared.choice_words:
        return "; ".join(declared.choice_words.values())
    if key == "decrement.key":
        return "any parameter that is a number"
    if key == STOPPED:  # which the first tab shows as a percentage
        return "0% to 100%"
    return replace(declared, unit=PARAMETERS[key].unit_words(scenario.values, unit)).allowed


def titled(key: str) -> str:
    symbol = PARAMETERS[key].symbol
    return f"{full_label(key)} ({symbol})" if symbol else full_label(key)


def matches(wanted: str) -> list[str]:
    """Find the keys whose names or synonyms have every word of `wanted`, closest first."""
    terms = fold(wanted).split()
    if not terms:
        return list(PARAMETERS)
    found = [key for key in PARAMETERS if _has_every(key, terms)]
    return sorted(found, key=lambda key: _closeness(key, wanted), reverse=True)


def _symbols(key: str) -> list[str]:
    symbol = PARAMETERS[key].symbol
    return [symbol, *symbol.split(", ")]


def _names(key: str) -> list[str]:
    return [fold(name) for name in (key, PARAMETERS[key].label, full_label(key), *_symbols(key))]


def _has_every(key: str, terms: list[str]) -> bool:
    declared = PARAMETERS[key]
    searched = " ".join([*_names(key), declared.section.casefold(), _SYNONYMS.get(key, "")])
    return all(term in searched for term in terms)


def _closeness(key: str, wanted: str) -> tuple[bool, ...]:
    phrase = " ".join(fold(wanted).split())
    names = _names(key)
    is_symbol = wanted.strip() in _symbols(key)
    is_name = phrase in names
    is_in_name = any(phrase in name for name in names)
    is_field_word = phrase in _SYNONYMS.get(key, "").split()
    return is_symbol, is_name, is_field_word, is_in_name


def _fitted(scenario: Scenario, key: str, unit: str) -> str:
    draws = scenario.draws[key]
    shown = "mean" if is_shown_as_mean(key, draws) else "median"
    scaled = " The schedule scales each draw." if key in scenario.schedules else ""
    return (
        f"Fitted (~): 90% from {interval_text(scenario, key, unit)}. Runs use {len(draws):,} "
        f"draws, and this is their {shown}. Setting it replaces them.{scaled}"
    )


def explanation(scenario: Scenario, key: str, unit: str) -> list[str]:
    """Paragraphs, the most urgent first, since a small pane shows only those."""
    declared = in_unit(scenario, key, unit)
    idle = scenario.unused(key)
    paragraphs = [titled(key)]
    if key in scenario.draws:
        paragraphs.append(_fitted(scenario, key, unit))
    if key in scenario.schedules:
        paragraphs.append(f"By year: {scenario.schedules[key]}.")
    if idle:
        paragraphs.append(f"No effect now: {idle}.")
    if declared.help:
        paragraphs.append(declared.help)
    if declared.formula:
        paragraphs.append(f"Formula: {declared.formula}")
    paragraphs.append(f"Allowed: {allowed_words(scenario, key, unit)}.")
    if span := scenario.uncertainty.get(key):
        paragraphs.append(f"Uncertain from {plain(span[0])} to {plain(span[1])}.")
    if declared.needs and not idle:
        conditions = ", or ".join(need.otherwise for need in declared.needs)
        paragraphs.append(f"No effect when {conditions}.")
    paragraphs.append(f"Key: {key}")
    if declared.source:
        paragraphs.append(f"Source: {declared.source}.")
    return paragraphs


def parameter_fields(scenario: Scenario, key: str, unit: str) -> dict[str, Any]:
    declared, value = in_unit(scenario, key, unit), scenario[key]
    factor = scenario.factor(key, unit)
    draws = scenario.draws.get(key)
    return {
        "key": key,
        "value": value * factor if declared.is_number else value,
        "label": full_label(key),
        "unit": declared.unit,
        "help": declared.help,
        "active": not scenario.no_effect(key),
        "no_effect_because": scenario.no_effect(key) or None,
        "schedule": str(scenario.schedules[key]) if key in scenario.schedules else None,
        "low": declared.low if declared.is_number else None,
        "high": declared.high if declared.is_number else None,
        "allowed": declared.allowed,
        "symbol": declared.symbol,
        "formula": declared.formula,
        "source": declared.source,
        "tab": declared.tab,
        "fitted_low": draws.interval[0] * factor if draws else None,
        "fitted_high": draws.interval[1] * factor if draws else None,
    }
