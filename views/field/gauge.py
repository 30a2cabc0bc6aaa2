"""Gauge records, as lines of text."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from ...engine.field.gauge import GaugeYears
from ...engine.parameters import COVARIATES
from ...engine.results import Result, Table
from ...files.columns.findings import TableReading
from ...files.field.gauge import GAUGE
from ..answer import Answer
from ..chart import Chart, Line
from ..text.layout import table_lines
from ..view import Context, View, sentences
from .preview import reading_lines

_HEADINGS = ("year", "June cfs", "June C", "high days", "summer C", "starve days", "winter CV")


def _years(years: list[int]) -> str:
    """'1985-1987, 1990'."""
    firsts = [year for year in years if year - 1 not in years]
    lasts = [year for year in years if year + 1 not in years]
    runs = [
        str(first) if first == last else f"{first}-{last}"
        for first, last in zip(firsts, lasts, strict=True)
    ]
    return ", ".join(runs)


def how_read(readings: Sequence[TableReading]) -> list[str]:
    """Say once each how the columns were taken in `readings`."""
    lines = (line for each in readings for line in reading_lines(GAUGE, replace(each, notes=[])))
    return list(dict.fromkeys(lines))


def _headline(found: GaugeYears) -> str:
    sites = " + ".join(filter(None, found.sites)) or "the gauge"
    return f"Read {sites}, {_years(found.years)}."


def by_year(found: GaugeYears, context: Context) -> View:
    """Chart the first covariate that the records give, and table them all."""
    assert isinstance(found, Result)
    chart = Chart([], "")
    if name := next((name for name in COVARIATES if found.record.get(name)), None):
        label, values = COVARIATES[name].label, found.record[name]
        chart = Chart([Line(label, found.years, [values.get(y) for y in found.years])], label)
    sentence = sentences(_headline(found), *found.notes)
    return View(Answer(sentence, table=Table(_HEADINGS, found.table().rows)), chart, found)


def gauge_summary(found: GaugeYears, how: Sequence[str] = ()) -> list[str]:
    rows = [
        (COVARIATES[name].label, summary["mean"], summary["sd"], summary["n"])
        for name, summary in found.statistics().items()
    ]
    return [
        _headline(found),
        *how,
        *found.notes,
        "",
        *table_lines(Table(("covariate", "mean", "SD", "years"), rows)),
    ]


def gauge_detail(found: GaugeYears) -> list[str]:
    lines = table_lines(Table(_HEADINGS, found.table().rows))
    years_by_cause = defaultdict(list)
    for item in found.left_out:
        covariate = COVARIATES[item["covariate"]].label
        years_by_cause[f"{covariate}, {item['reason']}"].append(item["year"])
    if years_by_cause:
        lines += ["", "Left out, for too little coverage:"]
        lines += [f"- {cause}: {_years(years)}" for cause, years in years_by_cause.items()]
    return lines
