"""A parameter in words, for the help pane, the search and the `params` command."""

from typing import Any

from ..engine.parameters import PARAMETERS, Parameter
from ..engine.scenario.changes import full_label
from ..engine.scenario.scenario import Scenario
from ..engine.text import fold, plain


def in_unit(scenario: Scenario, key: str, unit: str) -> Parameter:
    declared = PARAMETERS[key]
    return declared.per(unit, scenario.reach.factor(unit)) if declared.is_density else declared


def titled(key: str) -> str:
    symbol = PARAMETERS[key].symbol
    return f"{full_label(key)} ({symbol})" if symbol else full_label(key)


def matches(wanted: str) -> list[str]:
    """The keys whose label, key or symbol has every word; an exact symbol or name comes first."""
    terms = fold(wanted).split()
    ranked: list[tuple[tuple[bool, ...], int, str]] = []
    for key, declared in PARAMETERS.items():
        symbols = [declared.symbol, *declared.symbol.split(", ")]
        names = [fold(name) for name in (key, declared.label, full_label(key), *symbols)]
        if all(term in " ".join([*names, declared.section.casefold()]) for term in terms):
            whole = " ".join(terms)
            rank = (
                wanted.strip() not in symbols,
                whole not in names,
                not any(whole in n for n in names),
            )
            ranked.append((rank if terms else (), len(ranked), key))
    return [key for *_, key in sorted(ranked)]


def explanation(scenario: Scenario, key: str, unit: str) -> list[str]:
    """Paragraphs, the most urgent first, since a small pane shows only those."""
    declared, idle = in_unit(scenario, key, unit), scenario.unused(key)
    span = scenario.uncertainty.get(key)
    paragraphs = [
        titled(key),
        f"By year: {scenario.schedules[key]}." if key in scenario.schedules else "",
        f"No effect now: {idle}." if idle else "",
        declared.help,
        f"Formula: {declared.formula}" if declared.formula else "",
        f"Allowed: {declared.allowed}.",
        f"Uncertain from {plain(span[0])} to {plain(span[1])}." if span else "",
        f"No effect when {', or '.join(n.otherwise for n in declared.needs)}."
        if declared.needs and not idle
        else "",
        f"Key: {key}",
        f"Source: {declared.source}." if declared.source else "",
    ]
    return list(filter(None, paragraphs))


def parameter_fields(scenario: Scenario, key: str, unit: str) -> dict[str, Any]:
    declared, value = in_unit(scenario, key, unit), scenario[key]
    return {
        "key": key,
        "value": value * scenario.factor(key, unit) if declared.is_number else value,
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
    }
