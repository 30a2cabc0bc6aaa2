"""A series' cells as flows in cfs, or temperatures in degrees C."""

from collections import Counter
from collections.abc import Collection
from statistics import median

from ....engine.errors import InputError
from ....engine.text import count, fold, plain, quoted
from ...columns.cells import is_blank
from ...columns.findings import Unclear
from ...columns.table import FieldTable, read_codes
from ...tables.reading import words
from . import roles
from .codes import SENTINELS, says_no_flow, usual_meaning
from .measures import UNKNOWN_UNIT, unit_in_text
from .roles import FLOW, QUALIFIER, QUANTITIES, TEMPERATURE
from .series import Series

CFS_PER_CMS = 35.314666721
_POSSIBLE = {"flow": (0, 1e7), "temperature": (-5, 40)}
_TOO_WARM_FOR_A_RIVER = 31  # as a typical reading in C; in F it is the coldest that water gets


def read_values(table: FieldTable, series: Series, missing: Counter[str]) -> dict[int, float]:
    """The value on each line that has one. Cells that stand for none are counted in `missing`."""
    quantity = series.measure.quantity
    texts = Counter(row.at(series.column) for row in series.rows)
    numbers = _numbers(table, texts)
    codes = _codes(table, series, texts, numbers)
    numbers = {text: number for text, number in numbers.items() if text not in codes}
    values = {text: 0.0 for text, meaning in codes.items() if meaning == "zero"}
    if numbers:
        unit = _unit(table, series, [n for text, n in numbers.items() for _ in range(texts[text])])
        least, most = _POSSIBLE[quantity]
        converted = {text: _converted(number, unit) for text, number in numbers.items()}
        values |= {text: value for text, value in converted.items() if least <= value <= most}
    if odd := [text for text in texts if text and text not in values and text not in codes]:
        _note_odd(table, series, {text: numbers.get(text) for text in odd}, texts)
    missing.update({text: texts[text] for text in codes if codes[text] == "missing"})
    cells = ((row.line, row.at(series.column)) for row in series.rows)
    found = {line: values[text] for line, text in cells if text in values}
    if quantity == "flow":
        dry = _remarked_dry(table, series, found)
        found |= dict.fromkeys(dry, 0.0)
        if zeros := len(dry) + sum(texts[text] for text in codes if codes[text] == "zero"):
            table.note(f"Read {count(zeros, 'code')} for no flow as zero ({FLOW.codes.flag}).")
    return found


def _numbers(table: FieldTable, texts: Collection[str]) -> dict[str, float]:
    read = table.number_reader(texts, any_size=True)  # a logger may write 3.4e38 for no reading
    return {text: number for text in texts if text and (number := read(text)) is not None}


def _codes(
    table: FieldTable, series: Series, texts: Collection[str], numbers: dict[str, float]
) -> dict[str, str]:
    """Whether each code stands for zero or is missing."""
    is_flow = series.role is FLOW
    given = read_codes(table.answer(FLOW.codes) or "", FLOW) if is_flow else {}
    codes = {}
    for text in filter(None, texts):
        if given and fold(text) in given:
            codes[text] = given[fold(text)]
        elif is_blank(text) or numbers.get(text) in SENTINELS:
            codes[text] = "missing"
        elif text not in numbers and (meaning := usual_meaning(text)):
            codes[text] = meaning if is_flow else "missing"
    if is_flow:
        table.reading.columns[FLOW.name].codes.update(codes)
    return codes


def _remarked_dry(table: FieldTable, series: Series, found: Collection[int]) -> list[int]:
    """The lines with no value whose remark says that nothing flowed."""
    blank = [row for row in series.rows if row.line not in found and not row.at(series.column)]
    if not blank:
        return []
    beside = " ".join(words(table.reading.header[series.column]))
    column = roles.preferred(table, QUALIFIER, f"^{beside} cd$")
    dry = set(filter(says_no_flow, {row.at(column) for row in blank}))
    return [row.line for row in blank if row.at(column) in dry]


