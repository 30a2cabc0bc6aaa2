"""The scenario that --set, --schedule and the other editing options describe."""

from dataclasses import dataclass

from ..engine.errors import InputError
from ..engine.parameters import expand
from ..engine.scenario.scenario import Scenario, read_year
from ..engine.text import quoted
from .console import remark
from .finding import find
from .options import Given
from .output import check_output

_COUNTS = ("years", "replicates", "seed")


def _pairs(given: Given, name: str, flag: str) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for text in given.get(name, ()):
        key, equals, value = text.partition("=")
        if not equals:
            raise InputError(f"{flag} takes KEY=VALUE, with no spaces, not {quoted(text)}.")
        pairs.pop(key.strip(), None)  # the last one given counts, and comes last
        pairs[key.strip()] = value
    return pairs


def _removes(text: str) -> bool:
    return text.strip().casefold() == "none"


def _values(given: Given) -> dict[str, str]:
    counts = {f"simulation.{name}": given[name] for name in _COUNTS if given.get(name) is not None}
    return _pairs(given, "values", "--set") | counts


def keys_set(given: Given) -> set[str]:
    """The keys to which the command line gives a value."""
    return {key.casefold() for key in _values(given)}


def _set_by_year(by_year: dict[int, object], year: str, text: str) -> None:
    if _removes(text):
        by_year.pop(read_year(year), None)
    else:
        by_year[read_year(year)] = text


def _with_estimates(scenario: Scenario, given: Given) -> Scenario:
    estimates: dict[int, object] = dict(scenario.estimates)
    for year, text in _pairs(given, "estimates", "--estimate").items():
        _set_by_year(estimates, year, text)
    return scenario.with_estimates(estimates)


def _with_record(scenario: Scenario, given: Given) -> Scenario:
    record = {name: dict[int, object](by_year) for name, by_year in scenario.record.items()}
    for key, text in _pairs(given, "record", "--record").items():
        name, dot, year = key.casefold().partition(".")
        if not dot:
            raise InputError(f"--record takes a year, as in june_flow.2011, not {quoted(key)}.")
        _set_by_year(record.setdefault(name, {}), year, text)
    return scenario.with_record(record)


def _remark_on_idle(key: str, reasons: list[str]) -> None:
    if all(reasons):
        remark(f"{key} has no effect, because {reasons[0]}.")


def edited(scenario: Scenario, given: Given) -> Scenario:
    """The scenario with the changes that the options ask for."""
    scenario = scenario.with_values(_values(given))
    schedules = _pairs(given, "schedules", "--schedule")
    for key, text in schedules.items():
        scenario = scenario.with_schedule(key, None if _removes(text) else text)
    for key, text in _pairs(given, "uncertain", "--range").items():
        scenario = scenario.with_uncertainty(key, None if _removes(text) else text.split(":"))
    scenario = _with_record(_with_estimates(scenario, given), given)
    for key in _pairs(given, "values", "--set"):
        _remark_on_idle(key, [scenario.no_effect(single) for single in expand(key)])
    for key in schedules:
        _remark_on_idle(key, [scenario.unused(single) for single in expand(key)])
    return scenario


@dataclass(frozen=True)
class Asked:
    """A scenario as it is stored, and as the options have changed it."""

    saved: Scenario
    scenario: Scenario


def asked(name: str, given: Given) -> Asked:
    if "kind" in given:
        check_output(given, name)
    saved = find(name).scenario
    return Asked(saved, edited(saved, given))
