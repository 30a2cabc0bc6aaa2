"""Views of the analyses."""

from ..engine.analyses.compare import Comparison
from ..engine.analyses.growth import Growth
from ..engine.analyses.optimize import Optimum
from ..engine.analyses.sensitivity import Sensitivity
from ..engine.analyses.solve import ONE_RATE, Solution, declaration
from ..engine.analyses.uncertainty import Uncertainty
from ..engine.projections.p0 import Level
from ..engine.results import Table
from ..engine.scenario.changes import full_label
from ..engine.text import count, figure, percent, plain
from .projections import band, goal_line, goal_of, mean_line
from .text.charts import Chart, Series, guide
from .view import Context, View, columns_table, sentences


def _comparison_view(result: Comparison, context: Context, chart: Chart) -> View:
    rows = result.rows(context.unit)
    first, best = rows[0], min(rows, key=lambda row: row["mean_density"])

    def interval(row: dict[str, float]) -> str | None:
        low, high = row["difference_low"], row["difference_high"]
        return None if low is None or row is first else f"{figure(low)} to {figure(high)}"

    alone = [row["mean_density"] for row in rows].count(best["mean_density"]) == 1
    rank = "is" if len(rows) == 1 else "is lowest," if alone else "ties for lowest,"
    text = f"{best['name']} {rank} at a mean of {figure(best['mean_density'])} {context.density}"
    if best is not first:
        span = f" (95% interval {interval(best)})" if interval(best) else ""
        text += f": {figure(best['difference'])} from {first['name']}{span}"
    table = Table(
        ("scenario", context.density, "diff", "95% interval", "reached", "extinct", "removed"),
        [
            (
                row["name"],
                row["mean_density"],
                row["difference"],
                interval(row),
                percent(row["share_reached"]),
                percent(row["extinct_share"]),
                row["removed"],
            )
            for row in rows
        ],
    )
    text += f". It reaches its goal in {percent(best['share_reached'])} of replicates."
    return View(text, chart, table, result)


def _all_years(plans: tuple[Level, ...]) -> list[int]:
    return [year for plan in plans for year in plan.scenario.calendar_years]


def compare(result: Comparison, context: Context) -> View:
    series = [mean_line(plan.scenario.name, plan, context.unit) for plan in result.plans]
    series.append(goal_line(result.scenario, context.unit, _all_years(result.plans)))
    return _comparison_view(result, context, Chart(series, f"mean {context.density}"))


def compare_goal(result: Comparison, context: Context) -> View:
    series = [
        Series(
            plan.scenario.name, plan.scenario.calendar_years, (100 * plan.reached_by_year).tolist()
        )
        for plan in result.plans
    ]
    return _comparison_view(result, context, Chart(series, "% that have reached the goal", top=100))


def uncertainty(result: Uncertainty, context: Context) -> View:
    rows, unit = result.rows(context.unit), context.unit
    first, sampled = rows[0], result.sampled[0]

    def span(row: dict[str, float], prefix: str = "") -> str:
        return f"{figure(row[f'{prefix}final_p10'])} to {figure(row[f'{prefix}final_p90'])}"

    fixed, wide = (
        band("10-90%, values fixed", result.fixed[0], unit),
        band("10-90% with ranges", sampled, unit),
    )
    series = [
        mean_line("mean", sampled, unit),
        Series(wide.label, wide.x, wide.y),
        fixed,
        goal_line(result.scenario, unit),
    ]
    ranking = f"The ranking of the plans holds in {percent(result.ranking_holds)} of replicates."
    return View(
        sentences(
            ranking if len(rows) > 1 else "",
            f"With {count(len(result.ranges), 'range')}, {first['name']} ends at {span(first)} "
            f"{context.density} (10-90%), against {span(first, 'fixed_')} without.",
        ),
        Chart(series, context.density),
        Table(
            ("scenario", "rank", "best in", context.density, "last year", "if fixed"),
            [
                (
                    r["name"],
                    r["rank"],
                    percent(r["share_best"]),
                    r["mean_density"],
                    span(r),
                    span(r, "fixed_"),
                )
                for r in rows
            ],
        ),
        result,
    )


