"""A catch by length and mesh, from a table of the two or from a row a fish."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from statistics import median

from ....engine.errors import InputError
from ....engine.field import nets
from ....engine.field.nets import MeshCatch
from ....engine.parsing import read_number, split_list
from ....engine.text import plain, quoted
from ...columns.cells import MM_PER, class_middle, is_blank, is_number, mentions_total
from ...columns.findings import Column, Unclear
from ...columns.roles import NO_COLUMN, says
from ...columns.table import FieldTable
from ...tables.reading import Row, listing
from ..catch.roles import COUNT, ONE_YEAR
from ..catch.rows import keep_records, keep_species, keep_year
from .columns import (
    CLASS_WIDTH,
    EFFORT,
    LENGTH,
    MEASURE,
    MESH,
    MESH_EFFORT,
    mesh_in,
)

_EFFORT_ROW = "effort|panels|nets|sets|hours"
_LONGEST_MM = 1500


def mesh_headings(header: Sequence[str]) -> dict[int, tuple[float, str | None]]:
    """The size and any unit of each column that is headed by a mesh."""
    return {index: mesh for index, text in enumerate(header) if (mesh := mesh_in(text))}


def read_by_mesh(table: FieldTable) -> MeshCatch:
    """A row for each length class, and a column for each mesh."""
    header = table.reading.header
    meshes = mesh_headings(header)
    if not meshes:
        raise InputError(f"No heading of {table.name} is a mesh size, such as 38 or 1.5 in.")
    length = table.column(LENGTH)
    assert length  # it is required
    columns = [_use_as_mesh(table, index, size) for index, (size, _) in meshes.items()]
    effort = _effort_row(table, meshes)
    _keep_wanted(table)
    _check_unread(table)
    table.keep(lambda row: not mentions_total(" ".join(row.cells), ["all"]), "a total")
    length_of = _lengths(table, length)
    counts = [_counts(table, column) for column in columns]
    words = [header[index] for index in meshes] + _words_above(table)
    factor = _stretch_mm(table, list(meshes.values()), words)
    catch = MeshCatch.of_table(
        [length_of(row) for row in table.rows],
        [round(size * factor, 6) for size, _ in meshes.values()],
        [[count_of(row) or 0 for count_of in counts] for row in table.rows],
        effort,
    )
    table.note("Each length is taken as the middle of its class.")
    return _with_given_effort(table, catch)


def read_by_fish(table: FieldTable) -> MeshCatch:
    """A row for each fish, or for several of one length in one mesh."""
    table.find(LENGTH, MESH, COUNT, EFFORT)
    _keep_wanted(table)
    length, mesh = table.reading.columns["length"], table.reading.columns["mesh"]
    mesh_of = table.values(mesh, mesh_in, "a mesh size")
    table.keep(mesh_of, "no mesh size")
    length_of = _lengths(table, length)
    count_of = _counts(table, table.column(COUNT))
    if table.column(COUNT):
        table.keep(lambda row: count_of(row) is not None, "no count")
    meshes = [found for row in table.rows if (found := mesh_of(row))]
    words = [mesh.name, *table.texts(mesh)]
    factor = _stretch_mm(table, set(meshes), words, table.unit(mesh))
    sizes = [round(size * factor, 6) for size, _ in meshes]
    width = table.answer(CLASS_WIDTH)
    catch = MeshCatch.of_fish(
        [length_of(row) for row in table.rows],
        sizes,
        [count_of(row) or 0 for row in table.rows] if table.column(COUNT) else None,
        read_number(width) if width else nets.CLASS_WIDTH,
    )
    if effort := table.column(EFFORT):
        catch = catch.with_effort(_effort_column(table, effort, sizes))
    return _with_given_effort(table, catch)


def _use_as_mesh(table: FieldTable, index: int, size: float) -> Column:
    """Lists a column of counts among those that were read."""
    label = f"mesh {plain(size)}"
    column = Column(replace(COUNT, label=label), index, table.reading.names[index])
    table.reading.columns[label] = column
    return column


def _keep_wanted(table: FieldTable) -> None:
    keep_records(table)
    keep_species(table)
    _, years = keep_year(table)
    if len(years) > 1:
        table.note(f"The years {years[0]} to {years[-1]} are pooled; {ONE_YEAR.flag} takes one.")


def _words_above(table: FieldTable) -> list[str]:
    """A heading that spans the meshes, such as 'Mesh size (bar, mm)'."""
    return [cell for row in table.sheet.titles for cell in row.cells if says("mesh", cell)]


def _check_unread(table: FieldTable) -> None:
    """A mesh that was passed over would go unnoticed in the fit."""
    used = {column.index for column in table.reading.columns.values()}
    unread = []
    for index, heading in enumerate(table.reading.header):
        if index in used or mentions_total(heading, ["all"]):
            continue
        cells = [row.at(index) for row in table.rows if not is_blank(row.at(index))]
        has_no_heading = is_blank(heading) and any(map(is_number, cells))
        if has_no_heading or any(map(str.isdigit, heading)):
            raise InputError(
                f"The heading {quoted(table.reading.names[index])} in {table.name} is not a mesh "
                "size. Write it as 38 or 1.5 in, or take the column out."
            )
        if cells:
            unread.append(table.reading.names[index])
    if unread:
        table.note(f"Not a mesh size, so not read: {listing(unread)}.")


def _counts(table: FieldTable, column: Column | None) -> Callable[[Row], float | None]:
    return table.numbers(column, lambda fish: fish >= 0 and fish.is_integer(), "a count of fish")


def _lengths(table: FieldTable, column: Column) -> Callable[[Row], float]:
    """Each row's length in mm. Rows that have none are left out."""
    number = table.number_reader(table.texts(column))

    def parse(text: str) -> float | None:
        length = class_middle(text) or number(text) or 0
        return length if 0 < length <= _LONGEST_MM else None

    length_of = table.values(column, parse, "a length")
    table.keep(length_of, "no length")
    if not table.rows:
        raise InputError(f"No row of {table.name} has both a length and a mesh.")
    unit = table.unit(column)
    if not unit and median(length_of(row) or 0 for row in table.rows) < 100:
        raise Unclear(f"What is the unit of {quoted(column.name)}?", LENGTH.unit, list(MM_PER))
    factor = MM_PER[table.use_unit(column, unit or "mm")]
    return lambda row: round((length_of(row) or 0) * factor, 6)


