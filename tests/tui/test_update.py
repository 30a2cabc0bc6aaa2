from functools import partial

from driver import workbench
from made_up_surveys import fish_rows

from smallmouth import load
from smallmouth.catalogue import update as steps
from smallmouth.engine.analyses import update as engine

PAST = "year,estimate,cv,removed,passes,min_length\n2020,900,.1,420,3,200\n2021,800,.1,380,3,200\n"


async def test_from_a_history_and_a_season_to_saved_advice(write, monkeypatch):
    monkeypatch.setattr(engine, "fit_ages", partial(engine.fit_ages, particles=100))
    monkeypatch.setattr(steps, "advise", partial(steps.advise, replicates=50))
    past, season = write("past.csv", PAST), write("s.csv", "\n".join(fish_rows([2022], 1500, 750)))
    async with workbench("LYC_Program_Goal") as user:
        await user.press("I", str(past), "enter")
        await user.press("enter")
        assert "The past years are in" in await user.words()
        await user.press(str(season), "enter")
        await user.press("enter")
        assert "last year's forecast of" in await user.words()
        await user.press("escape")
        assert user.workspace.session.entry is None and 2022 not in user.scenario.estimates

        await user.press("I", str(season), "enter")
        await user.press("enter")
        await user.press("enter")
        runs = user.workspace.runs
        assert runs.showing == "advice" and not runs.warning()
        assert not user.workspace.session.unsaved
        assert load("LYC_Program_Goal updated") == user.scenario
        assert list(user.scenario.fitted) == [2020, 2021, 2022]
