"""The fish that bass eat: if the goal is out of reach, what does removal still buy?"""

from collections.abc import Sequence

from ...engine.projections.level import Level
from ...engine.projections.p0 import P0Result
from ...engine.projections.prey import (
    Prey,
    eat_alike,
    prey_of,
    with_half_the_removal,
    without_removal,
)
from ...engine.scenario.effort import fishes_after_census
from ...engine.scenario.scenario import Scenario
from ...engine.scenario.warnings import cautions
from ...engine.text import count, figure, percent
from ..answer import Answer
from ..chart import Chart, Line, Meaning
from ..view import LIVE_YEARS, Context, View, columns_table, line_columns, sentences

NOT_ALL_NATIVE = "Fish eaten are not all native."
EATERS = "all bass of age 1 and up after spring removal"
SAME = 0.005  # ratios this close read the same in whole percents


def prey(result: P0Result, context: Context) -> View:
    level, unit = result.levels[0], context.unit
    scenario = _live(level)
    plans = [scenario, without_removal(scenario), with_half_the_removal(scenario)]
    if context.saved_run:
        plans.append(_live(context.saved_run))
    now, unfished, half, *saved = prey_of(plans)
    lines = [_line("now" if saved else "this plan", now, unit)]
    lines += [_line("saved", each, unit, Meaning.SAVED) for each in saved]
    if unfished.is_realistic:
        lines.append(_line("no removal", unfished, unit, Meaning.REFERENCE))
    text = sentences(
        _against_no_removal(now, unfished, unit),
        *(_against_saved(now, each, unit) for each in saved),
        NOT_ALL_NATIVE,
        _half_way(now, half, unfished),
        _against_numbers(now, unfished),
        _terms(scenario),
        _sample(scenario, level),
        later_passes([scenario]),
        *(note for note in cautions(scenario) if "census." not in note),  # prey goes by no census
    )
    years = scenario.calendar_years
    return View(
        Answer(text, table=columns_table({"year": years, **line_columns(lines, years)})),
        Chart(lines, prey_label(unit)),
        result,
        short=True,
    )


def prey_label(unit: str) -> str:
    return f"fish eaten, kg/{unit} a year"


def _change(ratio: float) -> str:
    """'35% less', '8% more' or 'as much'."""
    if abs(ratio - 1) < SAME:
        return "as much"
    return f"{percent(abs(ratio - 1))} {'less' if ratio < 1 else 'more'}"


def fish_against(ratio: float, other: str) -> str:
    """'35% less fish than OTHER'."""
    return f"{_change(ratio)} fish {'as' if abs(ratio - 1) < SAME else 'than'} {other}"


def diets_differ(plans: Sequence[Scenario]) -> str:
    return "" if eat_alike(plans) else "The prey values differ, which moves these percentages."


def later_passes(plans: Sequence[Scenario]) -> str:
    if not any(map(fishes_after_census, plans)):
        return ""
    return "Surge and summer passes lower the prey only from the next year, which undersells them."


def _live(level: Level) -> Scenario:
    years, replicates = level.census.shape
    most = max(LIVE_YEARS // (years * len(level.reaches)), 1)
    return level.scenario.with_values({"simulation.replicates": min(replicates, most)})


def _sample(scenario: Scenario, level: Level) -> str:
    used = scenario["simulation.replicates"]
    if used == level.census.shape[1]:
        return ""
    return f"From the first {used:,} replicates; exports use all."


def _line(label: str, eaten: Prey, unit: str, meaning: Meaning = Meaning.RESULT) -> Line:
    return Line(label, eaten.scenario.calendar_years, eaten.by_year(unit).tolist(), meaning)


def _against_no_removal(now: Prey, unfished: Prey, unit: str) -> str:
    amount = f"{figure(now.mean_kg(unit))} kg/{unit} a year"
    ratio = now.ratio_to(unfished)
    if ratio is None:
        endless = "With no removal they would grow past any real density."
        return sentences(f"Bass eat {amount} of fish.", "" if unfished.is_realistic else endless)
    against = "" if ratio == 1 else f", against {figure(unfished.mean_kg(unit))}"
    return f"Bass eat {fish_against(ratio, 'with no removal')}: {amount}{against}."


def _against_saved(now: Prey, saved: Prey, unit: str) -> str:
    ratio = now.ratio_to(saved, unit)
    if ratio is None:
        return ""
    diet = "" if eat_alike([now.scenario, saved.scenario]) else ", with unlike prey values"
    return f"They eat {fish_against(ratio, 'in the saved plan')}{diet}."


def _half_way(now: Prey, half: Prey, unfished: Prey) -> str:
    ratio = half.ratio_to(unfished)
    if ratio is None or now.ratio_to(unfished) == 1:
        return ""
    return f"At half the removal they would eat {fish_against(ratio, 'with none')}."


def _against_numbers(now: Prey, unfished: Prey) -> str:
    ratio = now.ratio_to(unfished)
    if ratio is None or ratio == 1:
        return ""
    bass = now.bass_ratio_to(unfished)
    moves = "lowers" if bass <= 1 else "raises"
    text = f"This removal {moves} the number of bass by {percent(abs(bass - 1))}"
    if abs(ratio - bass) < SAME * bass or not eat_alike([now.scenario]):
        return f"{text}."
    if ratio < bass:
        return f"{text}; those left are smaller, so each eats less."
    return f"{text}; those left are larger, so each eats more."


def _terms(scenario: Scenario) -> str:
    years = count(scenario["simulation.years"], "year")
    text = f"Means are over {years}, for {EATERS}."
    if not eat_alike([scenario]):
        return sentences(text, diets_differ([scenario]))
    share = figure(100 * scenario.reaches[0]["prey.fish_share"])
    return (
        f"{text} The kilograms are rough, and take {share}% of the diet as fish; "
        "the percentages do not depend on that."
    )
