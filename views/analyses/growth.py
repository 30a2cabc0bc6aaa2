"""Views of growth at low density, of sources and sinks, and of the long run."""

from collections.abc import Mapping, Sequence

from ...engine.analyses.growth import Growth
from ...engine.analyses.leslie import cycle_years, lasting, schedules_of
from ...engine.analyses.solve import later_seasons
from ...engine.analyses.source_sink import ReachGrowth, Recovery
from ...engine.results import Table
from ...engine.scenario.census import Census
from ...engine.scenario.effort import has_rules
from ...engine.scenario.scenario import Scenario
from ...engine.scenario.schedule import MAX_LENGTH
from ...engine.scenario.warnings import cautions
from ...engine.text import MOST_LISTED, figure, join_and, percent, plain
from ..answer import Answer
from ..chart import Chart, Line, Mark, RowBars
from ..density_marks import goal_line
from ..view import Context, View, columns_table, sentences
from ..wording import seasons_of_rate

# Growth on a river: which reaches are sources, and which feed which.


NOTABLE = 0.1  # of a reach's fish, born in one other place


def sources(reaches: Sequence[ReachGrowth]) -> str:
    fastest = sorted(reaches, key=lambda reach: -reach.growth_rate)
    names = [reach.name for reach in fastest if reach.source]
    sinks = [reach.name for reach in reaches if not reach.source]
    if not names:
        return "No reach is a source."
    if not sinks:
        return "Every reach is a source."
    if len(sinks) < len(names):
        return f"Every reach is a source but {join_and(sinks, MOST_LISTED)}."
    are = "is a source" if len(names) == 1 else "are sources"
    rest = f"{sinks[0]} is a sink" if len(sinks) == 1 else "the rest are sinks"
    return f"{join_and(names, MOST_LISTED)} {are}; {rest}."


def _notable_origins(reach: ReachGrowth) -> list[str]:
    places = {f"in {name}": share for name, share in reach.born_elsewhere.items()}
    places["outside the river"] = reach.born_outside or 0
    notable = [place for place, share in places.items() if share >= NOTABLE]
    notable.sort(key=lambda place: -places[place])
    first = [f"{percent(places[place])} were born {place}" for place in notable[:1]]
    return first + [f"{percent(places[place])} {place}" for place in notable[1:]]


def feeding(reaches: Sequence[ReachGrowth]) -> list[str]:
    """A sentence for each reach that others feed, sinks and the most dependent first."""
    living = [reach for reach in reaches if reach.born_in]
    if not living:
        return ["No fish last in the long run."]
    living.sort(key=lambda reach: (reach.source, reach.born_in[reach.name]))
    fed = [
        f"Of the fish in {reach.name}, {join_and(origins, MOST_LISTED)}."
        for reach in living
        if (origins := _notable_origins(reach))
    ]
    return fed[:MOST_LISTED] or [
        f"No reach gets {percent(NOTABLE)} of its fish from any one other place."
    ]


def drained(reaches: Sequence[ReachGrowth]) -> str:
    names = [reach.name for reach in reaches if reach.source and reach.after_leavers <= 1]
    if not names:
        return ""
    return f"Links take more fish from {join_and(names, MOST_LISTED)} than can be replaced there."


def lambda_chart(reaches: Sequence[ReachGrowth]) -> Chart:
    marks = [RowBars("on its own", 1, [reach.growth_rate for reach in reaches])]
    rows = [f"{reach.growth_rate:.2f} {reach.name}" for reach in reaches]
    return Chart(marks, "lambda of each reach on its own", from_zero=False, rows=rows)


def _row(reach: ReachGrowth) -> tuple[object, ...]:
    shares: list[str | None] = [None] * 3
    if reach.born_outside is not None:
        elsewhere = sum(reach.born_elsewhere.values())
        shares = list(map(percent, (reach.born_in[reach.name], elsewhere, reach.born_outside)))
    kind = "source" if reach.source else "sink"
    return reach.name, kind, round(reach.growth_rate, 3), round(reach.after_leavers, 3), *shares


