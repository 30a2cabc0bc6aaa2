"""Declared analyses that read a field file, and the answers that commands remember."""

import html
import re
import shlex

import openpyxl
import pytest
from toy_survey import declare, of_both, of_file, of_nothing

from smallmouth import InputError, load

FISH = "Size,Fate,Species,Year\n20,K,SMB,2024\n30,R,SMB,2024\n70,K,NOP,2024\n25,K,SMB,2025\n"
FORM = ("--length-column", "Size", "--length-unit", "cm", "--fate-codes", "K=removed,R=released")
ANSWERS = (*FORM, "--species", "SMB", "--year", 2024)


@pytest.fixture
def fish(write, monkeypatch):
    declare(monkeypatch, of_file)
    return write("fish.csv", FISH)


@pytest.fixture
def memory(library_path):
    return library_path.with_name(f"{library_path.name}.columns.json")


def test_a_result_from_a_file_names_the_file_and_no_scenario(cli, fish):
    data = cli.json("of_file", fish, *ANSWERS)
    assert (data["lengths"], data["file"], data["columns"]["length"]) == ([200], "fish.csv", "Size")
    assert not {"scenario", "seed", "unit"} & set(data)
    printed = " ".join(cli("of_file", fish, *ANSWERS, "--details").split())
    for words in ("length 'Size' in cm", "removed 'K'", "Species: SMB.", "1 row (another year)"):
        assert words in printed
    rows = cli("of_file", fish, *ANSWERS, "--format", "csv")
    assert rows.startswith("removed,file,version,columns") and "length=Size" in rows
    assert "--set" not in cli("of_file", "--help")
    assert "replace the input" in cli.error("of_file", fish, "--output", fish)


def test_its_workbook_and_report_need_no_scenario(cli, fish, tmp_path, monkeypatch, memory):
    cli("of_file", fish, *ANSWERS, "--output", tmp_path / "out.xlsx")
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    assert "scenario" not in book.sheetnames and "'Size' in cm" in book["file"]["A2"].value
    assert "fish/ha" not in str(list(book["summary"].values))
    cli("of_file", fish, "--year", 2025, "--output", tmp_path / "out.html")
    page = html.unescape((tmp_path / "out.html").read_text("utf-8"))
    assert "Toy: fish.csv" in page and "'Size' in cm" in page and "replicate" not in page
    memory.unlink()
    monkeypatch.chdir(tmp_path)
    _, *again = shlex.split(re.search('"command">(.*)</pre>', page)[1])
    assert cli.json(*again)["lengths"] == [250]


def test_its_answer_goes_into_a_scenario(cli, fish):
    assert "--into" in cli.error("of_file", fish, *ANSWERS, "--save", "Mine")
    assert "What would change" in cli("of_file", fish, *ANSWERS, "--into", "HM07_BH75")
    both = ("--fate-codes", "R=removed", "--year", 2024)
    cli("of_file", fish, *both, "--into", "HM07_BH75", "--save", "Mine")
    assert load("Mine")["adjust.start"] == 2


def test_an_analysis_may_take_nothing(cli, monkeypatch):
    declare(monkeypatch, of_nothing)
    assert cli.json("of_nothing", "--most", 4)["lengths"] == [4]


def test_the_scenario_and_the_file_may_each_be_left_out(cli, write, monkeypatch):
    declare(monkeypatch, of_both)
    sample = ("--sample", write("fish.csv", "TL\n200\n"))
    assert {"scenario", "file"} <= set(cli.json("of_both", "HM07_BH75", *sample))
    assert "scenario" not in cli.json("of_both", *sample)
    assert "file" not in cli.json("of_both", "HM07_BH75")
    assert "--set changes a scenario" in cli.error("of_both", "--set", "adjust.start=2")
    assert "give --sample" in cli.error("of_both", "--length-unit", "cm")
    assert "--save needs a scenario" in cli.error("of_both", "--save", "Mine")


def test_the_form_of_a_file_is_remembered_and_named_but_not_the_year(cli, fish, write):
    cli("of_file", fish, *ANSWERS)
    later = write("later.csv", FISH.replace("25,", "26,"))
    refusal = cli.error("of_file", later)
    assert "--year" in refusal and "length unit 'cm'" in refusal and "species 'SMB'" in refusal
    assert cli.json("of_file", later, "--year", 2025)["lengths"] == [260]
    assert cli.json("of_file", later, "--species", "NOP")["lengths"] == [700]
    assert "--fate-codes" in cli.error("of_file", write("other.csv", "X," + FISH))
    assert "--fate-codes" in cli.error("of_file", later, "--forget")
    assert "--fate-codes" in cli.error("of_file", later)


def test_nothing_is_called_remembered_when_the_flags_say_it_all(cli, fish):
    cli("of_file", fish, *ANSWERS)
    assert "Remembered" not in cli.error("of_file", fish, *FORM, "--species", "SMB")


def test_answers_that_fail_are_not_remembered(cli, fish, memory):
    cli.error("of_file", fish, *FORM, "--species", "Carp")
    assert not memory.exists()


def test_a_unit_is_not_carried_over_to_another_column(cli, fish, write):
    two = write("two.csv", "A,B\n20,200\n")
    cli("of_file", two, "--length-column", "A", "--length-unit", "cm")
    assert cli.json("of_file", two, "--length-column", "B")["lengths"] == [200]


def test_a_new_code_is_asked_about_and_a_stale_answer_is_dropped(cli, fish, write):
    cli("of_file", fish, *ANSWERS)
    later = write("later.csv", "Size,Fate,Species,Year\n20,K,Bass,2026\n30,E,Bass,2026\n")
    refusal = cli.error("of_file", later)
    assert "1 unknown code: 'E'" in refusal and "the remembered species 'SMB'" in refusal
    assert cli.json("of_file", later, "--fate-codes", "E=removed")["lengths"] == [200, 300]


@pytest.mark.parametrize(
    "damage",
    ['"length_unit": "furlong"', '"encoding": "nonsense"', '"fate_codes": "K"', '"x": 1', "{{"],
)
def test_a_damaged_memory_stops_no_read(cli, fish, write, memory, damage):
    plain = write("plain.csv", "TL,Remarque é\n200,x\n".encode("cp1252"))
    cli("of_file", plain, "--length-unit", "mm")
    memory.write_text(memory.read_text().replace('"length_unit": "mm"', damage))
    assert cli.json("of_file", plain)["lengths"] == [200]


def test_a_memory_that_cannot_be_written_stops_no_read(cli, fish, memory):
    memory.mkdir(parents=True)
    assert cli.json("of_file", fish, *ANSWERS)["lengths"] == [200]


def test_python_uses_no_memory_and_refuses_an_unknown_keyword(cli, fish):
    cli("of_file", fish, *ANSWERS)
    with pytest.raises(InputError, match=r"(?s)2 questions.*Which species.*unknown codes"):
        of_file(fish, year=2024)
    with pytest.raises(InputError, match="no option 'speces'"):
        of_file(fish, speces="SMB")
    codes = {"K": "removed"}
    assert of_file(fish, length_column="Size", species="NOP", fate_codes=codes).lengths == [70]
