import numpy as np
import pytest
from made_up_season import CATCHABILITY, PASSES, TRUTH, captures_of
from pytest import approx

from smallmouth import InputError, Scenario
from smallmouth.engine.field.abundance import Capture
from smallmouth.engine.field.catch import removal_rates
from smallmouth.engine.field.season import season
from smallmouth.engine.scenario.census import Census

BASE = Scenario()
HECTARES = 6.8 * 38.625
CAPTURES = captures_of(BASE, 1)
TRUE_RATES = 1 - (1 - np.array(CATCHABILITY)) ** (PASSES - 1)


def test_seasons_give_the_true_start_and_catchability_on_average():
    seasons = [season(BASE, captures_of(BASE, seed), PASSES, year=2024) for seed in range(20)]
    applied = [each.apply() for each in seasons]
    start = np.mean([each["ages.start"] for each in applied], axis=0) * HECTARES
    catchability = np.mean([each["ages.catchability"] for each in applied], axis=0)
    assert start[1:5] == approx((TRUTH * (1 - TRUE_RATES))[1:5], rel=0.1)
    assert catchability[1:6] == approx(CATCHABILITY[1:6], rel=0.1)
    assert sum(each.estimate.low <= sum(TRUTH) <= each.estimate.high for each in seasons) >= 17


def test_the_scenario_opens_as_the_season_left_it():
    found = season(BASE.with_schedule("effort.spring", "1 2"), CAPTURES, PASSES, year=2024)
    after = found.apply()
    assert (after["effort.method"], after["effort.spring"], after.schedules) == ("passes", 5, {})
    assert removal_rates(after) == approx([0.1, *map(found.rate, range(1, 11))])
    assert after["simulation.start_year"] == 2024
    assert after.estimates == approx({2024: found.abundance / HECTARES})
    assert Census.of_estimate(after, 2024) == Census(found.min_length, True)
    assert 0.03 < after.history["cv"][2024] < 0.1
    removed = sum(each.removed for each in CAPTURES)
    assert sum(after["ages.start"]) * HECTARES == approx(found.abundance - removed, rel=0.01)

    later = BASE.with_values({"management.removal_timing": "after_spawning"})
    start = season(later, CAPTURES, PASSES).apply()["ages.start"]
    assert sum(start) * HECTARES == approx(found.abundance, rel=0.01)


def test_ages_that_were_not_sampled_keep_the_scenarios_fish_and_say_so():
    found = season(BASE, CAPTURES, PASSES, min_length=200, year=2024)
    after = found.apply()
    assert after["ages.start"][1:3] == approx([4.095 * 0.75, 1.813 * 0.75])
    assert removal_rates(after)[:3] == approx([0.1, 0.1, 0.3])
    assert found.density(3) * HECTARES == approx(found.present[3] / 0.7517, rel=1e-3)
    assert after.history["min_length"] == {2024: 200}
    assert "(1, 2) were not sampled" in " ".join(found.cautions)


def test_fish_too_short_to_mark_are_not_in_the_estimate():
    unmarked = [each for each in CAPTURES if each.length >= 150 or each.place]
    unmarked = [
        each._replace(recaptured=each.recaptured and each.length >= 150) for each in unmarked
    ]
    found = season(BASE, unmarked, PASSES)
    assert (found.min_length, found.sampled[0]) == (150, 2)


def test_removal_passes_alone_serve():
    captures = captures_of(BASE, 2, catchability=np.array(CATCHABILITY) * 2, marks=False)
    found = season(BASE, captures, PASSES)
    assert found.removal_passes == PASSES
    assert found.estimate.low < sum(TRUTH) < found.estimate.high


def test_passes_that_give_no_estimate_say_why():
    captures = [Capture(0, 200, marked=True, fish=50), Capture(1, 200, removed=True, fish=50)]
    with pytest.raises(InputError, match="No marked fish were recaptured"):
        season(BASE, captures, 2)
