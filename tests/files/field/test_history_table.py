import pytest

from smallmouth.engine.errors import InputError
from smallmouth.engine.field.history import HistoryYear
from smallmouth.files.field.history import READER
from smallmouth.files.field.survey import SURVEY


@pytest.fixture
def read(tmp_path):
    def reading(text, **answers):
        (tmp_path / "river.csv").write_text(text)
        return READER.read(tmp_path / "river.csv", answers)[0].rows

    return reading


def test_each_row_gives_its_error_in_its_own_way(read):
    rows = read(
        "year,estimate,se,cv,low,high,index,removed,passes,min_length,timing\n"
        "2012,1000,150,,,,4.5,300,,200,after\n"
        "2014,800,,20%,,,,,5,8 in,\n"
        "2013,,,,,,,0,,,\n"
        "2015,1000,,,676,1480,NA,,,,Before removal\n"
        "Total,,,,,,,300,5,,\n"
    )
    assert rows[:3] == (
        HistoryYear(2012, 1000, 0.15, 4.5, removed=300, min_length=200, timing="after"),
        HistoryYear(2013, removed=0),
        HistoryYear(2014, 800, 0.2, passes=5, min_length=203.2),
    )
    assert rows[3].cv == pytest.approx(0.202, abs=0.001)  # the log's SD is 0.2


def test_headings_may_give_the_level_of_limits_and_a_percentage(read):
    rows = read("Yr;N;Lower 90;Upper 90;Harvest rate (%)\n2012;1000;719,7;1389,5;1\n2013;9;8;10;\n")
    assert (rows[0].cv, rows[0].harvest_rate) == pytest.approx((0.202, 0.01), abs=0.001)


def test_an_index_and_a_catch_need_no_flags(read):
    text = '"time","catch","CPUE","se"\n1970,10.5,50,5\n1971,12,40,\n'
    assert read(text)[0] == HistoryYear(1970, index=50, index_cv=0.1, removed=10.5)
    assert read(text, harvest_column="catch")[1] == HistoryYear(1971, index=40, harvest=12)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("2012,900,0.1,", r"Line 3 \(2012\): 2012 is given twice, first on line 2"),
        ("2013,900,,", r"Line 3 \(2013\): The estimate has no error"),
        ("2013,900,0.1,2000", r"Line 3 \(2013\): 2,000 fish were removed, more than could"),
        ("2013,,,20", "at least 2 years, and only 2012 has one"),
        ("2013,900,5,", "Line 3: 'cv' is 5. Write 0.05 or 5%"),
        ("2013,900,0.1,3OO", "Line 3: '3OO' under 'removed' is not a number"),
        ("213,900,0.1,", "Line 3: '213' is not a year"),
        ("2013,1,900,0.1,30", "line 3 has 5 cells"),
    ],
)
def test_a_bad_history_says_which_line(read, row, message):
    with pytest.raises(InputError, match=message):
        read(f"year,estimate,cv,removed\n2012,1000,0.1,300\n{row}\n")


ADULTS = HistoryYear(2015, 900, 0.2, removed=500, min_length=200)
SMALL = HistoryYear(2015, 4000, 0.3, removed=1500, min_length=100, max_length=199)


def two_years(header, *rows):
    return "\n".join([header, *(f"{year},{row}" for year in (2015, 2016) for row in rows)])


@pytest.mark.parametrize(
    "heading",
    ["Adults (>=200 mm) estimate", "Adult N", "Est 200+ mm", "Abundance (20 cm and over)"],
)
def test_a_heading_gives_the_least_length(read, heading):
    assert read(two_years(f"Year,{heading},SE,Adults removed", "900,180,500"))[0] == ADULTS


def test_a_setting_gives_the_least_length_where_the_file_does_not(read):
    text = "year,estimate,cv,min_length\n2015,900,0.2,\n2016,900,0.2,200"
    assert [row.min_length for row in read(text, min_length="150")] == [150, 200]
    with pytest.raises(InputError, match="takes a length"):
        read(text, min_length="long")


def test_a_greatest_length_is_kept(read):
    text = two_years("year,estimate,cv,removed,min_length,max_length", "4000,0.3,1500,100,199")
    assert read(text)[0] == SMALL


