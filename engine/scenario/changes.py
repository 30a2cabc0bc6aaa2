"""How values are put into words, and how two scenarios differ."""

import math
from dataclasses import dataclass, replace
from typing import Any

from ..parameters import COVARIATES, PARAMETERS
from ..text import count, fold, plain
from .history import columns_in_order, declared_column
from .links import Link
from .scenario import WARNING_SOURCES, Scenario, split_address
from .validation import MAX_NAME

DIGITS = 5  # as in the table of values
DENSITY_DIGITS = 3  # as in results: a converted density has no natural last digit
ALL_DIGITS = 17
_ONE_OF = {"passes": "pass", "hours": "hour", "years": "year", "days": "day"}


@dataclass(frozen=True)
class Change:
    key: str
    label: str
    old: Any
    new: Any
    old_text: str
    new_text: str  # ends in the unit, so that 'old -> new' gives it once
    unit: str = ""
    reach: str = ""  # in a river, the one reach that changed; the key is then REACH:KEY


def value_text(scenario: Scenario, key: str, unit: str = "ha", digits: int = 6) -> str:
    """Format the value of `key` as the user would type it, with a density in `unit`."""
    value = scenario[key]
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, float):
        return str(value)
    return plain(value * scenario.factor(key, unit), digits)


def value_words(scenario: Scenario, key: str, unit: str = "ha", digits: int = 6) -> str:
    """Format the value of `key` for the screen, where a choice or a parameter goes by its words."""
    if key == "decrement.key":
        return full_label(scenario[key])
    words = PARAMETERS[key].choice_words
    return words[scenario[key]] if words else value_text(scenario, key, unit, digits)


def came_into_use(old: Scenario, new: Scenario, key: str) -> bool:
    """Tell whether `key` is an effort that `new` uses and `old` only stored."""
    return bool(PARAMETERS[key].methods and old.unused(key) and not new.unused(key))


def full_label(key: str) -> str:
    """Return a label for `key` that is clear away from its section's heading."""
    reach, key = split_address(key)
    if reach:
        return f"{reach}: {full_label(key)}"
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


def _told_apart(old: float, new: float, digits: int) -> tuple[str, str]:
    """Format `old` and `new` to `digits`, or as many more as it takes for them to differ."""
    while digits < ALL_DIGITS and _number_text(old, digits) == _number_text(new, digits):
        digits += 1
    return _number_text(old, digits), _number_text(new, digits)


def _number_text(number: float, digits: int) -> str:
    """Format `number` to `digits` significant digits, rounding away only decimals."""
    return plain(number, max(digits, len(f"{abs(number):.0f}")))


def _value_change(old: Scenario, new: Scenario, key: str, unit: str | None) -> Change:
    before, after = old.values[key], new.values[key]
    if unit and isinstance(before, float) and isinstance(after, float):
        if math.isclose(before * old.factor(key, unit), after * new.factor(key, unit)):
            unit = "ha"  # a change of area can hide the difference in any other unit
        digits = DENSITY_DIGITS if PARAMETERS[key].is_density else DIGITS
        texts = _told_apart(before * old.factor(key, unit), after * new.factor(key, unit), digits)
    else:
        text = value_words if unit else value_text
        texts = text(old, key), text(new, key)
    if unit and came_into_use(old, new, key):
        texts = "not in use", texts[1]
    words = PARAMETERS[key].unit_words(new.values, unit) if unit else ""
    words = _ONE_OF.get(words, words) if after == 1 else words
    new_text = f"{texts[1]} {words}" if words else texts[1]
    return Change(key, full_label(key), before, after, texts[0], new_text, words)


def _range_text(span: tuple[float, float] | None) -> str:
    return f"{plain(span[0])} to {plain(span[1])}" if span else "none"


def interval_text(scenario: Scenario, key: str, unit: str = "ha") -> str:
    """Format the 90% credible interval of the posterior draws of `key`."""
    factor = scenario.factor(key, unit)
    low, high = (_number_text(end * factor, DENSITY_DIGITS) for end in scenario.draws[key].interval)
    return f"{low} to {high} {PARAMETERS[key].unit_words(scenario.values, unit)}".rstrip()


def _draws_change(old: Scenario, new: Scenario, key: str, unit: str | None) -> list[Change]:
    """Describe a change in the posterior draws of `key` by their credible intervals."""
    if old.draws.get(key) == new.draws.get(key):
        return []
    spans = [each.draws[key].interval if key in each.draws else None for each in (old, new)]
    before, after = (
        interval_text(each, key, unit or "ha") if key in each.draws else "not fitted"
        for each in (old, new)
    )
    edited = " (other draws)" if before == after else ""
    label = f"{full_label(key)}, fitted 90%"
    return [Change(f"draws.{key}", label, spans[0], spans[1], before, after + edited)]


def _with_stored_unit(change: Change, new: Scenario) -> Change:
    """Add the unit to a `change` of a schedule or range, whose densities are per hectare."""
    kind, _, key = change.key.partition(".")
    if kind not in ("schedules", "uncertainty"):
        return change
    if not (words := PARAMETERS[key].unit_words(new.values)):
        return change
    if change.new is None:
        return replace(change, old_text=f"{change.old_text} ({words})")
    return replace(change, new_text=f"{change.new_text} ({words})")


def changes(old: Scenario, new: Scenario, unit: str | None = None) -> list[Change]:
    """List what differs from `old` to `new`, but for name, notes and tags, in the tabs' order.

    Given the reader's unit of density, the texts are for reading: rounded, and with units.
    Without one they are for files: bare, and as they would be typed.
    """
    if old.members and new.members:
        return [*_order_change(old, new), *_reach_changes(old, new, unit), *_link_changes(old, new)]
    if old.members or new.members:
        return _order_change(old, new)
    return _scenario_changes(old, new, unit)


