import pickle

import pytest
from pytest import approx

from smallmouth import InputError, load
from smallmouth.engine.scenario.links import Link
from smallmouth.engine.scenario.river import River
from smallmouth.engine.scenario.schedule import Schedule

UPPER = load().described("Upper").with_values({"adjust.spring_exploitation": 0})
LOWER = load("HM07_Figure_4").described("Lower")
RIVER = River.of("Two reaches", [UPPER, LOWER], [Link("upper", "Lower", 0.05)])


def test_as_a_whole_it_is_one_long_reach_in_the_first_ones_years():
    assert RIVER.reach.factor("reach") == approx(6.8 * 38.625 + 4.44 * 75)
    assert RIVER["management.goal"] * RIVER.reach.factor("reach") == approx(
        2.74 * 6.8 * 38.625 + 4.2 * 4.44 * 75
    )
    assert RIVER.reaches[1].calendar_years == RIVER.calendar_years == UPPER.calendar_years
    assert pickle.loads(pickle.dumps(RIVER)) == RIVER


def test_a_value_in_which_reaches_differ_is_never_taken_from_one():
    assert (RIVER["adjust.fall_exploitation"], RIVER["Lower:adjust.spring_exploitation"]) == (1, 1)
    for ask in (RIVER.__getitem__, RIVER.peak):
        with pytest.raises(InputError, match="reaches differ"):
            ask("adjust.spring_exploitation")


def test_a_key_changes_every_reach_and_an_address_one():
    changed = RIVER.with_values({"lower:management.goal": "9/rkm", "management.goal": "34/rkm"})
    assert [reach["management.goal"] for reach in changed.reaches] == approx([5, 9 / 4.44])
    scheduled = RIVER.with_schedule("Upper:adjust.immigrants", [1, 0])
    assert [bool(reach.schedules) for reach in scheduled.reaches] == [True, False]
    assert RIVER.with_values({"Lower:simulation.years": 7})["Upper:simulation.years"] == 7


@pytest.mark.parametrize(
    ("links", "cause"),
    [
        ([Link("Upper", "Lowr", 0.1)], "no reach 'Lowr'. Did you mean Lower"),
        ([Link("Upper", "upper", 0.1)], "linked to itself"),
        ([Link("Upper", "Lower", 0.1)] * 2, "already the link"),
        (
            [Link("Upper", "Lower", 0.6), Link("Upper", "Pond", 0, 1, Schedule((0, 0.5), "base"))],
            "sum to 1.1",
        ),
    ],
)
def test_a_bad_link_is_refused(links, cause):
    with pytest.raises(InputError, match=cause):
        River.of("Bad", [UPPER, LOWER, LOWER.described("Pond")], links)


@pytest.mark.parametrize(("reaches", "cause"), [([UPPER] * 2, "Two"), ([UPPER] * 51, "1 to 50")])
def test_bad_reaches_are_refused(reaches, cause):
    with pytest.raises(InputError, match=cause):
        River.of("Bad", reaches)
