import pytest

from smallmouth import load
from smallmouth.engine.errors import InputError
from smallmouth.engine.scenario import river_edits
from smallmouth.engine.scenario.links import Link
from smallmouth.engine.scenario.river import River

HOLD = "management.hold_years"


@pytest.fixture
def river():
    first = load().with_values({HOLD: 2, "simulation.years": 12}).described("A")
    return River.of("R", [first, load().described("B")], [Link("A", "B", 0.1)])


def test_the_rivers_settings_outlast_a_change_of_its_first_reach(river):
    for changed in (
        river_edits.with_moved(river, 1, 0),
        river_edits.with_removed(river, 0),
        river_edits.with_added(river, 0, load().described("C")),
    ):
        assert changed.reaches[0].name != "A"
        assert (changed[HOLD], changed["simulation.years"]) == (2, 12)


def test_an_edited_reach_keeps_its_name_and_its_links(river):
    changed = river_edits.with_edited(river, 0, load("LYC_Surge_30"))
    assert changed.reaches[0].name == "A" and changed.links == river.links


def test_a_name_in_use_and_the_last_reach_are_refused(river):
    with pytest.raises(InputError, match="Two reaches are named"):
        river_edits.with_renamed(river, 0, "b")
    with pytest.raises(InputError, match="at least one reach"):
        river_edits.with_removed(river_edits.with_removed(river, 0), 0)
