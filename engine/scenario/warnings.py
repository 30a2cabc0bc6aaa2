"""Things about a scenario that are allowed, but that its user may not expect."""

from collections.abc import Mapping, Sequence

from ..parameters import COVARIATES
from ..text import count, join_and
from .census import Census
from .effort import capped_ages, fishes_after_census, has_rules
from .scenario import Scenario

_CAP = "Removal cap"


def cautions(scenario: Scenario, uses_ranges: bool = False) -> list[str]:
    """List what to know of the settings of `scenario`, unranked, as Optimise's result does."""
    by_reach = {}
    for reach in scenario.reaches:
        assumed = assumptions(reach, uses_ranges)
        assumed.pop(_CAP, "")
        by_reach[reach.name] = [_uncounted_effort(reach), *assumed.values()]
    said = {name: list(filter(None, own)) for name, own in by_reach.items()}
    return [note for note in (at_the_cap(scenario), *of_reaches(said, scenario)) if note]


def of_settings(reach: Scenario) -> list[str]:
    """List the warnings that the settings of `reach` call for, gravest first."""
    return [note for note in (_takes_every_fish(reach), _uncounted_effort(reach)) if note]


def assumptions(reach: Scenario, uses_ranges: bool = False) -> dict[str, str]:
    """Label what a run of `reach` assumes. `uses_ranges` says that it sampled the ranges."""
    found = {
        _CAP: at_the_cap(reach),
        "Ranges left out": "" if uses_ranges else _ignored_ranges(reach),
        "Weather record": " ".join(_beyond_record(reach)),
        "Rules": _exact_counts(reach),
    }
    return {label: text for label, text in found.items() if text}


def of_reaches(notes: Mapping[str, Sequence[str]], scenario: Scenario) -> list[str]:
    """Merge `notes` by reach into one list, naming the reaches unless a note is true of all."""
    names: dict[str, list[str]] = {}
    for name, own in notes.items():
        for note in own:
            names.setdefault(note, []).append(name)
    return [
        note if len(whose) == len(scenario.reaches) else f"{', '.join(whose)}: {note}"
        for note, whose in names.items()
    ]


def _takes_every_fish(reach: Scenario) -> str:
    if not capped_ages(reach):
        return ""
    if reach["effort.method"] == "rates":
        return "These rates take every fish of some ages, as no crew can. Plan in passes instead."
    return "This removal takes every fish of some ages, as no crew can. Lower its adjustment."


def _uncounted_effort(reach: Scenario) -> str:
    if not fishes_after_census(reach) or Census.of(reach).before_removal:
        return ""
    return (
        "This count flatters spring passes, as it comes before the surge and summer. "
        "Count before removal to weigh the seasons fairly."
    )


def _exact_counts(reach: Scenario) -> str:
    if not has_rules(reach, ("rule.low_effort", "rule.high_effort")):
        return ""
    return "The rules act on exact counts, which no crew has."


def at_the_cap(scenario: Scenario) -> str:
    """Write a warning of the ages whose adjusted removal takes every fish, or return ''."""
    ages = capped_ages(scenario)
    if not ages:
        return ""
    capped = [reach.name for reach in scenario.reaches if capped_ages(reach)]
    where = f" in {', '.join(capped)}" if len(capped) < len(scenario.reaches) else ""
    return f"Removal hits the 100% cap at {ages_text(ages)}{where}: no crew takes every fish."


def ages_text(ages: list[int]) -> str:
    *others, last = ages
    if not others:
        return f"age {last}"
    if len(ages) > 2 and last - ages[0] == len(others):
        return f"ages {ages[0]} to {last}"
    return f"ages {join_and([str(age) for age in ages])}"


def _ignored_ranges(scenario: Scenario) -> str:
    if not scenario.uncertainty:
        return ""
    return f"This ignores {count(len(scenario.uncertainty), 'range')} of uncertainty."


def _beyond_record(scenario: Scenario) -> list[str]:
    source = scenario["environment.source"]
    if source == "random":
        return []
    recorded = {
        name: {year - COVARIATES[name].record_offset for year in by_year}
        for name, by_year in scenario.record.items()
        if COVARIATES[name].need.met(scenario.values)
    }
    if not recorded:
        return ["The record holds nothing that this scenario uses, so weather is random."]
    return _beyond_replay(scenario.calendar_years, recorded) if source == "replay" else []


def _beyond_replay(years: range, recorded: dict[str, set[int]]) -> list[str]:
    covered = set[int]().union(*recorded.values())
    last = min(max(covered), years[-1])
    notes = []
    if gaps := sum(year not in covered for year in years if year <= last):
        notes.append(f"The record lacks {gaps} of the years, whose weather is random.")
    if last < years[-1]:
        notes.append(f"From {max(last + 1, years[0])}, past the record's end, weather is random.")
    for name, its_years in recorded.items():
        # A record's last summer seldom has its winter yet, so one year short is no news.
        if (ends := max(its_years) + 1) < last and last >= years[0]:
            notes.append(f"{COVARIATES[name].label} is random from {max(ends, years[0])}.")
    return notes