def solve(result: Solution, context: Context) -> View:
    declared, best = declaration(result.key), result.best
    label = "One rate on all exploited ages" if result.key == ONE_RATE else full_label(result.key)
    factor = result.scenario.factor(declared.key, context.unit)
    value, share = plain(best.value * factor, 4), percent(best.share)
    goal = (
        f"{figure(goal_of(result.scenario, context.unit))} {context.density} within "
        f"{count(result.within, 'year')}"
    )
    replicates = count(result.scenario["simulation.replicates"], "replicate")
    if not result.found:
        text = f"{label}: no value reaches {goal} with {percent(result.confidence)} confidence. "
        if result.all_tie:
            text += f"Every value gets there in {share} of replicates."
        else:
            text += f"The best is {value}, which gets there in {share} of replicates."
    elif result.any_value_will_do:
        text = f"{label}: every value tried reaches {goal}, even {value}."
    else:
        text = f"{label}: {value} reaches {goal} in {share} of {replicates}."
        if effort := result.effort:
            rate = ""
            if effort.rate != best.value:
                rate = f"a mean rate, as adjusted, of {plain(effort.rate, 2)}, or "
            text += (
                f" That is {rate}{count(effort.whole_passes, 'pass')} a year at a capture "
                f"probability of {plain(effort.capture)}."
            )
    # The search spans the whole allowed range; the chart keeps to where the answer is.
    near = [t for t in result.trials if declared.high <= 1 or abs(t.value) <= 3 * abs(best.value)]
    trials = near if len(near) > 2 else list(result.trials)
    x, y = [trial.value * factor for trial in trials], [100 * trial.share for trial in trials]
    series = [
        Series(
            "answer" if result.found else "best",
            [best.value * factor],
            [100 * best.share],
            "estimates",
        ),
        Series("tried", x, y),
        guide("confidence", x, 100 * result.confidence),
    ]
    rows = [(plain(value, 4), percent(trial.share)) for value, trial in zip(x, trials, strict=True)]
    return View(
        text,
        Chart(series, "% reaching the goal in time", label, top=100),
        Table(("value", "reached"), rows),
        result,
        short=True,
    )


def sensitivity(result: Sensitivity, context: Context) -> View:
    rows = result.rows(context.unit)
    base = result.mean_density * result.scenario.reach.factor(context.unit)

    def bars(end: str, other: str) -> Series:
        x: list[float | None] = []
        for row in rows:
            own, rival = row[f"density_{end}"], row[f"density_{other}"]
            # Where both bars go the same way, the longer starts where the shorter ends.
            x += [rival if min(base, own) < rival < max(base, own) else base, own, None]
        return Series(f"at {end} value", x, [y for y in range(len(rows)) for _ in range(3)], "bars")

    how = {
        "percent": f"Each parameter moved by {plain(result.percent)}%.",
        "report": "The ranges and rounding are those of Breton's Table 3"
        + ("." if result.on_baseline else ", but the scenario is not its baseline."),
        "uncertainty": "Each parameter moved over its own range.",
    }[result.ranges]
    top = "No parameter changes the mean density."
    if rows:
        top = (
            f"{rows[0]['label']} matters most: {figure(rows[0]['density_low'])} {context.density} "
            "at "
            f"{plain(rows[0]['low'], 4)}, {figure(rows[0]['density_high'])} at "
            f"{plain(rows[0]['high'], 4)}, "
            f"and {figure(base)} unchanged."
        )
    unchanged = Series("unchanged", [base, base], [0, max(len(rows) - 1, 1)], "guide")
    series = [unchanged, bars("low", "high"), bars("high", "low")] if rows else []
    table = Table(
        ("parameter", "low", "high", "at low", "at high", "diff"),
        [
            (
                r["label"],
                plain(r["low"], 4),
                plain(r["high"], 4),
                r["density_low"],
                r["density_high"],
                r["difference"],
            )
            for r in rows
        ],
    )
    chart = Chart(
        series,
        "largest effect first",
        f"mean {context.density}",
        rows=[row["label"].removesuffix(" adjustment").replace(" disturbed:", ":") for row in rows],
    )
    return View(sentences(top, how), chart, table, result)


