"""The views of Advice: the verdict with its options, its quality, and what to measure next."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from ...engine.analyses.advice import (
    STARTING_FISH,
    WORTH_A_PASS,
    Advice,
    Option,
    Role,
    Unknown,
    too_many_misses,
)
from ...engine.analyses.obstacle import STOPPED, Cause
from ...engine.field.history import History
from ...engine.scenario.basics import arrivals
from ...engine.scenario.census import Census, density_unit
from ...engine.scenario.changes import full_label
from ...engine.scenario.effort import HOURS_PER_UNIT, Source, has_rules
from ...engine.scenario.scenario import Scenario, split_address
from ...engine.text import MOST_LISTED, about, count, join_and, percent, plain
from ..answer import WHAT_IF, Answer
from ..chart import Band, Chart, Guide, Line, Mark, Meaning, Points, RowBars
from ..density_marks import estimate_points, goal_of, own_estimates
from ..text.layout import table_lines
from ..view import Context, View, columns_table, sentences
from ..wording import chance, goal_phrase, per, short_names, year_span
from .obstacle import (
    blame,
    chance_in,
    effort,
    first_year_fished,
    help_given,
    percent_in,
    what_would_do,
    with_reason,
    without_help,
)

_FISH_WIDTH = 16  # of a heading's unit; a longer one is left to the verdict and the chart
_TABLE_WIDTH = 79  # the app's pane, on a screen of 80
_PREY, _CURRENT = "Predation", "current plan"
_WITH_TABLE = (WHAT_IF, "So far", "Why", "Forecasts", "Measure next")

# What each value is called, and how a crew would measure it.
_MEASURED = {
    "adjust.catchability": ("the catch per pass", "Mark fish, and record each pass's recaptures."),
    "adjust.immigrants": ("immigration", "Tag fish in the waters that they come from."),
    "recruitment.alpha": ("recruitment", "Count the small fish each year, beside the adults."),
    "recruitment.beta": ("the limit to recruitment", "Count the small fish as the adults fall."),
    "recruitment.error_sd": ("the swings in recruitment", "Count the small fish each year."),
    "immigration.error_sd": ("the swings in immigration", "Count the newcomers each year."),
    STARTING_FISH: ("the number of fish now", "Mark more fish in the next survey."),
}


# The verdict


def verdict(result: Advice, context: Context) -> View:
    """Give the verdict and its warnings alone, which need none of the options."""
    said, reason = _verdict(result, context.unit)
    of_data = [_poor_record(result), _inferred_immigrants(result), _borrowed(result)]
    warnings = [reason, *of_data, result.crew.fished.assumption]
    return View(Answer(said, warnings), Chart([], ""), result)


def _is_inferred(result: Advice) -> bool:
    """Test whether the obstacle is immigrants whose number only a fit has given."""
    is_obstacle = result.obstacle is not None and result.obstacle.cause is Cause.IMMIGRATION
    return is_obstacle and any("adjust.immigrants" in reach.draws for reach in result.reaches)


def _inferred_immigrants(result: Advice) -> str:
    if not _is_inferred(result):
        return ""
    fish = f"{sum(map(arrivals, result.reaches)):,.0f} {Census.of(result.reaches[0]).noun}"
    return (
        f"Immigrants (bass moving in) are inferred from the counts, at about {fish} a year. "
        "Tag fish to check before you pay to stop them."
    )


def _verdict(result: Advice, unit: str) -> tuple[str, str]:
    """Write the fullest verdict that is short enough, and anything for which it has no room."""
    is_short = result.obstacle and not result.option.year_reached
    for first, second in (_falling_short if is_short else _reaching)(result, unit):
        if not (said := with_reason(_capital(_screens(result) + first), second))[1]:
            break
    return said


def _reaching(result: Advice, unit: str) -> Iterator[tuple[str, str]]:
    """Say what to do and when it reaches the goal, and then how sure it is to stay there.

    Yield ever shorter ways to say it, of which the last has all that matters in its first part.
    """
    reached, goal, years = result.option.year_reached, _goal(result, unit), year_span(result.years)
    aim = f"to reach {goal} around {reached}" if reached else f"to work toward {goal}"
    if reached and reached <= _first_year(result):
        limit = goal_of(result.reaches[0], unit)
        is_under = any(counted <= limit for _, counted in _counts(result, unit)[-1:])
        aim = f"to {'stay' if is_under else 'be'} under {goal}"
    held = result.option.share_held, result.runner.replicates
    holding = f"The chance of holding it in {years} is {percent_in(*held)}"
    other, actions = _other_chance(result), _actions(result)
    for action in actions:
        yield f"{action}, {aim}.", f"{holding}; {other}." if other else f"{holding}."
    for action in actions:
        brief = f"{action}, for {chance_in(*held)} of holding {goal} in {years}."
        yield brief, other and f"{_capital(other)}."


def _other_chance(result: Advice) -> str:
    """Give the chance that help would bring, or if none is needed that of the planned passes."""
    if not result.obstacle:
        return f"with {_today(result)} it is {percent(result.today_share)}" if result.needed else ""
    if not result.remedy:
        return f"no one change makes it {percent(result.confidence)}"
    return f"{_help(result)} raises it to {percent(result.remedy.chance)}"


def _help(result: Advice, is_blamed: bool = False) -> str:
    """Name the help as the subject of a sentence, with its passes unless they are those advised."""
    obstacle, remedy, crew = result.obstacle, result.remedy, result.crew
    assert obstacle and remedy
    help, passes = help_given(obstacle, remedy, crew, is_blamed), effort(crew, remedy.passes)
    if not help:
        return f"going to {passes}"
    is_advised = remedy.passes == math.ceil(result.option.choice.passes or 0)
    if not is_advised:
        return f"{help}, with {passes},"
    return f"{help} too" if is_blamed and not _screens(result) else help


def _falling_short(result: Advice, unit: str) -> Iterator[tuple[str, str]]:
    """Say what to do and what it brings, and then what keeps it from the goal and what would do.

    Yield ever shorter ways to say it, of which the last has all that matters in its first part.
    """
    assert result.obstacle
    fish, goal, actions = _fish(result, unit), _goal(result, unit), _actions(result)
    would = f"{_help(result, is_blamed=True) if result.remedy else 'no one change'} would hold it"
    blamed = blame(result.obstacle, result.crew)
    if _is_inferred(result):
        blamed = "Apparent immigrants make"
    short = f"{blamed} {goal.removesuffix(f' {fish}')} unlikely; {would}."
    expect = f"expect {_left(result.option, unit)} {fish} in {result.years[0]}"
    for year, counted in _counts(result, unit)[-1:]:
        yield f"{actions[0]}: {expect}, against {about(counted)} in {year}.", short
    for action in actions:
        yield f"{action}: {expect}.", short
    yield f"{actions[-1]}, though {goal} is unlikely.", f"{blamed} it so; {would}."


def _actions(result: Advice) -> list[str]:
    """Say how hard to fish next year: beside today's effort, and then without it."""
    crew, passes, year = result.crew, result.passes_to_make, _first_year(result)
    if passes is None and result.today_passes == 0:
        return [f"no spring passes are needed{_place(result)} in {year}"]
    is_scheduled = any(crew.key in reach.schedules for reach in result.reaches)
    each_year = f"a year{_place(result)} from {year}"
    if passes is None:
        return [f"keep to {'the plan of up to ' * is_scheduled}{_today(result)} {each_year}"]
    make = f"make {'up to ' * is_scheduled}{effort(crew, passes)} {each_year}"
    today = result.today_by_reach
    if result.is_what_if or not today or min(today) <= passes <= max(today):
        return [make]
    return [f"{make}, {'up' if passes > max(today) else 'down'} from {_number(result)}", make]


