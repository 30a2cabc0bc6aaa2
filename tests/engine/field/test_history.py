import math
from dataclasses import replace

import pytest
from scipy.stats import lognorm

from smallmouth import load, p0
from smallmouth.engine.errors import InputError
from smallmouth.engine.field.history import History, HistoryYear, cv_of_limits, history_change
from smallmouth.engine.model.counting import share_counted
from smallmouth.engine.model.inputs import Inputs
from smallmouth.engine.scenario.resizing import kept_per
from smallmouth.engine.scenario.scenario import Scenario
from smallmouth.tui.flows.by_year import history_text, with_typed_history
from smallmouth.views.density_marks import field_marks

ROWS = (
    HistoryYear(2015, 900, 0.2, removed=300, min_length=200),
    HistoryYear(2012, 1200, 0.15, index=4.5, index_cv=0.3, passes=5, timing="after"),
    HistoryYear(2013, harvest=20, harvest_rate=0.1, effort=500),
)


def test_a_history_goes_through_a_scenario_unchanged():
    history = History(ROWS)
    scenario = history.stored_in(Scenario())
    assert History.of(scenario) == history
    assert scenario.estimates[2015] == pytest.approx(900 / scenario.reach.factor("reach"))
    assert history.years == range(2012, 2016)
    assert history.until(2014).column("estimate") == {2012: 1200}
    history.check_fittable()


def test_an_estimate_that_does_not_say_is_from_the_census_at_spawning():
    (row,) = History.of(Scenario().with_estimates({2012: 5})).rows
    assert (row.timing, row.cv) == ("after", None)


def test_limits_are_those_of_a_lognormal_95_percent_interval():
    error = lognorm(0.3, scale=1000)
    assert cv_of_limits(1000, *error.interval(0.95)) == pytest.approx(error.std() / error.mean())


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (HistoryYear(2015, 5, 0.1, line=7), r"Line 7 \(2015\): 2015 is given twice"),
        (HistoryYear(2016, 5, line=3), r"Line 3 \(2016\): The estimate has no error"),
        (
            HistoryYear(2016, 100, 0.1, removed=140),
            "Year 2016: 140 fish were removed, more than could",
        ),
        (HistoryYear(2016, removed=5), "at least 2 years, and only 2015 has one"),
        (HistoryYear(2016, index=0), "A count of 0"),
        (HistoryYear(2016, math.nan), "NaN"),
        (HistoryYear(2016, index=1, removed=-1), "removed: -1 is out of range"),
        (HistoryYear(216, index=1), "runs from 216 to 2015"),
    ],
)
def test_bad_histories_say_where(row, message):
    with pytest.raises(InputError, match=message):
        History((ROWS[0], row)).check_fittable()


def test_removal_may_exceed_an_estimate_within_its_error_or_one_made_afterwards():
    rows = (
        HistoryYear(2015, 100, 0.1, removed=120),
        HistoryYear(2016, 10, 0.1, removed=90, timing="after"),
    )
    History(rows).check_fittable()
    assert History(rows).column("removed") == {2015: 120, 2016: 90}


def test_added_years_replace_their_own_whole_and_leave_the_others_exactly():
    stored = History(ROWS).stored_in(Scenario())
    stored = stored.with_estimates({**stored.estimates, 2009: 1 / 3})
    given = HistoryYear(2015, 1100, 0.1), HistoryYear(2016, removed=40)
    joined = History(given).added_to(stored)
    assert History.of(joined).rows[1:] == (ROWS[1], ROWS[2], *given)
    assert joined.estimates[2009] == 1 / 3 and 2009 not in joined.history["timing"]


def test_a_change_gives_the_figures_of_every_year_that_it_touches():
    stored = History(ROWS).stored_in(Scenario())
    new = History((ROWS[2], HistoryYear(2015, 1100, 0.1), HistoryYear(2016, removed=40))).stored_in(
        stored
    )
    assert history_change(stored, new).lines == [
        "History: 1 year dropped, 1 year replaced, 1 year added, 1 year kept.",
        "Drops 2012: 1,200 fish (CV 0.15), index 4.5 (CV 0.3), passes 5, ages 1 and up, "
        "after removal.",
        "Replaces 2015: was 900 fish (CV 0.2), 300 removed, 200 mm and over, before removal; "
        "becomes 1,100 fish (CV 0.1), ages 1 and up, before removal.",
        "Adds 2016: 40 removed.",
    ]
    assert history_change(stored, stored).lines == []


