"""Read gauge and logger files, and join them by site."""

import glob
import os
import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from typing import NamedTuple

from ...engine.errors import InputError
from ...engine.field.gauge import Gauge
from ...engine.progress import Progress, quiet
from ...engine.text import Caution, count, plain, quoted
from ..columns.findings import TableReading, Unclear, column_names
from ..columns.reader import FieldTable, Reader, same_heading, sample
from ..columns.roles import ENCODING, SHEET, Answers, says
from ..disk import as_path
from ..tables.parser import Dialect, NoHeaderError, Sheet, SheetRow, join_quoted, read_table
from . import gauge_columns
from .gauge_columns import DATE, ROLES, SETTINGS, SITE, SITES, SUM, VALUE, measure_in, units_written
from .gauge_series import (
    GaugeSeries,
    Readings,
    are_few,
    ask_for_a_column,
    daily_values,
    find_dated_rows,
    find_series,
    read_moments,
    read_values,
)

# The tables in a gauge file.


_RDB_FORMAT = re.compile(r"\d*[sdn]", re.I)
_STARTS_A_NUMBER = re.compile(r'(=")?[-+.]?\d')
_DATED = f"{DATE.names}|^time|^day$"
_API_PAGES = (10_000, 50_000)


@dataclass
class Block:
    header: SheetRow
    rows: list[SheetRow] = field(default_factory=list)
    units: SheetRow = field(default_factory=lambda: SheetRow(0, []))


def is_header(cells: Sequence[str]) -> bool:
    """Tell whether `cells` name a date, and beside it something that is no number."""
    if not any(says(_DATED, cell) for cell in cells):
        return False
    if any(measure_in(cell) or VALUE.is_named(cell) for cell in cells):
        return True
    return sum(map(bool, cells)) > 1 and not any(map(_STARTS_A_NUMBER.match, cells))


def blocks_of(sheet: Sheet) -> list[Block]:
    """Split `sheet` at each header. A download of several sites has a header for each."""
    _note_cut_off(sheet)
    blocks = [Block(sheet.header)]
    dated = _date_column(sheet.header)
    for row in sheet.rows:
        block = blocks[-1]
        if row.at(dated)[:1].isdigit() and block.rows:
            block.rows.append(row)
        elif _is_another_header(row):
            blocks.append(Block(row))
            dated = _date_column(row)
        elif not block.rows and _is_units(row):
            block.units = row
        elif block.rows or not all(map(_RDB_FORMAT.fullmatch, filter(None, row.cells))):
            block.rows.append(row)
    if sheet.ends_mid_line:
        _drop_if_cut(sheet, blocks[-1].rows)
    for block in blocks:
        _drop_slipped(sheet, block)
    return [block for block in blocks if block.rows]


def _date_column(header: SheetRow) -> int | None:
    return next((index for index, cell in enumerate(header.cells) if says(_DATED, cell)), None)


def _is_another_header(row: SheetRow) -> bool:
    if any(cell.replace(".", "", 1).isdigit() and not cell.startswith("00") for cell in row.cells):
        return False
    is_named = says(f"^({_DATED})", row.at(_date_column(row)))
    return is_named and sum(map(bool, row.cells)) > 1 and is_header(row.cells)


def _is_units(row: SheetRow) -> bool:
    others = [cell for cell in row.cells if not units_written(cell)]
    has_unit = others != row.cells or any(map(gauge_columns.is_speed_or_depth, row.cells))
    return has_unit and not any(map(_STARTS_A_NUMBER.match, others))


def _drop_if_cut(sheet: Sheet, rows: list[SheetRow]) -> None:
    if len(rows) > 1 and len(rows[-1].cells) < len(rows[-2].cells) and rows[-2].cells[-1]:
        sheet.notes.append(f"{sheet.where(rows.pop())} is cut short, and was left out.")