def _first_year(result: Advice) -> int:
    return first_year_fished(result.scenario, result.crew.season)


def _left(option: Option, unit: str) -> str:
    """Give the fish per `unit` to expect with `option` in the year due."""
    return about(option.band(unit)[1, option.goal.year - 1])


def _screens(result: Advice) -> str:
    """Name any screens that the plan counts on, without which a verdict would not be true alone."""
    first, *others = {reach.peak(STOPPED) for reach in result.reaches}
    is_scheduled = any(STOPPED in reach.schedules for reach in result.reaches)
    if others or is_scheduled or any(link.stopped for link in result.scenario.links):
        return "with the planned screens, "
    return f"with {percent(first)} of immigrants stopped, " if first else ""


def _capital(text: str) -> str:
    return text[0].upper() + text[1:]


def _place(result: Advice) -> str:
    names = [reach.name for reach in result.scenario.members]
    fished = result.crew.reaches
    if not names:
        return ""
    if len(fished) == 1:
        return f" in {short_names(names)[names.index(fished[0])]}"
    return " in each reach" if len(fished) == len(names) else " in each fished reach"


def _goal(result: Advice, unit: str) -> str:
    first, *others = {goal_phrase(reach, unit) for reach in result.reaches}
    return "each reach's goal" if others else first


