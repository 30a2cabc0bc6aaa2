"""Adding a season, by the command and in Python."""

import re
from functools import partial

import numpy as np
import pytest
from made_up_surveys import fish_rows
from pytest import approx

import smallmouth
from smallmouth import InputError, load
from smallmouth.catalogue import update as steps
from smallmouth.engine.analyses import update as engine
from smallmouth.engine.analyses.fit.age_structured import fit_ages
from smallmouth.engine.field.history import History
from smallmouth.engine.model.counting import share_counted
from smallmouth.engine.model.cycle import annual_cycle
from smallmouth.engine.model.inputs import Inputs
from smallmouth.engine.model.simulation import each_reach, simulate
from smallmouth.engine.scenario.census import Census
from smallmouth.engine.scenario.links import Link
from smallmouth.engine.scenario.river import River

pytestmark = pytest.mark.usefixtures("few_runs")

PAST = "year,estimate,cv,removed,passes,min_length\n2020,900,.1,420,3,200\n2021,800,.1,380,3,200\n"
GOAL = "LYC_Program_Goal"
PASSES = "reach,year,pass,catch\n" + "".join(
    f"{reach},{{year}},{number},{catch * times}\n"
    for reach, times in (("Top", 1), ("Foot", 2))
    for number, catch in enumerate((200, 100, 50), 1)
)


@pytest.fixture(autouse=True)
def quick_fits(monkeypatch):
    monkeypatch.setattr(engine, "fit_ages", partial(engine.fit_ages, particles=100))
    monkeypatch.setattr(steps, "advise", partial(steps.advise, replicates=50))


def season(write, year, adults=750):
    rows = fish_rows([year], 1500, adults, seed=year)
    return write(f"{year}.csv", "\n".join(rows)), [row.split(",") for row in rows[1:]]


def test_a_preset_is_saved_anew_and_then_by_versions(cli, write):
    file, fish = season(write, 2022)
    found = cli.json("update", GOAL, file, "--history", write("past.csv", PAST))
    assert found["removed"] == sum(each[5] == "DE" and int(each[3]) >= 200 for each in fish)
    assert (found["year"], found["passes"]) == (2022, 3)  # the first of four only marked
    assert found["estimate"] == approx(750, rel=0.2)
    assert found["forecast"]["low"] < found["forecast"]["median"] < found["forecast"]["high"]
    assert found["advice"]["by"] == 2032
    assert f"saved as {GOAL} updated" in " ".join(cli.err.split())

    again = cli("update", f"{GOAL} updated", season(write, 2022, 600)[0])
    words = " ".join(again.split())
    assert f"This replaces 2022, which was {found['estimate']:,.0f} fish" in words
    assert "as version 2" in words and "The advice " in words
    history = History.of(load(f"{GOAL} updated"))
    assert [(row.year, row.min_length) for row in history.rows[-2:]] == [(2022, 100), (2022, 200)]
    assert history.rows[-1].estimate == approx(600, rel=0.2) and history.years[0] == 2020


def test_a_first_season_says_how_little_it_rests_on(cli, write):
    found = cli.json("update", GOAL, season(write, 2022)[0])
    assert found["forecast"] is None
    assert "only 1 year of counts" in " ".join(found["answer"]["warnings"])


def test_python_keeps_the_plan_and_the_goal(write):
    plan = smallmouth.in_passes(load(GOAL), 9).with_values({"effort.spring": 7})
    new = smallmouth.update(plan, season(write, 2022)[0])
    assert (new.name, new["simulation.start_year"]) == (plan.name, 2022) and new.draws
    kept = [key for key in plan.values if key.startswith(("effort.", "management.", "cost"))]
    expected = plan.with_values({"effort.spring": 3})  # the passes that the season made
    assert [new[key] for key in kept] == [expected[key] for key in kept]


def test_the_reach_of_a_file_is_asked_for_only_once(write):
    first, second = (write(f"{year}.csv", PASSES.format(year=year)) for year in (2022, 2023))
    with pytest.raises(InputError, match="The file has Foot and Top"):
        smallmouth.update(load(GOAL), first)
    later = smallmouth.update(smallmouth.update(load(GOAL), first, reach="Foot"), second)
    assert History.of(later).column("removed") == {2022: 700, 2023: 700}
    assert History.of(later).column("estimate")[2023] == approx(800, rel=0.02)  # half each pass
    assert "no lengths" in later.warnings["estimate"][0]


def test_a_river_keeps_its_other_reaches(cli, write):
    cli("river", "Both", GOAL, "LYC_No_Immigration")
    before = load("Both")
    cli("update", f"Both:{GOAL}", season(write, 2022)[0])
    fitted, other = load("Both").reaches
    assert list(fitted.fitted) == [2022] and load("Both").links == before.links
    assert other.values == {**before.reaches[1].values, "simulation.start_year": 2022}


