import pytest
from pytest import approx

from smallmouth import InputError
from smallmouth.engine.natives.status import Monitored, overall, status
from smallmouth.engine.verification import natives

# The thresholds are 1,100 and 350 for adults, and 0.3 for the young.
BASELINE = [Monitored(1999, 90, 5, 0.1), Monitored(2000, 600, 250, 0.3)]
CATCHES = {"+": (0.5, 0.1), "=": (0.4, 0.1), "?": (0.5, None), "-": (0.2, None)}


def young(years):
    later = [
        Monitored(year, None, None, *CATCHES[mark])
        for year, mark in enumerate(years, 2001)
        if mark != " "
    ]
    return status(BASELINE + later, 2000)


def test_the_twelve_tables_are_reproduced_but_for_the_misprints():
    checks = list(natives.status_tables(None))
    assert {check.case.partition(",")[0] for check in checks} == {
        f"Table {number}" for number in range(1, 13)
    }
    missed = {check.case[:7]: check.published - check.computed for check in checks if not check.ok}
    assert missed == {"Table 5": 8, "Table 7": 1}


def test_one_count_explains_the_misprint_in_table_7():
    counts, printed = natives.LENGTHS[7][2006]
    mended = Monitored(
        2006, lengths=dict(zip(natives.CLASS_MIDDLES, counts, strict=True)) | {775: 3}
    )
    assert (mended.sample_size, mended.classes_present, round(mended.mean_length)) == printed


def test_adults_on_a_threshold_are_neutral_and_the_first_baseline_stands():
    later = [Monitored(y, fish, 1) for y, fish in enumerate((1100, 350, 349, 1101, 600, 0), 2001)]
    result = status([*later, *BASELINE], 2000)
    assert [year.adults for year in result.years] == [
        *(None, None, "neutral", "neutral", "negative", "positive", "neutral", "negative")
    ]
    assert (result.new_baseline_due, result.overall) == (2004, "negative")


@pytest.mark.parametrize(
    ("years", "response"),
    [
        ("++-------", None),
        ("++--------", "positive"),
        ("++---------", "neutral"),
        ("++----------", "negative"),
        ("==========", "negative"),
        ("++  ?-----", "positive"),
        ("+ --------", None),
        ("?---------", None),
        ("?----------", "negative"),
    ],
)
def test_the_young_are_judged_on_ten_calendar_years_if_no_gap_could_matter(years, response):
    assert young(years).years[-1].young == response


def test_gaps_are_named_and_are_not_counted_as_poor_years():
    result = young("+ ?-------")
    last = result.years[-1]
    assert result.young_gaps == [2002, 2003]
    assert (last.cumulative_share, last.share_5_years, last.share_10_years) == (
        approx(1 / 8),
        0,
        None,
    )


def test_one_negative_is_enough_and_a_positive_takes_both():
    assert overall("positive", "negative") == overall("negative", None) == "negative"
    assert overall("positive", "positive") == "positive"
    assert overall("positive", "neutral") == "neutral"
    assert overall("positive", None) is None


@pytest.mark.parametrize(
    ("record", "baseline", "message"),
    [
        (BASELINE * 2, 2000, "1999 has 2 rows"),
        (BASELINE, 96, "1999 to 2000, not in 96"),
        ([Monitored(2000, 600)], 2000, "needs a CI"),
        ([Monitored(2000, -999, 1)], 2000, "2000: estimate must be from 0"),
        ([Monitored(2000, lengths={425: 0.5})], 2000, "whole number of fish"),
        ([Monitored(2000, yoy_cpe=1)], 2000, "Nothing up to 2000 can set a threshold"),
    ],
)
def test_a_bad_table_is_refused_by_its_cause(record, baseline, message):
    with pytest.raises(InputError, match=message):
        status(record, baseline)