def _drop_slipped(sheet: Sheet, block: Block) -> None:
    """Leave out the stray rows of `block` that are wider than its header. Refuse many."""
    width = len(block.header.cells)
    slipped = [row for row in block.rows if sheet.delimiter and any(row.cells[width:])]
    if not slipped:
        return
    # Thousands commas slip only the high flows, and leaving those out would bias the rest.
    splits_a_number = any(re.fullmatch(r"\d+(\.\d+)?", row.cells[width]) for row in slipped[1:])
    if splits_a_number or not are_few(len(slipped), len(block.rows)):
        sheet.check_width(block.header, slipped[0])
    block.rows = [row for row in block.rows if not any(row.cells[width:])]
    sheet.notes.append(
        f"{sheet.where(slipped[0])} has more cells than the header. "
        f"Left out {count(len(slipped), 'such row')}."
    )


def _note_cut_off(sheet: Sheet) -> None:
    from_the_api = {"time", "value", "unit_of_measure"}.issubset(sheet.header.cells)
    if from_the_api and len(sheet.rows) in _API_PAGES:
        sheet.notes.append(
            Caution(
                f"{sheet.name} has exactly {len(sheet.rows):,} rows, where the Water Data API "
                "cuts a download off. Days may be missing; download the rest too."
            )
        )


# The daily values in one gauge file.