def reach_table(reaches: Sequence[ReachGrowth]) -> Table:
    columns = ("reach", "is a", "lambda", "less leavers", "born here", "other reach", "outside")
    return Table(columns, list(map(_row, reaches)))


# Views of growth at low density, and of the long run.


def growth(result: Growth, context: Context) -> View:
    summary = result.summary(context.unit)
    ages, stable, elasticities = summary["ages"], summary["stable_ages"], summary["elasticities"]
    lines = [
        Line("survival", ages, elasticities["survival"]),
        Line("fecundity", ages, elasticities["fecundity"]),
        Line("stable share", ages, stable),
    ]
    columns = {
        "age": ages,
        "stable": _rounded(stable),
        "e survival": _rounded(elasticities["survival"]),
        "e fecundity": _rounded(elasticities["fecundity"]),
    }
    sensitive = "" if result.elasticities is None else _most_sensitive(ages, elasticities)
    chart = Chart(lines, "elasticity, and share of fish", "age")
    notes = [
        *_rules(lasting(result.scenario)),
        sensitive,
        _fitted(result),
        _catchability(result.scenario),
        _schedules(result.scenario),
        *cautions(lasting(result.scenario)),
    ]
    if result.reaches:
        text = sentences(*_river_verdict(result, context), *notes)
        table = reach_table(result.reaches)
        return View(Answer(text, table=table), lambda_chart(result.reaches), result, second=chart)
    leaves_out = "Lambda is of all ages 1 and up, and leaves out migration."
    text = sentences(*_verdict(result, context), leaves_out, *notes)
    return View(Answer(text, table=columns_table(columns)), chart, result)


def _verdict(result: Growth, context: Context) -> list[str]:
    return [_source_or_sink(result, context), _cause_of_sink(result), _immigrants(result, context)]


def _river_verdict(result: Growth, context: Context) -> list[str]:
    most_fed, *others = feeding(result.reaches)
    return [
        sources(result.reaches),
        most_fed,
        drained(result.reaches),
        *_verdict(result, context),
        *others,
        f"Birthplaces are of the fish that count ({Census.of(result.scenario)}), in the long run.",
        "Lambda is of all ages 1 and up. A reach's is with no links; 'less leavers' takes off the "
        "fish that its links carry away. The river's has the links, but no migration from or to "
        "outside.",
    ]


def _place(result: Growth) -> str:
    return "river as a whole" if result.reaches else "reach"


def _fitted(result: Growth) -> str:
    share = result.fished.leslie.share_growing
    if share is None:
        return ""
    return f"Through good and bad years the fish increase in {percent(share)} of the fit's draws."


def _rounded(values: Sequence[float | None]) -> list[float | None]:
    return [None if value is None else round(value, 4) for value in values]


def _source_or_sink(result: Growth, context: Context) -> str:
    rate, recovery = result.growth_rate, result.fished.recovery
    stochastic = f"{result.fished.leslie.stochastic_rate:.3f} through good and bad years"
    whose = "the river's lambda" if result.reaches else "lambda"
    opening, place = f"At low density {whose} is {rate:.3f} ({stochastic})", _place(result)
    if result.fished.source and recovery and recovery.dies_below is not None:
        return f"{_threshold(recovery, result, context)} {opening} without depensation."
    if result.fished.source:
        return f"{opening}, so the {place} is a source: the fish more than replace themselves."
    if rate <= 1:
        return f"{opening}, so the {place} is a sink: the fish do not replace themselves."
    if recovery and not recovery.possible:
        return (
            f"The {place} is a sink: on their own the fish die out from any density, in "
            f"{_at_least(1 - recovery.best_share)} of replicates. "
            f"{opening} only because it leaves out depensation."
        )
    return f"The {place} is a sink: bad years undo the good ones. {opening}."


def _at_least(share: float) -> str:
    return "100%" if share == 1 else f"at least {percent(share)}"


def _threshold(recovery: Recovery, result: Growth, context: Context) -> str:
    factor = result.scenario.reach.factor(context.unit)
    below = figure((recovery.dies_below or 0) * factor)
    dies = (
        f"The {_place(result)} is a source, but cannot recover from below {below} {context.density}"
    )
    if recovery.lasts_above is None:
        lasts = f"From higher they last in up to {percent(recovery.best_share)} of replicates."
    else:
        lasts = f"From {figure(recovery.lasts_above * factor)} up they last as often."
    return f"{dies} ({recovery.census}): on their own the fish die out 9 times in 10. {lasts}"