def _amount(result: Advice, passes: float) -> str:
    if result.crew.fished.source is Source.HOURS:
        return f"{passes * HOURS_PER_UNIT:,.0f}"
    return plain(round(passes, 1))


def _noun(result: Advice) -> str:
    return "hours" if result.crew.fished.source is Source.HOURS else "passes"


def _number(result: Advice) -> str:
    """Write today's passes as '9', or as '3-9' if the reaches differ."""
    if not (today := result.today_by_reach):
        return "by quota"
    return "-".join(dict.fromkeys(_amount(result, end) for end in (min(today), max(today))))


def _today(result: Advice) -> str:
    if not result.today_by_reach:
        return "quota of fish"
    number = _number(result)
    return "1 pass" if number == "1" else f"{number} {_noun(result)}"


def _borrowed(result: Advice) -> str:
    keys = dict.fromkeys(split_address(address)[1] for address in result.borrowed)
    if not keys:
        return ""
    values = join_and([_MEASURED[key][0] for key in keys])
    return f"This rests on borrowed ranges for {values}. Fit the reach to its own counts."


# The options, and the state of the stock


def advice(result: Advice, context: Context) -> View:
    """Show the verdict, the options, and the counts running on into the projection."""
    brief = verdict(result, context).answer
    columns, details = _option_columns(result, context.unit), _details(result, context.unit)
    for heading in (_PREY, "Cost/year"):
        width = max(map(len, table_lines(columns_table(columns))))
        if width > _TABLE_WIDTH and heading in columns:
            details[heading] = f"Row by row: {'; '.join(columns.pop(heading))}."
    of_plans = [f"{plan.scenario.name}: {each}" for plan in result.plans for each in plan.cautions]
    answer = Answer(brief.verdict, [*brief.warnings, *of_plans], columns_table(columns), details)
    chart, caption = _state(result, context.unit)
    with_table = tuple(label for label in _WITH_TABLE if label in answer.details)
    return View(answer, chart, result, caption=caption, with_table=with_table)


def state(result: Advice, context: Context) -> View:
    """Show the advice's chart, for a screen on which its options leave no room for it."""
    return replace(advice(result, context), with_table=())


def _label(result: Advice, option: Option, brief: bool = False) -> str:
    """Name `option` as '9 passes, planned', or if `brief` as '9, planned'."""
    role, passes, scenario, help = option.choice
    if option is result.as_saved:
        return _CURRENT if passes is None else f"{_amount(result, passes)}, {_CURRENT}"
    if role is Role.PLAN:
        names = [plan.scenario.name for plan in result.plans]
        return short_names([result.scenario.name, *names])[1 + names.index(scenario.name)]
    if role is Role.TODAY or passes is None:
        kind = "what-if" if result.is_what_if else "planned"
        return f"{_number(result) if brief else _today(result)}, {kind}"
    words = _amount(result, passes) if brief else effort(result.crew, passes)
    if help and result.obstacle:
        fish = "young" if result.obstacle.cause is Cause.YOUNG_FISH else "immigrants"
        return f"{words}, {fish} cut {percent(help)}"
    return words + ", advised" * (role is Role.ADVISED)


