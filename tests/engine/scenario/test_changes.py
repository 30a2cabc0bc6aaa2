import pytest

from smallmouth.engine.scenario.changes import changes
from smallmouth.engine.scenario.naming import suggested_name
from smallmouth.engine.scenario.scenario import Scenario
from smallmouth.engine.scenario.what_ifs import READY_MADE
from smallmouth.files.scenarios.documents import to_document

GOAL, SPRING = "management.goal", "adjust.spring_exploitation"


def edited(values):
    return Scenario().with_values(values)


def texts(old, new, unit=None):
    last = changes(edited(old), edited(new), unit)[-1]
    return last.old_text, last.new_text


def test_values_for_reading_have_a_unit_and_those_for_files_are_as_typed():
    old, new = {GOAL: 2.7412345}, {GOAL: 1234.5678}
    assert texts(old, new, "ha") == ("2.74", "1235 fish a hectare")
    assert texts(old, new) == ("2.74123", "1234.57")


def test_different_values_never_look_alike():
    assert texts({GOAL: 2.74}, {GOAL: 2.7400001}, "ha") == ("2.74", "2.7400001 fish a hectare")
    narrow, wide = {GOAL: 4, "reach.ha_per_rkm": 5}, {GOAL: 2, "reach.ha_per_rkm": 10}
    assert texts(narrow, wide, "rmi") == ("4", "2 fish a hectare")


@pytest.mark.parametrize(
    ("own_name", "values", "expected"),
    [
        ("", {SPRING: 1.2, "disturbance.cohort1": 0.2}, "Spring x1.2, early nests 20%"),
        ("", {"ages.start.1": 1, "ages.start.2": 1}, "Starting density by age"),
        ("", {SPRING: 2, "adjust.start": 3, GOAL: 1}, "Spring x2, start x3 +1 more"),
        ("Echo Park", {GOAL: 3}, "Echo Park, goal 3 fish a hectare"),
        ("Echo Park, spring x1.2", {SPRING: 1.3}, "Echo Park, spring x1.3"),
        ("Spring Creek", {SPRING: 1.3}, "Spring Creek, spring x1.3"),
        ("Echo Park", {}, "Echo Park"),
        ("Echo Park, 8 passes", {"effort.spring": 10}, "Echo Park, 10 passes"),
        ("Echo Park, 8 passes", {"effort.fall": 1}, "Echo Park, 8 passes, 1 pass in fall"),
    ],
)
def test_suggested_names_are_short(own_name, values, expected):
    now = edited(values).described(own_name or None)
    assert suggested_name(Scenario(), now, "ha", is_preset=not own_name) == expected


def test_a_ready_made_change_lends_its_words_while_it_stands():
    saved = Scenario()
    surge = READY_MADE["surge"].apply(saved, {})
    gap = READY_MADE["gap"].apply(surge.scenario, {"year": 2028})
    steps = [(saved, surge), (surge.scenario, gap)]

    def name(now, saved=saved):
        return suggested_name(saved, now, "ha", True, steps)

    assert name(surge.scenario) == "Surge every 3 years"
    assert name(gap.scenario) == "Surge every 3 years, funding gap 2028-29"
    assert name(gap.scenario, saved=surge.scenario) == "Funding gap 2028-29"
    assert (
        name(surge.scenario.with_values({GOAL: 3})) == "Surge every 3 years, goal 3 fish a hectare"
    )
    assert name(surge.scenario.with_schedule(SPRING, [2])) == "Spring by year, early nests by year"


def test_a_size_class_shows_as_a_change_and_needs_the_newest_format():
    plain = Scenario()
    classed = plain.with_history({"estimate_100_to_199": {2015: 900}})
    assert [change.key for change in changes(plain, classed)] == ["history.estimate_100_to_199"]
    assert (to_document(plain)["format"], to_document(classed)["format"]) == (1, 3)
