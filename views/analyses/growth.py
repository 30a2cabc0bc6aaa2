"""Views of growth at low density, and of the long run."""

from ...engine.analyses.growth import Growth
from ...engine.text import plain
from ..chart import Chart, Series
from ..projections import goal_line
from ..view import Context, View, columns_table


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
