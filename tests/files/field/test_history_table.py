import pytest

from smallmouth.engine.errors import InputError
from smallmouth.engine.field.history import HistoryYear
from smallmouth.files.field.history import READER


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
