"""Dates and workbook cells mean what they show."""

import zipfile
from datetime import date, timedelta
from pathlib import Path

import pytest
from openpyxl import Workbook

import smallmouth
from smallmouth import InputError
from smallmouth.engine.text import Caution
from smallmouth.files.scenarios.formats import read_file
from smallmouth.files.tables.dates import read_column, read_month_days
from smallmouth.files.tables.parser import Dialect, SeveralSheetsError, is_all_words, read_table

CASES = Path(__file__).parent / "field" / "cases"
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


def table(path, heading=None, sheet=None):
    is_header = (lambda cells: heading in cells) if heading else is_all_words
    return read_table(Path(path), is_header, "headings", Dialect(sheet=sheet))


def column(sheet, index):
    return [row.at(index) for row in sheet.rows]


def workbook(*rows, formats=(), merged=()):
    book = Workbook()
    for row in rows:
        book.active.append(row)
    for cell, code in formats:
        book.active[cell].number_format = code
    for area in merged:
        book.active.merge_cells(area)
    book.save("book.xlsx")
    return book


def rewrite(old, new):
    with zipfile.ZipFile("book.xlsx") as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts = {name: part.replace(b"<v />", b"<v></v>") for name, part in parts.items()}
    parts = {name: part.replace(b"<v/>", b"<v></v>") for name, part in parts.items()}
    assert any(old in part for part in parts.values())
    with zipfile.ZipFile("book.xlsx", "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part.replace(old, new))


@pytest.mark.parametrize(
    ("name", "index", "cells", "warning"),
    [
        ("k3a_percent_cv", 2, ["20%"] * 5, ""),
        ("k3c_formula_removed", 5, ["formula with no saved value"] * 5, "from cell F2"),
        ("k3e_merged_species", 0, ["SMB"] * 10, ""),
        ("k3g_filtered_rows", 0, ["North"] * 10 + ["South"] * 6, "6 hidden rows"),
    ],
)
def test_a_cell_means_what_it_shows(name, index, cells, warning):
    sheet = table(CASES / f"{name}.xlsx")
    assert column(sheet, index)[: len(cells)] == cells
    assert warning in cautions(sheet.notes) if warning else not sheet.notes


@pytest.mark.parametrize(
    ("name", "first"),
    [("k3f_1904_serials", "2021-05-29"), ("k6a_half_swapped_dates", "2021-01-01")],
)
def test_a_workbooks_dates_run_day_by_day(name, first):
    stamps = read_column(column(table(CASES / f"{name}.xlsx"), 0), None, []).stamps
    start = date.fromisoformat(first).toordinal()
    assert [day for day, _ in stamps] == list(range(start, start + len(stamps)))


@pytest.mark.parametrize(
    ("value", "code", "text"),
    [(0.07, "0%", "7%"), (1, "0.0%", "100%"), (20, '0"%"', "20"), (20, "0\\%", "20")],
)
def test_only_a_true_percent_format_scales(value, code, text):
    workbook(["cv"], [value], formats=[("A2", code)])
    assert column(table("book.xlsx"), 0) == [text]


@pytest.mark.parametrize(("saved", "warns"), [(b"", True), (b"0", True), (b"4", False)])
def test_a_formula_needs_a_value_that_was_calculated(saved, warns):
    workbook(["a", "b"], [1, 2], [1, 3], [2, "=A4*2"])
    rewrite(b"<v></v>", b"<v>%s</v>" % saved)
    sheet = table("book.xlsx")
    assert column(sheet, 1) == ["2", "3", "" if warns else "4"]
    assert ("cell B4" in cautions(sheet.notes)) == warns


def test_a_formula_may_give_empty_text():
    workbook(["a", "b"], [1, '=""'])
    rewrite(b'r="B2"', b'r="B2" t="str"')
    assert table("book.xlsx").notes == []


def test_a_merged_amount_is_a_warning_and_a_merged_heading_stays_one():
    rows = ["year", "removed", "size"], [None, None, "mm"], [2020, 50, 1], [None, None, 2]
    workbook(*rows, merged=["A1:A2", "A3:A4", "B3:B4"])
    sheet = table("book.xlsx", "year")
    assert sheet.header.line == 1
    assert sheet.rows[-1].cells == ["2020", "50", "2"]
    assert "number in 'removed' was" in cautions(sheet.notes)


def test_a_hidden_column_is_named():
    book = workbook(["a", "b"], [1, 2])
    book.active.column_dimensions["B"].hidden = True
    book.save("book.xlsx")
    assert table("book.xlsx").notes == ["Hidden columns count like any other: 'b'."]


def test_a_second_sheet_with_other_headings_is_offered_and_read():
    path = CASES / "k3h_second_sheet.xlsx"
    with pytest.raises(SeveralSheetsError, match="'2023' and '2024'"):
        table(path, "length (mm)")
    assert len(table(path, sheet="2024").rows) == 8


def test_a_sheet_of_sites_is_a_warning_and_no_question():
    book = workbook(["site", "length"], ["A", 200])
    sites = book.create_sheet("Sites")
    sites.append(["site", "latitude"])
    sites.append(["A", 40.5])
    book.save("book.xlsx")
    assert "not 'Sites'" in cautions(table("book.xlsx", "length").notes)


def test_a_scenario_takes_a_percentage_once():
    assert smallmouth.load(CASES / "k3b_percent_import.xlsx").values["disturbance.cohort1"] == 0.2


def test_a_scenario_refuses_a_formula_with_no_value():
    with pytest.raises(InputError, match="no saved value, from cell C3"):
        smallmouth.load(CASES / "k3d_formula_import.xlsx")


def test_scenarios_share_a_merged_value_and_any_number_may_show_as_a_percentage():
    rows = (
        ["key", "Low", "High"],
        ["base", "LYC_2010_Baseline"],
        ["disturbance.cohort1", 0.3],
        ["simulation.years", 20, 30],
    )
    workbook(*rows, merged=["B2:C2", "B3:C3"], formats=[("C4", "0%")])
    high = read_file(Path("book.xlsx"), find=smallmouth.load).scenarios[1].values
    assert (high["disturbance.cohort1"], high["simulation.years"]) == (0.3, 30)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("d7_access.accdb", "Access database. Export"),
        ("d7_access_old.mdb", "Access database. Export"),
        ("d7_dbase.dbf", "dBase table.*CSV"),
        ("d7_opendocument.ods", "OpenDocument file. Save it as .xlsx"),
    ],
)
def test_another_format_is_named_with_the_way_out(name, message):
    with pytest.raises(InputError, match=message):
        table(CASES / name)
