"""The fit by ages, on histories simulated from a known truth."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from made_up_histories import RANGES, held, simulate, with_ranges
from pytest import approx

from smallmouth import InputError, load, p0
from smallmouth.catalogue.charts import VIEWS
from smallmouth.engine.analyses.fit.age_structured import (
    KEPT_DRAWS,
    AgeStructured,
    fit_ages,
    fitted_scenario,
)
from smallmouth.engine.field.history import History, HistoryYear
from smallmouth.views.view import Context

BASE = load()
MADE = simulate({"adjust.immigrants": 1.6}, seed=2, years=6)
SCHEDULED = BASE.with_schedule("adjust.immigrants", [1] * 6 + [0.5])


@cache
def fitted():
    return fit_ages(SCHEDULED, MADE.history, particles=KEPT_DRAWS)


def keys(model):
    return [span.key for span in model.ranges]


def test_intervals_hold_the_truth_about_nine_times_in_ten():
    trials = [held(seed, years=5, particles=300) for seed in range(16)]
    share = np.mean([trial[key] for trial in trials for key in (*RANGES, "fish now")])
    assert 0.8 <= share <= 0.98


def test_with_no_ranges_it_chooses_three_and_finds_the_fish():
    fit = fitted()
    assert keys(fit.model) == list(RANGES)
    assert fit.model.notes[0].startswith("It chose to fit immigration, recruitment and the start")
    assert fit.now.holds(MADE.fish[-1])
    assert fit.parameters[0].after.holds(1.6)
    assert not fit.parameters[0].told_little
    assert fit.no_removal[2015].low > fit.now.high


@pytest.mark.parametrize("ranged", [{}, {"cohorts.length_sd": (10, 10)}])
def test_before_the_data_the_model_is_an_ordinary_projection(ranged):
    """A range behind the first winter makes the fit draw its weather in full."""
    surge = load("LYC_Surge_20").with_values({"simulation.years": 6, "simulation.replicates": 4000})
    rows = [HistoryYear(year, 1, 0.1, timing="after") for year in (2010, 2015)]
    model = AgeStructured(with_ranges(surge, {"adjust.start": (0, 1), **ranged}), History(rows))
    assert model.draws == 6 * (7 if ranged else 3)
    values = {key: np.full(4000, surge[key]) for key in keys(model)}
    draws = np.random.default_rng(1).standard_normal((4000, model.draws))
    for removal in (True, False):
        ordinary = surge.with_values({"ages.exploited": removal})
        if not removal:
            rates = np.array(surge["ages.exploitation"]) * surge["adjust.spring_exploitation"]
            before = np.array(surge["ages.start"]) / np.maximum(1 - rates, 0.01)
            ordinary = ordinary.with_values({"ages.start": before.tolist()})
        expected = p0(ordinary).levels[0].band[:, -1] * surge.reach.factor("reach")
        found = np.percentile(model.fish(values, draws, removal)[:, -1], (10, 50, 90))
        assert found == approx(expected, rel=0.02)


def test_recorded_weather_is_no_unknown():
    summers = dict.fromkeys(range(2010, 2014), 20)
    record = {"high_flow_days": summers, "summer_temperature": summers}
    recorded = BASE.with_record(
        {**record, "starvation_days": dict.fromkeys(range(2011, 2015), 230)}
    )
    in_full = with_ranges(recorded, {"cohorts.length_sd": (5, 15)})
    assert AgeStructured(recorded, MADE.history).unknowns.years["winter.age0"] == [4, 5]
    assert AgeStructured(in_full, MADE.history).unknowns.years["poor.winter"] == [4, 5]


def test_a_range_on_an_error_switches_it_on_and_an_idle_one_is_left():
    ranges = {"immigration.error_sd": (0, 1), "depensation.predators": (1, 2)}
    model = AgeStructured(with_ranges(BASE, ranges), MADE.history)
    assert keys(model) == ["immigration.error_sd", *RANGES]
    assert "immigration.error" in model.unknowns.years
    assert "immigration was switched on" in model.notes[1]
    assert "depensation.predators was not fitted" in model.notes[2]


def test_a_closed_reach_stays_closed():
    model = AgeStructured(load("LYC_No_Immigration"), MADE.history)
    assert keys(model) == ["recruitment.alpha", "recruitment.beta", "adjust.start"]


def test_more_fish_removed_than_any_value_allows():
    rows = (
        HistoryYear(2010, 2000, 0.1),
        HistoryYear(2011, removed=1e6),
        HistoryYear(2012, 2000, 0.1),
    )
    with pytest.raises(InputError, match="more fish were removed than could be there"):
        fit_ages(BASE, History(rows), particles=100)


def test_the_saved_scenario_opens_where_the_fit_ends():
    fit = fitted()
    saved = fitted_scenario(fit)
    opening = p0(saved.with_values({"simulation.replicates": 500})).levels[0].census[0]
    before_removal = opening * saved.reach.factor("reach") + MADE.history.rows[-1].removed
    now = fit.now.low, fit.now.median, fit.now.high
    assert np.percentile(before_removal, (5, 50, 95)) == approx(now, rel=1e-3)
    in_each_tenth, _ = np.histogram(opening[:50], np.percentile(opening, range(0, 101, 10)))
    assert set(in_each_tenth) <= {4, 5, 6}
    assert (saved["simulation.start_year"], saved["adjust.start"]) == (2015, 1)
    middle = fit.parameters[0].after.median
    assert saved.schedules["adjust.immigrants"].values == approx((middle, middle / 2))
    assert History.of(saved) == MADE.history
    assert {"adjust.immigrants", "recruitment.alpha"} < set(saved.draws)
    assert "Fitted to 6 years of counts, 2010 to 2015" in saved.notes


def test_a_projection_leads_with_a_fit_that_did_not_converge():
    def answer(fit):
        saved = fitted_scenario(fit)
        return VIEWS["density"].build(p0(saved), Context(saved)).answer

    failed, sound = (answer(replace(fitted(), r_hat=r_hat)) for r_hat in (1.2, 1))
    assert failed.verdict == f"Unreliable: {sound.verdict}"
    assert "did not converge" in failed.warnings[0]
    assert "did not converge" not in str(sound) and "Unreliable" not in sound.verdict


def test_the_same_seed_gives_the_same_fit_and_saving_uses_up_the_ranges():
    short = MADE.history.until(2011)
    one, other = (fit_ages(with_ranges(BASE), short, particles=100) for _ in range(2))
    assert one.summary() == other.summary()
    assert not fitted_scenario(one).uncertainty
