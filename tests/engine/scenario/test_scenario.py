import pytest
from pytest import approx

from smallmouth import InputError, load
from smallmouth.engine.parameters import PARAMETERS
from smallmouth.engine.parsing import split_list
from smallmouth.engine.text import figure, join_and, percent, plain


@pytest.mark.parametrize(
    ("key", "typed", "stored"),
    [
        ("disturbance.all", "20%", 0.2),
        ("disturbance.all", " 0,2 ", 0.2),
        ("disturbance.all", "0,125", 0.125),
        ("Disturbance.ALL", ".5", 0.5),
        ("adjust.spring_exploitation", "+20%", 1.2),
        ("recruitment.breeding_proportion", "-20%", 0.6),
        ("decrement.by", "10%", 10),
        ("simulation.replicates", "1,000", 1000),
        ("environment.june_flow.mean", "7,233.5", 7233.5),
        ("winter.logit_slope", "\u22121.5", -1.5),
        ("management.goal", "30/rmi", approx(30 / 6.8 / 1.609344)),
        ("management.goal", "6.8 fish per km", 1),
        ("ages.plus_group", "NO", False),
        ("recruitment.model", "Beverton-Holt", "beverton_holt"),
        ("ages.exploitation", "50%", (0.5,) * 11),
        ("ages.start", "0,1,2,3,4,5,6,7,8,9,10", tuple(range(11))),
    ],
)
def test_values_are_read_as_people_type_them(key, typed, stored):
    assert load().with_values({key: typed})[key] == stored


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("recruitment.alfa", 1, "Did you mean recruitment.alpha?"),
        ("disturbance.all", "+20%", "Drop the sign"),
        ("ages.start", dict.fromkeys(range(11), 5), "takes a list"),
        ("ages.start.11", 1, "0 to 10"),
        ("disturbance.all", 1.5, "disturbance.all: 1.5 is out of range. Allowed: 0 to 1."),
        ("disturbance.all", float("nan"), "NaN is not a number"),
        ("disturbance.all", "inf", "not a number"),
        ("disturbance.all", True, "not a number"),
        ("disturbance.all", [0.1], "not a number"),
        ("recruitment.alpha", 10**400, "out of range"),
        ("environment.june_flow.mean", "7,233", "could be 7233 or 7.233"),
        ("simulation.years", 2.5, "whole number"),
        ("simulation.years", 501, "1 to 500"),
        ("simulation.replicates", 100_001, "1 to 100000"),
        ("recruitment.model", "riker", "Did you mean ricker?"),
        ("ages.plus_group", "maybe", "yes or no"),
        ("ages.start", [1, 2], "11 for ages 0 to 10"),
        ("ages.length.3", 100, "ages.length.3 (100 mm) must be above ages.length.2"),
        ("management.min_rate", 0.9, "must not be above management.max_rate"),
        ("decrement.key", "reach.name", "not a number"),
    ],
)
def test_a_bad_value_is_named(key, value, message):
    with pytest.raises(InputError) as refused:
        load().with_values({key: value})
    assert message in str(refused.value)


def test_a_density_per_mile_uses_the_reach_given_with_it():
    assert (
        load().with_values({"management.goal": "20/rkm", "reach.ha_per_rkm": 10})["management.goal"]
        == 2
    )


def test_a_scenario_cannot_be_changed_in_place():
    with pytest.raises(TypeError):
        load().values["adjust.start"] = 1


@pytest.mark.parametrize(
    ("text", "items"),
    [
        ("1,2,3", ["1", "2", "3"]),
        ("0.5, 1 2", ["0.5", "1", "2"]),
        ("0,5\r\n1,5\r\n", ["0,5", "1,5"]),
        ("0,5; 1", ["0,5", "1"]),
    ],
)
def test_lists(text, items):
    assert split_list(text) == items


@pytest.mark.parametrize(
    ("key", "text", "message"),
    [
        ("disturbance.all", "0.1,2", "In year 2"),
        ("disturbance.all", "0.1\n\n0.2", "Item 2 of the list is blank"),
        ("disturbance.all", "0,5 0,2", "could be decimal"),
        ("disturbance.all", "", "1 to 500"),
        ("ages.start.1", "1,2", "cannot follow a schedule"),
    ],
)
def test_a_bad_schedule_is_named(key, text, message):
    with pytest.raises(InputError, match=message):
        load().with_schedule(key, text)


def test_every_declaration_is_complete():
    for key, declared in PARAMETERS.items():
        assert declared.label and declared.help.endswith(".") and declared.tab, key
        assert declared.check(declared.default) == declared.default
        assert (
            declared.source or not declared.shapes_population or key == "simulation.extinction_fish"
        )


def test_a_list_in_words_counts_what_it_leaves_out():
    assert [join_and("ABCD"[:length], 3) for length in (1, 2, 3, 4)] == [
        "A",
        "A and B",
        "A, B and C",
        "A, B and 2 more",
    ]
    assert join_and("ABCD") == "A, B, C and D"


def test_numbers_in_words():
    assert [figure(x) for x in (9.141, 100.2, 2401.4, 0.03125, 0, 1e12)] == [
        "9.14",
        "100",
        "2,401",
        "0.0312",
        "0",
        "1.00e+12",
    ]
    assert [plain(x) for x in (0.000017734, 100000.0, 1e9, 0.1 + 0.2)] == [
        "0.000017734",
        "100000",
        "1000000000",
        "0.3",
    ]
    assert [percent(x) for x in (0, 0.001, 0.26, 0.999, 1)] == ["0%", "<1%", "26%", ">99%", "100%"]