@pytest.mark.parametrize(
    ("text", "said"),
    [(PAST, "is a table of years"), ("pass,catch\n1,200\n2,100\n3,50\n", "gives no year")],
)
def test_a_file_that_is_no_season_is_refused(write, text, said):
    with pytest.raises(InputError, match=said):
        smallmouth.update(load(GOAL), write("file.csv", text))


def test_the_count_that_a_reach_was_set_up_with_is_kept_but_not_fitted(write):
    typed = load(GOAL).with_estimates({2023: 5})
    new = smallmouth.update(typed, season(write, 2022)[0])
    assert list(new.fitted) == [2022] and new.estimates[2023] == 5


def test_an_update_records_the_screen_that_the_plan_had_in_that_year(write, monkeypatch):
    monkeypatch.setattr(engine, "fit_ages", partial(engine.fit_ages, particles=40))
    past = write("past.csv", PAST)
    season = write("s.csv", "\n".join(fish_rows([2022], 1500, 750)))
    plan = load("LYC_Program_Goal").with_values({"management.immigrants_stopped": 0.8})
    updated = steps.update(plan, season, history=past)
    assert updated.history["immigrants_stopped"] == {2022: 0.8}
    assert updated["management.immigrants_stopped"] == 0.8


FEW = "year,estimate,cv,removed,passes,min_length\n" + "".join(
    f"{year},{fish},.2,{fish * 4 // 5},4,200\n" for year, fish in enumerate((90, 50, 30), 2019)
)


def passes_of(write, *catches):
    rows = (f"2022,{number},{catch}\n" for number, catch in enumerate(catches, 1))
    return write("catches.csv", "year,pass,catch\n" + "".join(rows))


@pytest.mark.parametrize("catches", [(1, 0, 2, 2), (0, 0, 0, 0), (4,)])
def test_a_season_with_no_count_is_kept_and_the_reach_moves_on(cli, write, catches):
    found = cli.json("update", GOAL, passes_of(write, *catches), "--history", write("p.csv", FEW))
    assert (found["estimate"], found["forecast"]) == (None, None)
    assert (found["removed"], found["passes"]) == (sum(catches), len(catches))
    assert found["answer"]["verdict"].startswith("2022: no count of adults")
    reach = load(f"{GOAL} updated")
    last = History.of(reach).rows[-1]
    assert (last.year, last.estimate, last.removed) == (2022, None, sum(catches))
    assert reach["simulation.start_year"] == 2022


def test_passes_that_catch_nothing_show_that_few_fish_are_left(write):
    def fish(*catches):
        new = smallmouth.update(load(GOAL), passes_of(write, *catches), history=write("p.csv", FEW))
        return new.fitted_years("reach")[2022].fish.median

    assert fish(0, 0, 0, 0) < fish(2, 2, 3, 3) < fish(9, 9, 10, 10)


def test_a_count_of_only_the_smaller_fish_leaves_the_fit_on_the_adults(write):
    rows = (f"2022,{number},150\n" * catch for number, catch in enumerate((40, 20, 10), 1))
    file = write("small.csv", "year,pass,length_mm\n" + "".join(rows))
    new = smallmouth.update(load(GOAL), file, history=write("p.csv", FEW))
    small, adults = History.of(new).by_year[2022]
    assert (small.estimate, adults.estimate, adults.removed) == (78, None, 0)
    assert new.fitted[2022].min_length == 200


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("year,pass,catch\n2022,1,0\n2022,2,0\n", "nothing to fit"),
        ("year,pass,catch\n2022,1,9\n2022,3,2\n", "Pass 2 is missing"),
        ("year,pass,catch,recaptures\n2022,1,2,0\n2022,2,9,5\n", "5 recaptures of 2 marked"),
    ],
)
def test_a_mistake_or_a_reach_with_no_count_at_all_is_still_refused(write, text, said):
    with pytest.raises(InputError, match=said):
        smallmouth.update(load(GOAL), write("file.csv", text))


def test_a_stored_forecast_stands_until_the_years_before_it_change(write):
    first = smallmouth.update(load(GOAL), season(write, 2022)[0], history=write("p.csv", PAST))
    reseeded = first.with_values({"simulation.seed": 5})  # so that no refit gives the same again
    second = smallmouth.update(reseeded, season(write, 2023)[0])
    assert second.fitted[2022].forecast == first.fitted[2022].forecast
    assert second.fitted[2022].fish != first.fitted[2022].fish

    again = smallmouth.update(second, season(write, 2022, 400)[0])
    assert again.fitted[2022].forecast == first.fitted[2022].forecast
    assert again.fitted_years("reach")[2022].observed == approx(400, rel=0.25)
    assert again.fitted[2023].forecast.median < second.fitted[2023].forecast.median


