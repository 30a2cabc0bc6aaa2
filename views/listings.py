"""Things with no chart, as lines of text: changes, field data and effort."""

from collections import defaultdict
from collections.abc import Sequence

from ..db.entries import Entry, local_time
from ..engine.field.catch import CatchAges
from ..engine.field.gauge import GaugeYears
from ..engine.parameters import COVARIATES
from ..engine.results import Table
from ..engine.scenario.changes import Change
from ..engine.scenario.effort import Effort
from ..engine.scenario.scenario import Scenario, ScenarioSet
from ..engine.text import count, figure, plain
from .text.tables import table_lines


def change_lines(found: Sequence[Change], old: str = "was", new: str = "now") -> list[str]:
    rows = [
        (each.label, each.old_text, each.new_text.removesuffix(f" {each.unit}"), each.unit)
        for each in found
    ]
    return table_lines(Table(("", old, new, ""), rows)) if rows else ["No differences."]


def about_lines(subject: Scenario | ScenarioSet, entry: Entry | None) -> list[str]:
    lines = [subject.name]
    if entry:
        state = f", {entry.state}" if entry.state else ""
        origin = f", from {entry.derived_from}" if entry.derived_from else ""
        lines.append(f"Version {entry.version}, saved {local_time(entry.saved_at)}{origin}{state}")
    if subject.tags:
        lines.append(f"Tags: {', '.join(subject.tags)}")
    if subject.notes:
        lines += ["", *subject.notes.splitlines()]
    if isinstance(subject, ScenarioSet):
        lines.append("")
        lines += [f"{place}. {member.name}" for place, member in enumerate(subject.members, 1)]
    return lines


def conversion(densities: dict[str, float]) -> str:
    return " = ".join(f"{figure(density, 5)} fish/{unit}" for unit, density in densities.items())


def effort_sentence(effort: Effort) -> str:
    whole = "" if effort.passes.is_integer() else f" ({effort.whole_passes} in whole passes)"
    return (
        f"{figure(effort.passes, 4)} passes{whole} at a capture probability of "
        f"{figure(effort.capture, 4)} give an exploitation rate of {figure(effort.rate, 4)}."
    )


def _years(years: list[int]) -> str:
    """'1985-1987, 1990'."""
    firsts = [year for year in years if year - 1 not in years]
    lasts = [year for year in years if year + 1 not in years]
    runs = [
        str(first) if first == last else f"{first}-{last}"
        for first, last in zip(firsts, lasts, strict=True)
    ]
    return ", ".join(runs)


def gauge_summary(found: GaugeYears) -> list[str]:
    sites = " + ".join(filter(None, found.sites)) or "the gauge"
    rows = [
        (COVARIATES[name].label, summary["mean"], summary["sd"], summary["n"])
        for name, summary in found.statistics().items()
    ]
    return [
        f"Read {sites}, {_years(found.years)}.",
        *found.notes,
        "",
        *table_lines(Table(("covariate", "mean", "SD", "years"), rows)),
    ]


def gauge_detail(found: GaugeYears) -> list[str]:
    headings = ("year", "June cfs", "June C", "high days", "summer C", "starve days", "winter CV")
    lines = table_lines(Table(headings, found.table().rows))
    years_by_cause = defaultdict(list)
    for item in found.left_out:
        covariate = COVARIATES[item["covariate"]].label
        years_by_cause[f"{covariate}, {item['reason']}"].append(item["year"])
    if years_by_cause:
        lines += ["", "Left out, for too little coverage:"]
        lines += [f"- {cause}: {_years(years)}" for cause, years in years_by_cause.items()]
    return lines


def catch_notes(found: CatchAges) -> list[str]:
    left_out = (f"Left out {count(rows, 'row')}: {why}." for why, rows in found.left_out.items())
    return [*found.notes, *left_out]


def catch_lines(found: CatchAges, unit: str) -> list[str]:
    text = f"Gave ages to {sum(found.counts):,} fish by the lengths of {found.scenario.name}."
    lines = [text, *catch_notes(found)]
    if found.abundance:
        lines.append(
            f"Abundance: {figure(found.abundance, 4)} fish in {found.scenario['reach.name']}."
        )
    else:
        lines.append("With no abundance there are no densities.")
    if found.weight_curve:
        coefficient, exponent = found.weight_curve
        lines.append(f"Grams = {plain(coefficient, 5)} x mm^{plain(exponent, 5)}.")
    columns = ["age", "fish", f"fish/{unit}"]
    if found.removed:
        columns += ["rate", "after removal"]
    rows = [row[: len(columns)] for row in found.table(unit).rows]
    return [*lines, "", *table_lines(Table(columns, rows))]