def _unit(table: FieldTable, series: Series, numbers: list[float]) -> str:
    quantity, stated, _ = series.measure
    role, heading = QUANTITIES[quantity], table.reading.names[series.column]
    given = table.answer(role.unit)
    if stated and stated != UNKNOWN_UNIT:
        if given and given != stated:
            table.note(f"{quoted(heading)} is in {stated}, not {given}.")
        unit = stated
    elif given:
        unit = given
        if (titled := _unit_in_title(table, quantity)) in role.units and titled != given:
            table.note(f"{quoted(heading)} was read as {given}, though the title says {titled}.")
    else:
        unit = _unstated_unit(table, series, numbers)
    if unit == "C" and median(numbers) >= _TOO_WARM_FOR_A_RIVER and max(numbers) > 40:
        raise _too_warm(table, heading, numbers)
    table.reading.columns[series.role.name].unit = unit
    table.settle(role.unit, unit)
    return unit


def _unstated_unit(table: FieldTable, series: Series, numbers: list[float]) -> str:
    quantity, stated, _ = series.measure
    role, heading = QUANTITIES[quantity], table.reading.names[series.column]
    unit = stated or _unit_in_title(table, quantity)
    # Q alone is m3/s in some USGS packages and cfs elsewhere.
    if unit == UNKNOWN_UNIT or (not unit and words(heading) == ["q"]):
        question = (
            f"{table.name}: the unit of {quoted(heading)} is unclear. "
            f"If it is no {role.label}, leave it out ({role.column.flag} none)."
        )
        raise Unclear(question, role.unit, role.unit.choices)
    if unit:
        table.note(f"{quoted(heading)} was read as {unit}, as the title says.")
        return unit
    if role is TEMPERATURE and median(numbers) >= _TOO_WARM_FOR_A_RIVER:
        raise _too_warm(table, heading, numbers)
    usual = role.unit.choices[0]
    table.note(f"{quoted(heading)} names no unit, so it was read as {usual}.")
    return usual


def _unit_in_title(table: FieldTable, quantity: str) -> str | None:
    return unit_in_text(quantity, (cell for row in table.sheet.titles for cell in row.cells))


def _too_warm(table: FieldTable, heading: str, numbers: list[float]) -> Unclear:
    question = (
        f"{table.name}: {quoted(heading)} is typically {plain(median(numbers))}, "
        "which is too warm for a river in C."
    )
    return Unclear(question, TEMPERATURE.unit, TEMPERATURE.unit.choices)


def _converted(number: float, unit: str) -> float:
    if unit == "F":
        return round((number - 32) / 1.8, 9)
    return number * CFS_PER_CMS if unit == "cms" else number


def _note_odd(
    table: FieldTable, series: Series, odd: dict[str, float | None], texts: Counter[str]
) -> None:
    """`odd` holds each cell that gave no value, with its number if it is one."""
    rows = [row for row in series.rows if row.at(series.column) in odd]
    text, quantity = rows[0].at(series.column), series.measure.quantity
    heading = table.reading.names[series.column]
    fault = f"{table.sheet.where(rows[0])}, {quoted(heading)}: {quoted(text)} is "
    if (number := odd[text]) is None:
        fault += f"not a {quantity}."
    elif number < 0 and series.role is FLOW:
        fault += "negative, so not a possible flow."
    else:
        fault += f"not a possible {quantity} for a river."
    words_only = [text for text, number in odd.items() if number is None]
    if 2 * len(rows) > texts.total() - texts[""]:
        raise InputError(
            f"{fault} Nor is most of the column. Name another ({series.role.column.flag}), "
            f"or check its unit ({QUANTITIES[quantity].unit.flag}){_or_codes(series, words_only)}."
        )
    if series.role is FLOW:
        table.reading.columns[FLOW.name].codes.update(dict.fromkeys(words_only[:20], "missing"))
    table.note(f"{fault} Left out {count(len(rows), 'odd cell')} in that column.")


def _or_codes(series: Series, unknown: list[str]) -> str:
    return f" and codes ({FLOW.codes.flag})" if unknown and series.role is FLOW else ""
