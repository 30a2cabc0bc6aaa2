import numpy as np
import pytest

from smallmouth.engine.analyses.sensitivity import sensitivity
from smallmouth.engine.analyses.uncertainty import uncertainty
from smallmouth.engine.errors import InputError
from smallmouth.engine.model.simulation import simulate
from smallmouth.engine.projections.measures import census
from smallmouth.engine.scenario.posterior import draws_replaced
from smallmouth.engine.scenario.scenario import Scenario

PLAIN = Scenario().with_values({"simulation.years": 6, "simulation.replicates": 70})
INFLOW = "adjust.immigrants"
DRAWS = {INFLOW: [0.5, 1, 4], "ages.start.3": [9, 1, 2]}
FITTED = PLAIN.with_draws(DRAWS)


def by_hand(scenarios):
    """Replicate r of the scenario whose turn it is."""
    runs = [simulate([each], census)[0] for each in scenarios]
    return np.array([runs[r % len(runs)][:, r] for r in range(70)]).T


def each_draw(draws):
    rows = zip(*draws.values(), strict=True)
    return [PLAIN.with_values(dict(zip(draws, row, strict=True))) for row in rows]


def test_replicates_take_joint_draws_in_turn_beside_scenarios_with_other_draws_or_none(monkeypatch):
    monkeypatch.setattr("smallmouth.engine.model.simulation.CHUNK_WORK", 1920)  # two chunks
    other = {"recruitment.alpha": [1, 9], INFLOW: [0, 2]}
    runs = simulate([FITTED, PLAIN, PLAIN.with_draws(other)], census)
    expected = by_hand(each_draw(DRAWS)), by_hand([PLAIN]), by_hand(each_draw(other))
    np.testing.assert_allclose(runs, expected, rtol=1e-12)


def test_a_schedule_scales_each_draw_as_it_scales_the_value():
    fitted = PLAIN.with_draws({INFLOW: [1, 2, 8]}).with_schedule(INFLOW, [2, 2, 0.5], "base")
    scaled = [
        PLAIN.with_values({INFLOW: draw}).with_schedule(INFLOW, [draw, draw, draw / 4], "base")
        for draw in (1, 2, 8)
    ]
    np.testing.assert_allclose(simulate([fitted, PLAIN], census)[0], by_hand(scaled), rtol=1e-12)


def test_values_stand_at_the_centre_and_a_value_or_range_by_hand_replaces_only_its_own_draws():
    assert (FITTED[INFLOW], FITTED["ages.start.3"]) == (1, 4)
    assert FITTED.draws[INFLOW].interval == pytest.approx(np.quantile(DRAWS[INFLOW], [0.05, 0.95]))
    assert FITTED.with_values({"adjust.start": 2}).draws == FITTED.draws
    assert list(FITTED.with_values({"ages.start": 1}).draws) == [INFLOW]
    ranged = FITTED.with_uncertainty(INFLOW, (0, 2))
    assert f"draws of {INFLOW}, and" in draws_replaced(FITTED.draws, ranged.draws)
    assert ranged.with_draws(DRAWS) == FITTED


@pytest.mark.parametrize(
    ("draws", "message"),
    [
        ({INFLOW: [1, 2], "recruitment.alpha": [1, 2, 3]}, "the same number of draws"),
        ({INFLOW: [1, -2]}, "A draw of adjust.immigrants: -2 is out of range"),
        ({INFLOW: [1, np.nan, 2]}, "not a number"),
        ({INFLOW: [1] * 2001}, "2 to 2,000 draws"),
        ({"simulation.years": [1, 2]}, "cannot take draws"),
    ],
)
def test_bad_draws_are_refused(draws, message):
    with pytest.raises(InputError, match=message):
        PLAIN.with_draws(draws)


def test_sensitivity_moves_a_fitted_value_with_its_draws():
    found = sensitivity(FITTED, percent=50)
    (effect,) = (effect for effect in found.effects if effect.key == INFLOW)
    halved = PLAIN.with_draws({**DRAWS, INFLOW: [0.25, 0.5, 2]})
    assert effect.densities[0.5] == pytest.approx(simulate([halved], census)[0].mean())


def test_uncertainty_does_not_let_one_plan_s_range_hide_another_s_draws():
    with pytest.raises(InputError, match="already carries their uncertainty"):
        uncertainty([FITTED])
    with pytest.raises(InputError, match=r"differ in adjust.immigrants"):
        uncertainty([FITTED, FITTED.with_uncertainty(INFLOW, (0, 2))])
