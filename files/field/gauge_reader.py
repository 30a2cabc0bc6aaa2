"""The readings in one gauge file, in cfs and degrees C."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

from ...engine.errors import InputError
from ...engine.text import plain, quoted
from ..tables.dates import BadDate, read_dates
from ..tables.reading import NO_VALUE, Dialect, Row, column_named, read_table, words
from . import gauge_columns as columns
from .gauge_columns import Measure

CFS_PER_CMS = 35.314666721
API_PAGE = 10_000

# What USGS prints in place of a value: ice, equipment, seasonal, backwater and so on.
_NO_READING = NO_VALUE | {
    "ice",
    "eqp",
    "ssn",
    "bkw",
    "dis",
    "rat",
    "mnt",
    "fld",
    "dry",
    "zfl",
    "pr",
    "pmp",
    "tst",
    "***",
    "m",
    "nd",
    "missing",
}
_SENTINELS = (-999999, -99999, -9999, -999, -99)
_RDB_FORMAT = re.compile(r"\d*[sdn]", re.I)

Dated = tuple[Row, str, int, str]  # a row with its site, day and time
Series = tuple[str, str, str]  # site, quantity, statistic
Readings = dict[Series, dict[int, dict[str, float]]]  # by day, then by time of day


@dataclass(frozen=True)
class GaugeOptions:
    add: bool = False
    sites: Sequence[str] = ()
    flow_unit: str | None = None
    temperature_unit: str | None = None
    flow_column: str | None = None
    temperature_column: str | None = None
    date_order: str | None = None
    dialect: Dialect = field(default_factory=Dialect)


def site_number(text: str) -> str:
    """'USGS-09251000' and Excel's 9251000 are the same site."""
    number = re.sub(r"^usgs[-\s]*|\.0+$", "", text.strip(), flags=re.I)
    return number.zfill(8) if number.isdigit() and len(number) > 5 else number.casefold()


