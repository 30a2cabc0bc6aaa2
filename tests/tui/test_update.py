from functools import partial
from unittest.mock import Mock

import pytest
from driver import workbench
from made_up_surveys import fish_rows
from pytest import approx

from smallmouth import InputError, load, new_reach
from smallmouth.catalogue import update as steps
from smallmouth.catalogue.analyses.advise import quick_advice
from smallmouth.engine.analyses import update as engine
from smallmouth.engine.field.history import History
from smallmouth.files.field.history import READER
from smallmouth.tui.flows.by_year import with_typed_history
from smallmouth.views.wording import chance

pytestmark = pytest.mark.usefixtures("few_runs")

PAST = "year,estimate,cv,removed,passes,min_length\n2020,900,.1,420,3,200\n2021,800,.1,380,3,200\n"


async def test_from_a_history_and_a_season_to_saved_advice(write, monkeypatch):
    monkeypatch.setattr(engine, "fit_ages", partial(engine.fit_ages, particles=100))
    monkeypatch.setattr(steps, "advise", partial(steps.advise, replicates=50))
    past, season = write("past.csv", PAST), write("s.csv", "\n".join(fish_rows([2022], 1500, 750)))
    async with workbench("LYC_Program_Goal") as user:
        await user.press("I", str(past), "enter")
        assert "Number removed" in await user.words() and "Harvest" not in await user.words()
        await user.press(*["down"] * 8)
        assert "Harvest" in await user.words()
        await user.press("enter")
        assert "The history has 2020-2021" in await user.words()
        await user.press(str(season), "enter")
        await user.press("enter")
        assert "forecast from earlier years" in await user.words()
        assert "The counts put immigrants at about" in await user.words()
        await user.press("escape")
        assert user.workspace.session.entry is None and 2022 not in user.scenario.estimates

        await user.press("I", str(season), "enter")
        await user.press("enter")
        moved = await user.words()
        await user.press("enter")
        runs = user.workspace.runs
        odds = chance(runs.results["advise"].option.share_held)
        assert f", with {odds} of holding the goal. It was " in moved
        assert runs.showing == "advice" and not runs.warning()
        assert not user.workspace.session.unsaved
        assert load("LYC_Program_Goal updated") == user.scenario
        assert list(user.scenario.fitted) == [2020, 2021, 2022]


async def test_a_new_reach_takes_its_count_and_passes_from_its_files(write, monkeypatch):
    fit_ages = Mock(side_effect=partial(engine.fit_ages, particles=100))
    monkeypatch.setattr(engine, "fit_ages", fit_ages)
    monkeypatch.setattr(steps, "advise", partial(steps.advise, replicates=50))
    past, season = write("past.csv", PAST), write("s.csv", "\n".join(fish_rows([2022], 1500, 750)))
    rising = write("rising.csv", "year,pass,catch\n2022,1,5\n2022,2,50\n2022,3,500\n")
    async with workbench() as user:
        await user.press("N", "Cedar", "enter", "14 mi", "enter", "55 m", "enter", "30/mile")
        await user.press("enter", "enter", "2040", "enter", "8 passes", "enter", "enter")
        assert "Say which fish count" in await user.words() and "Counted" not in await user.words()
        await user.press("30 adults a mile", "ctrl+s", str(rising), "enter")
        await user.press("enter")
        assert "there is nothing to fit" in await user.words()
        await user.press("escape", "escape")  # by way of the files, to the form as it was
        assert "Most passes 8 passes" in await user.words()
        with pytest.raises(InputError):
            load("Cedar")

        await user.press("ctrl+s", str(past), "enter")
        await user.press("enter", str(season), "enter")
        await user.press("enter")
        assert "from 2040, with up to 8 passes a year" in await user.words()
        assert "It was" not in await user.words()
        await user.press("enter")
        runs, saved = user.workspace.runs, load("Cedar")
        assert runs.showing == "advice" and not runs.warning() and user.scenario == saved
        assert (runs.results["advise"].years[0], runs.results["advise"].crew.most) == (2040, 8)
    last = History.of(saved).rows[-1]
    assert list(saved.fitted) == [2020, 2021, 2022] and saved["simulation.start_year"] == 2022
    assert fit_ages.call_args.args[0]["effort.spring"] == last.passes  # for years with no record
    assert saved["effort.spring"] == last.passes > 0 and saved["census.min_length"] == 200
    assert saved.fitted_years("reach")[2022].fish.median == approx(last.estimate, rel=2 * last.cv)
    size = {"length": "14 mi", "width": "55 m", "immigrants": "don't know", "start_year": 2022}
    typed = new_reach(
        "Cedar",
        fish="5,000 adults",
        goal="30/mile",
        before_removal=True,
        passes=last.passes,
        **size,
    )
    same = steps.update(typed, season, history=past)
    assert same["ages.start"] == approx(saved["ages.start"], rel=0.01)


def test_a_pasted_table_is_read_as_its_file_is_and_the_advice_says_it_is_unfitted():
    reach = new_reach("Cedar", fish="905 adults", goal="30/mile", length="14 mi", width="55 m")
    pasted = (
        "Cedar bass\nYear,Adults (>=200 mm),SE,Adults removed,Passes\n"
        "2020,1450,190,720,4\n2021,1210,160,610,4\n2022,1330,200,790,5\n"
    )
    counted = with_typed_history(reach, pasted, "rmi")
    assert [row.estimate for row in History.of(counted).rows] == approx([1450, 1210, 1330])
    few = {"simulation.replicates": 20}
    advice = quick_advice(counted.with_values(few), "rmi")
    assert advice.verdict.startswith("Unreliable: ") and "not fitted to" in advice.warnings[0]
    assert "Unreliable" not in quick_advice(reach.with_values(few), "rmi").verdict


async def test_enter_on_leaving_saves_no_what_if(library):
    library.save_new(load("LYC_Program_Goal").described("Mine"))
    async with workbench("Mine") as user:
        await user.press("+", "q")
        assert "> k Keep them as a draft" in await user.words()


def test_the_seasons_passes_become_todays_unless_the_plan_is_a_schedule(write, monkeypatch):
    monkeypatch.setattr(engine, "fit_ages", partial(engine.fit_ages, particles=100))
    past, season = write("past.csv", PAST), write("s.csv", "\n".join(fish_rows([2022], 1500, 750)))
    reach = (
        new_reach(
            "Cedar", fish="905 adults", goal="30/mile", area="120 ha", width="55 m", passes=11
        )
        .with_values({"simulation.start_year": 2020})
        .with_estimates({})
        .with_history({})
    )
    updated = steps.update(reach, season, history=past)
    assert updated["effort.spring"] == History.of(updated).rows[-1].passes != 11
    assert "Removal:" in reach.notes and "Removal:" not in updated.notes
    planned = reach.with_schedule("effort.spring", [11, 12, 13, 14, 15])
    assert steps.update(planned, season, history=past)["effort.spring"] == 11


def test_a_population_estimate_may_be_headed_pe(write):
    past = write("a.csv", "Year,Adult PE (>=200mm),SE\n2020,900,90\n2021,800,80\n")
    assert [row.estimate for row in READER.read(past, {})[0].rows] == [900, 800]


def test_a_table_of_years_is_known_even_when_its_count_is_unclear(write):
    assert steps.is_history(write("a.csv", "Year,Bass,Removed\n2020,900,400\n2021,800,380\n"))
    assert not steps.is_history(write("b.csv", "Year,Pass,Catch\n2020,1,400\n2020,2,200\n"))
