"""Forms that published tables and loggers take, with invented values."""

import pytest

import smallmouth
from smallmouth.catalogue.analyses.gauge import read_gauge
from smallmouth.engine.errors import InputError
from smallmouth.files.columns.findings import Unclear
from smallmouth.files.field.catch import CATCH
from smallmouth.files.field.nets import READER as NETS
from smallmouth.files.field.survey import SURVEY


@pytest.fixture
def read(write):
    return lambda reader, text, **answers: reader.read(write("table.txt", text), answers)[0]


def lengths(catch):
    return [(fish.length, fish.number) for fish in catch.fish]


def test_spaces_may_part_the_columns(read):
    spaced = "# Two meshes, one night\nlength  M25 M38\n 110 5   1 \n130 0 6\n"
    assert repr(read(NETS, spaced)) == repr(read(NETS, "length,25,38\n110,5,1\n130,0,6\n"))


def test_spaces_within_a_lone_column_do_not(read):
    assert lengths(read(CATCH, "length mm\n150 mm\n210 mm\n")) == [(150, 1), (210, 1)]


def test_length_classes_are_read_at_their_middles(read):
    text = "length_mm,count\n100-149,10\n150-199,5\n"
    assert lengths(read(CATCH, text)) == [(124.5, 10), (174.5, 5)]
    with pytest.raises(InputError, match=r"'200\+' .* too wide"):
        read(CATCH, text + "200+,3\n")


@pytest.mark.parametrize("heading", ["code", "fishcode", "F_CD"])
def test_repeated_codes_may_be_species(read, heading):
    text = f"{heading},length_mm\n7,200\n7,210\n12,90\n12,95\n"
    with pytest.raises(Unclear, match="--species-column"):
        read(CATCH, text)
    assert lengths(read(CATCH, text, species_column=heading, species="12")) == [(90, 1), (95, 1)]
    assert len(read(CATCH, text, species_column="none").fish) == 4
    assert len(read(CATCH, text.replace(heading, "gear_code")).fish) == 4


def test_an_unfamiliar_header_is_refused_with_the_way_past(read):
    text = "talla,25,38\n110,5,1\n130,0,6\n"
    with pytest.raises(InputError, match="--length-column"):
        read(NETS, text)
    assert list(read(NETS, text, length_column="talla").lengths) == [110, 130]


def test_a_month_with_its_year_gives_the_year_but_one_with_a_day_does_not(read):
    assert read(CATCH, "date,length_mm\nJul-98,200\nAugust 2004,210\n").years == [1998, 2004]
    with pytest.raises(Unclear, match="--date-column"):
        read(CATCH, "date,length_mm\nJul-14,200\n")


def test_days_without_a_year_are_put_in_order(read):
    (sample,) = read(SURVEY, "date,catch\n1-Jul,26\n30-Jun,38\n").samples
    assert list(sample.passes.caught) == [38, 26]


def test_sites_that_no_column_names_go_by_their_lines(write):
    path = write("sites.csv", "reach,pass1,pass2,pass3\nA,38,26,12\nA,9,0,0\n")
    with pytest.raises(Unclear, match="each line gets its own"):
        smallmouth.estimate(path)
    samples = SURVEY.read(path, {"reach_column": "none"})[0].samples
    found = {each.place.reach: list(each.passes.caught) for each in samples}
    assert found == {"line 2": [38, 26, 12], "line 3": [9, 0, 0]}


def june_temperature(path, **how):
    (year,) = read_gauge(path, min_coverage=0.01, **how).rows()
    return year["june_temperature"]


def test_a_numbered_header_may_have_a_row_of_units(write):
    text = "#,Date Time,Temp\n,GMT-06:00,deg F\n1,06/13/2021 12:00,50\n2,06/14/2021 12:00,68\n"
    assert june_temperature(write("logger.csv", text)) == pytest.approx(15)


def test_seconds_since_1970_are_times_in_utc(write):
    # 22:00 and 23:00 on 30 June 2021, and 01:00 on 1 July, in UTC
    text = "Time (sec),Temp (C)\n1625090400,10\n1625094000,12\n1625101200,20\n"
    assert june_temperature(write("logger.csv", text), time_zone="MDT") == pytest.approx(14)
    with pytest.raises(InputError, match="not a date"):
        june_temperature(write("other.csv", text.replace("Time (sec)", "Date")))
