"""What went into a result: the scenario's main values, and where it departs from others."""

from collections.abc import Mapping, Sequence

from ...engine.parameters import AGES, PARAMETERS
from ...engine.parameters.declaration import MULTIPLIER, SHARE
from ...engine.scenario.census import Census
from ...engine.scenario.changes import Change, changes, full_label, in_its_reach
from ...engine.scenario.scenario import Scenario
from ...engine.text import figure, plain
from .tables import Grid

_MAIN = (
    "management.goal",
    "management.hold_years",
    "management.removal_timing",
    "effort.method",
    "effort.spring",
    "effort.fall",
    "adjust.start",
    "adjust.spring_exploitation",
    "adjust.fall_exploitation",
    "adjust.immigrants",
    "environment.source",
)
_BY_AGE = ("start", "immigrants", "length", "breeds", "exploited", "exploitation", "catchability")
_DIGITS = 4


def _unit_of(key: str, unit: str) -> str:
    declared = PARAMETERS[key]
    return f"fish/{unit}" if declared.is_density else declared.unit


def with_unit(text: str, key: str, unit: str) -> str:
    words = _unit_of(key, unit)
    if words == MULTIPLIER:
        return f"\N{MULTIPLICATION SIGN} {text}"
    return text if words in ("", SHARE) else f"{text} {words}"


def _number(scenario: Scenario, key: str, value: float, unit: str, digits: int = _DIGITS) -> str:
    return plain(value * scenario.factor(key, unit), digits)


def _bare(scenario: Scenario, key: str, unit: str, digits: int = _DIGITS) -> str:
    value, declared = scenario[key], PARAMETERS[key]
    if declared.is_flag:
        return "yes" if value else "no"
    if isinstance(value, float):
        return _number(scenario, key, value, unit, digits)
    return str(value).replace("_", " ") if declared.choices else str(value)


def _schedule(scenario: Scenario, key: str, unit: str) -> str:
    schedule = scenario.schedules[key]
    values = ", ".join(_number(scenario, key, value, unit) for value in schedule.values)
    endings = {
        "hold": "then the last of these",
        "repeat": "repeated",
        "base": f"then {_bare(scenario, key, unit)}",
    }
    start = scenario["simulation.start_year"]
    return f"by year from {start}: {with_unit(values, key, unit)}, {endings[schedule.then]}"


def _value(scenario: Scenario, key: str, unit: str) -> str:
    """The value in force, with its unit."""
    if key in scenario.schedules:
        return _schedule(scenario, key, unit)
    return with_unit(_bare(scenario, key, unit), key, unit)


def _range(scenario: Scenario, key: str, unit: str) -> str:
    if key not in scenario.uncertainty:
        return "none"
    ends = (_number(scenario, key, end, unit) for end in scenario.uncertainty[key])
    return with_unit(" to ".join(ends), key, unit)


def main_values(scenario: Scenario, unit: str) -> Grid:
    reach = scenario.reach
    miles = reach.factor("reach") / reach.factor("rmi")
    size = f"{figure(reach.length_rkm)} river km ({figure(miles)} miles)"
    years = scenario.calendar_years
    rows = [
        ("Reach", f"{scenario['reach.name']}: {size}, {figure(reach.factor('reach'))} ha"),
        ("Years", f"{years[0]} to {years[-1]}"),
        ("Replicates", f"{scenario['simulation.replicates']:,}"),
        ("Fish counted", str(Census.of(scenario))),
    ]
    in_use = (key for key in _MAIN if not scenario.unused(key))
    rows += [(full_label(key), _value(scenario, key, unit)) for key in in_use]
    return Grid(f"Main values of {scenario.name}", ("", "value"), rows)


def values_by_age(scenario: Scenario, unit: str) -> Grid:
    columns = {"age": [str(age) for age in AGES]}
    by_bounds = scenario["size.lengths_are"] == "lower_bounds"
    for name in _BY_AGE:
        keys = [f"ages.{name}.{age}" for age in AGES]
        if not all(map(scenario.unused, keys)):
            label = PARAMETERS[keys[0]].label.partition(",")[0].lower()
            if name == "length":
                label = "least length" if by_bounds else "mean length"
            heading = ", ".join(filter(None, (label, _unit_of(keys[0], unit))))
            columns[heading] = [_at_age(scenario, key, unit) for key in keys]
    note = "The adjustments above multiply these values. A dash marks one that has no effect."
    if by_bounds:
        note += (
            " The fish of an age run from its least length to the next age's, so a count by"
            " length can take in part of an age."
        )
    rows = list(zip(*columns.values(), strict=True))
    return Grid("By age, before adjustment", list(columns), rows, note)


def _at_age(scenario: Scenario, key: str, unit: str) -> str:
    if scenario.unused(key):
        return "-"
    return "by year" if key in scenario.schedules else _bare(scenario, key, unit)


def differences(caption: str, sides: Mapping[str, Scenario], unit: str) -> list[Grid]:
    """A table of how the second scenario departs from the first, if it does. By heading."""
    old, new = sides.values()
    rows = [(change.label, *_texts(change, old, new, unit)) for change in changes(old, new, unit)]
    return [Grid(caption, ("", *sides), rows)] if rows else []


def _texts(change: Change, old: Scenario, new: Scenario, unit: str) -> Sequence[str]:
    bare, old, new = in_its_reach(change, old, new)
    kind, _, key = bare.partition(".")
    if kind == "schedules":
        return [_value(side, key, unit) for side in (old, new)]
    if kind == "uncertainty":
        return [_range(side, key, unit) for side in (old, new)]
    if bare not in PARAMETERS:
        return change.old_text, change.new_text
    key = bare
    look_alike = _bare(old, key, unit) == _bare(new, key, unit)
    digits = 10 if look_alike else _DIGITS
    return [with_unit(_bare(side, key, unit, digits), key, unit) for side in (old, new)]