def _fish(result: Advice, unit: str) -> str:
    return density_unit(result.reaches[0], unit)


def _option_columns(result: Advice, unit: str) -> dict[str, list[str]]:
    rows = [option.row(unit) for option in result.options]
    fish = _fish(result, unit)
    fish = (fish if len(fish) <= _FISH_WIDTH else Census.of(result.reaches[0]).noun).capitalize()
    heading = _noun(result).capitalize() + " or plan" * (len(result.plans) > result.is_what_if)
    columns = {
        heading: [_label(result, option, brief=True) for option in result.options],
        "Chance held": [percent(row["share_held"]) for row in rows],
        f"{fish}, {result.years[0]}": [
            f"{about(row['median'])} ({about(row['p10'])}-{about(row['p90'])})" for row in rows
        ],
        "Reached": [str(row["year_reached"] or "no") for row in rows],
    }
    if any(costs := [row["yearly_cost"] for row in rows]):
        columns["Cost/year"] = ["" if cost is None else f"{cost:,.0f}" for cost in costs]
    if unfished := rows[0]["prey_fish_kg"]:
        columns[_PREY] = [f"{row['prey_fish_kg'] / unfished:.0%}" for row in rows]
    return columns


def _state(result: Advice, unit: str) -> tuple[Chart, str]:
    """Draw the counts and the fit, and then the advised course beside today's."""
    by_role = {option.choice.role: option for option in result.options}
    today = by_role[Role.TODAY]
    main = by_role.get(Role.ADVISED, today)
    years = main.reaches[0].scenario.calendar_years
    low, median, high = main.band(unit).tolist()
    marks: list[Mark] = [Line(_label(result, main), years, median)]
    if main is not today:
        planned = today.band(unit)[1].tolist()
        marks.append(Line(_label(result, today), years, planned, Meaning.SAVED))
    if saved := result.as_saved:
        marks.append(Line(_CURRENT, years, saved.band(unit)[1].tolist()))
    marks += [*_past(result, unit), Band("80% range", years, low, high)]
    goal, *others = {goal_of(reach, unit) for reach in result.reaches}
    if not others:
        marks.append(Guide("goal", goal, meaning=Meaning.GOAL))
    fish = _fish(result, unit)
    plan = _label(result, main).partition(",")[0]
    course = f"With {plan}, expect {_left(main, unit)} {fish}"
    caption = f"{course}{_place(result).replace('each', 'the average')} in {result.years[0]}"
    if main is not today:
        caption += f", against {_left(today, unit)} with {_today(result)}"
    return Chart(marks, f"{fish}, {Census.of(result.reaches[0]).timing}"), f"{caption}."


def _past(result: Advice, unit: str) -> list[Mark]:
    """Draw the counts of a lone fished reach, and its fit, naming any that are of other fish."""
    if len(result.reaches) > 1:
        return []
    (reach,) = result.reaches
    marks = estimate_points(reach, unit)
    if fitted := reach.fitted_years(unit):
        last = fitted[max(fitted)]
        census = Census(last.min_length, last.timing == "before")
        label = "fit" if census == Census.of(reach) else f"fit {census.brief}"
        median, low, high = zip(*(year.fish for year in fitted.values()), strict=True)
        marks.append(Line(label, list(fitted), median))
        marks.append(Band("fit, 90% range", list(fitted), low, high, Meaning.WITH_RANGES))
    return marks


