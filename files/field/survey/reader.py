"""A survey file, whose design is worked out from its columns."""

from ....engine.errors import InputError
from ....engine.field.abundance import Counts
from ....engine.text import quoted
from ...columns.findings import Column, Unclear
from ...columns.matching import answered_column, sample
from ...columns.reader import Reader
from ...columns.roles import NO_COLUMN, Role, says
from ...columns.table import FieldTable
from ...tables.reading import listing
from ..catch import roles as fish
from ..catch.rows import keep_records, keep_species
from . import columns as survey
from .columns import CATCH, DESIGN, HISTORY, PASS_COLUMNS
from .fish import histories, history_digit, one_row_a_fish
from .rows import PlaceOf, pass_order, places
from .totals import in_columns, in_rows

HISTORY_ROWS = 2000  # enough to judge by


def _interpret(table: FieldTable) -> Counts:
    counts = _counts(table)
    used = {column.index for column in table.reading.columns.values()}
    if unread := [name for i, name in enumerate(table.reading.header) if name and i not in used]:
        table.note(f"Columns not read: {listing(unread, 8)}.")
    return counts


def _counts(table: FieldTable) -> Counts:
    keep_records(table)
    columns = _pass_columns(table)
    design = table.answer(DESIGN) or _design(table, columns)
    place_of = places(table)
    if design == "fish":
        table.settle(DESIGN, design)
        order = pass_order(table, rows_are_passes=False)
        assert order
        return Counts(seasons=one_row_a_fish(table, place_of, order))
    keep_species(table)
    if (
        design == "columns"
        and not table.answer(DESIGN)
        and _are_histories(table, columns, place_of)
    ):
        design = "histories"
    table.settle(DESIGN, design)
    if design == "histories":
        return Counts(seasons=histories(table, place_of, columns))
    if design == "totals":
        return Counts(samples=in_rows(table, place_of))
    if not columns:
        raise Unclear(f"Which columns of {table.name} are the passes?", PASS_COLUMNS, ())
    _refuse_unread_marks(table)
    return Counts(samples=in_columns(table, place_of, columns))


def _pass_columns(table: FieldTable) -> list[Column]:
    """Those that each hold one pass, in the order of the passes."""
    if table.answer(DESIGN) in ("totals", "fish"):
        return []
    if answer := table.answer(PASS_COLUMNS):
        wanted = Role("pass", "pass", "", "", required=True)
        indexes = [answered_column(table.sheet, wanted, name.strip()) for name in answer.split(",")]
    else:
        indexes = [*_numbered_columns(table)]
    roles = [Role(f"pass {n}", f"pass {n}", "", "") for n in range(1, len(indexes) + 1)]
    columns = [table.use(role, index) for role, index in zip(roles, indexes, strict=True)]
    return [column for column in columns if column]


def _numbered_columns(table: FieldTable) -> list[int]:
    numbers = (survey.pass_in_heading(heading) for heading in table.reading.header)
    found = sorted((number, index) for index, number in enumerate(numbers) if number is not None)
    if len(found) < 2:
        return []
    indexes = [index for _, index in found]
    alike = [i for i, name in enumerate(table.reading.header) if says(r"(pass|run) ?\d+", name)]
    in_order = [number for number, _ in found] == list(range(1, len(found) + 1))
    if not in_order or not set(alike) <= set(indexes):
        names = listing(table.reading.names[index] for index in sorted({*indexes, *alike}))
        raise Unclear(f"Which of {names} are the passes, in order?", PASS_COLUMNS, ())
    return indexes


def _has(table: FieldTable, role: Role) -> bool:
    """Whether a column was named for the role, or is headed and filled like it."""
    if answer := table.answer(role.column):
        return answer.casefold() != NO_COLUMN
    headed = [i for i, heading in enumerate(table.reading.header) if role.is_named(heading)]
    return any(any(map(role.fits, sample(table.rows, index))) for index in headed)


def _design(table: FieldTable, pass_columns: list[Column]) -> str:
    if pass_columns:
        return "columns"
    if _has(table, HISTORY):
        return "histories"
    if _has(table, CATCH) and _has(table, survey.LENGTH_CLASS):
        return "totals"
    if _has(table, survey.FISH_LENGTH) or (_has(table, fish.TAG) and not _has(table, CATCH)):
        return "fish"
    if _has(table, CATCH):
        return "fish" if _has(table, fish.TAG) else "totals"
    if _has(table, fish.PASS) and (_has(table, fish.RECAPTURE) or _has(table, fish.FATE)):
        column = table.column(fish.RECAPTURE)
        if not column or all(map(survey.usual_recapture, sample(table.rows, column.index))):
            return "fish"
    raise Unclear(f"What does a row of {table.name} hold?", DESIGN, DESIGN.choices)


def _are_histories(table: FieldTable, columns: list[Column], place_of: PlaceOf) -> bool:
    """Ones and zeros, but for an odd cell, with several rows for a place."""
    cells = [row.at(column.index) for row in table.rows[:HISTORY_ROWS] for column in columns]
    binary = sum(history_digit(cell) is not None for cell in cells) >= 0.9 * len(cells)
    has_catches = any(cell.isdecimal() and cell.lstrip("0") not in ("", "1") for cell in cells)
    return binary and not has_catches and len(set(map(place_of, table.rows))) < len(table.rows)


def _refuse_unread_marks(table: FieldTable) -> None:
    for heading in table.reading.header:
        if says(r"recap\w*|marked\d*|effort\d*", heading) and not table.answer(PASS_COLUMNS):
            raise InputError(
                f"Columns of passes are read as removals of equal effort, without "
                f"{quoted(heading)}. Give each pass a row, or name the columns "
                f"({PASS_COLUMNS.flag}) to go on without it."
            )


SURVEY = Reader(
    "survey",
    (
        *(fish.PASS, CATCH, survey.EFFORT, fish.RECAPTURE, survey.MARKED, fish.FATE),
        *(fish.TAG, HISTORY, survey.FISH_LENGTH, survey.LENGTH_CLASS, fish.COUNT),
        *(fish.SPECIES, fish.YEAR, fish.DATE, survey.REACH),
    ),
    (
        *(fish.ONE_SPECIES, fish.ONE_YEAR, survey.ONE_REACH, DESIGN, PASS_COLUMNS),
        *(survey.MARKING, survey.MARKED_MEANS, survey.DATE_ORDER, fish.BLANK_COUNT),
    ),
    _interpret,
    survey.is_header,
)
