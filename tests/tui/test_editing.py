import pytest
from driver import workbench
from pytest import approx

from smallmouth import load
from smallmouth.engine.parameters import PARAMETERS, TABS
from smallmouth.tui import actions
from smallmouth.tui.widgets.parameter_table import rows_of


async def test_what_if_we_remove_20_percent_more():
    async with workbench() as user:
        assert "Mean 9.05 a hectare" in await user.words("results")
        await user.press("++")
        results, screen = await user.words("results"), await user.screen()
        assert "Mean 5.9 a hectare (saved 9.05) -35%" in results
        assert all(word in results for word in ("now", "saved", "goal", "10-90%"))
        assert "* 1 change" in screen and "1.2*" in screen and "Density*" in screen
        assert screen.splitlines()[-1].rstrip().endswith("? keys")


@pytest.mark.parametrize("tab", TABS)
async def test_every_parameter_can_be_edited_by_keys(tab, monkeypatch):
    monkeypatch.setattr("smallmouth.tui.runs.LIVE_WORK", 0)  # no chart for each of the edits
    async with workbench() as user:
        await user.press(*["tab"] * TABS.index(tab))
        visited = []
        for keys in (row.keys for row in rows_of(tab) if row.keys):
            for key in keys:
                declared = PARAMETERS[key]
                if declared.is_flag:
                    typed, expected = ["enter"], not declared.default
                elif declared.choices:
                    expected = next(c for c in declared.choices if c != declared.default)
                    typed = ["enter", str(declared.choices.index(expected) + 1)]
                elif declared.is_number:
                    expected = (
                        declared.default + 1
                        if declared.is_whole
                        else round(declared.default * 0.99, 9) or 0.01
                    )
                    typed = ["enter", str(expected), "enter"]
                    if key == "reach.ha_per_rkm":
                        typed.append("h")
                else:
                    typed, expected = ["enter", "adjust.start", "enter"], "adjust.start"
                await user.press(*typed, *["right"] * (key != keys[-1]), wait=False)
                assert user.scenario[key] == expected, key
                visited.append(key)
            user.send(*["left"] * (len(keys) - 1), "down")
        in_sight = [key for key, p in PARAMETERS.items() if p.tab == tab and p.section != "Costs"]
        assert sorted(visited) == sorted(in_sight)


async def test_a_bad_value_is_refused_in_place_and_the_typing_is_kept():
    async with workbench() as user:
        await user.press("/", "ND1", "enter", "20", "enter")
        assert "20 is out of range. Did you mean 20%? Allowed: 0 to 1." in await user.words("help")
        assert "> Early cohort: 20" in await user.screen()
        await user.press("%", "enter", "down", "0,3", "down", "9", "escape")
        assert [user.scenario[f"disturbance.cohort{n}"] for n in (1, 2, 3)] == [0.2, 0.3, 0]
        assert "No effect now: the late cohort" in await user.words("help")
        await user.set("adjust.start", "+20%")
        assert user.scenario["adjust.start"] == 0.9


async def test_a_value_with_no_effect_is_dimmed():
    async with workbench() as user:
        await user.press("tab")
        await user.screen()
        sheet = user.app.screen.query_one("#parameters")
        dimmed = [
            s.text.strip()
            for y in range(13)
            for s in sheet.render_line(y)
            if s.style and s.style.dim
        ]
        assert "Late cohort" in " ".join(dimmed) and "Early cohort" not in " ".join(dimmed)


@pytest.mark.parametrize(
    ("typed", "key"),
    [
        ("BP", "recruitment.breeding_proportion"),
        ("radjsex", "adjust.spring_exploitation"),
        ("D3", "ages.start.3"),
        ("alpha", "recruitment.alpha"),
        ("winter.age1.sd", "winter.age1.sd"),
        ("goal", "management.goal"),
        ("width", "reach.ha_per_rkm"),
        ("years", "simulation.years"),
    ],
)
async def test_find_by_label_key_or_symbol(typed, key):
    async with workbench() as user:
        await user.press("/", typed, "enter")
        assert user.workspace.parameters.key == key


