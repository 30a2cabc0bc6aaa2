"""The runs of flows and temperatures in a table: a column each, or rows of a long table."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from ....engine.text import fold
from ...columns.findings import Column, Unclear
from ...columns.matching import answered_column, same_heading, sample
from ...columns.roles import NO_COLUMN, Role, Setting, says
from ...columns.table import FieldTable
from ...tables.reading import Row, words
from . import measures, roles
from .measures import PARAMETER_CODES, UNKNOWN_UNIT, Measure
from .roles import FLOW, PARAMETER, QUANTITIES, SENSOR, STATISTIC, TEMPERATURE, UNIT, VALUE

ROLE_OF = {
    ("flow", "mean"): FLOW,
    ("temperature", "mean"): TEMPERATURE,
    ("temperature", "max"): roles.HIGHEST,
    ("temperature", "min"): roles.LOWEST,
}


@dataclass(frozen=True)
class Series:
    measure: Measure
    column: int
    rows: Sequence[Row]
    name: str  # the answer that picks it from among its rivals
    setting: Setting  # which takes that answer

    @property
    def role(self) -> Role:
        return ROLE_OF[self.measure.quantity, self.measure.statistic]


def find_series(table: FieldTable, units: Row) -> list[Series]:
    """`units` is the row of units under the header, which may be empty."""
    value = _value_column(table)
    found = _in_columns(table, units) if value is None else _in_rows(table, value)
    for series in found:
        if series.role.name not in table.reading.columns:
            table.use(series.role, series.column)
    return found


def ask_for_a_column(table: FieldTable) -> Unclear:
    """The question for a table in which nothing was found."""
    role = TEMPERATURE if table.answer(FLOW.column) else FLOW
    taken = {column.index for column in table.reading.columns.values() if column.role is not VALUE}
    choices = [
        name
        for index, name in enumerate(table.reading.names)
        if index not in taken and roles.fits(table, role, index)
    ]
    question = f"{table.name} names no daily mean flow or water temperature."
    question += f" Which column is the {role.label}?"
    if role is FLOW:
        question += f" If it has only temperatures, name theirs ({TEMPERATURE.column.flag})."
    return Unclear(question, role.column, [*choices, NO_COLUMN])


def _answered(table: FieldTable, role: Role) -> int | None:
    answer = table.answer(role.column)
    return answered_column(table.sheet, role, answer) if answer else None


def _in_columns(table: FieldTable, units: Row) -> list[Series]:
    headings = [f"{name} {units.at(index)}" for index, name in enumerate(table.reading.header)]
    named = [measures.measure_in(heading) for heading in headings]
    found = []
    for (quantity, statistic), role in ROLE_OF.items():
        for index in _columns_of(table, role, (quantity, statistic), named):
            known = named[index]
            unit = known.unit if known and known.quantity == quantity else None
            unit = unit or measures.unit_in_heading(quantity, headings[index])
            unit = unit or _unit_beside(table, quantity, index)
            measure, name = Measure(quantity, unit, statistic), table.reading.names[index]
            found.append(Series(measure, index, table.rows, name, role.column))
    return found


def _columns_of(
    table: FieldTable, role: Role, kind: tuple[str, str], named: Sequence[Measure | None]
) -> list[int]:
    if table.answer(role.column):
        index = _answered(table, role)
        return [] if index is None else [index]
    if table.answer(QUANTITIES[kind[0]].column):  # a chosen sensor is not eked out with another's
        return []
    taken = {_answered(table, other) for other in ROLE_OF.values()}
    free = [index for index in range(len(named)) if index not in taken]
    alike = [i for i in free if (known := named[i]) and (known.quantity, known.statistic) == kind]
    if not any(known and known.quantity == kind[0] for known in named):
        _ask_if_hinted(table, role, [index for index in free if named[index] is None])
    filled = [index for index in alike if sample(table.rows, index)]
    return [index for index in filled if roles.fits(table, role, index)] or filled or alike[:1]


def _ask_if_hinted(table: FieldTable, role: Role, free: Sequence[int]) -> None:
    names = table.reading.names
    hinted = [names[i] for i in free if role.is_hinted(names[i]) and roles.fits(table, role, i)]
    if hinted:
        question = f"Which column of {table.name} is the {role.label}?"
        raise Unclear(question, role.column, [*hinted, NO_COLUMN])


def _unit_beside(table: FieldTable, quantity: str, index: int) -> str | None:
    """The unit in a column of units: 'DISCHRG Units' for 'DISCHRG Value', or the table's own."""
    header = table.reading.header
    stem = " ".join(word for word in words(header[index]) if word != "value")
    own = roles.fitting(table, UNIT, f"^{re.escape(stem)} units?$")
    column = own[0] if own else roles.preferred(table, UNIT)
    cells = [] if column is None else sample(table.rows, column)
    if quantity == "flow" and not all(map(measures.units_written, cells)):
        return UNKNOWN_UNIT
    return measures.unit_in_text(quantity, cells)