def _details(result: Advice, unit: str) -> dict[str, str]:
    reach, names = result.reaches[0], join_and(result.crew.reaches, MOST_LISTED)
    least_help = ""
    if result.needed and result.obstacle:
        least_help = sentences(what_would_do(result.needed, unit), without_help(result.needed))
    return {
        WHAT_IF: _what_if(result, unit),
        "So far": _so_far(result, unit),
        "Why": _why(result, unit),
        "Forecasts": _last_forecast(result, unit),
        "Measure next": _what_to_measure(result),
        "Least help that holds the goal": least_help,
        "Reaches": f"Only the fished reaches are judged: {names}." if _place(result) else "",
        "Your plans": _left_behind(result),
        "Options": (
            f"Marking passes are extra. Fish are {Census.of(reach).fish}, with an 80% range. The "
            f"goal is reached when a typical year meets it, and held if all of "
            f"{year_span(result.years)} do. {_PREY} is the fish eaten, against that with no "
            "passes."
            + " Costs leave out stopping immigrants or taking young."
            * any(option.cost for option in result.options)
        ),
        "Rest of the plan": sentences(
            "Other seasons, screens and nest disturbance stay as they are.",
            "The rules multiply these passes." if has_rules(result.scenario) else "",
        ),
        "Uncertainty": _uncertainty(result),
        "Chances": "Each is the lower from two separate sets of runs, so luck does not flatter it.",
    }


def _what_if(result: Advice, unit: str) -> str:
    """Set a changed plan beside the one that was saved."""
    if not (saved := result.as_saved):
        return ""
    now, was = percent(result.today_share), percent(saved.share_held)
    return (
        f"With this change, expect {_left(result.today, unit)} {_fish(result, unit)} in "
        f"{result.years[0]}, against {_left(saved, unit)} with the current plan. The chance of "
        f"holding the goal is {now}{' with either' if now == was else f', against {was}'}."
    )


def _why(result: Advice, unit: str) -> str:
    """Say what set the number of passes."""
    crew, least, passes = result.crew, result.search.least, result.option.choice.passes
    every = "every year of " * (len(result.years) > 1) + year_span(result.years)
    aim = f"The aim is {chance(result.confidence)} that {every} meets the goal"
    if result.obstacle:
        odds = f"That chance is {percent(result.today_share)} with {_today(result)}"
        if result.passes_to_make is not None:
            odds += f", and {percent(result.option.share_held)} with {_amount(result, passes or 0)}"
        limit = _capital(_limit(result, unit))
        return f"{aim}. {odds}. {limit}."
    if least and (passes is None or least.value < passes):
        return f"{aim}, and {effort(crew, least.value)} would still give {percent(least.share)}."
    return f"{aim}, and fewer {_noun(result)} do not give it." if passes else f"{aim}."


def _limit(result: Advice, unit: str) -> str:
    """Say why no more passes are advised, for a goal that is out of reach."""
    crew, passes = result.crew, round(result.option.choice.passes or 0)
    limit = _amount(result, crew.most)
    if passes >= crew.most:
        return f"the crew's limit is {limit}"
    alike = (each for each in result.options if round(each.choice.passes or 0) == crew.most)
    at_most = min(alike, key=lambda each: each.choice.role in (Role.PLAN, Role.WITH_HELP))
    further = f"each {effort(crew, 1).removeprefix('1 ')} over {_amount(result, passes)}"
    if result.option.year_reached:
        gain = f"adds under {percent(WORTH_A_PASS)} to that"
        return (
            f"{further} {gain}, and the crew's limit of {limit} gives {percent(at_most.share_held)}"
        )
    gain = f"cuts the fish by under {percent(WORTH_A_PASS)}"
    left = f"{_left(at_most, unit)} {per(unit)}"
    return f"{further} {gain}, and the crew's limit of {limit} leaves {left}"


def _counts(result: Advice, unit: str) -> list[tuple[int, float]]:
    """List by year the counts of a lone fished reach, of the fish that its goal counts."""
    counts = own_estimates(result.reaches[0], unit)
    by_year = {int(year): fish or 0 for year, fish in zip(counts.x, counts.y, strict=True)}
    # A forecast stores its count rounded, and the two must not differ on one page.
    for each in _forecasts(result, unit):
        if math.isclose(each.counted, by_year.get(each.year, -1), rel_tol=0.01):
            by_year[each.year] = each.counted
    return sorted(by_year.items()) if len(result.reaches) == 1 else []


