"""The river screen, and the editor on a river."""

import pytest
from driver import workbench

from smallmouth import load, p0
from smallmouth.db.drafts import Drafts
from smallmouth.engine.scenario.links import Link
from smallmouth.engine.scenario.river import River
from smallmouth.engine.text import figure

pytestmark = pytest.mark.usefixtures("few_runs")

SPRING = "adjust.spring_exploitation"


def small(name, **values):
    quick = {"simulation.years": 8, "simulation.replicates": 10}
    return load().with_values({**quick, **values}).described(name)


@pytest.fixture
def river(library):
    reaches = [small("Upper", **{SPRING: 0}), small("Lower", **{SPRING: 1.5})]
    made = River.of("Creek", reaches, [Link("Upper", "Lower", 0.05)])
    library.save_new(made)
    return made


def names(user):
    return [reach.name for reach in user.whole.reaches]


async def test_a_river_is_made_arranged_linked_and_saved(library):
    library.save_new(small("Mine"))
    async with workbench("Mine") as user:
        assert "L river" not in await user.words()
        await user.press("+L", "Creek", "down", "Top", "enter")
        await user.press("ac", "n", "End", "enter", "al", "Mine", "enter", "o", "home", "enter")
        assert names(user) == ["Mine", "Top", "End"]
        await user.press("l", "End", "enter", "150%", "enter")
        assert "must be from 0 to 1" in await user.words()
        await user.press("down", "up", "5%", "down", "3", "down", "5% 0")
        await user.press("down", "down", "0 80%", "enter")
        await user.press("end", "n", "Mouth", "enter")
        (link,) = user.whole.links
        assert (link.source, link.target, link.share, link.from_age) == ("Mine", "Mouth", 0.05, 3)
        assert link.schedule.values == (0.05, 0)
        assert link.shares_stopped(3) == (0, 0.8, 0.8)
        await user.press("x")
        assert "Removed Mouth and its 1 link" in await user.words()
        await user.press("us")
        assert load("Creek") == user.whole and user.whole.links == (link,)
    assert (load("Creek")[f"Top:{SPRING}"], load("Mine")[SPRING]) == (1.1, 1)


async def test_the_screen_shows_the_projection_and_an_edit_is_to_one_reach(river):
    level = p0(river).levels[0]
    async with workbench("Creek", ascii=True) as user:
        words = await user.words()
        assert f"{figure(level.members[0].mean[-1])} >" in words and "source" in words
        assert f"{level.moved[0, 1:].mean():,.0f} a year (5%)" in words
        await user.click("Lower   ", times=2)
        await user.press("+")
        assert "Lower * 1 change reach 2 of 2 in Creek" in await user.words()
        edited = river.with_values({f"Lower:{SPRING}": 1.6})
        assert user.whole == edited
        assert figure(p0(edited).levels[0].mean_density) in await user.words("results")
        await user.press(">u")
        assert (user.scenario.name, user.whole) == ("Lower", river)
        await user.set("adjust.immigrants", "0")
        assert "only fish from outside the river" in await user.words()
        await user.set("management.hold_years", "3")
        assert [reach["management.hold_years"] for reach in user.whole.reaches] == [3, 3]


async def test_a_draft_brings_back_the_river_the_reach_and_the_typing(river, library_path):
    async with workbench("Creek") as user:
        await user.press("l", "enter", "7%", "enter", "down", "enter", "1.2")
    async with workbench() as user:
        await user.press("r", "5", "enter")
        assert user.whole == river.with_values({f"Lower:{SPRING}": 1.25, "Upper>Lower": 0.07})
        await user.press("X")
        assert user.whole == river and not Drafts(library_path).others()


async def test_runs_take_the_river_or_say_that_they_take_one_reach(river):
    async with workbench("Creek") as user:
        runs = user.workspace.runs
        await user.press("down", "enter", "d", "enter", "t", "down", "50", "enter")
        levels = runs.results["decrement"].levels
        assert [level.scenario[f"Lower:{SPRING}"] for level in levels[:2]] == [1.5, 0.75]
        assert {level.scenario[f"Upper:{SPRING}"] for level in levels} == {0}
        await user.press("d", "enter", "e")
        assert "as % of each reach's own: 100, 75" in await user.words()
        await user.press("enter")
        stepped = runs.results["decrement"].levels[2].scenario
        assert [reach[SPRING] for reach in stepped.reaches] == [0, 0.75]
        await user.press("ar", "enter", "1", "down", "2", "enter", "<", "au", "enter")
        assert runs.results["uncertainty"].ranges == {f"Lower:{SPRING}": (1, 2)}
        await user.press(">", "at", "enter")
        assert "For Lower alone" in await user.words() and not runs.warning()
        await user.press("k", "X", "K", "o")
        assert user.whole.reaches[1].uncertainty and not user.whole.reaches[0].uncertainty


async def test_a_sets_members_are_stepped_through_and_saved_as_themselves(library):
    for name in ("One", "Two"):
        library.save_new(small(name))
    library.save_set("Pair", ["One", "Two"], "", "")
    async with workbench("One") as user:
        await user.press("l/Pair", "enter", "o", "+>")
        assert "One has 1 unsaved change" in await user.words()
        await user.press("s")
        assert "Two 2 of 2 in Pair" in await user.words()
        await user.press(">")
        assert (user.scenario.name, user.scenario[SPRING]) == ("One", 1.1)
    assert load("Two")[SPRING] == 1


async def test_adding_a_reach_first_shows_each_value_that_gives_way(river, library):
    library.save_new(small("Late", **{"simulation.start_year": 2025, "management.hold_years": 2}))
    async with workbench("Creek") as user:
        await user.press("al", "Late", "enter")
        shown = await user.words()
        assert "was 2025, and becomes the river's 2010" in shown and "was 2, and" in shown
        await user.press("escape")
        assert names(user) == ["Upper", "Lower"]
        await user.press("al", "Late", "enter", "enter")
        assert names(user) == ["Upper", "Late", "Lower"]


async def test_advice_and_a_season_are_one_key_from_the_river_screen(river):
    async with workbench("Creek") as user:
        await user.press("I")
        assert "this season's file" in await user.words()
        await user.press("escape", "L", "A")
        assert user.workspace.runs.showing == "advice"
        assert user.app.screen is user.workspace.main_screen
