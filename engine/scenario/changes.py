"""How values are put into words, and how two scenarios differ."""

from dataclasses import dataclass
from typing import Any

from ..parameters import COVARIATES, PARAMETERS
from ..text import count, plain
from .history import COLUMNS
from .scenario import MAX_NAME, Scenario


@dataclass(frozen=True)
class Change:
    key: str
    label: str
    old: Any
    new: Any
    old_text: str
    new_text: str


def value_text(scenario: Scenario, key: str, unit: str = "ha", digits: int = 6) -> str:
    """One of a scenario's values as the user would type it."""
    value = scenario.values[key]
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, float):
        return str(value)
    return plain(value * scenario.factor(key, unit), digits)


def full_label(key: str) -> str:
    """A label that is clear away from its section's heading."""
    declared = PARAMETERS[key]
    prefix = {"disturbance": "Nests disturbed: ", "reach": "Reach: ", "decrement": "Decrement: "}
    group = key.partition(".")[0]
    if group == "adjust":
        return f"{declared.label} adjustment"
    return prefix[group] + declared.label.lower() if group in prefix else declared.label


def _years_text(by_year: Any) -> str:
    return f"{count(len(by_year), 'year')}, {min(by_year)}-{max(by_year)}" if by_year else "none"


def _schedule_text(scenario: Scenario, key: str) -> str | None:
    return str(scenario.schedules[key]) if key in scenario.schedules else None


def _range_text(span: tuple[float, float] | None) -> str:
    return f"{plain(span[0])} to {plain(span[1])}" if span else "none"


def changes(old: Scenario, new: Scenario, unit: str = "ha") -> list[Change]:
    """Everything but name, notes and tags that differs, in the order of the tabs."""
    found: list[Change] = []

    def note(key: str, label: str, before: Any, after: Any, text: Any) -> None:
        if before != after:
            edited = " (edited)" if text(before) == text(after) else ""
            found.append(Change(key, label, before, after, text(before), text(after) + edited))

    for key in PARAMETERS:
        if old.values[key] != new.values[key]:
            texts = value_text(old, key, unit), value_text(new, key, unit)
            found.append(Change(key, full_label(key), old.values[key], new.values[key], *texts))
        if key in old.schedules or key in new.schedules:
            schedules = _schedule_text(old, key), _schedule_text(new, key)
            label = f"{full_label(key)} by year"
            note(f"schedules.{key}", label, *schedules, lambda text: text or "none")
        if key in old.uncertainty or key in new.uncertainty:
            spans = old.uncertainty.get(key), new.uncertainty.get(key)
            note(f"uncertainty.{key}", f"{full_label(key)} range", *spans, _range_text)
    for name, covariate in COVARIATES.items():
        years = old.record.get(name), new.record.get(name)
        note(f"record.{name}", f"{covariate.label} record", *years, _years_text)
    note("estimates", "Field estimates", old.estimates, new.estimates, _years_text)
    for name, column in COLUMNS.items():
        years = old.history.get(name), new.history.get(name)
        note(f"history.{name}", f"History: {column.label.lower()}", *years, _years_text)
    return found


def name_after_changes(saved: Scenario, now: Scenario) -> str:
    """A name such as 'Spring removal = 1.2; Early cohort = 0.2'."""
    found = changes(saved, now)
    parts = [
        f"{PARAMETERS[change.key].label} = {change.new_text}"
        if change.key in PARAMETERS
        else change.label
        for change in found[:3]
    ]
    more = f" and {len(found) - 3} more" if len(found) > 3 else ""
    return ("; ".join(parts) + more)[:MAX_NAME] or now.name