def _cause_of_sink(result: Growth) -> str:
    rate = f"{result.unfished.leslie.growth_rate:.3f}"
    if result.removal_makes_sink:
        return f"Removal makes it a sink: without it the fish last, and lambda is {rate}."
    if not result.fished.source:
        return f"It is a sink even without removal (lambda {rate})."
    return "" if rate == f"{result.growth_rate:.3f}" else f"Without removal lambda is {rate}."


def _immigrants(result: Growth, context: Context) -> str:
    if not result.kept_by_immigrants:
        return ""
    settled = figure(result.settled * result.scenario.reach.factor(context.unit))
    return f"Immigrants keep {settled} {context.density} there ({Census.of(result.scenario)})."


def _rules(scenario: Scenario) -> list[str]:
    notes = []
    if has_rules(scenario, ("rule.low_effort", "rule.high_effort")):
        notes.append(
            "Lambda takes every count as low: a low count's rule always acts, a high one's never."
        )
    if has_rules(scenario, ("rule.good_effort", "rule.poor_effort")):
        notes.append(
            "Lambda has a summer's rule act as often as such summers come, but not timed to "
            "their year classes."
        )
    return notes


def _in_place_of(scenario: Scenario) -> str:
    if has_rules(scenario) or any(map(later_seasons, scenario.reaches)):
        return "Each rate is all the removal there is: no surge, summer effort or rule."
    return ""


def _catchability(scenario: Scenario) -> str:
    key = "effort.density_power"
    if not any(reach.peak(key) and not reach.unused(key) for reach in scenario.reaches):
        return ""
    return "Catchability changes with density, and lambda takes it at the reference density."


def _schedules(scenario: Scenario) -> str:
    years = cycle_years(lasting(scenario))
    notes = []
    if years > MAX_LENGTH:
        notes.append(f"It is yearly growth over the first {MAX_LENGTH} years of a longer cycle.")
    elif years > 1:
        notes.append(f"It is yearly growth over a {years}-year cycle, and ages are averaged.")
    if any(schedule.then != "repeat" for schedule in schedules_of(scenario)):
        notes.append("A schedule that ends counts at the value it ends on.")
    return sentences(*notes)


def _most_sensitive(ages: Sequence[int], elasticities: Mapping[str, Sequence[float]]) -> str:
    elasticity, process, age = max(
        (round(elasticity, 9), process, age)  # ages before breeding tie
        for process, by_age in elasticities.items()
        for age, elasticity in zip(ages, by_age, strict=True)
    )
    return f"It is most sensitive to {process} at age {age} (elasticity {elasticity:.2f})."


def long_run(result: Growth, context: Context) -> View:
    rows = result.long_run_rows(context.unit)
    rates = [row["rate"] for row in rows]
    density = [row["density"] for row in rows]
    closed = [row["density_closed"] for row in rows]
    marks: list[Mark] = [Line("long run", rates, density)]
    if closed != density:
        marks.append(Line("no migration", rates, closed))
    marks.append(goal_line(result.scenario, context.unit))
    return View(
        Answer(
            sentences(
                _collapse(result),
                _in_place_of(result.scenario),
                *cautions(lasting(result.scenario)),
            ),
            table=columns_table({"rate": rates, context.density: density, "no migration": closed}),
        ),
        Chart(marks, context.counted(result.scenario), "long run at each exploitation rate"),
        result,
        short=True,
    )


def _collapse(result: Growth) -> str:
    rate = result.collapse_rate
    migration = "migration from or to outside the river" if result.reaches else "migration"
    if rate is None:
        return "No exploitation rate collapses the population."
    if rate == 0:
        return f"With no {migration} the population collapses even with no removal."
    return (
        f"With no {migration} the population collapses at a rate of {plain(rate)}, taken "
        f"{seasons_of_rate(result.scenario)}. Under 1% of the unfished numbers are left after "
        "150 years."
    )
