"""The view of gauge records."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from ...engine.field.gauge import GaugeYears
from ...engine.parameters import COVARIATES
from ...engine.results import Result, Table
from ...engine.text import count, figure, join_and
from ...files.columns.findings import TableReading
from ...files.columns.reader import REMEMBERED
from ...files.field.gauge import GAUGE
from ..answer import Answer
from ..chart import Chart, Line
from ..view import Context, View
from ..wording import year_span
from .preview import lesser_notes, reading_lines, warnings_among

FEW_YEARS = 5

_HEADINGS = {
    "june_flow": "June cfs",
    "june_temperature": "June C",
    "high_flow_days": "high-flow days",
    "summer_temperature": "summer C",
    "starvation_days": "cold days",
    "winter_flow_cv": "winter flow CV",
}


def _years(years: list[int]) -> str:
    """Write `years` in runs, such as '1985-1987, 1990'."""
    firsts = [year for year in years if year - 1 not in years]
    lasts = [year for year in years if year + 1 not in years]
    runs = [
        str(first) if first == last else f"{first}-{last}"
        for first, last in zip(firsts, lasts, strict=True)
    ]
    return ", ".join(runs)


def how_read(readings: Sequence[TableReading]) -> list[str]:
    """Say once each how the columns were taken in `readings`, and what was remembered."""
    lines = []
    for each in readings:
        remembered = [note for note in each.notes if note.startswith(REMEMBERED)]
        lines += reading_lines(GAUGE, replace(each, notes=remembered))
    return list(dict.fromkeys(lines))


def by_year(found: GaugeYears, context: Context) -> View:
    """Chart the first covariate that `found` gives, and table them all."""
    assert isinstance(found, Result)
    chart, caption = Chart([], ""), ""
    if name := _first_measured(found):
        covariate, values = COVARIATES[name], found.record[name]
        line = Line(covariate.label, found.years, [values.get(year) for year in found.years])
        chart = Chart([line], covariate.label)
        ends = dict.fromkeys([figure(min(values.values())), figure(max(values.values()))])
        caption = f"{covariate.label} on record: {_with_unit(' to '.join(ends), name)}."
    return View(gauge_answer(found), chart, found, caption=caption)


def gauge_answer(found: GaugeYears) -> Answer:
    """Say what weather `found` gives, by year, and what was left out."""
    sites = " + ".join(filter(None, found.sites)) or "the gauge"
    details = {
        "Read": f"{sites}, {_years(found.years)}.",
        **_statistics(found),
        **_left_out(found),
        **lesser_notes(found.notes),
    }
    warnings = [*warnings_among(found.notes), _short_record(found)]
    return Answer(_verdict(found), warnings, _table(found), details)


def _first_measured(found: GaugeYears) -> str | None:
    return next((name for name in COVARIATES if found.record.get(name)), None)


def _with_unit(amount: str, name: str) -> str:
    return f"{amount} {COVARIATES[name].unit}".strip()


def _verdict(found: GaugeYears) -> str:
    if not (name := _first_measured(found)):
        return "No year has enough days to use. Add more days, or try a lower coverage."
    years = sorted({year for values in found.record.values() for year in values})
    statistics = found.statistics()[name]
    labels = [f"'{each.label}'" for key, each in COVARIATES.items() if found.record.get(key)]
    return (
        f"The records give {join_and(labels)} for {year_span(years)}. "
        f"{COVARIATES[name].label} averaged "
        f"{_with_unit(figure(statistics['mean']), name)} over {count(statistics['n'], 'year')}."
    )


def _short_record(found: GaugeYears) -> str:
    short = [COVARIATES[n].label for n, values in found.record.items() if len(values) < FEW_YEARS]
    if not short:
        return ""
    return (
        f"The gauge records have under {FEW_YEARS} years of {join_and(short, 3)}, "
        "too few to show how years vary. Add more years."
    )


def _table(found: GaugeYears) -> Table:
    names = [name for name in COVARIATES if name in found.record]
    rows = [[row["year"], *(row[name] for name in names)] for row in found.rows() if names]
    return Table(["year", *(_HEADINGS[name] for name in names)], rows)


def _statistics(found: GaugeYears) -> dict[str, str]:
    details = {}
    for name, each in found.statistics().items():
        text = "Not measured."
        if each["n"]:
            spread = "" if each["sd"] is None else f", SD {figure(each['sd'])}"
            mean = _with_unit(figure(each["mean"]), name)
            text = f"Mean {mean}{spread}, over {count(each['n'], 'year')}."
        details[COVARIATES[name].label] = text
    return details


def _left_out(found: GaugeYears) -> dict[str, str]:
    years: dict[str, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    for item in found.left_out:
        years[COVARIATES[item["covariate"]].label][item["reason"]].append(item["year"])
    return {
        f"{label} left out": "; ".join(f"{_years(when)}, {why}" for why, when in reasons.items())
        for label, reasons in years.items()
    }