_OTHER_SITE_NAMES = (
    "^((monitoring )?location( identifier| name)?|(site|station) (name|number)|abbrev)$"
)
# Flags are judged with their values, and an agency's codes mark only values that it stands by.
_HARMLESS = (
    f"{gauge_columns.FLAGS}|cd|sym(bol)?|approval|agency|modified|id|units?|duration|sensor|"
    "parameter|(water )?year|month|day|season"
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
    readings: list[TableReading] = field(default_factory=list)  # of each table used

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
    """Normalise the site in `text`, so that 'USGS-09251000' and Excel's 9251000 match."""
    number = re.sub(r"^usgs[-\s]*|\.0+$", "", text.strip(), flags=re.I)
    return number.zfill(8) if number.isdigit() and len(number) > 5 else number.casefold()


def wanted_sites(answers: Answers) -> list[str]:
    """Parse the sites in `answers`. Commas part only numbers, since a name may hold one."""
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
    """Drop the `answers` that name a column which `header` lacks and another of `headers` has."""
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
    whole.harmless(*whole.unread())  # each of its tables has been judged
    # Only a title that states a unit may outrank a remembered one.
    whole.sheet.titles = list(filter(_states_a_unit, whole.sheet.titles))
    return found


def _states_a_unit(title: SheetRow) -> bool:
    return any(gauge_columns.unit_in_titles(name, [title]) for name in gauge_columns.QUANTITIES)


def _table_of(whole: FieldTable, block: Block, blocks: Sequence[Block]) -> FieldTable:
    answers = answers_for(block.header.cells, [each.header.cells for each in blocks], whole.answers)
    return FieldTable(replace(whole.sheet, header=block.header, rows=block.rows), ROLES, answers)


def _has_column(header: Sequence[str], answer: str) -> bool:
    return answer in column_names(header) or any(same_heading(cell, answer) for cell in header)


def _sites_by_line(table: FieldTable) -> dict[int, str]:
    """Map each line to its site. Names count only if they differ, or `table` is in long format."""
    is_long = any(map(VALUE.is_named, table.reading.header))
    patterns = ["^site no$", "^monitoring location id$", "^site$", SITE.names]
    others = gauge_columns.fitting(table, SITE, _OTHER_SITE_NAMES)
    if is_long or any(len(sample(table.rows, index)) > 1 for index in others):
        patterns += ["location identifier|station number|^abbrev$", _OTHER_SITE_NAMES]
    if "PARAM" in table.reading.header:  # the Water Survey of Canada's
        patterns.append("^id$")
    column = gauge_columns.preferred(table, SITE, *patterns)
    numbers = {text: site_number(text) for text in {row.at(column) for row in table.rows}}
    return {row.line: numbers[row.at(column)] for row in table.rows}


def _read_table(table: FieldTable, block: Block, site_of: dict[int, str], found: GaugeFile) -> None:
    all_series = find_series(table, block.units)
    moments = read_moments(table)
    if not all_series and not found.daily and _asks_for_a_column(table):
        raise ask_for_a_column(table)
    rivals: dict[Kind, list[tuple[GaugeSeries, Readings]]] = defaultdict(list)
    used: set[int] = set()
    for series in all_series:
        dated = replace(series, rows=[row for row in series.rows if row.line in moments])
        by_site: dict[str, Readings] = defaultdict(list)
        for line, value in read_values(table, dated, found.missing).items():
            by_site[site_of[line]].append((moments[line], value))
            used.add(line)
        for site, readings in by_site.items():
            kind = Kind(site, series.measure.quantity, series.measure.statistic)
            rivals[kind].append((series, readings))
    for kind, each in rivals.items():
        found.add(kind, daily_values(table, each), table.name)
    table.rows = [row for row in table.rows if row.line in used]
    table.samples(*table.reading.columns.values())
    table.warn_of_leftovers(_HARMLESS)
    found.readings.append(table.reading)


def _asks_for_a_column(table: FieldTable) -> bool:
    """Tell whether to ask for a column: not if codes show that `table` holds something else."""
    columns, header = table.reading.columns, table.reading.header
    is_coded = "parameter" in columns or any(re.search(r"(?<!\d)00\d{3}", cell) for cell in header)
    return not is_coded and not table.answer(gauge_columns.TEMPERATURE.column)


GAUGE = Reader("gauge", ROLES, SETTINGS, _interpret, is_header)


# The gauges in several files, each with its days joined.


class GaugeFileRead(NamedTuple):
    found: GaugeFile
    reading: TableReading


class GaugeRecords(NamedTuple):
    gauges: list[Gauge]  # one, or several that are to be added
    notes: list[str]
    readings: list[TableReading]  # one for each choice of columns

    @property
    def columns(self) -> dict[str, str]:
        """The heading of each role, or its headings if the files differ."""
        names: dict[str, dict[str, None]] = {}
        for reading in self.readings:
            for role, heading in reading.headings.items():
                names.setdefault(role, {})[heading] = None
        return {role: ", ".join(headings) for role, headings in names.items()}


def read_alike(
    paths: Sequence[Path], answers: Answers, progress: Progress = quiet
) -> tuple[list[GaugeFileRead], TableReading]:
    """Read `paths`, which share a header. The first file's reading stands for them all."""
    files = []
    for index, path in enumerate(paths):

        def report(share: float, before: int = index) -> None:
            progress((before + share) / len(paths))

        report(0)
        try:
            files.append(GaugeFileRead(*GAUGE.read(path, answers, report)))
        except NoHeaderError:
            raise InputError(
                f"{path} has no header row with the names of its columns. Add a header row, such "
                f"as 'Date,Flow (cfs)', or give the heading of the date ({DATE.column.flag})."
            ) from None
    check_one_site([site for file in files for site in file.found.sites if site], answers)
    return files, files[0].reading


def join_files(files: Sequence[GaugeFileRead], answers: Answers) -> GaugeRecords:
    """Join the days in `files` into a gauge for each site that `answers` choose."""
    whole = GaugeFile()
    wanted = wanted_sites(answers)
    for found, reading in files:
        # Files with no site column are one gauge, unless they are to be added.
        unnamed = reading.file if is_summed(answers) else "".join(wanted[:1])
        whole.sites += [site or unnamed for site in found.sites]
        whole.missing += found.missing
        for kind, days in found.daily.items():
            whole.add(kind._replace(site=kind.site or unnamed), days, reading.file)
    notes = [note for file in files for note in file.reading.notes]
    if whole.missing:
        kinds = ", ".join(f"{kind} ({number:,})" for kind, number in whole.missing.most_common(5))
        notes.append(f"Left out as missing, with how many: {kinds}.")
    gauges = [_gauge(site, whole.daily, notes) for site in _chosen_sites(whole, answers)]
    if not any(gauge.flow or gauge.temperature for gauge in gauges):
        raise InputError(
            f"{files[0].reading.file} has no daily mean flow or water temperature. If it should, "
            "say where (--flow-column, --temperature-column or --parameter-codes)."
        )
    return GaugeRecords(gauges, list(dict.fromkeys(notes)), _distinct_readings(files))


def _distinct_readings(files: Sequence[GaugeFileRead]) -> list[TableReading]:
    distinct: dict[frozenset[tuple[str, str]], TableReading] = {}
    for file in files:
        for reading in file.found.readings:
            distinct.setdefault(frozenset(reading.headings.items()), reading)
    return list(distinct.values())


def _chosen_sites(whole: GaugeFile, answers: Answers) -> list[str]:
    sites, wanted = list(dict.fromkeys(whole.sites)), wanted_sites(answers)
    if unknown := [site for site in wanted if site not in sites]:
        raise InputError(
            f"There is no site {quoted(unknown[0])}. The files have "
            f"{join_quoted(sites) or 'no site numbers'}."
        )
    with_values = {kind.site for kind in whole.daily}
    if not wanted and not is_summed(answers):
        sites = [site for site in sites if site in with_values]
    check_one_site(sites, answers)
    return wanted or sites


def _gauge(site: str, daily: dict[Kind, dict[int, float]], notes: list[str]) -> Gauge:
    highs, lows, means = (
        daily.get(Kind(site, "temperature", kind), {}) for kind in ("max", "min", "mean")
    )
    halfway = {
        day: (highs[day] + lows[day]) / 2 for day in highs if day in lows and day not in means
    }
    if halfway:
        notes.append(
            f"On {count(len(halfway), 'day')} with no mean temperature, halfway between the "
            "maximum and the minimum stands in."
        )
    elif (highs or lows) and not means:
        notes.append("Temperature has only a maximum or a minimum, so it is not used.")
    return Gauge(site, daily.get(Kind(site, "flow", "mean"), {}), halfway | means)


# Which gauge files are meant, and which of them are read alike.


SUFFIXES = (".csv", ".rdb", ".txt", ".tsv", ".xlsx")


class Alike(NamedTuple):
    """Files with one header, and the answers that concern them."""

    paths: list[Path]
    answers: Answers


def paths_of(typed: Sequence[str]) -> list[Path]:
    """Expand the `typed` files, folders and wildcards into distinct paths."""
    found: list[Path] = []
    for path in map(as_path, typed):
        matches = (
            [path] if os.path.exists(path) else sorted(map(Path, glob.glob(str(path)))) or [path]
        )
        for match in matches:
            if not os.path.isdir(match):
                found.append(match)
            elif inside := sorted(p for p in match.glob("[!.~]*") if p.suffix.lower() in SUFFIXES):
                found += inside
            else:
                raise InputError(f"The folder {match} has no {', '.join(SUFFIXES)} file.")
    return list({os.path.realpath(path): path for path in found}.values())


def by_header(paths: Sequence[Path], answers: Answers) -> list[Alike]:
    """Group `paths` by their header, each group with the `answers` that concern it."""
    if len(paths) == 1:
        return [Alike(list(paths), answers)]
    groups: dict[tuple[str, ...], list[Path]] = {}
    for path in paths:
        groups.setdefault(_header(path, answers), []).append(path)
    return [Alike(alike, answers_for(header, groups, answers)) for header, alike in groups.items()]


def _header(path: Path, answers: Answers) -> tuple[str, ...]:
    if not path.is_file():  # a pipe can be read only once
        return (str(path),)
    dialect = Dialect(answers.get(ENCODING.name), None, answers.get(SHEET.name))
    try:
        return tuple(read_table(path, is_header, "a date", dialect, most_rows=0).header.cells)
    except InputError:  # reading the file will say what is wrong
        return (str(path),)
