"""The scenario under recorded removals, against ordinary projections and sums done by hand."""

import numpy as np
import pytest
from generated import NO_CHANCE
from pytest import approx

from smallmouth import InputError, load, p0
from smallmouth.engine.analyses.fit.hindcast import hindcast, starting_in
from smallmouth.engine.field.history import History, HistoryYear
from smallmouth.files.field.history import READER
from smallmouth.files.scenarios.documents import format_of

STOPPED = "management.immigrants_stopped"
STEADY = load().with_values({**NO_CHANCE, "simulation.years": 4})
HECTARES = STEADY.reach.factor("reach")


def model(scenario, *rows):
    return [each.model.median for each in hindcast(scenario, History(rows)).comparisons]


def projected(scenario, **census):
    counting = {f"census.{key}": value for key, value in census.items()}
    return p0(scenario.with_values(counting)).levels[0].mean * HECTARES


def test_with_no_removal_on_record_each_count_is_that_of_a_projection():
    rows = HistoryYear(2011, 1, timing="after"), HistoryYear(2013, 1, min_length=200)
    adults = projected(STEADY, min_length=200, before_removal=True)
    assert model(STEADY, *rows) == approx([projected(STEADY)[1], adults[3]])


@pytest.mark.parametrize("timing", ["before_spawning", "after_spawning"])
@pytest.mark.parametrize("year", [2010, 2012])
def test_the_counts_before_and_after_differ_by_the_fish_removed(year, timing):
    scenario = STEADY.with_values({"management.removal_timing": timing})
    before, after = (
        model(scenario, HistoryYear(year, 5000, removed=300, min_length=200, timing=when))[0]
        for when in ("before", "after")
    )
    assert before - after == approx(300, rel=1e-3)


@pytest.mark.parametrize("year", [2010, 2012])
def test_recorded_passes_take_the_catchability(year):
    before, after = (
        model(STEADY, HistoryYear(year, 1, passes=3, timing=when))[0]
        for when in ("before", "after")
    )
    assert after / before == approx(0.9**3)


def test_recorded_weather_is_used_whatever_the_source():
    warm = STEADY.with_record({"summer_temperature": {2010: 26}})
    replayed = projected(warm.with_values({"environment.source": "replay"}))[1]
    assert model(warm, HistoryYear(2011, 1, timing="after")) == approx([replayed])
    assert replayed != approx(projected(STEADY)[1])


def test_a_history_from_before_the_start_year_opens_at_its_first_estimate():
    found = hindcast(
        STEADY, History((HistoryYear(2004, 9000, removed=2000), HistoryYear(2005, 8000)))
    )
    assert found.years[2004].median == approx(9000, rel=1e-3)
    assert "opens in 2004" in found.notes[0]


def test_an_index_is_scaled_and_a_shortfall_is_named():
    rows = HistoryYear(2011, index=2), HistoryYear(2012, index=3, removed=1e6)
    found = hindcast(STEADY, History(rows))
    assert np.prod([each.fish / each.model.median for each in found.comparisons]) == approx(1)
    assert (found.fell_short, found.ratio) == ({2012: 1}, None)
    assert found.notes[0].startswith("In 2012, 100%")


def test_passes_cannot_be_read_as_hours():
    with pytest.raises(InputError, match="angler hours"):
        model(STEADY.with_values({"effort.method": "hours"}), HistoryYear(2011, 1, passes=3))


@pytest.mark.parametrize("then", ["hold", "repeat", "base"])
@pytest.mark.parametrize("shift", [-2, 1, 5])
def test_a_schedule_keeps_its_calendar_years(then, shift):
    def by_year(scenario):
        schedule = scenario.schedules.get("adjust.immigrants")
        values = schedule.by_year(20, 1) if schedule else [1] * 20
        return [values[year - scenario["simulation.start_year"]] for year in range(first, 2022)]

    first = 2010 + max(shift, 0)
    scheduled = STEADY.with_schedule("adjust.immigrants", [2, 3, 4], then)
    assert by_year(starting_in(scheduled, 2010 + shift)) == by_year(scheduled)


def test_recorded_passes_follow_the_catchability_and_its_spread():
    uneven = {"ages.catchability": 0.1, "adjust.catchability": 2, "effort.catchability_cv": 1}
    before, after = (
        model(STEADY.with_values(uneven), HistoryYear(2012, 5000, passes=6, timing=when))[0]
        for when in ("before", "after")
    )
    assert after / before == approx(1 / (1 + 6 * (1 / 0.9**2 - 1)))


def test_the_past_goes_by_the_recorded_screen_and_not_by_the_plan(tmp_path):
    rows = [HistoryYear(year, 1, timing="after") for year in (2011, 2012)]
    planned = STEADY.with_values({STOPPED: 0.8})
    assert model(planned, *rows) == model(STEADY, *rows)
    assert "records none" in " ".join(hindcast(planned, History(rows)).notes)

    table = tmp_path / "history.csv"
    table.write_text(
        "year,estimate,cv,timing,immigrants_stopped\n2011,1,.1,after,\n2012,1,.1,after,80%\n"
    )
    recorded = READER.read(table, {})[0]
    scheduled = STEADY.with_schedule(STOPPED, [0, 0, 0.8])
    assert model(STEADY, *recorded.rows) == approx(projected(scheduled)[1:3])
    assert model(scheduled, *rows) == model(planned, *recorded.rows) != model(STEADY, *rows)
    assert format_of(recorded.stored_in(STEADY)) == 3


def test_a_scheduled_screen_does_not_reach_back_before_its_first_year():
    rows = [HistoryYear(year, 1000) for year in (2007, 2009)]
    assert model(STEADY.with_schedule(STOPPED, [0.8]), *rows) == model(STEADY, *rows)
