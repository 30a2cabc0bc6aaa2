"""A catch, from one row for each fish or from lengths with counts."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from statistics import median

from ...engine.errors import InputError, nearest
from ...engine.field.catch import CatchAges, Fish, catch_ages
from ...engine.reading import read_flag, read_number
from ...engine.scenario.scenario import Scenario
from ...engine.text import count, fold, plain, quoted
from ..tables.dates import year_of
from ..tables.reading import NO_VALUE, Dialect, Row, column_named, listing, read_table, words

MM_PER = {"mm": 1.0, "cm": 10.0, "in": 25.4}
GRAMS_PER = {"g": 1.0, "kg": 1000.0, "lb": 453.59237, "oz": 28.349523125}
LONGEST_MM = 1500

_UNIT_WORDS = {
    "inch": "in",
    "inches": "in",
    "millimeters": "mm",
    "millimetres": "mm",
    "centimeters": "cm",
    "centimetres": "cm",
    "grams": "g",
    "lbs": "lb",
    "pounds": "lb",
    "ounces": "oz",
}
_COUNT = re.compile(
    r"(total |fish )?(counts?|freq|frequency|quantity|qty|catch|n)( of)?( n| fish)?"
    r"|(total )?(number|num)|(total )?(number|num|no)( of)?( fish| caught)+"
)
_COUNT_OR_ID = {"fish", "no", "number", "num", "total"}
_HEADINGS: dict[str, Callable[[list[str]], bool]] = {
    "length": lambda heading: any(
        w == "tl" or w.startswith("len") or "length" in w for w in heading
    ),
    "weight": lambda heading: any(w in ("wt", "mass", "wght") or "weight" in w for w in heading),
    "species": lambda heading: bool(
        {"species", "spp", "sp", "taxon", "common"}.intersection(heading)
    ),
    "year": lambda heading: (
        any(w == "yr" or w.startswith("year") for w in heading) and "class" not in heading
    ),
    "date": lambda heading: "date" in heading,
    "removed": lambda heading: bool({"removed", "disposition", "fate"}.intersection(heading)),
    "count": lambda heading: bool(_COUNT.fullmatch(" ".join(heading))),
}
_FATES = {
    **dict.fromkeys(("removed", "killed", "dead", "euthanized", "harvested", "translocated"), True),
    **dict.fromkeys(("released", "returned", "alive"), False),
}


class Unclear(InputError):
    """The file could be read in more than one way. `option` names what would settle it."""

    def __init__(self, question: str, option: str, choices: Sequence[str]) -> None:
        super().__init__(
            f"{question} Choose from {listing(choices)} (--{option.replace('_', '-')})."
        )
        self.question, self.option, self.choices = question, option, choices


@dataclass(frozen=True)
class CatchOptions:
    species: str | None = None
    year: int | None = None
    length_unit: str | None = None
    weight_unit: str | None = None
    length_column: str | None = None
    count_column: str | None = None  # 'none', here and below, ignores a column that looks like one
    weight_column: str | None = None
    removed_column: str | None = None
    species_column: str | None = None
    year_column: str | None = None
    min_length: float = 0  # mm
    dialect: Dialect = field(default_factory=Dialect)


@dataclass
class Catch:
    fish: list[Fish]
    years: list[int]
    left_out: dict[str, int]
    notes: list[str]

    @property
    def year(self) -> int | None:
        return self.years[0] if len(self.years) == 1 else None

    def ages(self, scenario: Scenario, abundance: float | None, removed: str | None) -> CatchAges:
        """`removed` is a number of fish, or 'all' for the whole catch."""
        total = None
        if removed and fold(removed) == "all":
            total = float(sum(fish.number for fish in self.fish))
        elif removed:
            total = read_number(removed, ".")
        found = catch_ages(scenario, self.fish, abundance, total)
        found.notes[:0], found.left_out = self.notes, self.left_out
        return found


def read_catch(path: Path, options: CatchOptions) -> Catch:
    return _CatchReader(path, options).read()


class _CatchReader:
    def __init__(self, path: Path, options: CatchOptions) -> None:
        self.options = options
        named = options.length_column
        wanted = (
            f"a column {quoted(named)}" if named else "a length column. Name it (--length-column)"
        )
        self.sheet = read_table(path, self._is_header, wanted, options.dialect)
        self.left_out: Counter[str] = Counter()
        self.used: set[int | None] = set()

    def _is_header(self, cells: Sequence[str]) -> bool:
        named = words(self.options.length_column or "")
        return any(
            _HEADINGS["length"](words(cell)) or (named and words(cell) == named) for cell in cells
        )

    def read(self) -> Catch:
        sheet = self.sheet
        if not sheet.rows:
            raise InputError(f"{sheet.name} has no rows under its header.")
        for row in sheet.rows:
            sheet.check_width(sheet.header, row)
        rows = self._keep(
            sheet.rows, lambda row: row.cells != sheet.header.cells, "a repeated header"
        )
        rows = self._keep(rows, lambda row: fold(row.cells[0]).rstrip("s:") != "total", "a total")
        rows, years = self._of_year(self._of_species(rows))
        column = self._column("length")
        lengths = self._numbers(rows, column)
        rows = self._keep(rows, lambda row: (lengths[row.line] or 0) > 0, "no length")
        if not rows:
            raise InputError(f"{sheet.name} has no fish with a length.")
        to_mm = self._length_factor(column, [lengths[row.line] or 0 for row in rows])
        mm = {row.line: round((lengths[row.line] or 0) * to_mm, 6) for row in rows}
        rows = self._keep(rows, lambda row: mm[row.line] <= LONGEST_MM, f"over {LONGEST_MM} mm")
        least = self.options.min_length
        rows = self._keep(rows, lambda row: mm[row.line] >= least, f"under {plain(least)} mm")
        numbers = self._counts(rows, mm)
        rows = self._keep(rows, lambda row: row.line in numbers, "no count")
        weights, removed = self._weights(rows, mm), self._column("removed")
        fish = [
            Fish(
                mm[row.line],
                numbers[row.line],
                weights.get(row.line),
                self._removed(row, removed, numbers[row.line]),
            )
            for row in rows
        ]
        if removed is not None and (blank := sum(each.removed is None for each in fish)):
            sheet.notes.append(f"Counted as released, for lack of a fate: {count(blank, 'row')}.")
        if unread := [h for i, h in enumerate(sheet.header.cells) if h and i not in self.used]:
            sheet.notes.append(f"Columns not read: {listing(unread, 8)}.")
        return Catch(fish, years, dict(self.left_out), sheet.notes)

    def _keep(self, rows: list[Row], wanted: Callable[[Row], bool], otherwise: str) -> list[Row]:
        kept = list(filter(wanted, rows))
        self.left_out += Counter({otherwise: len(rows) - len(kept)})
        return kept

    def _column(self, role: str) -> int | None:
        column = self._find_column(role)
        self.used.add(column)
        return column

    def _find_column(self, role: str) -> int | None:
        header = self.sheet.header
        if named := getattr(self.options, f"{role}_column", None):
            unused = fold(named) == "none" and role != "length"
            return None if unused else column_named(self.sheet, header, named)
        found = [i for i, heading in enumerate(header.cells) if _HEADINGS[role](words(heading))]
        if len(found) > 1 and role != "date":
            choices = [header.cells[i] for i in found]
            raise Unclear(
                f"Which column of {self.sheet.name} is the {role}?", f"{role}_column", choices
            )
        return found[0] if found else None

    def _fault(self, row: Row, column: int | None, fault: object) -> InputError:
        return InputError(
            f"{self.sheet.where(row)}, {quoted(self.sheet.header.at(column))}: {fault}"
        )

    def _numbers(self, rows: list[Row], column: int | None) -> dict[int, float | None]:
        read, numbers = self.sheet.number_reader(row.at(column) for row in rows), {}
        for row in rows:
            text = row.at(column)
            try:
                numbers[row.line] = read(text)
                if numbers[row.line] is None and any(map(str.isdigit, text)):
                    raise InputError(f"{quoted(text)} is not a plain number.")
            except InputError as fault:
                raise self._fault(row, column, fault) from None
        return numbers

    def _of_species(self, rows: list[Row]) -> list[Row]:
        column, wanted = self._column("species"), self.options.species
        if column is None:
            if wanted:
                raise InputError(f"{self.sheet.name} has no species column (--species-column).")
            return rows
        names = {fold(name): name for name in dict.fromkeys(row.at(column) for row in rows) if name}
        if wanted is None:
            if len(names) > 1:
                raise Unclear(
                    f"{self.sheet.name} has several species.", "species", sorted(names.values())
                )
            return rows
        if fold(wanted) not in names:
            raise InputError(
                f"{self.sheet.name} has no {quoted(wanted)}.{nearest(wanted, names.values())} "
                f"It has {listing(sorted(names.values()))}."
            )
        return self._keep(rows, lambda row: fold(row.at(column)) == fold(wanted), "another species")

    def _of_year(self, rows: list[Row]) -> tuple[list[Row], list[int]]:
        column, wanted = self._column("year"), self.options.year
        if column is None and self.options.year_column is None:
            column = self._column("date")
        if column is None:
            if wanted:
                self.sheet.notes.append(f"The file has no years, so every row counts as {wanted}.")
            return rows, [wanted] if wanted else []
        years = self._years(rows, column)
        found = sorted(set(years.values()))
        if not wanted:
            if len(found) > 1:
                self.sheet.notes.append(f"The years {found[0]} to {found[-1]} are pooled.")
            return rows, found
        if wanted not in found:
            raise InputError(
                f"{self.sheet.name} has no fish from {wanted}, only {listing(map(str, found))}."
            )
        kept = self._keep(rows, lambda row: years.get(row.at(column)) == wanted, "another year")
        return kept, [wanted]

    def _years(self, rows: list[Row], column: int) -> dict[str, int]:
        """The year that each text in the column stands for."""
        years: dict[str, int] = {}
        for row in rows:
            text = row.at(column)
            try:
                if text not in years and text.casefold() not in NO_VALUE:
                    whole = re.fullmatch(r"([12]),?(\d{3})([.,]0+)?", text, re.ASCII)
                    years[text] = int(whole[1] + whole[2]) if whole else year_of(text)
            except InputError:
                if self.options.year:
                    fault = f"{quoted(text)} is not a year or a date."
                    raise self._fault(row, column, fault) from None
        return years

    def _stated_unit(
        self, column: int | None, given: str | None, units: dict[str, float]
    ) -> str | None:
        heading = self.sheet.header.at(column)
        named = [unit for word in words(heading) if (unit := _UNIT_WORDS.get(word, word)) in units]
        if named and given and given != named[-1]:
            raise InputError(f"The column {quoted(heading)} says {named[-1]}, not {given}.")
        return named[-1] if named else given

    def _length_factor(self, column: int | None, lengths: list[float]) -> float:
        unit = self._stated_unit(column, self.options.length_unit, MM_PER)
        # Only in mm could one fish in ten be this long.
        if not unit and sorted(lengths)[len(lengths) * 9 // 10] > LONGEST_MM / 10:
            self.sheet.notes.append("The lengths name no unit, but can only be mm.")
            unit = "mm"
        if not unit:
            span = f"{plain(min(lengths))} to {plain(max(lengths))}"
            raise Unclear(f"What unit are the lengths ({span}) in?", "length_unit", list(MM_PER))
        return MM_PER[unit]

    def _counts(self, rows: list[Row], mm: dict[int, float]) -> dict[int, int]:
        column = self._column("count")
        if column is None:
            if not self.options.count_column and len({mm[row.line] for row in rows}) == len(rows):
                self._ask_if_counts(rows)
            self.sheet.notes.append("Each row counts as one fish.")
            return {row.line: 1 for row in rows}
        numbers = self._numbers(rows, column)
        for row in rows:
            if (number := numbers[row.line]) and not (0 < number <= 1e9 and number.is_integer()):
                raise self._fault(row, column, f"{plain(number)} is not a count of fish.")
        heading, found = (
            self.sheet.header.at(column),
            [n for n in numbers.values() if n is not None],
        )
        if (
            not self.options.count_column
            and len(found) > 3
            and all(b - a == 1 for a, b in pairwise(found))
        ):
            question = f"{quoted(heading)} runs like a row number. Which column counts fish?"
            raise Unclear(question, "count_column", [heading, "none"])
        self.sheet.notes.append(f"{quoted(heading)} gives the number of fish in each row.")
        return {line: int(number) for line, number in numbers.items() if number is not None}

    def _ask_if_counts(self, rows: list[Row]) -> None:
        """Where no length repeats, a column such as 'Fish' or 'No.' may count fish or name them."""
        for column, heading in enumerate(self.sheet.header.cells):
            named = words(heading) and _COUNT_OR_ID.issuperset(words(heading))
            if named and all(row.at(column).isdigit() for row in rows):
                raise Unclear("Which column counts fish?", "count_column", [heading, "none"])

    def _weights(self, rows: list[Row], mm: dict[int, float]) -> dict[int, float]:
        column = self._column("weight")
        weights = {line: w for line, w in self._numbers(rows, column).items() if w and w > 0}
        if not weights:
            return {}
        unit = self._stated_unit(column, self.options.weight_unit, GRAMS_PER)
        # Fulton's condition factor is near 1 for any fish weighed in grams.
        if (
            not unit
            and 0.4 < median(w * 1e5 / max(mm[line], 1) ** 3 for line, w in weights.items()) < 4
        ):
            self.sheet.notes.append("The weights name no unit, but can only be grams.")
            unit = "g"
        if not unit:
            raise Unclear("What unit are the weights in?", "weight_unit", list(GRAMS_PER))
        if len(weights) < len(rows):
            self.sheet.notes.append(f"Without a weight: {count(len(rows) - len(weights), 'row')}.")
        return {line: weight * GRAMS_PER[unit] for line, weight in weights.items()}

    def _removed(self, row: Row, column: int | None, number: int) -> float | None:
        text = row.at(column).casefold()
        if column is None or text in NO_VALUE:
            return None
        if text.isascii() and text.isdigit() and float(text) <= number:
            return float(text)
        fate = _FATES.get(text, read_flag(text))
        if fate is None:
            allowed = f"yes, no, removed, released or a number up to the row's {number}"
            raise self._fault(row, column, f"{quoted(text)} is not {allowed}.")
        return number * fate
