"""A netting file: a catch by length and mesh, or the catch of each net in an index netting."""

from collections import Counter
from collections.abc import Sequence

from ....engine.errors import InputError
from ....engine.field.nets import STANDARDS, Catchability, MeshCatch, Netting, Stratum
from ....engine.parsing import read_number, read_share
from ....engine.text import fold, plain, quoted
from ...columns.cells import MEANS, is_blank, is_number, is_total
from ...columns.findings import Column, Unclear
from ...columns.reader import Reader
from ...columns.roles import NO_COLUMN, Role
from ...columns.table import FieldTable
from ...tables.reading import Row
from ..catch.roles import COUNT, DATE, ONE_SPECIES, ONE_YEAR, SPECIES, YEAR
from ..catch.rows import keep_records, keep_species, keep_year
from .columns import (
    AREA,
    BY_FISH,
    BY_MESH,
    BY_NET,
    CATCH,
    CATCHABILITY,
    CATCHABILITY_CV,
    CLASS_WIDTH,
    EFFORT,
    HECTARES_PER,
    LAYOUT,
    LENGTH,
    MEASURE,
    MESH,
    MESH_EFFORT,
    SHORTEST,
    STRATUM,
)
from .meshes import mesh_headings, read_by_fish, read_by_mesh

_OF_INDEX = (CATCHABILITY, CATCHABILITY_CV, SHORTEST)
_NOT_FOR = {
    BY_MESH: (CLASS_WIDTH, MESH.column, COUNT.column, EFFORT.column, *_OF_INDEX),
    BY_FISH: _OF_INDEX,
    BY_NET: (CLASS_WIDTH, MESH_EFFORT),
}


def _interpret(table: FieldTable) -> MeshCatch | Netting:
    layout = table.answer(LAYOUT) or _layout(table)
    table.settle(LAYOUT, layout)
    for setting in _NOT_FOR[layout]:
        if table.answer(setting) not in (None, NO_COLUMN):
            raise InputError(f"{setting.flag} does not apply to this kind of table ({layout}).")
    if layout == BY_NET:
        return _read_by_net(table)
    return read_by_mesh(table) if layout == BY_MESH else read_by_fish(table)


def _layout(table: FieldTable) -> str:
    header = table.reading.header

    def has(role: Role) -> bool:
        return bool(table.answer(role.column)) or any(map(role.is_named, header))

    if len(mesh_headings(header)) > 1:
        return BY_MESH
    if has(MESH) and has(LENGTH) and not mesh_headings(header):
        return BY_FISH
    if has(LENGTH) and mesh_headings(header):
        return BY_MESH
    if has(CATCH) and not (has(LENGTH) or has(MESH)):
        return BY_NET
    question = (
        f"Is {table.name} a table of lengths by meshes, a row a fish with its mesh, "
        "or an index netting with a row a net?"
    )
    raise Unclear(question, LAYOUT, LAYOUT.choices)


def _read_by_net(table: FieldTable) -> Netting:
    table.find(CATCH, STRATUM)
    keep_records(table)
    table.keep(
        lambda row: not any(is_total(cell, MEANS) for cell in row.cells), "a total or a mean"
    )
    _, years = keep_year(table, may_label=True)
    if len(years) > 1:
        raise Unclear(f"{table.name} has several years.", ONE_YEAR, list(map(str, years)))
    _check_empty_nets_are_listed(table)
    keep_species(table)
    strata, in_hectares = _strata(table)
    shortest = table.answer(SHORTEST)
    return Netting(
        strata,
        _catchability(table),
        in_hectares,
        year=years[0] if years else None,
        min_length=read_number(shortest) if shortest else None,
    )


def _catchability(table: FieldTable) -> Catchability:
    given, cv = fold(table.answer(CATCHABILITY) or ""), table.answer(CATCHABILITY_CV)
    if is_number(given):
        return Catchability.own(read_number(given), read_share(cv) if cv else 0)
    if given not in STANDARDS:
        question = (
            "Which catchability turns these catches into a density? FWIN's is for walleye and "
            "SPIN's for lake trout; your own is a number, in ha a net."
        )
        raise Unclear(question, CATCHABILITY, list(STANDARDS))
    if cv:
        raise InputError(
            f"{CATCHABILITY_CV.flag} is for your own catchability; {given} has its own."
        )
    return STANDARDS[given]


