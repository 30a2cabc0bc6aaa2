"""Dates and workbook cells mean what they show."""

from datetime import date, timedelta

import pytest

from smallmouth.engine.text import Caution
from smallmouth.files.tables.dates import read_column, read_month_days

JUNE_13 = date(2021, 6, 13).toordinal()
SUMMER = [date(2021, 5, 1) + timedelta(days) for days in range(90)]


def cautions(notes):
    return " ".join(note for note in notes if isinstance(note, Caution))


@pytest.mark.parametrize(
    ("text", "time"),
    [
        ("06/13/2021 06:00:00  PM", "06:00:00 PM"),
        ("06/13/2021\u00a06:00\u202fPM", "06:00 PM"),
        ("13\u00a0Jun\u20092021", ""),
        ("20210613 0000", "00:00"),
        ("20210613T063015Z", "06:30:15Z"),
        ("202106131800", "18:00"),
        ("2021-06-13 1800 MDT", "18:00 MDT"),
        ("6/13/2021 1800", "18:00"),
    ],
)
def test_a_date_may_have_any_space_and_a_time_without_colons(text, time):
    assert read_column([text], None, []).stamps == [(JUNE_13, time)]


@pytest.mark.parametrize(
    "labels",
    [["Jun24", "Jun 30", "Jul1", "2nd July", "10-Jul", "Sept. 3"], ["Dec30", "Jan2", "Feb29"]],
)
def test_days_with_no_year_sort_as_dates(labels):
    days = read_month_days(sorted(labels))
    assert sorted(days, key=days.get) == labels


def test_other_labels_are_not_days():
    assert set(read_month_days(["Mark1", "Jun31", "3", "Marsh 2"]).values()) == {None}


def half_swapped(days, later):
    return [format(day, "%Y-%d-%m" if day.day <= 12 else later) for day in days]


@pytest.mark.parametrize("days", [SUMMER, SUMMER[::-1], SUMMER * 2, SUMMER[::7]], ids=range(4))
@pytest.mark.parametrize("later", ["%d/%m/%Y", "%m/%d/%Y"])
def test_dates_that_excel_half_swapped_are_swapped_back(days, later):
    notes = []
    stamps = read_column(half_swapped(days, later), None, notes).stamps
    assert [day for day, _ in stamps] == [day.toordinal() for day in days]
    assert "swapped back" in cautions(notes)


@pytest.mark.parametrize(
    "texts",
    [half_swapped(SUMMER, "%Y-%m-%d"), sorted(half_swapped(SUMMER, "%d/%m/%Y"))],
    ids=[0, 1],
)
def test_a_swap_that_cannot_be_proved_is_a_warning(texts):
    notes = []
    read_column(texts, None, notes)
    assert "may have swapped" in cautions(notes)


def test_monthly_dates_at_two_sites_are_not_taken_for_swapped():
    notes = []
    read_column(["2021-01-15", *(f"2021-{month:02}-01" for month in range(2, 13))] * 2, None, notes)
    assert notes == []