async def test_undo_redo_revert_and_the_list_of_changes():
    async with workbench() as user:
        await user.press("+", "down", "-", "c")
        assert "Fall removal adjustment 1 -> 0.9" in await user.words()
        await user.press("enter", "x")
        assert (
            user.scenario["adjust.spring_exploitation"],
            user.scenario["adjust.fall_exploitation"],
        ) == (1, 0.9)
        await user.press("uX")
        assert user.scenario == load()
        await user.press("uuU")
        assert len(user.workspace.session.changes) == 2
        await user.press("uuu")
        assert "nothing to undo" in await user.words()


async def test_densities_are_shown_and_typed_in_any_unit_with_totals():
    async with workbench() as user:
        await user.press("mm", "/", "D1", "enter")
        assert "Total 130.94 62.597 0" in await user.words("parameters")
        await user.press("enter", "enter")
        assert user.scenario == load()
        await user.press("30", "down", "2/ha", "enter")
        assert user.scenario["ages.start"][1:3] == approx((30 / 6.8 / 1.609344, 2))
        await user.paste("1\r\n2\r\n")
        assert user.scenario["ages.start"][2:4] == approx((1 / 6.8 / 1.609344, 2 / 6.8 / 1.609344))


async def test_a_schedule_takes_a_pasted_column_and_survives_an_escape():
    async with workbench() as user:
        await user.press("y")
        await user.paste("1,3\r\n100%\r\nlots\r\n")
        await user.press("ctrl+s")
        assert "In year 3" in await user.words()
        await user.press("escape", "y", *["backspace"] * 5, "1", "shift+tab", "right", "enter")
        assert str(user.scenario.schedules["adjust.spring_exploitation"]) == "1.3, 1, 1, repeat"
        assert "by year*" in await user.screen()
        await user.press("x")
        assert user.scenario == load()


async def test_the_record_and_field_estimates_can_be_edited():
    async with workbench("HM07_Figure_3") as user:
        await user.press("ir", "ctrl+s", "if", "ctrl+s")
        assert not user.workspace.session.unsaved
        await user.press("ir")
        await user.paste("2024\t5000\t0,2\n")
        await user.press("tab", "enter", "if", "2006, 80", "ctrl+s")
        assert (
            user.scenario.record["june_flow"][2024],
            user.scenario.record["winter_flow_cv"][2024],
        ) == (5000, 0.2)
        assert user.scenario.estimates == {2004: 66, 2005: 75, 2006: 80}
        assert "field" in await user.words("results")


async def test_help_pages_converters_and_the_palette():
    async with workbench() as user:
        for keys, text in (
            (["h"], "Formula: share removed = min(rate x this, 1)"),
            (["?"], "Nudge the value up"),
            (["T"], "3. Census"),
            (["M", "4"], "4 fish a hectare = 27.2 fish a km = 43.774 fish a mile"),
            (["P"], "8.697 passes"),
            (["V"], "not computable"),
            ([":", "timeline", "enter"], "1. Migration"),
        ):
            await user.press(*keys)
            assert text in await user.words()
            await user.press("escape")


def test_every_action_has_its_own_key():
    for groups in (
        actions.MAIN.values(),
        actions.ANALYSE.values(),
        actions.IMPORT.values(),
        [actions.library.LIBRARY],
    ):
        listed = [action for group in groups for action in group]
        keys = [key for action in listed for key in action.keys.split()]
        assert len(keys) == len(set(keys))
        assert not set(keys) & {"escape", *"[OBCDFH"}  # what a laggy arrow key falls apart into


async def test_an_up_arrow_that_falls_apart_moves_up_and_asks_for_no_advice():
    async with workbench() as user:
        start = user.app.workspace.parameters.key
        await user.press("down", "escape", "[", "A")
        assert user.app.workspace.parameters.key == start
        assert "advise" not in user.app.workspace.runs.results