def test_the_update_and_the_advice_give_one_forecast(cli, write):
    first = cli.json("update", GOAL, season(write, 2022)[0], "--history", write("p.csv", PAST))
    name, other = f"{GOAL} updated", season(write, 2022, 600)[0]
    said = " ".join(cli("update", name, other).split())
    counted, forecast = re.search(r"That is (.+?), \w+ the (.+?\) forecast)", said).groups()
    advice = " ".join(cli("advise", name, "--replicates", "50", "--details").split())
    assert f"The 2022 count, {counted}, was" in advice and forecast in advice
    assert list(load(name).fitted_years("reach")[2022].forecast) == [*first["forecast"].values()]


def linked_river(share):
    """Two like reaches with steady recruitment. The lower has a quarter of the immigrants."""
    reach = smallmouth.in_passes(load(GOAL), 9).with_values(
        {"effort.spring": 4, "simulation.start_year": 2000, "recruitment.alpha": 1}
    )
    lower = reach.described("Lower").with_values({"adjust.immigrants": 0.25})
    links = [Link("Upper", "Lower", share), Link("Lower", "Upper", 0.15)]
    return River.of("Both", [reach.described("Upper"), lower], links)


def lived(river, years):
    """The lower reach's adults before and after each year's removal, and the river at the end."""

    def fish(conditions):
        cycle = list(annual_cycle(conditions))
        return np.array([(year.before_removal, year.after_removal) for year in cycle])

    run = river.with_values({"simulation.years": years, "simulation.replicates": 200})
    (by_reach,) = simulate([run], fish, combine=each_reach)
    by_reach, lower = by_reach.mean(axis=-1), river.reaches[1]
    adults = share_counted(Inputs([lower], range(1), {}), Census.of(lower)).ravel()
    ends = [
        each.with_values({"ages.start": own[-1, 1].tolist(), "adjust.start": 1})
        for each, own in zip(river.reaches, by_reach, strict=True)
    ]
    return by_reach[1] @ adults * lower.reach.factor("reach"), river.with_reaches(ends)


def updated_river(write, true_share, believed_share):
    """Update the lower reach from 8 years of a river's counts. Give the true river and the new."""
    counts, truth = lived(linked_river(true_share), 22)
    errors = np.random.default_rng(1).lognormal(0, 0.1, len(counts))
    rows = [
        f"{2000 + t},{before * errors[t]:.0f},.1,{before - after:.0f},4,200\n"
        for t, (before, after) in enumerate(counts)
    ]
    past = write("p.csv", "year,estimate,cv,removed,passes,min_length\n" + "".join(rows[14:]))
    fish, left = counts[-1]
    spared = (left / fish) ** 0.25
    file = passes_of(write, *(round(fish * (1 - spared) * spared**n) for n in range(4)))
    believed = truth.with_values({"Upper>Lower": believed_share, "Lower:adjust.immigrants": 1})
    return truth, smallmouth.update(believed, file, history=past, into="Lower")


def test_fish_that_come_by_a_link_are_not_fitted_as_immigrants_too(write):
    truth, new = updated_river(write, 0.3, 0.3)
    assert lived(new, 8)[0][1:, 0].mean() == approx(lived(truth, 8)[0][1:, 0].mean(), rel=0.15)
    assert "links" not in " ".join(new.reaches[1].warnings.get("fit", ()))


def test_links_that_bring_more_than_the_counts_allow_are_warned_of(write, monkeypatch):
    monkeypatch.setattr(engine, "fit_ages", partial(fit_ages, particles=300))
    _, new = updated_river(write, 0.02, 0.8)
    assert "The links alone bring in more fish" in " ".join(new.reaches[1].warnings["fit"])


def test_a_pass_that_marks_the_adults_is_no_removal_though_it_takes_the_small_fish(write):
    rows = ["year,pass,length,fate,recapture"]
    rows += ["2022,1,250,released,no"] * 40 + ["2022,1,250,removed,no", "2022,1,150,removed,no"] * 2
    rows += ["2022,1,150,removed,no"] * 50
    for number in (2, 3):
        rows += [f"2022,{number},250,removed,{again}" for again in ("yes", "no", "no")] * 9
    counts, read = steps.read_file(steps.SURVEY, write("2022.csv", "\n".join(rows)), {})
    found = steps.chosen_season(load(GOAL), counts, read).season
    assert (found.passes, found.removed) == (2, 56)
