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
from ...engine.text import count, figure, percent
from ..answer import Answer
from ..chart import Chart, Line, Meaning
from ..view import LIVE_YEARS, Context, View, columns_table, line_columns, sentences
from ..wording import per
from .stages import sample_note

NOT_ALL_NATIVE = "Fish eaten are not all native."
EATERS = "all bass of age 1 and up after spring removal"
_ENDLESS = "With no removal, bass would grow past any real density: check recruitment."
SAME = 0.005  # ratios this close read the same in whole percents


def prey(result: P0Result, context: Context) -> View:
    """Show the fish that bass eat each year, against what they would eat with no removal."""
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
    against_none = _against_no_removal(now, unfished, unit)
    verdict = sentences(against_none, *(_against_saved(now, each, unit) for each in saved))
    warnings = [
        "" if unfished.is_realistic else _ENDLESS,
        later_passes([scenario]),
        diets_differ([scenario, *(each.scenario for each in saved)]),
    ]
    details = {
        "Native fish": NOT_ALL_NATIVE,
        "Half the removal": _half_way(now, half, unfished),
        "Bass": _against_numbers(now, unfished),
        "Eaters": f"Means are over {count(scenario['simulation.years'], 'year')}, for {EATERS}.",
        "Diet": _diet(scenario),
        "Sample": sample_note(scenario["simulation.replicates"], level),
    }
    years = scenario.calendar_years
    table = columns_table({"year": years, **line_columns(lines, years)})
    return View(
        Answer(verdict, warnings, table, details),
        Chart(lines, prey_label(unit)),
        result,
        short=True,
        caption=against_none,
    )


def prey_label(unit: str) -> str:
    return f"fish eaten a year, kg {per(unit)}"


def _change(ratio: float) -> str:
    """Put `ratio` as '35% less', '8% more' or 'as much'."""
    if abs(ratio - 1) < SAME:
        return "as much"
    return f"{percent(abs(ratio - 1))} {'less' if ratio < 1 else 'more'}"


def fish_against(ratio: float, other: str) -> str:
    """Put `ratio` as '35% less fish than' `other`."""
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


def _line(label: str, eaten: Prey, unit: str, meaning: Meaning = Meaning.RESULT) -> Line:
    return Line(label, eaten.scenario.calendar_years, eaten.by_year(unit).tolist(), meaning)


def _against_no_removal(now: Prey, unfished: Prey, unit: str) -> str:
    amount, ratio = f"{figure(now.mean_kg(unit))} kg {per(unit)} each year", now.ratio_to(unfished)
    if ratio is None:
        return f"Bass eat {figure(now.mean_kg(unit))} kg of fish {per(unit)} each year."
    against = "" if abs(ratio - 1) < SAME else f", against {figure(unfished.mean_kg(unit))}"
    return f"Bass eat {fish_against(ratio, 'with no removal')}: {amount}{against}."


def _against_saved(now: Prey, saved: Prey, unit: str) -> str:
    ratio = now.ratio_to(saved, unit)
    if ratio is None:
        return ""
    return f"They eat {fish_against(ratio, 'in the saved plan')}."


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


def _diet(scenario: Scenario) -> str:
    if not eat_alike([scenario]):
        return ""
    share = figure(100 * scenario.reaches[0]["prey.fish_share"])
    return (
        f"The kilograms are rough, and take {share}% of the diet as fish; "
        "the percentages do not depend on that."
    )
