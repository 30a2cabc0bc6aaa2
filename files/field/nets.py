"""A netting file: a catch by length and mesh, or the catch of each net in an index netting."""

from collections import Counter
from collections.abc import Sequence

from ...engine.errors import InputError
from ...engine.field.nets.index import Netting, Stratum
from ...engine.field.nets.mesh_catch import MeshCatch
from ...engine.text import fold, plain, quoted
from ..columns.cells import is_blank, year_in
from ..columns.findings import Column, Unclear
from ..columns.reader import Reader
from ..columns.roles import Role, Setting, says
from ..columns.table import FieldTable
from ..tables.reading import Row
from .nets_columns import (
    AREA,
    BY_FISH,
    BY_MESH,
    BY_NET,
    CATCH,
    CLASS_WIDTH,
    COUNT,
    EFFORT,
    HECTARES_PER,
    LAYOUT,
    LENGTH,
    MEASURE,
    MESH,
    MESH_EFFORT,
    ONE_SPECIES,
    ONE_YEAR,
    SPECIES,
    STRATUM,
    YEAR,
)
from .nets_meshes import mesh_headings, read_by_fish, read_by_mesh

_NOT_FOR = {
    BY_MESH: (CLASS_WIDTH, MESH.column, COUNT.column, EFFORT.column),
    BY_FISH: (),
    BY_NET: (CLASS_WIDTH, MESH_EFFORT),
}


def _interpret(table: FieldTable) -> MeshCatch | Netting:
    layout = table.answer(LAYOUT) or _layout(table)
    table.settle(LAYOUT, layout)
    for setting in _NOT_FOR[layout]:
        if table.answer(setting) not in (None, "none"):
            raise InputError(f"{setting.flag} does not apply to this kind of table ({layout}).")
    year = _keep_one_year(table, may_pool=layout != BY_NET)
    if layout == BY_NET:
        return _read_by_net(table, year)
    _keep_one_species(table)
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


def _filter_column(table: FieldTable, role: Role, setting: Setting) -> Column | None:
    column = table.column(role)
    if not column and table.answer(setting):
        question = f"{setting.flag} needs a column to go by. Which is the {role.label}?"
        raise Unclear(question, role.column, table.reading.names)
    return column


def _keep_one_species(table: FieldTable) -> None:
    if not (column := _filter_column(table, SPECIES, ONE_SPECIES)):
        return
    names = sorted(
        {fold(text): text for text in table.texts(column) if not is_blank(text)}.values()
    )
    chosen = fold(table.choose(ONE_SPECIES, names, f"{table.name} has several species."))
    # A row of effort, or an empty net, names no species.
    kept = (chosen, "") if len(names) == 1 else (chosen,)
    table.keep(
        lambda row: fold(row.at(column.index)) in kept or says("effort", " ".join(row.cells[:3])),
        "another species",
    )


def _keep_one_year(table: FieldTable, may_pool: bool) -> int | None:
    if not (column := _filter_column(table, YEAR, ONE_YEAR)):
        return None
    year_of = table.values(column, year_in, "a year or a date")
    years = sorted({str(year) for row in table.rows if (year := year_of(row))})
    if may_pool and len(years) > 1 and not table.answer(ONE_YEAR):
        table.reading.choices[ONE_YEAR.name] = years
        table.note(f"The years {years[0]} to {years[-1]} are pooled; {ONE_YEAR.flag} takes one.")
        return None
    chosen = int(table.choose(ONE_YEAR, years, f"{table.name} has several years."))
    if len(years) > 1:
        table.keep(lambda row: year_of(row) == chosen, "another year")
    return chosen


def _read_by_net(table: FieldTable, year: int | None) -> Netting:
    table.find(CATCH, STRATUM, SPECIES)
    table.keep(lambda row: not any(map(_is_summary, row.cells)), "a total or a mean")
    for row in table.rows:
        table.sheet.check_width(table.sheet.header, row)
    _check_empty_nets_are_listed(table)
    _keep_one_species(table)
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
    return Netting(strata, in_hectares=bool(unit), year=year)


def _is_summary(cell: str) -> bool:
    return fold(cell).rstrip(":") in ("total", "totals", "grand total", "sum", "mean", "average")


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
    number = table.sheet.number_reader(text.removesuffix("%") for text in table.texts(column))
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
    if len(mesh_headings(cells)) > 1:
        return any(LENGTH.is_named(cell) or LENGTH.is_hinted(cell) for cell in cells)
    return any(role.is_named(cell) for cell in cells for role in (LENGTH, MESH, CATCH))


READER: Reader[MeshCatch | Netting] = Reader(
    "nets",
    (LENGTH, MESH, COUNT, EFFORT, STRATUM, AREA, CATCH, SPECIES, YEAR),
    (LAYOUT, MEASURE, MESH_EFFORT, CLASS_WIDTH, ONE_SPECIES, ONE_YEAR),
    _interpret,
    _is_header,
)
