"""Catch files in the forms that agencies use. The values are invented."""

from pathlib import Path

import pytest
from pytest import approx

from smallmouth import load
from smallmouth.engine.errors import InputError
from smallmouth.engine.field.catch import Fish, catch_ages
from smallmouth.files.columns.findings import Unclear
from smallmouth.files.field.catch import CATCH, CATCH_AS_ESTIMATE

CASES = Path(__file__).parent / "cases"


@pytest.fixture
def read(write):
    def read(source, reader=CATCH, **answers):
        path = (
            Path(write("catch.csv", source)) if "\n" in source else next(CASES.glob(f"{source}_*"))
        )
        return reader.read(path, answers)[0]

    return read


@pytest.fixture
def question(read):
    def question(source, **answers):
        with pytest.raises(Unclear) as asked:
            read(source, **answers)
        assert asked.value.setting.flag in str(asked.value)
        return asked.value

    return question


def by_age(catch, abundance=None):
    return catch_ages(load(), catch.fish, abundance)


def ages(catch):
    return [age for age, number in enumerate(by_age(catch).counts) for _ in range(round(number))]


def test_species_under_an_unusual_heading_are_not_pooled(read, question):
    assert question("c01").choices == ["7", "9"]
    catch = read("c01", species="7")
    assert ages(catch) == [2, 3, 4, 5, 6]
    assert by_age(catch).curve.b == approx(3.0192, abs=5e-5)


def test_a_serial_number_is_no_count(read, question):
    assert question("c02", species="SMB").choices == ["FISH_N", "none"]
    assert ages(read("c02", species="SMB", count_column="none")) == [2, 3, 4, 5]
    assert ages(read("c02c")) == [2, 3]


def test_a_year_class_is_not_the_year_caught(read):
    assert ages(read("c03", year="2021")) == [1, 3, 4]


def test_fate_codes_are_known_or_asked(read, question):
    assert by_age(read("c05"), 10).rate(3) == approx(0.3)
    other = "tl_mm,fate\n200,K\n210,R\n220,K\n"
    assert question(other).codes == ["K", "R"]
    assert question(other, fate_codes="k=removed").codes == ["R"]
    assert [f.removed for f in read(other, fate_codes="k=removed, R=Released").fish] == [1, 0, 1]


def test_fish_counted_but_not_measured_are_kept(read):
    assert by_age(read("c06"), 100).rate(3) == approx(0.5)
    assert read("c06", min_length="215").fish[-1] == Fish(None, 23, None, 23)


def test_columns_of_one_name_can_be_told_apart(read, question):
    assert question("c07").choices == question("c07", length_column="TL_mm").choices
    assert question("c07").choices == ["TL_mm #1", "TL_mm #4"]
    assert len(read("c07", length_column="TL_mm #1", weight_column="2").fish) == 2
    lower = read("c07", length_column="D", weight_column="e").fish
    assert [(fish.length, fish.weight) for fish in lower] == [(200, 107), (250, 209), (300, 362)]


def test_pass_totals_point_to_estimate(question):
    assert "'estimate'" in question("c09").question


def test_weights_at_the_scales_limit_are_not_applied(read):
    found = by_age(read("c10"), 100)
    assert found.curve.b == approx(1.58, abs=0.005)
    assert found.apply()["size.weight_b"] == load()["size.weight_b"]


def test_an_odd_cell_costs_that_cell(read):
    catch = read("c11")
    assert [fish.weight for fish in catch.fish] == [45, None, 235]
    assert "'#DIV/0!' on line 3" in " ".join(catch.notes)


def test_na_is_no_species(read):
    assert ages(read("c12")) == [2, 3, 4]


def test_a_year_that_cannot_be_found_is_an_error_unless_it_labels_an_estimate(read, question):
    assert question("c11", year="2021").option == "year_column"
    assert read("c11", year="2021", year_column="none").year == 2021
    assert read("c11", CATCH_AS_ESTIMATE, year="2021").year == 2021