def _growth_sentence(result: Growth) -> str:
    rate = result.growth_rate
    role = "a source: the fish more than replace" if rate > 1 else "a sink: the fish do not replace"
    return f"At low density lambda is {rate:.3f}, so the reach is {role} themselves."


def growth(result: Growth, context: Context) -> View:
    summary = result.summary(context.unit)
    ages, shares = summary["ages"], summary["elasticities"]
    series = [
        Series("survival", ages, shares["survival"]),
        Series("fecundity", ages, shares["fecundity"]),
        Series("stable share", ages, summary["stable_ages"]),
    ]
    text = _growth_sentence(result)
    if result.elasticities is not None:
        most, process, age = max(
            (e, name, age) for name in shares for age, e in zip(ages, shares[name], strict=True)
        )
        text += f" It is most sensitive to {process} at age {age} (elasticity {most:.2f})."
    columns = {
        "age": ages,
        "stable": summary["stable_ages"],
        "e survival": shares["survival"],
        "e fecundity": shares["fecundity"],
    }
    rounded = {name: [v and round(v, 4) for v in values] for name, values in columns.items()}
    return View(
        text, Chart(series, "elasticity, and share of fish", "age"), columns_table(rounded), result
    )


def long_run(result: Growth, context: Context) -> View:
    rows = result.long_run_rows(context.unit)
    rates, density, closed = (
        [row[name] for row in rows] for name in ("rate", "density", "density_closed")
    )
    series = [Series("long run", rates, density)]
    if closed != density:
        series.append(Series("no migration", rates, closed))
    text = "No exploitation rate collapses the population."
    if result.collapse_rate == 0:
        text = "With no migration the population collapses even with no removal."
    elif result.collapse_rate is not None:
        text = (
            "With no migration the population collapses at a rate of "
            f"{plain(result.collapse_rate)} on every exploited age."
        )
    table = columns_table({"rate": rates, context.density: density, "no migration": closed})
    series.append(goal_line(result.scenario, context.unit, rates))
    return View(
        text,
        Chart(series, f"long-run {context.density}", "exploitation rate"),
        table,
        result,
        short=True,
    )


def _plan_view(result: Optimum, context: Context, chart: Chart) -> View:
    scores, objective = result.scores(context.unit), result.budget.objective
    unit = f"kg/{context.unit}" if objective.endswith("biomass") else context.density
    text = (
        f"{count(int(result.plan.sum()), 'pass')} leave a {objective.replace('_', ' ')} of "
        f"{figure(scores['optimal'])} {unit}, against {figure(scores['equal'])} for equal spring "
        f"effort and {figure(scores['none'])} for none, on fresh random draws."
    )
    worse = "Equal effort does as well here." if scores["optimal"] >= scores["equal"] else ""
    return View(sentences(text, worse), chart, Table.of(result.rows()), result)


def plan(result: Optimum, context: Context) -> View:
    def bars(season: str) -> Series:
        x: list[float] = []
        y: list[float | None] = []
        for row in result.rows():
            below = row["spring"] if season == "fall" else 0
            x += [row["year"]] * 3
            y += [below, below + row[season], None] if row[season] else [None] * 3
        return Series(season, x, y, "bars")

    return _plan_view(result, context, Chart([bars("spring"), bars("fall")], "passes, stacked"))


def plan_outcome(result: Optimum, context: Context) -> View:
    factor, start = (
        result.scenario.reach.factor(context.unit),
        result.scenario["simulation.start_year"],
    )
    series = [
        Series(name, range(start, start + len(path)), (path * factor).tolist())
        for name, path in reversed(result.paths.items())
    ]
    unit = f"kg/{context.unit}" if result.budget.objective.endswith("biomass") else context.density
    return _plan_view(result, context, Chart(series, f"mean {unit}"))