def _order_change(old: Scenario, new: Scenario) -> list[Change]:
    """Describe any reaches added, removed, renamed or moved."""
    before, after = ([reach.name for reach in each.members] or None for each in (old, new))
    was, now = (", ".join(names) if names else "not a river" for names in (before, after))
    return [] if before == after else [Change("reaches", "Reaches", before, after, was, now)]


def _reach_changes(old: Scenario, new: Scenario, unit: str | None) -> list[Change]:
    """List the changes in each reach. One that all share is listed once, under its bare key."""
    earlier = {fold(reach.name): reach for reach in old.members}
    by_reach = {
        reach.name: _scenario_changes(before, reach, unit) if before != reach else []
        for reach in new.members
        if (before := earlier.get(fold(reach.name)))
    }
    first, *others = [by_reach.get(reach.name, []) for reach in new.members]
    shared = [change for change in first if all(change in each for each in others)]
    own = [
        replace(change, key=f"{name}:{change.key}", label=f"{name}: {change.label}", reach=name)
        for name, found in by_reach.items()
        for change in found
        if change not in shared
    ]
    return shared + own


def in_its_reach(change: Change, old: Scenario, new: Scenario) -> tuple[str, Scenario, Scenario]:
    """Return the bare key of `change`, and the two reaches between which it was found."""
    if not (old.members and new.members) or change.key == "reaches":
        return change.key, old, new
    if change.reach:
        key = change.key.removeprefix(f"{change.reach}:")
        return key, old.members[old.place_of(change.reach)], new.members[new.place_of(change.reach)]
    if ">" in change.key:
        return "link", old, new
    return change.key, old.members[old.place_of(new.members[0].name)], new.members[0]


def link_text(link: Link | None) -> str:
    if link is None:
        return "none"
    words = [plain(link.share)]
    if link.schedule:
        words.append(f"by year {link.schedule}")
    if link.from_age != 1:
        words.append(f"from age {link.from_age}")
    if link.stopped:
        steady = link.steady_stopped
        words.append(f"{plain(steady)} stopped" if steady else f"stopped by year {link.stopped}")
    return "; ".join(words)


def _link_changes(old: Scenario, new: Scenario) -> list[Change]:
    before, after = ({link.ends: link for link in river.links} for river in (old, new))
    found = []
    for ends, link in (before | after).items():
        if before.get(ends) != after.get(ends):
            was, now = link_text(before.get(ends)), link_text(after.get(ends))
            label = f"Share from {link.source} to {link.target}"
            found.append(Change(link.address, label, was, now, was, now))
    return found


def _if_changed(key: str, label: str, before: Any, after: Any, text: Any) -> list[Change]:
    if before == after:
        return []
    edited = " (edited)" if text(before) == text(after) else ""
    return [Change(key, label, before, after, text(before), text(after) + edited)]


def _scenario_changes(old: Scenario, new: Scenario, unit: str | None) -> list[Change]:
    found: list[Change] = []

    def note(key: str, label: str, before: Any, after: Any, text: Any) -> None:
        found.extend(_if_changed(key, label, before, after, text))

    for key in PARAMETERS:
        if old.values[key] != new.values[key]:
            found.append(_value_change(old, new, key, unit))
        if key in old.schedules or key in new.schedules:
            schedules = _schedule_text(old, key), _schedule_text(new, key)
            label = f"{full_label(key)} by year"
            note(f"schedules.{key}", label, *schedules, lambda text: text or "none")
        if key in old.uncertainty or key in new.uncertainty:
            spans = old.uncertainty.get(key), new.uncertainty.get(key)
            note(f"uncertainty.{key}", f"{full_label(key)} range", *spans, _range_text)
        if key in old.draws or key in new.draws:
            found += _draws_change(old, new, key, unit)
    for name, covariate in COVARIATES.items():
        years = old.record.get(name), new.record.get(name)
        note(f"record.{name}", f"{covariate.label} record", *years, _years_text)
    note("estimates", "Field estimates", old.estimates, new.estimates, _years_text)
    for name in columns_in_order({*old.history, *new.history}):
        column = declared_column(name)
        years = old.history.get(name), new.history.get(name)
        note(f"history.{name}", f"History: {column.label.lower()}", *years, _years_text)
    fits = ({year: each.text for year, each in one.fitted.items()} for one in (old, new))
    note("fitted", "Fitted years", next(fits), next(fits), _years_text)
    found += _warning_changes(old, new)
    return [_with_stored_unit(change, new) for change in found] if unit else found


def _warning_changes(old: Scenario, new: Scenario) -> list[Change]:
    found = []
    for source, label in WARNING_SOURCES.items():
        before, after = old.warnings.get(source, ()), new.warnings.get(source, ())
        if before != after:
            was, now = count(len(before), "warning"), count(len(after), "warning")
            edited = " (edited)" if was == now else ""
            found.append(Change(f"warnings.{source}", label, before, after, was, now + edited))
    return found


def _in_brief(change: Change) -> str:
    key = change.key.removeprefix(f"{change.reach}:")
    if key not in PARAMETERS:
        return change.label
    words = f"{PARAMETERS[key].label} = {change.new_text}"
    return f"{change.reach}: {words}" if change.reach else words


def name_after_changes(saved: Scenario, now: Scenario) -> str:
    """Name `now` by its changes from `saved`: 'Spring removal = 1.2; Early cohort = 0.2'."""
    found = changes(saved, now)  # as released: history and kept names are read by scripts
    parts = list(map(_in_brief, found[:3]))
    more = f" and {len(found) - 3} more" if len(found) > 3 else ""
    return ("; ".join(parts) + more)[:MAX_NAME] or now.name
