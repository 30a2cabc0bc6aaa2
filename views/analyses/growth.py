"""Views of growth at low density, and of the long run."""

from collections.abc import Mapping, Sequence

from ...engine.analyses.growth import Growth
from ...engine.text import plain
from ..chart import Chart, Line, Mark
from ..density_marks import goal_line
from ..view import Context, View, columns_table, sentences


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
    return View(
        sentences(_source_or_sink(result.growth_rate), sensitive),
        Chart(lines, "elasticity, and share of fish", "age"),
        columns_table(columns),
        result,
    )


def _rounded(values: Sequence[float | None]) -> list[float | None]:
    return [None if value is None else round(value, 4) for value in values]


def _source_or_sink(rate: float) -> str:
    role = "a source: the fish more than replace" if rate > 1 else "a sink: the fish do not replace"
    return f"At low density lambda is {rate:.3f}, so the reach is {role} themselves."


def _most_sensitive(ages: Sequence[int], elasticities: Mapping[str, Sequence[float]]) -> str:
    elasticity, process, age = max(
        (elasticity, process, age)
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
        _collapse(result.collapse_rate),
        Chart(marks, f"long-run {context.density}", "exploitation rate"),
        columns_table({"rate": rates, context.density: density, "no migration": closed}),
        result,
        short=True,
    )


def _collapse(rate: float | None) -> str:
    if rate is None:
        return "No exploitation rate collapses the population."
    if rate == 0:
        return "With no migration the population collapses even with no removal."
    return (
        "With no migration the population collapses at a rate of "
        f"{plain(rate)} on every exploited age."
    )
