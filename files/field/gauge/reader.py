"""The daily values in one gauge file."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import NamedTuple

from ....engine.errors import InputError
from ....engine.text import plain
from ...columns.findings import Reading, Unclear, column_names
from ...columns.matching import same_heading, sample
from ...columns.reader import Reader
from ...columns.roles import Answers
from ...columns.table import FieldTable
from . import roles
from .blocks import Block, blocks_of, is_header
from .daily import Readings, daily_values
from .moments import find_dated_rows, read_moments
from .roles import ROLES, SETTINGS, SITE, SITES, SUM, VALUE
from .series import Series, ask_for_a_column, find_series
from .values import read_values

_OTHER_SITE_NAMES = (
    "^((monitoring )?location( identifier| name)?|(site|station) (name|number)|abbrev)$"
)


class Kind(NamedTuple):
    site: str  # '' if the file names none
    quantity: str
    statistic: str


@dataclass
class GaugeFile:
    sites: list[str] = field(default_factory=list)  # all that it holds, whether wanted or not
    daily: dict[Kind, dict[int, float]] = field(default_factory=dict)
    missing: Counter[str] = field(default_factory=Counter)
    readings: list[Reading] = field(default_factory=list)  # of each table used

    def add(self, kind: Kind, days: dict[int, float], source: str) -> None:
        known = self.daily.setdefault(kind, {})
        for day, value in days.items():
            if abs(known.setdefault(day, value) - value) > 1e-9:
                raise InputError(
                    f"{source} gives {kind.quantity} {plain(value)} for {date.fromordinal(day)}, "
                    f"but an earlier table gives {plain(known[day])}. Leave one out, or add them "
                    "(--sum) if they are different gauges."
                )


class SeveralSites(Unclear):
    def __init__(self, sites: Sequence[str]) -> None:
        self.aside = "Files that name no site count as the one chosen." if "" in sites else ""
        question = (
            f"The files hold several sites. Add their flows (--sum), or use one. {self.aside}"
        )
        super().__init__(question.strip(), SITES, [site for site in sites if site])


def site_number(text: str) -> str:
    """'USGS-09251000' and Excel's 9251000 are the same site."""
    number = re.sub(r"^usgs[-\s]*|\.0+$", "", text.strip(), flags=re.I)
    return number.zfill(8) if number.isdigit() and len(number) > 5 else number.casefold()


def wanted_sites(answers: Answers) -> list[str]:
    """Semicolons part them, since a site's name may hold a comma; so do commas between numbers."""
    typed = re.split(r";|(?<=\d)[, ]+(?=\d{6})", answers.get(SITES.name, ""))
    return list(dict.fromkeys(site_number(site) for site in typed if site.strip()))


def site_answers(sites: Iterable[str], add: bool) -> dict[str, str]:
    answers = {SUM.name: "yes"} if add else {}
    listed = ";".join(sites)
    return answers | {SITES.name: listed} if listed else answers


def is_summed(answers: Answers) -> bool:
    return answers.get(SUM.name) == "yes"


def check_one_site(sites: Iterable[str], answers: Answers) -> None:
    in_use = wanted_sites(answers) or list(dict.fromkeys(sites))
    if len(in_use) > 1 and not is_summed(answers):
        raise SeveralSites(in_use)


def answers_for(
    header: Sequence[str], headers: Collection[Sequence[str]], answers: Answers
) -> dict[str, str]:
    """A column that only some of the tables have is not asked of the others."""
    names = [role.column.name for role in ROLES if role.column.name in answers]
    lacking = [name for name in names if not _has_column(header, answers[name])]
    elsewhere = [n for n in lacking if any(_has_column(other, answers[n]) for other in headers)]
    return {name: answer for name, answer in answers.items() if name not in elsewhere}


def _interpret(whole: FieldTable) -> GaugeFile:
    blocks = blocks_of(whole.sheet)
    if not blocks:
        raise InputError(f"{whole.name} has no rows under its header.")
    tables = [_table_of(whole, block, blocks) for block in blocks]
    whole.reading = tables[0].reading
    undated = sum(map(find_dated_rows, tables))
    sites = [_sites_by_line(table) for table in tables]
    found = GaugeFile(list(dict.fromkeys(site for each in sites for site in each.values())))
    if undated:
        found.missing["rows with no date"] = undated
    wanted = wanted_sites(whole.answers)
    check_one_site(filter(None, found.sites), whole.answers)
    for table, block, site_of in zip(tables, blocks, sites, strict=True):
        if wanted:
            table.rows = [row for row in table.rows if site_of[row.line] in ("", *wanted)]
        if table.rows:
            whole.reading = table.reading
            table.reading.choices[SITES.name] = list(filter(None, found.sites))
            _read_table(table, block, site_of, found)
    return found


def _table_of(whole: FieldTable, block: Block, blocks: Sequence[Block]) -> FieldTable:
    answers = answers_for(block.header.cells, [each.header.cells for each in blocks], whole.answers)
    return FieldTable(replace(whole.sheet, header=block.header, rows=block.rows), ROLES, answers)


def _has_column(header: Sequence[str], answer: str) -> bool:
    return answer in column_names(header) or any(same_heading(cell, answer) for cell in header)


def _sites_by_line(table: FieldTable) -> dict[int, str]:
    """A column of names counts only where it tells sites apart, or in a long table."""
    is_long = any(map(VALUE.is_named, table.reading.header))
    patterns = ["^site no$", "^monitoring location id$", "^site$", SITE.names]
    others = roles.fitting(table, SITE, _OTHER_SITE_NAMES)
    if is_long or any(len(sample(table.rows, index)) > 1 for index in others):
        patterns += ["location identifier|station number|^abbrev$", _OTHER_SITE_NAMES]
    if "PARAM" in table.reading.header:  # the Water Survey of Canada's
        patterns.append("^id$")
    column = roles.preferred(table, SITE, *patterns)
    numbers = {text: site_number(text) for text in {row.at(column) for row in table.rows}}
    return {row.line: numbers[row.at(column)] for row in table.rows}


def _read_table(table: FieldTable, block: Block, site_of: dict[int, str], found: GaugeFile) -> None:
    all_series = find_series(table, block.units)
    moments = read_moments(table)
    if not all_series and not found.daily and _asks_for_a_column(table):
        raise ask_for_a_column(table)
    rivals: dict[Kind, list[tuple[Series, Readings]]] = defaultdict(list)
    for series in all_series:
        dated = replace(series, rows=[row for row in series.rows if row.line in moments])
        by_site: dict[str, Readings] = defaultdict(list)
        for line, value in read_values(table, dated, found.missing).items():
            by_site[site_of[line]].append((moments[line], value))
        for site, readings in by_site.items():
            kind = Kind(site, series.measure.quantity, series.measure.statistic)
            rivals[kind].append((series, readings))
    for kind, each in rivals.items():
        found.add(kind, daily_values(table, each), table.name)
    found.readings.append(table.reading)


def _asks_for_a_column(table: FieldTable) -> bool:
    """Not where codes say that the table holds something else, such as a site's gauge height."""
    columns, header = table.reading.columns, table.reading.header
    is_coded = "parameter" in columns or any(re.search(r"(?<!\d)00\d{3}", cell) for cell in header)
    return not is_coded and not table.answer(roles.TEMPERATURE.column)


GAUGE = Reader("gauge", ROLES, SETTINGS, _interpret, is_header)
