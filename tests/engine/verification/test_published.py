"""Verification against the reports, as opposed to tests of the code."""

import numpy as np
import pytest
from pytest import approx

from smallmouth import load, p0
from smallmouth.engine.verification import checks as verification
from smallmouth.files.scenarios import presets


@pytest.fixture(scope="module")
def verified():
    return verification.verify(presets.preset)


def mean_density(name, **changes):
    scenario = load(name).with_values({"simulation.replicates": 1000, **changes})
    return p0(scenario).levels[0].mean_density


def test_every_figure_that_can_be_met_is(verified):
    assert [check.case for check in verified[0] if not check.ok] == []


def test_bretons_figures_are_within_4_percent(verified):
    differences = [
        c.difference for c in verified[0] if not c.case.startswith(("Figure", "Table A1"))
    ]
    assert len(differences) == 31
    assert np.abs(differences).max() < 0.04


def test_haines_and_modde_agree_with_an_independent_implementation(verified):
    computed = [c.computed for c in verified[0] if c.case.startswith(("Figure", "Table A1"))]
    assert computed == approx([18.9, 8.2, 6.8, 2.2, 7.7, 2.3, 5.8, 0.69, 12.7, 0.65], rel=0.04)


def test_figures_that_cannot_be_met_say_why(verified):
    assert len(verified[1]) == 8
    assert all(check.reason and not check.ok for check in verified[1])


def test_verify_fails_when_the_model_is_wrong(cli, monkeypatch):
    wrong = load().with_values({"recruitment.alpha": 3})
    monkeypatch.setattr(verification, "_figure_5", lambda preset: ())
    monkeypatch.setattr(verification, "_table_a1", lambda preset: ())
    monkeypatch.setattr(presets, "preset", lambda name: wrong)
    assert " no\n" in cli("verify", status=1)


def test_the_two_readings_of_the_cohorts_differ_on_late_nests():
    for name, density, fall in (
        ("LYC_2010_Baseline", 9.1, 0),
        ("LYC_2010_As_Described", 10.8, 1.7),
    ):
        assert mean_density(name) == approx(density, abs=0.1)
        assert mean_density(name) - mean_density(name, **{"disturbance.cohort3": 1}) == approx(
            fall, abs=0.1
        )


def test_with_no_immigration_the_fish_die_out_in_about_year_18():
    level = p0(load("LYC_No_Immigration").with_values({"simulation.replicates": 1000})).levels[0]
    assert np.argmax(level.extinct_by_year >= 0.5) + 1 == approx(18, abs=1)


def test_figure_3_arrives_near_74_in_2004():
    assert p0(load("HM07_Figure_3")).levels[0].mean[2004 - 1993] == approx(74, rel=0.05)


def test_elkhead_has_9_74_fewer_immigrants_a_mile():
    fewer = np.subtract(load()["ages.immigrants"], load("LYC_Elkhead_Screened")["ages.immigrants"])
    assert fewer * load().reach.factor("rmi") == approx([0, 0, 0] + [9.74 / 8] * 8)


@pytest.mark.parametrize("name", presets.names().values())
def test_each_preset_runs_and_says_where_its_values_come_from(name):
    assert "published" in load(name).notes.lower()
    assert p0(load(name)).levels[0].mean_density > 0
