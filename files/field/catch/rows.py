"""Which rows of a file of fish are wanted: those of one species and year."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable
from itertools import chain

from ....engine.errors import InputError
from ....engine.text import fold, quoted
from ...columns.cells import is_blank, is_total
from ...columns.findings import Column, Unclear
from ...columns.roles import NO_COLUMN, says
from ...columns.table import FieldTable
from ...tables.reading import Row, cells_of, listing
from .roles import ALL_YEARS, DATE, ONE_SPECIES, ONE_YEAR, SPECIES, YEAR, year_caught

_CODED = r"\w*code|cd"
_CODES_OF_OTHER_THINGS = (
    r"(site|station|reach|river|stream|lake|water|state|county|huc|gear|net|mesh|habitat|sex|mat"
    r"|age|fate|disp|status|tag|mark|clip|recap|pass|sample|crew|project|agency|cond)\w*"
)

YearOf = Callable[[Row], int | None]


def keep_records(table: FieldTable) -> None:
    """Leaves out repeated headers and totals, and refuses a row that has slipped."""
    header = table.sheet.header
    for row in table.rows:
        if len(row.cells) > len(header.cells):
            table.sheet.check_width(header, row)
    table.keep(lambda row: row.cells != header.cells, "a repeated header")
    if totals := set(filter(is_total, set(cells_of(table.rows, 0)))):
        table.keep(lambda row: row.cells[0] not in totals, "a total")


def keep_species(table: FieldTable) -> None:
    column, wanted = _species_column(table), table.answer(ONE_SPECIES)
    if column is None and not table.answer(SPECIES.column):
        _ask_if_coded(table)
    spellings = list(table.texts(column)) if column else []
    names: dict[str, str] = {}
    for text in spellings:
        if not is_blank(text) and (_name(text) not in names or fold(text) == fold(wanted or "")):
            names[_name(text)] = text
    if column is None or not names:
        if wanted:
            question = f"{table.name} has no species column in which to find {quoted(wanted)}."
            raise Unclear(question, SPECIES.column, table.reading.names)
        return
    chosen = table.choose(ONE_SPECIES, sorted(names.values()), f"{table.name} has several species.")
    unnamed = {text for text in spellings if is_blank(text)}
    if len(names) == 1:
        unnamed.discard("")  # a lone species is often written only on the first row
    others = {text for text in spellings if not is_blank(text) and _name(text) != _name(chosen)}
    if others:  # named, since one may be the chosen species misspelt
        table.note(f"Other species: {listing(sorted(others), 8)}.")
    table.leave_out(column, others, "another species")
    table.leave_out(column, unnamed, "no species")


def _ask_if_coded(table: FieldTable) -> None:
    """A few codes, each on many rows, may be species."""
    used = {column.index for column in table.reading.columns.values()}
    answered = {fold(table.answer(role.column) or "") for role in table.roles}
    for index, name in enumerate(table.reading.names):
        is_free = index not in used and fold(name) not in answered
        if not (is_free and says(_CODED, name)) or says(_CODES_OF_OTHER_THINGS, name):
            continue
        codes = sorted(code for code in set(cells_of(table.rows, index)) if not is_blank(code))
        if 1 < len(codes) <= len(table.rows) / 2:
            question = f"{quoted(name)} holds {listing(codes, 3)}. Which column is the species?"
            raise Unclear(question, SPECIES.column, [name, NO_COLUMN])


def _name(species: str) -> str:
    """Spellings that differ only in case, spacing or full stops are one species."""
    return re.sub(r"[\s._-]", "", fold(unicodedata.normalize("NFKC", species)))


def _species_column(table: FieldTable) -> Column | None:
    """Of a code and a name side by side, the one that holds the species asked for."""
    try:
        return table.column(SPECIES)
    except Unclear as doubt:
        wanted = fold(table.answer(ONE_SPECIES) or "")
        holding = [
            index
            for index in _candidates(table, doubt)
            if wanted and wanted in map(fold, set(cells_of(table.rows, index)))
        ]
        if len(holding) != 1 or table.answer(SPECIES.column):
            raise
        return table.use(SPECIES, holding[0])


def _candidates(table: FieldTable, doubt: Unclear) -> list[int]:
    return [index for index, name in enumerate(table.reading.names) if name in doubt.choices]


def keep_year(table: FieldTable, may_label: bool = False) -> tuple[YearOf, list[int]]:
    """Each row's year, and the years kept.

    With `may_label`, a file that has no years is taken to be from the year asked for.
    """
    wanted, column = _wanted_year(table), _when_column(table)
    if column is None:
        if wanted:
            _label_year(table, wanted, may_label)
        return lambda row: wanted, [wanted] if wanted else []
    year_of = table.values(column, year_caught, "a year or a date")
    years = sorted(filter(None, set(map(year_caught, table.texts(column)))))
    if not wanted:
        choices = [ALL_YEARS, *map(str, years)]
        table.settle(ONE_YEAR, str(years[0]) if len(years) == 1 else ALL_YEARS, choices)
        return year_of, years
    table.settle(ONE_YEAR, str(wanted), [ALL_YEARS, *map(str, years)])
    if wanted not in years:
        question = f"{table.name} has no fish from {wanted}."
        raise Unclear(question, ONE_YEAR, list(map(str, years)))
    table.keep(year_of, "no year")
    table.keep(lambda row: year_of(row) == wanted, "another year")
    return year_of, [wanted]


def _wanted_year(table: FieldTable) -> int | None:
    given = table.answer(ONE_YEAR)
    if not given or fold(given) in (ALL_YEARS, "0"):
        return None
    if not re.fullmatch(r"\d{1,4}", given, re.ASCII):
        raise InputError(f"{quoted(given)} is not a year ({ONE_YEAR.flag}).")
    return int(given)


def _label_year(table: FieldTable, year: int, may_label: bool) -> None:
    if not may_label and fold(table.answer(YEAR.column) or "") != NO_COLUMN:
        question = (
            f"{table.name} has no year or date in which to find {year}. "
            f"Which column has them, or '{NO_COLUMN}' if every row is from {year}?"
        )
        raise Unclear(question, YEAR.column, [NO_COLUMN, *table.reading.names])
    table.note(f"The file has no years, so every row counts as {year}.")


def _when_column(table: FieldTable) -> Column | None:
    """The column of years, or else of dates."""
    said_year, said_date = table.answer(YEAR.column), table.answer(DATE.column)
    if said_year:
        return table.column(YEAR) or (table.column(DATE) if said_date else None)
    if said_date and table.column(DATE):
        return table.column(DATE)
    year = table.column(YEAR)
    if year is None:
        return _date_column(table)
    if not said_date:
        _check_against_dates(table, year)
    return year


def _date_column(table: FieldTable) -> Column | None:
    """Several dates, such as a net's setting and lifting, are as one if their years agree."""
    try:
        return table.column(DATE)
    except Unclear as doubt:
        found = _candidates(table, doubt)
        if table.answer(DATE.column) or len(found) < 2:
            raise
        first, *others = found
        if any(_share_agreeing(table, first, other) < 1 for other in others):
            raise
        return table.use(DATE, first)


def _check_against_dates(table: FieldTable, year: Column) -> None:
    """A year that the dates contradict may be a year class, under a heading that hides it."""
    dates = [
        index
        for index, heading in enumerate(table.reading.header)
        if index != year.index and DATE.is_named(heading)
    ]
    shares = [_share_agreeing(table, year.index, index, blanks_agree=True) for index in dates]
    if shares and max(shares) < 0.9:
        names = [year.name, *(table.reading.names[index] for index in dates)]
        question = f"{quoted(names[0])} and {quoted(names[1])} differ. Which is the year caught?"
        raise Unclear(question, YEAR.column, names)


def _share_agreeing(
    table: FieldTable, first: int, second: int, blanks_agree: bool = False
) -> float:
    """The share of rows in which two columns give the same year."""
    pairs = Counter(zip(cells_of(table.rows, first), cells_of(table.rows, second), strict=True))
    years = {text: year_caught(text) for text in set(chain.from_iterable(pairs))}
    if blanks_agree:
        pairs = Counter({pair: rows for pair, rows in pairs.items() if all(map(years.get, pair))})
    agreeing = sum(rows for (one, other), rows in pairs.items() if years[one] == years[other])
    return agreeing / pairs.total() if pairs else 1