def _strata(table: FieldTable) -> tuple[list[Stratum], bool]:
    """The strata, and whether their areas are in hectares or are only weights."""
    catch_of = table.numbers(table.column(CATCH), lambda fish: fish >= 0, "a catch")
    stratum = table.column(STRATUM)
    has_area = stratum or table.answer(AREA.column) or any(map(AREA.is_named, table.reading.header))
    area = table.column(AREA) if has_area else None
    unit = table.unit(area) if area else None
    groups = _by_stratum(table, stratum)
    areas = _areas(table, area, groups) if area else dict.fromkeys(groups, 1.0)
    table.keep(lambda row: catch_of(row) is not None, "no catch, not even 0")
    strata = [
        Stratum(
            name,
            areas[name] * HECTARES_PER[unit or "ha"],
            [catch for row in rows if (catch := catch_of(row)) is not None],
        )
        for name, rows in groups.items()
    ]
    return strata, bool(unit)


def _check_empty_nets_are_listed(table: FieldTable) -> None:
    """With a row for each species caught, a net that held none of ours would drop out unseen."""
    if not (column := table.column(SPECIES)):
        return
    rows = Counter(fold(row.at(column.index)) for row in table.rows)
    if len(rows.keys() - {""}) > 1 and ("" in rows or len(set(rows.values())) > 1):
        raise InputError(
            f"The species in {table.name} have unequal numbers of rows, so nets that caught none "
            "of one may be missing. Give each net a row for each species, with 0 where it had none."
        )


def _by_stratum(table: FieldTable, column: Column | None) -> dict[str, list[Row]]:
    if not column:
        return {"all": table.rows}
    spellings: dict[str, str] = {}
    groups: dict[str, list[Row]] = {}
    for row in table.rows:
        name = row.at(column.index)
        if is_blank(name):
            raise InputError(f"{table.sheet.where(row)} names no stratum. Give every net one.")
        groups.setdefault(spellings.setdefault(fold(name), name), []).append(row)
    return groups


def _areas(table: FieldTable, column: Column, groups: dict[str, list[Row]]) -> dict[str, float]:
    """Each stratum's area, which may stand on all its rows or on just one."""
    number = table.number_reader(text.removesuffix("%") for text in table.texts(column))
    area_of = table.values(column, lambda text: number(text.removesuffix("%")), "an area")
    areas = {}
    for name, rows in groups.items():
        given = sorted({area for row in rows if (area := area_of(row)) is not None})
        if len(given) != 1:
            found = f"areas from {plain(given[0])} to {plain(given[-1])}" if given else "no area"
            raise InputError(
                f"Stratum {quoted(name)} has {found} in {table.name}. Give each net the area of "
                "its whole stratum, and give strata of different areas different names."
            )
        areas[name] = given[0]
    return areas


def _is_header(cells: Sequence[str]) -> bool:
    """Mesh sizes as headings look like data, so a header must also name a column."""
    sizes = [size for size, _ in mesh_headings(cells).values()]
    if len(sizes) == len(cells) - 1 > 2 and not cells[0]:  # a cross-table's corner is blank
        return sizes == sorted(set(sizes))
    if len(sizes) > 1:
        words = [cell for cell in cells if not cell[:1].isdigit()]  # '120 mm' is no heading
        return any(LENGTH.is_named(cell) or LENGTH.is_hinted(cell) for cell in words)
    return any(role.is_named(cell) for cell in cells for role in (LENGTH, MESH, CATCH))


READER: Reader[MeshCatch | Netting] = Reader(
    "nets",
    (LENGTH, MESH, COUNT, EFFORT, STRATUM, AREA, CATCH, SPECIES, YEAR, DATE),
    (LAYOUT, MEASURE, MESH_EFFORT, CLASS_WIDTH, *_OF_INDEX, ONE_SPECIES, ONE_YEAR),
    _interpret,
    _is_header,
)