def _so_far(result: Advice, unit: str) -> str:
    """Say how the counts of a lone fished reach have gone, and what its last season removed."""
    if not (counts := _counts(result, unit)):
        return ""
    (first, then), (last, now), fish = counts[0], counts[-1], _fish(result, unit)
    course = f"The {last} count was {about(now)} {fish}."
    if first < last and then:
        change = f"{'up' if now > then else 'down'} {abs(now / then - 1):.0%}"
        latest = " and ".join(f"{about(each)} in {year}" for year, each in counts[1:][-2:])
        course = (
            f"The count went from {about(then)} {fish} in {first} to {latest}: {change} in all."
        )
    census = Census.of(reach := result.reaches[0])
    for row in History.of(reach).by_year.get(last, ()):
        is_whole = row.census == census and census.before_removal
        if is_whole and row.passes and row.removed and row.estimate:
            removed = f"{row.removed:,.0f} of about {row.estimate:,.0f}"
            return f"{course} In {last}, {count(round(row.passes), 'pass')} removed {removed}."
    return course


def _left_behind(result: Advice) -> str:
    if not result.plans:
        return ""
    left = list(dict.fromkeys(each for plan in result.plans for each in plan.left_behind))
    own = f", without their own {join_and(left, MOST_LISTED)}" if left else ""
    return f"They are run on {result.scenario.name} as it is now{own}."


def _uncertainty(result: Advice) -> str:
    borrowed = "borrowed ranges (40% either way in catchability, 50% in the rest)"
    own = len(result.runner.ranges) - len(result.borrowed)
    sources = [
        "the weather",
        "the doubt left by the fit" if any(each.draws for each in result.scenario.reaches) else "",
        count(own, "stored range") if own else "",
        borrowed if result.borrowed else "",
    ]
    return f"The chances allow for {join_and(list(filter(None, sources)))}."


# Quality


class _Forecast(NamedTuple):
    """A count, and what was forecast for it from the years before."""

    year: int
    reach: Scenario
    counted: float
    median: float
    low: float
    high: float

    @property
    def came_true(self) -> bool:
        return self.low <= self.counted <= self.high


def _forecasts(result: Advice, unit: str) -> list[_Forecast]:
    found = [
        _Forecast(year, reach, fitted.observed or 0, *fitted.forecast)
        for reach in result.reaches
        for year, fitted in reach.fitted_years(unit).items()
        if fitted.forecast
    ]
    return sorted(found, key=lambda each: each.year)


def quality(result: Advice, context: Context) -> View:
    """Set each year's count beside its forecast from the years before."""
    record, unit = _forecasts(result, context.unit), context.unit
    said = _last_forecast(result, unit)
    if not record:
        return View(Answer(said), Chart([], ""), result)
    columns = {"Year": [str(each.year) for each in record]}
    if len({each.reach.name for each in record}) > 1:
        columns["Reach"] = [short_names([each.reach.name])[0] for each in record]
    columns |= {
        "Forecast": [about(each.median) for each in record],
        "90% range": [f"{about(each.low)}-{about(each.high)}" for each in record],
        "Count": [about(each.counted) for each in record],
        "In range": ["yes" if each.came_true else "no" for each in record],
    }
    own = [each for each in record if each.reach is record[-1].reach]
    years, _, counts, medians, lows, highs = map(list, zip(*own, strict=True))
    marks: list[Mark] = [
        Points("count", years, counts, Meaning.FIELD),
        Line("forecast", years, medians),
        Band("90% range", years, lows, highs),
    ]
    chart = Chart(marks if len(own) > 1 else [], _forecast_fish(record[-1], unit))
    answer = Answer(said, [_poor_record(result)], columns_table(columns))
    caption = "Each count, beside its forecast from the years before. 9 in 10 should be in range."
    return View(answer, chart, result, caption=caption)