class GaugeReader:
    def __init__(self, path: Path, options: GaugeOptions, missing: Counter[str]) -> None:
        self.options, self.missing = options, missing
        self.named = {"flow": options.flow_column, "temperature": options.temperature_column}
        self.sheet = read_table(path, self._is_header, columns.WANTED, options.dialect)
        # Files with no site column are one gauge, unless they are to be added.
        self.unnamed = str(path) if options.add else site_number("".join(options.sites[:1]))
        self.readings: Readings = defaultdict(lambda: defaultdict(dict))

    def _is_header(self, cells: Sequence[str]) -> bool:
        names = [words(name) for name in self.named.values() if name]
        named = any(words(cell) in names for cell in cells) and "date" in columns.roles(cells)
        return named or columns.is_header(cells)

    def read(self) -> Readings:
        sheet = self.sheet
        for header, rows in self._blocks():
            roles = columns.roles(header.cells)
            if sheet.ends_mid_line and rows and rows[-1] is sheet.rows[-1]:
                self._drop_if_cut(rows)
            rows, stamps = self._dated(header, rows, roles)
            sites = {
                text: site_number(text) for text in {row.at(roles.get("site")) for row in rows}
            }
            dated = [
                (row, sites[row.at(roles.get("site"))] or self.unnamed, *stamp)
                for row, stamp in zip(rows, stamps, strict=True)
            ]
            for column, measure, some in self._series(header, roles, dated):
                self._read_series(header.at(column), column, measure, some)
        if len(sheet.rows) == API_PAGE:
            sheet.notes.append(
                f"{sheet.name} has exactly {API_PAGE:,} rows, where the Water Data API cuts a "
                "download off. Days may be missing; download the rest too."
            )
        return self.readings

    def _blocks(self) -> list[tuple[Row, list[Row]]]:
        """Each header with its rows. A file of several sites has a header for each."""
        blocks: list[tuple[Row, list[Row]]] = [(self.sheet.header, [])]
        column = columns.roles(self.sheet.header.cells)["date"]
        for row in self.sheet.rows:
            if not row.at(column)[:1].isdigit() and self._is_header(row.cells):
                blocks.append((row, []))
                column = columns.roles(row.cells)["date"]
            elif not (blocks[-1][1] or row.at(column)[:1].isdigit()) and any(
                map(columns.is_unit, row.cells)
            ):
                header = blocks.pop()[0]  # a row of units under it is part of it
                joined = [
                    f"{h} {row.at(i)}" if i != column else h for i, h in enumerate(header.cells)
                ]
                blocks.append((Row(header.line, joined), []))
            elif blocks[-1][1] or not _RDB_FORMAT.fullmatch(row.at(column)):
                blocks[-1][1].append(row)
        return blocks

    def _drop_if_cut(self, rows: list[Row]) -> None:
        if len(rows) > 1 and len(rows[-1].cells) < len(rows[-2].cells) and rows[-2].cells[-1]:
            self.sheet.notes.append(
                f"{self.sheet.where(rows.pop())} is cut short, and was left out."
            )

    def _dated(
        self, header: Row, rows: list[Row], roles: dict[str, int]
    ) -> tuple[list[Row], list[tuple[int, str]]]:
        in_parts = roles["date"] == roles.get("day") and "year" in roles and "month" in roles
        kept, texts = [], []
        for row in rows:
            self.sheet.check_width(header, row)
            text = row.at(roles["date"])
            if not any(map(str.isdigit, text)):
                self.missing["rows with no date"] += 1
                continue
            if in_parts:
                text = f"{row.at(roles['year'])}-{row.at(roles['month'])}-{text}"
            kept.append(row)
            texts.append(f"{text} {row.at(roles.get('time'))}".strip())
        try:
            stamps = read_dates(texts, self.options.date_order, self.sheet.notes)
        except BadDate as fault:
            raise InputError(f"{self.sheet.where(kept[fault.index])}: {fault}") from None
        zones = (row.at(roles.get("zone")) for row in kept)  # an hour repeats when clocks go back
        return kept, [(day, time + zone) for (day, time), zone in zip(stamps, zones, strict=True)]

    def _series(
        self, header: Row, roles: dict[str, int], dated: list[Dated]
    ) -> Iterator[tuple[int, Measure, list[Dated]]]:
        """Each column of values, what it measures, and the rows that it covers."""
        if columns.is_long(roles):
            kinds = defaultdict(list)
            for item in dated:
                kinds[
                    tuple(item[0].at(roles.get(r)) for r in ("parameter", "statistic", "unit"))
                ].append(item)
            for kind, some in kinds.items():
                if measure := columns.measure_coded(*kind):
                    yield roles["value"], measure, some
            return
        stated = columns.stated_units({row.at(roles.get("unit")) for row, *_ in dated})
        for column, heading in enumerate(header.cells):
            if (measure := columns.measure_in(heading)) and not self.named[measure.quantity]:
                unit = measure.unit or stated.get(measure.quantity)
                yield column, measure._replace(unit=unit), dated
        for quantity, name in self.named.items():
            if name:
                column = column_named(self.sheet, header, name)
                known_as = columns.measure_in(header.at(column))
                unit = known_as.unit if known_as else columns.unit_of(quantity, header.at(column))
                yield column, Measure(quantity, unit), dated

    def _read_series(self, heading: str, column: int, measure: Measure, dated: list[Dated]) -> None:
        if measure.statistic == "other" or (
            measure.quantity == "flow" and measure.statistic != "mean"
        ):
            return
        read = self.sheet.number_reader(row.at(column) for row, *_ in dated)
        unit = self._unit(heading, measure)
        for row, site, day, time in dated:
            text = row.at(column)
            try:
                value = read(text) if text else None
                if value is None and text.casefold() not in _NO_READING:
                    raise InputError(f"{quoted(text)} is not a {measure.quantity}.")
                if value is None or value in _SENTINELS:
                    if text:
                        self.missing[text] += 1
                    continue
                value = _converted(value, unit)
                times = self.readings[site, measure.quantity, measure.statistic][day]
                if times.setdefault(time, value) != value:
                    raise InputError(
                        f"{date.fromordinal(day)} has two {measure.quantity}s, "
                        f"{plain(times[time])} "
                        f"and {plain(value)}. Remove one, or name the column to use "
                        f"(--{measure.quantity}-column)."
                    )
            except InputError as fault:
                raise InputError(f"{self.sheet.where(row)}, {quoted(heading)}: {fault}") from None

    def _unit(self, heading: str, measure: Measure) -> str:
        flow = measure.quantity == "flow"
        given = self.options.flow_unit if flow else self.options.temperature_unit
        if measure.unit not in (None, "other"):
            if given and given != measure.unit:
                self.sheet.notes.append(f"{quoted(heading)} is in {measure.unit}, not {given}.")
            return str(measure.unit)
        if not given and measure.unit:
            raise InputError(
                f"{self.sheet.name}: the unit of {quoted(heading)} is unclear. Flows must be "
                "cfs or m3/s; say which (--flow-unit cfs or cms)."
            )
        if not given:
            usual = "cfs" if flow else "C"
            self.sheet.notes.append(f"{quoted(heading)} names no unit, so it was read as {usual}.")
            return usual
        return given


def _converted(value: float, unit: str) -> float:
    """The value in cfs or degrees C."""
    if unit in ("cfs", "cms"):
        if not 0 <= value <= 1e7:
            raise InputError(f"{plain(value)} is not a possible flow. Leave a missing day blank.")
        return value * CFS_PER_CMS if unit == "cms" else value
    celsius = round((value - 32) / 1.8, 9) if unit == "F" else value
    if not -5 <= celsius <= 40:
        raise InputError(
            f"{plain(value)} is not a water temperature in {unit}. "
            "Say if the column is Fahrenheit or Celsius (--temperature-unit F or C)."
        )
    return celsius
