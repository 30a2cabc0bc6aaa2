import numpy as np
import pytest
from pytest import approx

from smallmouth import InputError, Scenario, in_passes, p0
from smallmouth.engine.field.catch import BY_SCENARIO, Fish, catch_ages, from_marks
from smallmouth.engine.scenario.census import Census

BASE = Scenario()
HECTARES = 6.8 * 38.625


def mean_density(scenario):
    return p0(scenario).summary()["levels"][0]["mean_density"]


def test_unmeasured_fish_are_shared_as_the_measured_are():
    catch = [Fish(150, 1, removed=1), Fish(210, 3, removed=3), Fish(None, 46, removed=46)]
    found = catch_ages(BASE, catch, 100)
    assert found.counts[2:4] == approx([12.5, 37.5])
    assert (found.rate(2), found.rate(3)) == approx((0.5, 0.5))
    assert "Not measured: 46 fish" in found.notes[0]
    with pytest.raises(InputError, match="none was measured"):
        catch_ages(BASE, catch[2:], 100)


def test_a_catch_made_from_the_baseline_gives_the_baseline_back():
    rates = np.array(BASE["ages.exploitation"])
    present = np.array(BASE["ages.start"]) * BASE["adjust.start"] * HECTARES / (1 - rates)
    taken = zip(BASE["ages.length"], present * rates, strict=True)
    catch = [Fish(length + 1, fish, removed=fish) for length, fish in taken]

    flat = catch_ages(BASE, catch, present.sum())
    assert [flat.rate(age) for age in range(1, 11)] == approx([0.36] * 10, abs=0.04)
    assert "not corrected for selectivity" in flat.cautions[0]

    for gear in (BASE, in_passes(BASE, 9)):
        found = catch_ages(gear, catch, present.sum(), selectivity=BY_SCENARIO)
        assert [found.rate(age) for age in range(1, 11)] == approx(rates[1:])
        assert "scenario's own" in found.cautions[0]
        assert mean_density(found.apply(after_removal=True)) == approx(mean_density(BASE))


def test_the_scenario_gives_the_shape_and_the_abundance_gives_the_effort():
    # Twice the effort takes 1 - 0.9^2 of age 1 and 1 - 0.58^2 of age 3.
    catch = [Fish(100, 1900), Fish(200, 6636)]
    found = catch_ages(BASE, catch, 20_000, selectivity=BY_SCENARIO)
    assert found.present[1:4] == approx([10_000, 0, 10_000])
    spared = BASE.with_values({"ages.exploitation.1": 0})
    with pytest.raises(InputError, match="takes no fish of age 1"):
        catch_ages(spared, catch, 20_000, selectivity=BY_SCENARIO)


def test_marks_give_an_interval_and_no_recaptures_give_nothing():
    assert from_marks(421, 332, 88)[:3] == approx((1578, 1330, 1826), abs=1)
    with pytest.raises(InputError, match="No marked fish were recaptured"):
        from_marks(100, 50, 0)


def test_a_field_estimate_keeps_its_length_timing_and_error():
    total = from_marks(421, 332, 88)
    found = catch_ages(BASE, [Fish(250, 789, removed=789)], total, min_length=200)
    before, after = found.as_estimate(2012), found.as_estimate(2012, after_removal=True)
    assert Census.of_estimate(before, 2012) == Census(200, True)
    assert Census.of_estimate(after, 2012) == Census(200, False)
    assert after.estimates[2012] == approx(789 / HECTARES)
    assert after.history["cv"][2012] == approx(2 * before.history["cv"][2012])
    assert "cv" not in catch_ages(before, [Fish(250)], 900).as_estimate(2012).history
    assert any("under 200 mm" in note for note in found.cautions)


@pytest.mark.parametrize(
    ("lengths", "power", "doubt"),
    [(range(100, 400, 50), 1.6, "power is 1.6"), (range(20, 70, 10), 3, "no fish over 60 mm")],
)
def test_a_doubtful_weight_curve_is_not_applied_unasked(lengths, power, doubt):
    found = catch_ages(BASE, [Fish(mm, 1, 1e-5 * mm**power) for mm in lengths], 50)
    assert doubt in found.cautions[-1]
    assert found.apply()["size.weight_b"] == BASE["size.weight_b"]
    found.trusts_weights = True
    assert found.apply()["size.weight_b"] == approx(power)
