import random

import pytest
from rich.cells import cell_len

from smallmouth.engine.results import Table
from smallmouth.views.text.layout import folded_lines, table_lines, tell_apart


@pytest.mark.parametrize(
    ("names", "width", "expected"),
    [
        (["Baseline", "Surge"], 8, ["Baseline", "Surge"]),
        (
            ["Echo Park with 3 passes every spring", "Echo Park with 12 passes every spring"],
            11,
            ["…3 passes…", "…12 passes…"],
        ),
        (
            ["Yampa River surge 2", "Yampa River surge 3", "Green River surge 2"],
            13,
            ["Yampa…surge 2", "Yampa…surge 3", "Green River…"],
        ),
        (["LYC_Program_Goal", "LYC_Program_Surge"], 8, ["…Goal", "…Surge"]),
    ],
)
def test_names_keep_the_words_that_differ(names, width, expected):
    assert tell_apart(names, width) == expected


def test_a_table_that_is_too_wide_cuts_its_names_and_not_its_numbers():
    rows = [(f"Little Yampa Canyon, {n} passes a year", 1000.0 * n) for n in (3, 6)]
    lines = table_lines(Table(("plan", "fish"), rows), width=24)
    assert lines[1:] == ["…3 passes a year  3,000", "…6 passes a year  6,000"]


def test_different_names_fit_and_stay_different():
    rng = random.Random(1)
    words = ["Yampa", "surge", "2", "20", "río", "河川", "a_b", "x" * 30, ""]
    for _ in range(500):
        names = [" ".join(rng.choices(words, k=rng.randint(1, 6))) for _ in range(5)]
        width = rng.randint(4, 30)
        cut = tell_apart(names, width)
        assert max(map(cell_len, cut)) <= width
        assert len(set(cut)) == len(set(names))


def test_a_wide_table_is_folded_with_its_names_beside_every_block():
    table = Table(("plan", "density", "removed", "extinct"), [("now", 1, 2, 3)])
    assert folded_lines(table, 80) == table_lines(table)
    assert [line.split() for line in folded_lines(table, 24)] == [
        ["plan", "density", "removed"],
        ["now", "1", "2"],
        [],
        ["plan", "extinct"],
        ["now", "3"],
    ]
