import zipfile
from pathlib import Path

import pytest
from openpyxl import Workbook

from smallmouth import InputError, load
from smallmouth.files import disk, limits
from smallmouth.files.scenarios import as_table, as_toml
from smallmouth.files.tables import workbooks

TOO_LARGE = {
    "parts.toml": (lambda: "a." * 1500 + "a = 1", "20 dotted parts"),
    "quoted.toml": (lambda: "[" + "\"a\" . 'b' ." * 8000 + "a]", "20 dotted parts"),
    "nested.toml": (lambda: "a = " + "[" * 21 + "]" * 21, "20 levels"),
    "long.toml": (lambda: "a" * 80_000 + " = 1", "200 characters"),
    "values.toml": (lambda: "a = [" + "1," * 2_000_001 + "]", "2,000,000 values"),
    "tables.toml": (lambda: "a.1.1.1.1.1.1 = 1\n" * 90_000, "500,000 tables"),
    "many.toml": (lambda: "[[scenario]]\n" * 1001, "1,000 scenarios"),
    "nested.json": (lambda: "[" * 100_000, "20 levels"),
    "lists.json": (lambda: "[" + "[]," * 500_001, "500,000 tables"),
    "keys.json": (lambda: str({f"{n}": 1 for n in range(20_001)}).replace("'", '"'), "20,000 keys"),
    "rows.csv": (lambda: "key,value\n" + "a\r" * 2_000_000, "2,000,000 rows"),
    "cells.csv": (lambda: "key,value\na" + "," * 10_000_000, "10,000,000 cells"),
    "wide.csv": (lambda: "key,value\na" + "," * 16_384, "16,384 columns"),
    "wide_header.csv": (lambda: "key,value" + "," * 16_384, "16,384 columns"),
    "keys.csv": (lambda: "key,value\n" + "a,1\n" * 20_001, "20,000 keys"),
    "long.csv": (lambda: "key,value\n" + "a" * 201 + ",1", "200 characters"),
    "many.csv": (lambda: "key" + ",a" * 1001, "1,000 scenarios"),
}


@pytest.mark.parametrize("name", TOO_LARGE)
def test_a_file_past_a_limit_is_refused(write, name):
    content, limit = TOO_LARGE[name]
    with pytest.raises(InputError, match=f"{name}.* over the limit of {limit}"):
        load(write(name, content()))


@pytest.mark.parametrize("quote", ['"', "'", '"""', "'''"])
def test_text_and_comments_do_not_count_as_structure(write, quote):
    notes = "a.[{" * 30 + "b." * 30
    assert load(write("plan.toml", f"# it's {notes}\nnotes = {quote}{notes}{quote}")).notes == notes


@pytest.mark.parametrize(
    ("row", "rows"), [("1," * 29 + "1\r\n", 300_000), ("1,2\r\r\n", 57 * 365 * 96)], ids=range(2)
)
def test_large_field_files_are_within_the_limits(row, rows):
    limits.check_table(row * rows, "field.csv", ",")
    with pytest.raises(InputError, match="over the limit"):
        limits.check_table(row * (rows + 40_000), "field.csv", ",")


@pytest.mark.parametrize(
    ("rows", "limit"),
    [
        ("<row>" + "<c/>" * 16_385 + "</row>", "16,384 columns"),
        ('<row><c r="XFD1"/></row>' * 7, "100,000 cells"),
        ('<row r="2000000000"><c/></row>', "1,000 rows"),
        ("<row/>" * 20_000, "20,000 XML elements"),
    ],
    ids=range(4),
)
def test_a_small_workbook_cannot_stand_for_a_huge_one(monkeypatch, rows, limit):
    monkeypatch.setattr(workbooks, "MAX_CELLS", 100_000)
    monkeypatch.setattr(workbooks, "MAX_ROWS", 1000)
    monkeypatch.setattr(workbooks, "MAX_WORKBOOK_ELEMENTS", 20_000)
    Workbook().save("empty.xlsx")
    namespace = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    sheet = f'<worksheet xmlns="{namespace}"><sheetData>{rows}</sheetData></worksheet>'
    with zipfile.ZipFile("empty.xlsx") as empty, zipfile.ZipFile("huge.xlsx", "w") as huge:
        for part in empty.namelist():
            huge.writestr(part, sheet if part.endswith("sheet1.xml") else empty.read(part))
    with pytest.raises(InputError, match=limit):
        load("huge.xlsx")


@pytest.mark.parametrize("name", ["out.toml", "out.csv", "out.xlsx"])
@pytest.mark.parametrize("limit", ["MAX_SCENARIOS", "MAX_BYTES"])
def test_export_writes_nothing_that_import_would_refuse(cli, write, monkeypatch, name, limit):
    for module in [disk] if limit == "MAX_BYTES" else [as_table, as_toml]:
        monkeypatch.setattr(module, limit, 1)
    old = write(name, "old")
    error = cli.error("export", "LYC_Surges", "--output", name)
    assert "Nothing was written" in error and "over the limit" in error
    assert old.read_text() == "old"


@pytest.mark.parametrize("huge", ["1e308", "9" * 90])
@pytest.mark.parametrize(
    ("command", "table"),
    [
        ("estimate", "pass,catch\n1,{}\n2,50\n3,20\n"),
        ("catch", "length_mm,count\n200,{}\n250,4\n300,3\n"),
        ("nets --mesh-measure stretch", "length_mm,38 mm,51 mm\n200,{},3\n250,12,15\n300,3,22\n"),
        ("nets --catchability 1", "net,catch\n1,{}\n2,5\n3,0\n"),
        ("fit --model logistic --history", "year,estimate,removed\n2005,300,{}\n2006,280,60\n"),
        ("status --baseline 2005", "year,estimate,ci\n2005,{},30\n2006,280,60\n"),
    ],
)
def test_every_reader_refuses_a_count_too_large_to_compute_with(cli, command, table, huge):
    Path("field.csv").write_text(table.format(huge))
    assert "in field.csv is too large" in cli.error(*command.split(), "field.csv")


def test_a_typed_number_too_large_to_compute_with_is_refused(cli):
    assert "'1e308' is too large" in cli.error("triploids", "--fingerlings", "1e308")
    assert "too large" in cli.error("kept", "--drop", "9" * 30)
