"""Gauge records, as lines of text."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from ...engine.field.gauge import GaugeYears
from ...engine.parameters import COVARIATES
from ...engine.results import Table
from ...files.columns.findings import Reading
from ...files.field.gauge.reader import GAUGE
from ..text.tables import table_lines
from .reading import reading_lines


def _years(years: list[int]) -> str:
    """'1985-1987, 1990'."""
    firsts = [year for year in years if year - 1 not in years]
    lasts = [year for year in years if year + 1 not in years]
    runs = [
        str(first) if first == last else f"{first}-{last}"
        for first, last in zip(firsts, lasts, strict=True)
    ]
    return ", ".join(runs)


def gauge_summary(found: GaugeYears, readings: Sequence[Reading] = ()) -> list[str]:
    sites = " + ".join(filter(None, found.sites)) or "the gauge"
    rows = [
        (COVARIATES[name].label, summary["mean"], summary["sd"], summary["n"])
        for name, summary in found.statistics().items()
    ]
    how = [line for each in readings for line in reading_lines(GAUGE, replace(each, notes=[]))]
    return [
        f"Read {sites}, {_years(found.years)}.",
        *dict.fromkeys(how),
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