def _stretch_mm(
    table: FieldTable,
    meshes: Collection[tuple[float, str | None]],
    words: Sequence[str],
    column_unit: str | None = None,
) -> float:
    """What turns the file's mesh sizes into stretch measure in mm."""
    stated = [column_unit, table.answer(MESH.unit), *map(MESH.unit_in, words)]
    units = {unit for unit in [*stated, *(unit for _, unit in meshes)] if unit}
    if len(units) > 1:
        raise InputError(f"The mesh sizes are said to be in both {' and '.join(sorted(units))}.")
    sizes = sorted({size for size, _ in meshes})
    if not units and (sizes[0] < 5 or sizes[-1] < 25):
        question = f"What is the unit of meshes from {plain(sizes[0])} to {plain(sizes[-1])}?"
        raise Unclear(question, MESH.unit, list(MM_PER))
    unit = units.pop() if units else "mm"
    table.settle(MESH.unit, unit)
    measure = _measure(table, " ".join(words).casefold())
    table.note(f"Meshes: {', '.join(map(plain, sizes))} {unit}, {measure or 'taken as stretch'}.")
    return MM_PER[unit] * (2 if measure == "bar" else 1)


def _measure(table: FieldTable, words: str) -> str | None:
    said = {measure for measure in MEASURE.choices if measure in words}
    said |= {table.answer(MEASURE) or ""} - {""}
    if len(said) > 1:
        raise InputError("The mesh sizes are said to be in both bar and stretch measure.")
    measure = said.pop() if said else None
    table.settle(MEASURE, measure or "stretch")
    return measure


def _effort_row(table: FieldTable, meshes: Collection[int]) -> list[float] | None:
    rows = [row for row in table.rows if says(_EFFORT_ROW, " ".join(row.cells[: min(meshes)]))]
    if not rows:
        return None
    if len(rows) > 1:
        raise InputError(f"{table.sheet.where(rows[1])} is a second row of effort. Keep one.")
    cells = [rows[0].at(index) for index in meshes]
    number = table.number_reader(cells)
    table.rows = [row for row in table.rows if row is not rows[0]]
    table.note(f"Each mesh's effort is from line {rows[0].line}.")
    return [number(cell) or 0 for cell in cells]


def _effort_column(table: FieldTable, column: Column, sizes: Sequence[float]) -> list[float]:
    effort_of = table.numbers(column)
    efforts: dict[float, set[float | None]] = {size: set() for size in sorted(set(sizes))}
    for size, row in zip(sizes, table.rows, strict=True):
        efforts[size] |= {effort_of(row)} - {None}
    if any(len(found) != 1 for found in efforts.values()):
        question = (
            f"{quoted(column.name)} does not hold one figure for each mesh. If every set had "
            "all the meshes, no column is needed. Which column is each mesh's whole effort?"
        )
        raise Unclear(question, EFFORT.column, [NO_COLUMN])
    return [found.pop() or 0 for found in efforts.values()]


def _with_given_effort(table: FieldTable, catch: MeshCatch) -> MeshCatch:
    given = table.answer(MESH_EFFORT)
    return catch.with_effort([read_number(each) for each in split_list(given)]) if given else catch
