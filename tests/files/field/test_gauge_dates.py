"""The order of a date's parts, as the cells and the order of the rows show it."""

from datetime import date, timedelta

import pytest

from smallmouth.files.tables.dates import UnclearOrder, read_column

TODAY = date(2026, 12, 20)
PATTERNS = {"mdy": "%m/%d/%y", "dmy": "%d/%m/%y", "ymd": "%y/%m/%d"}


@pytest.mark.parametrize("order", PATTERNS)
def test_a_record_is_read_right_or_asked_about_and_a_month_of_it_is_enough(order):
    for first in (date(2009, 6, 1), date(2012, 12, 10), date(2021, 6, 1), date(2024, 2, 20)):
        for length, step in ((1, 1), (5, 1), (30, 1), (30, -1), (400, 1), (20, 7)):
            days = [first + timedelta(n * step) for n in range(length)]
            texts = [day.strftime(PATTERNS[order]) for day in days]
            try:
                stamps = read_column(texts, None, [], TODAY).stamps
            except UnclearOrder as doubt:
                assert length <= 5 and order in doubt.orders
                stamps = read_column(texts, order, [], TODAY).stamps
            assert [date.fromordinal(day) for day, _ in stamps] == days


def test_an_odd_cell_does_not_turn_the_order():
    texts = ["31/06/2021", "13/06/2021", "soon", "06/14/2021", "06/15/2021", "06/16/2021"]
    stamps, order = read_column(texts, None, [], TODAY)
    assert order == "mdy"
    assert [bool(stamp) for stamp in stamps] == [False] * 3 + [True] * 3


def test_a_serial_number_keeps_its_time():
    stamps = read_column(["44348.75"], None, []).stamps
    assert stamps == [(date(2021, 6, 1).toordinal(), "18:00")]
