"""A catch together with its passes, where the file has them."""

from copy import copy
from dataclasses import dataclass
from functools import partial

from ...engine.errors import InputError
from ...engine.field.abundance import Season
from ...engine.parsing import read_number
from ..columns.findings import Unclear
from ..columns.reader import Reader
from ..columns.roles import NO_COLUMN
from ..columns.table import FieldTable
from .catch.reader import CATCH, CATCH_AS_ESTIMATE, Catch
from .catch.roles import MIN_LENGTH, ONE_YEAR, PASS, RECAPTURE, TAG
from .catch.rows import keep_records
from .survey.columns import DATE_ORDER, MARKING, ONE_REACH, REACH
from .survey.fish import one_row_a_fish
from .survey.rows import pass_order, places

_ROLES = (PASS, TAG, RECAPTURE, REACH)
_SETTINGS = (ONE_REACH, MARKING, DATE_ORDER)


@dataclass(frozen=True)
class Sampled:
    catch: Catch
    min_length: float  # mm
    season: Season | None = None
    no_season: str = ""  # why passes that the file has could not be read


def season_reader(year_may_label: bool = False, needs_passes: bool = False) -> Reader[Sampled]:
    """Only with `needs_passes` does a question about the passes stop the reading."""
    catch = CATCH_AS_ESTIMATE if year_may_label else CATCH
    return Reader(
        catch.name,
        (*catch.roles, *_ROLES),
        (*catch.settings, *_SETTINGS),
        partial(_interpret, catch, needs_passes),
        catch.is_header,
    )


def _interpret(reader: Reader[Catch], needs_passes: bool, table: FieldTable) -> Sampled:
    season, fault = None, None
    if _has_passes(table):
        try:
            season = _season_beside(table)
        except InputError as found:
            fault = found
    if table.answer(ONE_REACH):
        keep_records(table)
        places(table)
    catch = reader.interpret(table)
    catch.notes[:] = dict.fromkeys(catch.notes)  # both readings make some of the same notes
    if needs_passes and isinstance(fault, Unclear):
        raise fault
    min_length = read_number(table.answer(MIN_LENGTH) or "0", ".")
    if min_length < 0:
        raise InputError(f"The least length cannot be below 0 ({MIN_LENGTH.flag}).")
    return Sampled(catch, min_length, season, str(fault or ""))


def _has_passes(table: FieldTable) -> bool:
    if answer := table.answer(PASS.column):
        return answer.casefold() != NO_COLUMN
    return any(map(PASS.is_named, table.reading.header))


def _season_beside(table: FieldTable) -> Season:
    """The passes need rows that the catch leaves out, so they are read from a copy."""
    sheet = copy(table.sheet)
    sheet.notes = []
    beside = FieldTable(sheet, table.roles, table.answers)
    try:
        return _season(beside)
    finally:
        ours, theirs = table.reading, beside.reading
        ours.columns |= theirs.columns
        ours.values |= theirs.values
        ours.choices |= theirs.choices
        ours.notes += theirs.notes


def _season(table: FieldTable) -> Season:
    keep_records(table)
    place_of = places(table)
    order = pass_order(table, rows_are_passes=False)
    assert order
    seasons = one_row_a_fish(table, place_of, order)
    years = sorted({str(each.place.year) for each in seasons})
    if len(years) > 1:
        raise Unclear(f"{table.name} has the passes of several years.", ONE_YEAR, years)
    if len(seasons) > 1:
        question = (
            f"{table.name} has several reaches. If they are parts of one, "
            f"use no reach column ({REACH.column.flag} {NO_COLUMN})."
        )
        raise Unclear(question, ONE_REACH, [each.place.reach for each in seasons])
    return seasons[0]
