"""What a reading left unused and could have changed its answer: columns, and parts of headings."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence

from ...engine.text import Caution, fold, quoted
from ..tables.parser import SheetRow, cells_of, join_quoted
from .findings import Column
from .roles import PER_WHAT, is_blank, is_date, is_number, says, spelled_out

# Columns that no role took.


_MOST_ROWS = 20_000  # judged in a larger file, from all along it
_MOST_GROUPS = 12
_VALUES_SHOWN = 3

# Headings of what tells samples apart, of what qualifies a row, and of what does neither.
_SPLITS = (
    "visit|trip|survey|event|occasion|period|season|month|year|water ?body|water$|stream|river|"
    "creek|lake|pond|reservoir|site|station|reach|section|segment|location|panel|species"
)
_QUALIFIES = (
    r"flag\w*|quality|qa|qc|qaqc|valid\w*|exclude\w*|effort|nights?|soak|duration|seconds|"
    r"gear|method|fate|disposition|mort\w*|dead|deaths?|died|kill\w*|cull\w*|kept|released?|"
    r"removed|recap\w*|clip\w*|marked|tagged|units?|sub ?sampl\w*"
)
_DESCRIBES = (
    r"sex|age|maturity|weight|wt|mass|girth|crew|observers?|recorders?|initials|weather|"
    r"lat|latitude|lon|long|longitude|utm\w*|easting|northing|depth|temp|temperature|"
    r"conductivity|time|notes?|comments?|remarks?"
)
_IDENTIFIES = "id|tag|pit|floy"
_TELLING_VALUES = (
    r"dead|died|mort\w*|killed|culled|recap\w*|escaped|fail\w*|invalid|suspect|rejected|"
    r"exclude\w*|incomplete|partial|duplicate"
)


def unread_warnings(
    names: Sequence[str],
    rows: Sequence[SheetRow],
    unread: Collection[int],
    samples: Sequence[int],
) -> Iterator[Caution]:
    """Warn of each of the `unread` columns that could split or qualify the `rows`.

    `names` are those of all columns. Rows alike in the columns `samples` are one sample.
    """
    if not unread:
        return
    rows = _spread(rows)
    keys = list(zip(*(cells_of(rows, index) for index in samples), strict=True))
    for index in unread:
        cells = list(cells_of(rows, index))
        folded = {text: "" if is_blank(text) else fold(text) for text in dict.fromkeys(cells)}
        values = [folded[text] for text in cells]
        if doubt := _doubt(names[index], values, keys or [()] * len(rows)):
            spellings = {value: text for text, value in folded.items() if value}
            shown = join_quoted(spellings.values(), _VALUES_SHOWN)
            yield Caution(f"The column {quoted(names[index])} is not used, but {doubt} ({shown}).")


def _spread(rows: Sequence[SheetRow]) -> Sequence[SheetRow]:
    """Thin `rows` to runs from all along them. A fixed step could miss every other row."""
    run = 100
    step = run * (len(rows) // _MOST_ROWS + 1)
    return [row for start in range(0, len(rows), step) for row in rows[start : start + run]]


def _doubt(heading: str, values: Sequence[str], samples: Sequence[object]) -> str | None:
    """Say how the column of `values` under `heading` could matter. `samples` has each row's."""
    times = Counter(values)
    if len(times) < 2:
        return None
    times.pop("", None)
    filled = times.total()
    is_few = len(times) <= _MOST_GROUPS
    if says(_QUALIFIES, heading) or (is_few and any(says(_TELLING_VALUES, v) for v in times)):
        return "it differs from row to row, and all were counted alike"
    if says(_DESCRIBES, heading) and not all(map(is_date, times)):
        return None
    pairs = set(zip(samples, values, strict=True))
    sample_count = len(set(samples))
    if says(_IDENTIFIES, heading) and not is_few:
        return "some of its values come more than once" if len(times) < filled else None
    is_grouped = is_few and 2 * len(times) <= len(values)
    are_numbers = is_few and all(map(is_number, times))
    if sample_count == len(values):  # nothing is pooled, so only a flag or a label could matter
        is_flag = is_grouped and (not are_numbers or set(times) <= {"0", "1"})
        return "it sets some rows apart, and all were counted alike" if is_flag else None
    if len(pairs) == sample_count:
        return None
    are_measurements = are_numbers and not all(value.isdigit() for value in times)
    is_repeated = not is_few and 5 * len(times) <= filled and not any(map(is_number, times))
    if says(_SPLITS, heading) or is_repeated or (is_grouped and not are_measurements):
        return "it differs among rows that were taken together"
    return None


# Words of a heading that change what its numbers mean.


_SCALE = r"(?:x ?)?1 ?000(?: ?000)?s?|000s|hundreds|thousands?|millions?|log(?: ?10)?|ln"
_UNITS = "mm|cm|inch|inches|ft|feet|meters?|metres?|kg|grams?|lbs?|pounds?|oz|tons?|tonnes?"
_QUALIFIER = re.compile(
    rf"\b(?:(?:\d+ )?(?:percent|pct)|per (?:\d+ ?)?(?:{PER_WHAT})|{_SCALE}|{_UNITS}|cumulative)\b"
)
_LENGTHS = re.compile(
    r"(?:[<>\u2264\u2265=]+ ?\d+|\d+ ?(?:-|_|\u2013|to) ?\d+|\d+ ?\+) ?\(?(?:mm|cm|in\w*)?", re.I
)


def unexplained(column: Column, heading: str) -> list[str]:
    """List the scales, percents, rates and units in `heading` that `column`'s role passes over."""
    role = column.role
    text = spelled_out(_LENGTHS.sub(" ", heading))
    patterns = filter(None, (role.names, role.understands, *role.units.values()))
    known = [
        found.span() for pattern in patterns for found in re.finditer(rf"\b(?:{pattern})\b", text)
    ]
    has_unit = role.unit_in(heading) is not None
    return [
        found[0]
        for found in _QUALIFIER.finditer(text)
        if not any(start < found.end() and found.start() < end for start, end in known)
        and not (has_unit and re.fullmatch(rf"{_UNITS}|per (?:s|sec|second)", found[0]))
    ]


def heading_warning(column: Column, heading: str, rows: Sequence[Sequence[str]]) -> Caution | None:
    """Warn if `heading` says more than `column`'s role takes in, or has a unit that `rows` lack."""
    cells = (row[column.index] for row in rows if column.index < len(row))
    if (unit := column.role.unit_in(heading)) and any(cell.endswith("%") for cell in cells):
        return Caution(f"{quoted(column.name)} is headed as in {unit}, but holds percentages.")
    if not (parts := unexplained(column, heading)):
        return None
    return Caution(
        f"{quoted(column.name)} was read as the plain {column.role.label}, with no allowance for "
        f"{join_quoted(parts)}. If that changes its numbers, convert them."
    )