@pytest.mark.parametrize(
    "table",
    [
        (
            "year,class,estimate,cv,removed,min_length,max_length",
            "adult,900,0.2,500,200,",
            "sub-adult,4000,0.3,1500,100,199",
        ),
        ("year,Size class,estimate,cv,removed", "200+,900,0.2,500", "100-199,4000,0.3,1500"),
        ("year,Life stage,estimate,cv,removed", "Adults,900,0.2,500", "Subadult,4000,0.3,1500"),
        (
            "Year,Adult estimate,Adult SE,Sub-adult estimate,Sub-adult SE,Adults removed,"
            "Sub-adults removed",
            "900,180,4000,1200,500,1500",
        ),
        (
            "yr,N_100-199mm,CV,N_ge200mm,CV,Removed 100 to 199 mm,Removed >200 mm,Total removed",
            "4000,0.3,900,0.2,1500,500,2000",
        ),
    ],
)
def test_classes_come_in_rows_or_in_columns(read, table):
    assert read(two_years(*table))[:2] == (SMALL, ADULTS)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (("year,class,estimate,cv", "juvenile,9,0.2", "adult,9,0.2"), "How long are 'juvenile'"),
        (("year,Adults,Sub-adults", "9,9"), "Add estimate or removed"),
        (("year,estimate,cv,min_length", "9,0.2,100", "9,0.2,200"), "overlaps"),
    ],
)
def test_unclear_classes_are_not_guessed(read, table, message):
    with pytest.raises(InputError, match=message):
        read(two_years(*table))


def test_symmetric_limits_give_a_normal_error(read):
    rows = read("year,estimate,low,high\n2016,1100,-300,2500\n2017,800,0,1900\n2018,700,20,1380")
    errors = [row.cv * row.estimate for row in rows]
    assert errors == pytest.approx([1400 / 1.96, 1100 / 1.96, 680 / 1.96], rel=1e-4)


def test_a_season_goes_by_its_first_year(tmp_path):
    (tmp_path / "a.csv").write_text("year,estimate,cv\n1999/2000,9,0.2\n2001-02,9,0.2")
    history, reading = READER.read(tmp_path / "a.csv", {})
    assert [row.year for row in history.rows] == [1999, 2001]
    assert "'1999/2000' is 1999" in reading.notes[0]


def test_a_bare_class_with_its_error_beside_it_is_the_estimate(read):
    rows = read(
        "Year,Adults (>=200 mm),SE,Adults removed,Passes\n"
        "2020,1000,100,720,4\n2021,800,160,610,4\n2022,900,90,500,5\n"
    )
    assert rows[0] == HistoryYear(2020, 1000, 0.1, removed=720, passes=4, min_length=200)
    rows = read(
        "Year,Adults,SE,Sub-adults,SE\n2020,1000,100,50,10\n2021,800,160,60,6\n2022,900,90,70,7\n"
    )
    assert {(row.estimate, row.cv) for row in rows if row.year == 2020} == {(1000, 0.1), (50, 0.2)}


@pytest.mark.parametrize("heading", ["Year", "When"])
def test_a_survey_never_takes_years_for_the_catch(write, heading):
    path = write("past.csv", f"{heading},Adults\n2020,900\n2021,800\n2022,700\n")
    with pytest.raises(InputError, match="holds years"):
        SURVEY.read(path, {"design": "totals", "catch_column": heading})


def test_a_note_that_names_a_column_does_not_make_its_row_the_header(read):
    rows = read(
        "Counts by year\n"
        "Year,Estimate,SE,Notes\n2020,1180,210,first year\n2021,960,155,\n2022,900,150,wet year\n"
    )
    assert [(row.year, row.estimate) for row in rows] == [(2020, 1180), (2021, 960), (2022, 900)]


TWO_SIZES = (
    "Year,Adult Est,SE,Adults Removed,Juveniles Removed\n2020,1180,190,468,610\n2021,9,1,4,6\n"
)


def test_a_second_class_with_no_lengths_is_left_out_and_named(write):
    history, reading = READER.read(write("two.csv", TWO_SIZES), {})
    assert [(row.removed, row.min_length) for row in history.rows] == [(468, 200), (4, 200)]
    assert "'Juveniles Removed' is not used, since it gives no lengths" in str(reading.notes)


def test_a_column_of_one_class_can_be_chosen_by_its_whole_heading(read):
    row, _ = read(TWO_SIZES, removed_column="Adults Removed")
    assert (row.estimate, row.removed) == (1180, 468)