ADULTS = HistoryYear(2015, 900, 0.2, removed=500, min_length=200, passes=6)
SMALL = HistoryYear(2015, 4000, 0.3, removed=1500, min_length=100, max_length=199)


def test_a_year_has_a_row_for_each_class_and_one_number_of_passes():
    rows = History((ADULTS, SMALL)).by_year[2015]
    found = [(row.census.fish, row.removed, row.passes) for row in rows]
    assert found == [("100-199 mm", 1500, 6), ("200 mm and over", 500, 6)]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"max_length": None}, "overlap"),
        ({"max_length": 249}, "overlap"),
        ({"max_length": 90}, "must be above the least"),
        ({"passes": 4}, "one figure for all"),
    ],
)
def test_classes_that_disagree_are_refused(change, message):
    with pytest.raises(InputError, match=message):
        History((ADULTS, replace(SMALL, **change)))


def test_the_model_counts_each_fish_in_one_class():
    inputs = Inputs([Scenario()], range(1), {})
    both = replace(SMALL, max_length=None)
    small, adults, total = (share_counted(inputs, row.census) for row in (SMALL, ADULTS, both))
    assert small.max() > 0.5
    assert small + adults == pytest.approx(total)


CLASSES = History((ADULTS, SMALL, replace(SMALL, year=2016, min_length=101.6)))


@pytest.mark.parametrize(("goal_counts", "fish", "least"), [(200, 900, 200), (0, 4900, 100)])
def test_estimates_hold_the_classes_nearest_to_the_goal(goal_counts, fish, least):
    stored = CLASSES.stored_in(Scenario().with_values({"census.min_length": goal_counts}))
    assert stored.estimates == {2015: pytest.approx(fish / stored.reach.factor("reach"))}
    assert stored.history["min_length"] == {2015: least}
    assert History.of(stored) == CLASSES


@pytest.mark.parametrize("kind", ["toml", "csv", "xlsx"])
def test_classes_survive_a_file_and_the_library(cli, tmp_path, kind):
    (tmp_path / "h.csv").write_text(history_text(CLASSES.stored_in(Scenario()), "ha"))
    cli(
        "save",
        "A",
        "--from",
        "LYC_2010_Baseline",
        "--history",
        tmp_path / "h.csv",
        "--replace-history",
    )
    cli("export", "A", "--output", tmp_path / f"a.{kind}")
    assert History.of(load(tmp_path / f"a.{kind}")) == CLASSES


def test_a_later_count_replaces_the_classes_within_it_and_says_so():
    stored = CLASSES.stored_in(Scenario())
    recounted = stored.with_estimates({2015: 7})
    assert [row.census.fish for row in History.of(recounted).by_year[2015]] == ["100 mm and over"]
    change = history_change(stored, recounted)
    assert change.summary == "History: 1 year replaced, 1 year kept."
    assert len(change.dropped) == 2


def test_classes_survive_a_new_year_a_new_size_and_the_typed_form():
    stored = CLASSES.stored_in(Scenario())
    later = History((replace(ADULTS, year=2017),))
    assert History.of(later.added_to(stored)).rows == CLASSES.rows + later.rows
    longer = kept_per("reach", stored, stored.with_values({"reach.length_rkm": 77}))
    assert not history_change(stored, longer).lines
    assert History.of(with_typed_history(Scenario(), history_text(stored, "ha"), "ha")) == CLASSES


def test_a_survey_stores_each_class(cli, tmp_path):
    rows = ["100-199,1,300", "100-199,2,150", "100-199,3,70", "200+,1,90", "200+,2,30", "200+,3,10"]
    text = "\n".join(["year,class,pass,caught", *(f"2030,{row}" for row in rows)])
    (tmp_path / "s.csv").write_text(text)
    cli("save", "A", "--from", "LYC_2010_Baseline")
    cli("estimate", tmp_path / "s.csv", "--into", "A", "--save", "B")
    stored = load("B")
    small, adults = History.of(stored).by_year[2030]
    assert (small.census.fish, adults.census.fish) == ("100-199 mm", "200 mm and over")
    total = stored.estimates[2030] * stored.reach.factor("reach")
    assert small.estimate + adults.estimate == pytest.approx(total)


def test_a_chart_draws_a_class_against_the_model_of_the_same_fish():
    small = replace(SMALL, year=Scenario()["simulation.start_year"] + 1)
    scenario = History((small,)).stored_in(Scenario().with_values({"simulation.replicates": 5}))
    (points,), (line,) = field_marks(p0(scenario).levels[0], "reach")
    assert points.y == pytest.approx([4000])
    assert "100-199 mm" in line.label
