from datetime import date

import pytest
from pytest import approx

from smallmouth import InputError, answer, load, new_reach, p0, river
from smallmouth.engine.field.new_reach import without_first_guesses
from smallmouth.views.listings import reach_table
from smallmouth.views.text.river_diagram import Diagram

ECHO = {"length": "18 mi", "width": "40 m", "fish": "2,400", "goal": "30/mile"}


def first_census(scenario):
    short = scenario.with_values({"simulation.years": 2, "simulation.replicates": 2})
    return p0(short).frame(unit="reach")["density"].iloc[0]


@pytest.mark.parametrize(
    "more",
    [
        {},
        {"min_length": "adults"},
        {"min_length": "6 in", "removal": "6 passes"},
        {"base": load("HM07_Figure_3")},
        {"length": None, "width": None, "area": "1,030 acres", "goal": "2/acre"},
    ],
)
def test_the_first_census_is_the_count_and_nothing_comes_unasked(more):
    reach = new_reach("Echo", **ECHO | more)
    assert first_census(reach) == approx(2400)
    assert reach["simulation.start_year"] == date.today().year
    assert not (any(reach["ages.immigrants"]) or reach.estimates or reach.record)


def test_a_count_from_before_removal_loses_that_years_catch():
    given = {"min_length": 200, "before_removal": True, "removal": "40% in 6 passes"}
    reach = new_reach("Echo", **ECHO, **given, immigrants="10/mile", start_year=2026)
    hectares = 18 * 1609.344 * 40 / 10_000
    assert first_census(reach.with_values({"census.before_removal": False})) == approx(1440)
    assert reach.estimates == {2026: approx(2400 / hectares)}
    assert reach["management.goal"] * hectares == approx(30 * 18)
    assert sum(reach["ages.immigrants"]) * hectares == approx(180)


@pytest.mark.parametrize(
    ("wrong", "cause"),
    [
        ({"length": "18"}, "Length: .* unit"),
        ({"width": "0 m"}, "above 0"),
        ({"area": "5 ha"}, "Leave one"),
        ({"goal": "30"}, "per what"),
        ({"fish": "2.400"}, "thousands"),
        ({"removal": "6"}, "6 passes"),
        ({"min_length": 8}, "Add the unit"),
        ({"min_length": 900}, "no fish"),
        ({"length": None, "width": None, "area": "5 ha"}, "no river miles"),
    ],
)
def test_an_unclear_answer_is_refused(wrong, cause):
    with pytest.raises(InputError, match=cause):
        new_reach("Echo", **ECHO | wrong)


def test_a_water_given_by_area_is_shown_by_area():
    lake = new_reach("Lake", area="400 acres", fish=3554, goal="2/ha")
    whole = river("Both", [lake, new_reach("Echo", **ECHO)])
    _, rows = Diagram(whole, "rmi", None).lines(80, 0)
    assert "162 ha" in rows[0].text.plain and "2/ha" in rows[0].text.plain
    assert "18" in rows[-1].text.plain and " mi" in rows[-1].text.plain
    assert reach_table(whole).rows[0] == ("Lake", "-", "-", "161.9")
    assert "a mile" not in str(answer(p0(lake), unit="rmi"))


def test_the_first_guesses_leave_the_notes_and_the_users_own_stay():
    reach = new_reach("Echo", fish=900, goal="30/mile", length="14 mi", width="55 m", passes=5)
    notes = without_first_guesses(reach.described(notes=f"{reach.notes}\nAsk Jo.\n- tags")).notes
    starts = [line.split()[0] for line in notes.splitlines()]
    assert starts == ["As", "Size:", "Fish", "Goal:", "Ask", "-"]


def test_a_deadline_and_a_crews_limit_are_its_own_and_never_borrowed():
    given = {"fish": "900 adults", "goal": "30/mile", "length": "9 mi", "width": "40 m"}
    given |= {"passes": 4, "start_year": 2026}
    limited = new_reach("Cedar", **given, by=2032, most_passes="8 passes")
    keys = "management.goal_year", "management.most_passes"
    assert [limited[key] for key in keys] == [2032, 8]
    assert [new_reach("Alder", **given, base=limited)[key] for key in keys] == [0, 0]
    with pytest.raises(InputError, match=r"(?s)after 2026, not 6.*already has 4 passes"):
        new_reach("Cedar", **given, by=6, most_passes=3)
