"""What each row says of its fish: their length, number, weight and fate."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import pairwise
from statistics import median

from ....engine.errors import InputError
from ....engine.parsing import read_flag
from ....engine.text import count, plain, quoted
from ...columns.cells import MM_PER, class_middle
from ...columns.findings import Column, Unclear
from ...columns.matching import sample
from ...columns.roles import NO_COLUMN, says
from ...columns.table import FieldTable
from ...tables.reading import Row, cells_of, listing, words
from .roles import BLANK_COUNT, COUNT, FATE, LENGTH, RELEASED, REMOVED, WEIGHT, usual_fate

GRAMS_PER = {"g": 1.0, "kg": 1000.0, "lb": 453.59237, "oz": 28.349523125}
LONGEST_MM = 1500

_ROWS_JUDGED = 5000
_ANY_CLASS = re.compile(r"[<>\u2264\u2265].*\d|\d.*\+|[\d.]+ ?(-|\u2013|to) ?[\d.]+")
_LET_GO = r"releas\w*|alive|live|returned"
_COUNT_OR_ID = {"fish", "no", "number", "num", "total"}

Measure = Callable[[Row], float | None]


def lengths_mm(table: FieldTable, column: Column | None) -> Measure:
    """Each row's length, or None if it has none. A zero or a -99 is no length."""
    number = _lengths_as_written(table, column)
    by_line = {row.line: n for row in table.rows if (n := number(row)) and n > 0}
    found = sorted(by_line.values())
    if column is None or not found:
        return lambda row: None
    unit = _stated_unit(table, column)
    # Only in mm could one fish in ten be this long.
    if not unit and found[len(found) * 9 // 10] > LONGEST_MM / 10:
        table.note("The lengths name no unit, but can only be mm.")
        unit = table.use_unit(column, "mm")
    if not unit:
        span = f"{plain(found[0])} to {plain(found[-1])}"
        raise Unclear(f"What unit are the lengths ({span}) in?", LENGTH.unit, list(MM_PER))
    if says("fork|standard|[fs]l", column.name):
        table.note(f"{quoted(column.name)} is used as it is, though total lengths are longer.")
    in_mm = {n: round(n * MM_PER[unit], 6) for n in set(found)}
    by_line = {line: in_mm[n] for line, n in by_line.items()}
    return lambda row: by_line.get(row.line)


def _lengths_as_written(table: FieldTable, column: Column | None) -> Measure:
    """In a column of classes, such as 100-149, each fish is at the middle of its own."""
    texts = table.texts(column) if column else Counter()
    classes = [text for text in texts if _ANY_CLASS.fullmatch(text)]
    if column is None or 2 * len(classes) <= len(texts.keys() - {""}):
        return table.numbers(column)
    if wide := [text for text in classes if class_middle(text) is None]:
        raise InputError(
            f"The length class {quoted(wide[0])} in {table.name} is too wide to give its fish "
            "a length. Write the lengths that it held, such as 250-299."
        )
    table.note("Each fish is taken to be at the middle of its length class, so ages are rough.")
    number = table.number_reader(texts)
    return table.values(column, lambda text: class_middle(text) or number(text), "a length")


def weights_g(table: FieldTable, length: Measure) -> Measure:
    column = table.column(WEIGHT)
    number = table.numbers(column)
    pairs = zip(map(number, table.rows), map(length, table.rows), strict=True)
    weighed = [(weight, mm) for weight, mm in pairs if weight and weight > 0 and mm]
    if column is None or not weighed:
        return lambda row: None
    unit = _stated_unit(table, column)
    # Fulton's condition factor is near 1 for any fish weighed in grams.
    if not unit and 0.4 < median(weight * 1e5 / max(mm, 1) ** 3 for weight, mm in weighed) < 4:
        table.note("The weights name no unit, but can only be grams.")
        unit = table.use_unit(column, "g")
    if not unit:
        raise Unclear("What unit are the weights in?", WEIGHT.unit, list(GRAMS_PER))
    if len(weighed) < len(table.rows):
        table.note(f"Without a weight: {count(len(table.rows) - len(weighed), 'row')}.")
    grams: dict[float | None, float] = {weight: weight * GRAMS_PER[unit] for weight, _ in weighed}
    return lambda row: grams.get(number(row))


def _stated_unit(table: FieldTable, column: Column) -> str | None:
    """The unit in the heading, the user's answer, or a column of units."""
    role, header = column.role, table.reading.header
    unit = table.unit(column)
    for index in (index for index, heading in enumerate(header) if says("units?|uom", heading)):
        texts = {row.at(index) for row in table.rows if row.at(column.index)}
        units = sorted(filter(None, set(map(role.unit_in, texts))))
        if len(units) > 1:
            raise InputError(
                f"{quoted(header[index])} in {table.name} mixes {listing(units)}. "
                f"Put every {role.label} in one unit."
            )
        its_own = index == column.index + 1 or says(role.names, header[index])
        if units and its_own and not unit:
            unit = table.use_unit(column, units[0])
    return unit


def counts(table: FieldTable, length: Measure) -> Measure:
    """How many fish each row stands for. None where it has neither a count nor a length."""
    column = table.column(COUNT)
    if not table.answer(COUNT.column):
        if column:
            _ask_if_serial(table, column)
        else:
            _ask_if_counts(table, length)
    if column is None:
        table.note("Each row counts as one fish.")
        return lambda row: 1 if length(row) else None
    number = table.numbers(column, lambda n: 0 <= n <= 1e9 and n.is_integer(), "a count of fish")
    table.note(f"{quoted(column.name)} gives the number of fish in each row.")
    if not _blank_is_one_fish(table, column, number, length):
        return number
    table.note("A row with a length but no count is one fish.")
    return lambda row: 1 if length(row) and not row.at(column.index) else number(row)


def _blank_is_one_fish(table: FieldTable, column: Column, number: Measure, length: Measure) -> bool:
    if "" not in table.texts(column):
        return False
    measured = [row for row in table.rows if length(row)]
    if all(row.at(column.index) for row in measured):
        return False
    lengths = [length(row) or 0 for row in measured]
    if given := table.answer(BLANK_COUNT):
        return given == "1"
    if not any(map(number, measured)):
        blank = "1"  # only the batches that were not measured are counted
    elif all(shorter < longer for shorter, longer in pairwise(lengths)):
        blank = "0"  # a length-frequency table, with empty classes
    else:
        question = f"How many fish is a row with a length, where {quoted(column.name)} is blank?"
        raise Unclear(question, BLANK_COUNT, BLANK_COUNT.choices)
    table.settle(BLANK_COUNT, blank)
    return blank == "1"


def _whole_numbers(rows: Sequence[Row], index: int) -> list[int]:
    texts = cells_of(rows[:_ROWS_JUDGED], index)
    return [int(text) for text in texts if text.isdecimal() and len(text) < 20]


def _is_serial(numbers: Sequence[int]) -> bool:
    """They mostly go up by one, or would if they were sorted."""
    if len(numbers) < 4:
        return False
    steps = sum(after - before == 1 for before, after in pairwise(numbers))
    shuffled = len(set(numbers)) == len(numbers) == max(numbers) - min(numbers) + 1
    return shuffled or 3 * steps >= 2 * (len(numbers) - 1)


def _ask_if_serial(table: FieldTable, column: Column) -> None:
    # Leaving out the other species may hide the run, or bring it out.
    if any(
        _is_serial(_whole_numbers(rows, column.index)) for rows in (table.sheet.rows, table.rows)
    ):
        question = f"{quoted(column.name)} runs like a row number. Which column counts fish?"
        raise Unclear(question, COUNT.column, [column.name, NO_COLUMN])


def _ask_if_counts(table: FieldTable, length: Measure) -> None:
    """A column such as 'Fish' or 'No.' may count fish or name them."""
    for index, heading in enumerate(table.reading.header):
        if not (words(heading) and _COUNT_OR_ID.issuperset(words(heading))):
            continue
        if not all(map(str.isdecimal, sample(table.rows, index))):
            continue
        numbers = _whole_numbers(table.rows, index)
        lengths = list(filter(None, map(length, table.rows)))
        none_repeats = len(set(lengths)) == len(lengths)
        often_one = 4 * Counter(numbers)[1] > len(numbers) and max(numbers) > 1
        if numbers and (none_repeats or (often_one and not _is_serial(numbers))):
            choices = [table.reading.names[index], NO_COLUMN]
            raise Unclear("Which column counts fish?", COUNT.column, choices)


def removals(table: FieldTable, number: Measure) -> Measure:
    """How many of each row's fish were removed, or None where it does not say."""
    column = table.column(FATE)
    if column is None:
        return lambda row: None
    if _holds_numbers(table, column):
        return _numbers_removed(table, column, number)
    yes_is_removed = not says(_LET_GO, column.name)
    digits_are_flags = not _holds_codes(column)

    def usual(text: str) -> str | None:
        flag = read_flag(text)
        if flag is None or not yes_is_removed or (text.isdecimal() and not digits_are_flags):
            return usual_fate(text)
        return REMOVED if flag else RELEASED

    shares = {text: float(fate == REMOVED) for text, fate in table.codes(column, usual).items()}

    def removed(row: Row) -> float | None:
        share = shares.get(row.at(column.index))
        if not share:
            return share
        fish = number(row)
        return 1 if fish is None else fish

    return removed


def _holds_codes(column: Column) -> bool:
    return says(r"fate|disp\w*|code|status|outcome", column.name)


def _holds_numbers(table: FieldTable, column: Column) -> bool:
    if table.answer(FATE.codes) or says(_LET_GO, column.name):
        return False
    if _holds_codes(column) and not table.answer(FATE.column):
        return False
    values = sample(table.rows, column.index)
    has_words = any(
        usual_fate(text) or read_flag(text) is not None for text in values if text.isalpha()
    )
    return any(map(COUNT.fits, values)) and not has_words


def _numbers_removed(table: FieldTable, column: Column, number: Measure) -> Measure:
    removed = table.numbers(column, lambda n: n >= 0 and n.is_integer(), "a number of fish")
    for row in table.rows:
        fish = number(row)
        if (removed(row) or 0) > (1 if fish is None else fish):
            raise InputError(
                f"{table.sheet.where(row)}: {quoted(column.name)} is {row.at(column.index)}, more "
                f"than the row's fish. If these are codes, say what they mean ({FATE.codes.flag})."
            )
    table.note(f"{quoted(column.name)} gives the number of fish removed in each row.")
    return removed
