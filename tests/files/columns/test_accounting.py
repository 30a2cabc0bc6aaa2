"""A change to a clean file of any reader gives the right answer, or a warning that names it."""

import csv
import random
from collections.abc import Callable
from typing import Any, NamedTuple

import openpyxl
import pytest

from smallmouth.engine.errors import InputError
from smallmouth.engine.text import Caution
from smallmouth.files.columns.reader import Reader
from smallmouth.files.columns.roles import says
from smallmouth.files.field import catch, gauge, history, nets, status, survey

SEEDS = range(6)


class Clean(NamedTuple):
    reader: Reader[Any]
    header: str
    rows: Callable[[random.Random], list[list[object]]]
    measure: int  # the column that the answer rests on
    numbers: Callable[[Any], object] = lambda found: found
    answers: dict[str, str] = {}  # noqa: RUF012


def years(draw):
    return [[2010 + n, draw.randrange(900, 1700), draw.choice([0.2, 0.25]), 300] for n in range(8)]


def fish(draw):
    passes = [1] * 24 + [2] * 12 + [3] * 6
    return [[number, draw.randrange(120, 400)] for number in passes]


CLEAN = {
    "history": Clean(history.READER, "year,estimate,cv,removed", years, 1),
    "status": Clean(status.READER, "year,estimate,yoy_cpe,ci", years, 1),
    "survey": Clean(survey.SURVEY, "pass,length_mm", fish, 1),
    "catch": Clean(
        catch.CATCH,
        "species,length_mm",
        lambda draw: [["SMB", length] for _, length in fish(draw)],
        1,
        lambda found: found.fish,
    ),
    "gauge": Clean(
        gauge.GAUGE,
        "date,flow_cfs",
        lambda draw: [[f"2021-06-{day:02}", draw.randrange(300, 900)] for day in range(1, 31)],
        1,
        lambda found: found.daily,
    ),
    "nets": Clean(
        nets.READER,
        "stratum,area_ha,catch",
        lambda draw: [[*each, draw.randrange(1, 30)] for each in [("a", 120), ("b", 310)] * 6],
        2,
        answers={"catchability": "fwin"},
    ),
}


class Outcome(NamedTuple):
    numbers: object  # None if the file was refused
    warned: str


@pytest.fixture(params=CLEAN)
def clean(request):
    return CLEAN[request.param]


@pytest.fixture
def read(clean, tmp_path):
    def read(header, rows, as_percent=None):
        if as_percent is None:
            with (path := tmp_path / "field.csv").open("w", newline="") as file:
                csv.writer(file).writerows([header, *rows])
        else:
            book = openpyxl.Workbook()
            for row in [header, *rows]:
                book.active.append(row)
            for row in book.active.iter_rows(min_row=2):
                row[as_percent].number_format = "0%"
            book.save(path := tmp_path / "field.xlsx")
        try:
            found, reading = clean.reader.read(path, clean.answers)
        except InputError as fault:
            return Outcome(None, str(fault))
        warnings = [note for note in reading.notes if isinstance(note, Caution)]
        return Outcome(clean.numbers(found), " ".join(warnings))

    return read


def tables(clean):
    for seed in SEEDS:
        draw = random.Random(seed)
        yield draw, clean.header.split(","), clean.rows(draw)


def test_a_clean_file_has_no_warning(clean, read):
    for _, header, rows in tables(clean):
        outcome = read(header, rows)
        assert outcome.numbers
        assert not outcome.warned


def test_a_grouping_column_is_used_or_named(clean, read):
    for draw, header, rows in tables(clean):
        heading = draw.choice(["waterbody", "visit", "lugar", "batch", "Gew\u00e4sser", "x7"])
        labels = draw.choice([("Mill", "Pine"), ("A", "B"), ("north", "south")])
        groups = (labels[place // 2 % 2] for place in range(len(rows)))
        outcome = read([*header, heading], [[*r, g] for r, g in zip(rows, groups, strict=True)])
        is_used = outcome.numbers not in (None, read(header, rows).numbers)
        is_meant_to_pool = says(clean.reader.harmless, heading)  # as a catch is, over its visits
        assert is_used or is_meant_to_pool or heading in outcome.warned


def test_a_unit_word_is_used_or_named(clean, read):
    for draw, header, rows in tables(clean):
        plain = read(header, rows).numbers
        words = draw.choice(["x1000", "thousands", "per acre", "/km", "%", "log10"])
        header[clean.measure] += f" ({words})"
        outcome = read(header, rows)
        is_used = outcome.numbers not in (None, plain)
        assert is_used or header[clean.measure] in outcome.warned


def test_a_percent_format_is_read_or_named(clean, read):
    _, header, rows = next(tables(clean))
    for column in range(1, len(header)):
        outcome = read(header, rows, as_percent=column)
        shown = f"{rows[0][column] * 100:.0f}%"
        is_named = header[column] in outcome.warned or shown in outcome.warned
        if header[column] == "ci":  # a margin may well be a percentage
            assert outcome.numbers[0].ci == pytest.approx(rows[0][1] * rows[0][column])
            assert is_named
        else:
            assert outcome.numbers == read(header, rows).numbers or is_named


def test_a_total_row_is_left_out_or_named(clean, read):
    for draw, header, rows in tables(clean):
        label = draw.choice(["Total", "TOTALS", "Sum", "Grand total"])
        total = [label, *[""] * (len(header) - 1)]
        total[clean.measure] = sum(row[clean.measure] for row in rows)
        outcome = read(header, [*rows, total])
        assert outcome.numbers == read(header, rows).numbers or label in outcome.warned