def _forecast_fish(forecast: _Forecast, unit: str) -> str:
    length = forecast.reach.fitted[forecast.year].min_length
    return density_unit(forecast.reach.with_values({"census.min_length": length}), unit)


def _last_forecast(result: Advice, unit: str) -> str:
    if not (record := _forecasts(result, unit)):
        if any(reach.draws for reach in result.reaches):
            return "The fit holds no forecast that has been tested against a count."
        return "No forecast has been tested against a count. Fit the reach to its counts for that."
    last, hits = record[-1], sum(each.came_true for each in record)
    side = "within" if last.came_true else "above" if last.counted > last.high else "below"
    where = f" in {short_names([last.reach.name])[0]}" if result.scenario.members else ""
    counted = f"The {last.year} count{where}, {about(last.counted)} {_forecast_fish(last, unit)},"
    forecast = f"{about(last.median)} ({about(last.low)}-{about(last.high)})"
    return sentences(
        f"{counted} was {side} the {forecast} forecast from earlier years.",
        f"The model passed that test in {hits} of {len(record)} years." * (len(record) > 1),
    )


def _poor_record(result: Advice) -> str:
    """Warn if more counts fell outside their forecasts than chance would well explain."""
    record = _forecasts(result, "ha")
    missed = sum(not each.came_true for each in record)
    if not too_many_misses(missed, len(record)):
        return ""
    return (
        f"{missed} of {len(record)} counts fell outside their forecasts, so these chances are "
        "too sure. Allow a margin."
    )


# What to measure next


def measure_next(result: Advice, context: Context) -> View:
    """Show how much of the doubt about the passes needed each uncertain value explains."""
    unknowns = [each for each in result.unknowns[:MOST_LISTED] if each.explained >= 0.005]
    names = [_name(each) for each in unknowns]
    columns = {
        "Value": names,
        "Share of the doubt": [percent(each.explained) for each in unknowns],
        "Chance if low": [percent(each.held_if_low) for each in unknowns],
        "Chance if high": [percent(each.held_if_high) for each in unknowns],
    }
    method = (
        "Each run has its own least passes. The table gives the share of their spread that each "
        "value explains, and the chance that the advice holds the goal in the lowest and highest "
        "fifths of that value. "
        "Values that were fitted together rise and fall together, so their shares overlap."
    )
    details = {"Method": method if unknowns else ""}
    answer = Answer(_what_to_measure(result), (), columns_table(columns), details)
    bars = [RowBars("", 0, [100 * each.explained for each in unknowns])] if unknowns else []
    chart = Chart(bars, "", f"% of the doubt about the {_noun(result)} needed", rows=names)
    return View(answer, chart, result, caption="The longest bar is the value most worth knowing.")


def _what_to_measure(result: Advice) -> str:
    if best := result.measure_next:
        _, how = _MEASURED.get(split_address(best.address)[1], ("", ""))
        low, high = percent(best.held_if_low), percent(best.held_if_high)
        odds = f": if it proves low, the chance of holding the goal is {low}; if high, {high}"
        return sentences(f"Most worth knowing is {_name(best)}{odds * (low != high)}.", how)
    if result.obstacle and result.obstacle.cause in (Cause.IMMIGRATION, Cause.NEIGHBOURS):
        name, how = _MEASURED["adjust.immigrants"]
        return f"Most worth knowing is {name}, which keeps the goal out of reach. {how}"
    if not result.unknowns:
        return "Nothing is ranked: that takes a fit or ranges of uncertainty, and 50 runs or more."
    return f"No one measurement would much narrow the {_noun(result)} needed."


def _name(unknown: Unknown) -> str:
    reach, key = split_address(unknown.address)
    name = _MEASURED[key][0] if key in _MEASURED else full_label(key).lower()
    return f"{name} in {short_names([reach])[0]}" if reach else name