@pytest.mark.parametrize(
    ("content", "option"),
    [
        ("what,tl_mm\nSMB,200\nNP,500\n", "species_column"),
        ("kind,tl_mm\nRock Bass,200\nWhite Sucker,300\n", "species_column"),
        ("when,tl_mm\n6/1/2020,200\n6/1/2021,300\n", "date_column"),
        ("season,tl_mm\n2020,200\n2021,300\n", "date_column"),
        ("yr_b,date,tl_mm\n2018,6/1/2021,200\n2017,6/1/2021,300\n", "year_column"),
        ("tag date,recap date,tl_mm\n6/1/2020,6/1/2021,200\n", "date_column"),
        ("end,tl_mm\nDE,200\nRA,300\n", "removed_column"),
        ("Released,tl_mm\nY,200\nN,300\n", "removed_column"),
        ("disposition,tl_mm\n1,200\n0,300\n", "fate_codes"),
        ("site,station length,fish\nA,180,12\n", "length_column"),
        ("talla,peso\n200,100\n", "length_column"),
        ("tl_mm,PlusCount\n200,3\n200,1\n", "count_column"),
        ("tl_mm,Fish\n200,1\n200,7\n210,1\n", "count_column"),
        ("tl_mm,n\n200,3\n200,1\n210,4\n205,2\n", "count_column"),
        ("tl_mm,count\n200,\n150,3\n", "blank_count"),
    ],
)
def test_a_column_in_doubt_is_a_question(question, content, option):
    assert question(content).option == option


@pytest.mark.parametrize(
    ("content", "fish"),
    [
        ("n,Length Type,Length,Length Unit\n2,Total,20,cm\n", [Fish(200, 2)]),
        ("Length in mm,Reach length,Lake\n90,500,Bass Lake\n", [Fish(90)]),
        ("set date,lift date,TLmm\n6/1/2021,6/2/2021,90\n", [Fish(90)]),
        ("tl_mm,count\n90,\n90,\n,12\n", [Fish(90), Fish(90), Fish(None, 12)]),
        ("tl_mm,count\n90,2\n100,\n110,3\n,5\n", [Fish(90, 2), Fish(110, 3)]),
        ("species,tl_mm\nSMB,90\nS.M.B.,99\n", [Fish(90), Fish(99)]),
        ("tl_mm\n90 mm\n99mm\n12 cm\n", [Fish(90), Fish(99)]),
        ("site,tl_mm,count\nA,90,2\nA,Sum,2\n", [Fish(90, 2)]),
        ("tl_mm,fate\n90,RA\n-99,DE\n", [Fish(90, 1, None, 0), Fish(None, 1, None, 1)]),
        ("tl_mm,count,removed\n90,5,2\n99,4,0\n", [Fish(90, 5, None, 2), Fish(99, 4, None, 0)]),
    ],
)
def test_what_the_values_settle_is_not_asked(read, content, fish):
    assert read(content).fish == fish


def test_a_code_and_a_name_for_the_species_need_no_question(read):
    content = (
        "passStartTime,passNumber,specimenNumber,taxonID,scientificName,fishTotalLength,fishWeight\n"
        "2021-06-01T14:00Z,1,1,MICDOL,Micropterus dolomieu,200,107\n"
        "2021-06-01T14:00Z,1,2,SEMATR,Semotilus atromaculatus,90,8\n"
    )
    catch = read(content, species="micdol", date_column="passStartTime")
    assert (catch.fish, catch.year) == ([Fish(200, 1, 107)], 2021)


def test_wisconsins_export_with_length_bounds_and_batches(read, question):
    content = (
        "County,Survey.Year,Species,Number.of.Fish,Length.or.Lower.Length.IN,Length.Upper.IN\n"
        "Sawyer,2013,SMALLMOUTH BASS,3,10.0,10.4\nSawyer,2013,SMALLMOUTH BASS,8,-,-\n"
        "Sawyer,2013,WALLEYE,1,15.2,-\nSawyer,2013,SMALLMOUTH BASS,0,-,-\n"
    )
    assert question(content).option == "length_column"
    catch = read(content, length_column="E", species="smallmouth bass")
    assert catch.fish == [Fish(254, 3), Fish(None, 8)]


def test_a_named_fate_column_may_hold_the_numbers_removed(read):
    assert read("tl_mm,n,fate\n90,5,2\n", removed_column="fate").fish == [Fish(90, 5, None, 2)]


def test_yes_under_released_is_not_taken_for_removed(question):
    assert question("Released,tl_mm\nY,200\nN,300\n", removed_column="A").codes == ["Y", "N"]


def test_mixed_units_are_refused(read):
    with pytest.raises(InputError, match="mixes 'cm' and 'mm'"):
        read("length,unit\n200,mm\n20,cm\n")