def _value_column(table: FieldTable) -> int | None:
    """The column of values, if each row says which measure it holds."""
    chosen = {_answered(table, role) for role in QUANTITIES.values()} - {None}
    values = roles.fitting(table, VALUE, VALUE.names)
    if table.answer(VALUE.column):
        return roles.preferred(table, VALUE)
    if table.answer(PARAMETER.column) and len(chosen) == 1:
        values = [index for index in chosen if index is not None]
    if not values or not chosen.issubset(values):
        return None
    parameter = roles.preferred(table, PARAMETER, "(parameter|parm) ?(code|cd)")
    has_units = same_heading(table.reading.header[values[0]], "value") and table.column(UNIT)
    if parameter is None and not has_units:
        return None
    table.use(VALUE, values[0])
    return values[0]


def _in_rows(table: FieldTable, value: int) -> list[Series]:
    columns = [roles.preferred(table, role) for role in (PARAMETER, UNIT, STATISTIC, SENSOR)]
    groups = defaultdict(list)
    for row in table.rows:
        groups[tuple(map(row.at, columns))].append(row)
    quantities = _quantities(table, {kind[:2] for kind in groups})
    statistics = _statistics(table)
    found = []
    for (parameter, unit, statistic, sensor), rows in groups.items():
        quantity = quantities[parameter, unit]
        kind = (quantity, statistics.get(statistic, "mean"))
        if kind in ROLE_OF and fold(table.answer(QUANTITIES[quantity].column) or "") != NO_COLUMN:
            measure = Measure(quantity, _unit_of_rows(table, quantity, parameter, unit), kind[1])
            name = sensor or parameter or unit
            found.append(Series(measure, value, rows, name, roles.SENSORS[quantity]))
    _check_sensors(table, found)
    return found


def _statistics(table: FieldTable) -> dict[str, str]:
    column = table.column(STATISTIC)
    return table.codes(column, measures.statistic_in) if column else {}


def _quantities(table: FieldTable, kinds: set[tuple[str, ...]]) -> dict[tuple[str, ...], str]:
    """What is measured in the rows of each parameter and unit."""
    told = [name for name, role in QUANTITIES.items() if _answered(table, role) is not None]
    only = told[0] if len(told) == 1 and len(kinds) == 1 else None
    column = table.column(PARAMETER)
    meanings = {}
    if column:
        units = {kind[0]: kind[1] for kind in sorted(kinds)}
        meanings = table.codes(
            column, lambda code: _usual(table, column, code, units[code]) or only
        )
    return {
        (code, unit): meanings.get(code) or _quantity_of_unit(unit) or only or "other"
        for code, unit in kinds
    }


def _usual(table: FieldTable, column: Column, code: str, unit: str) -> str | None:
    """What a parameter's code or name stands for, or None if the user must say."""
    if not code:
        return None
    code = measures.bare_code(code)
    described = _explained(table, code) or code
    if described.isdigit():
        if code.zfill(5) in PARAMETER_CODES:
            return PARAMETER_CODES[code.zfill(5)][0]
        return "other" if len(code) == 5 or says("code|cd", column.name) else None
    if measure := measures.measure_in(described):
        return measure.quantity if measure.statistic == "mean" else None
    may_be_one = _quantity_of_unit(unit) or any(r.is_hinted(described) for r in QUANTITIES.values())
    return None if may_be_one and not says(TEMPERATURE.unlike, described) else "other"


def _explained(table: FieldTable, code: str) -> str | None:
    """The part of a title that explains a code: 'Daily Discharge (m3/s) (PARAM = 1)'."""
    column = table.column(PARAMETER)
    mention = re.escape(" ".join(words(f"{column.name if column else ''} {code}")))
    titles = " ; ".join(cell for row in table.sheet.titles for cell in row.cells)
    return next((part for part in re.split(r";| and ", titles) if says(mention, part)), None)


def _quantity_of_unit(unit: str) -> str | None:
    return next((quantity for quantity, _ in measures.units_written(unit)), None)


def _unit_of_rows(table: FieldTable, quantity: str, parameter: str, unit: str) -> str | None:
    if stated := measures.unit_in_text(quantity, [unit]):
        return stated
    parameter = measures.bare_code(parameter)
    coded = PARAMETER_CODES.get(parameter.zfill(5))
    if coded and coded[0] == quantity:
        return coded[1]
    if unit:
        return UNKNOWN_UNIT
    return measures.unit_in_text(quantity, [_explained(table, parameter) or parameter])


def _check_sensors(table: FieldTable, found: Sequence[Series]) -> None:
    for setting in roles.SENSORS.values():
        names = list(dict.fromkeys(series.name for series in found if series.setting is setting))
        if len(names) > 1:
            table.reading.choices[setting.name] = names
        if names and table.answer(setting):
            table.choose(setting, names, "Which sensor?")
