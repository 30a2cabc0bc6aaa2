"""Verification against the reports, as opposed to tests of the code."""

import re

import numpy as np
import pytest
from pytest import approx

from smallmouth import load, p0
from smallmouth.engine.scenario.census import Census
from smallmouth.engine.verification import breton
from smallmouth.engine.verification import verify as verification
from smallmouth.engine.verification.check import Check
from smallmouth.files.scenarios import presets
from smallmouth.views.verification import verification_lines


@pytest.fixture(scope="module")
def verified():
    return {check.case: check for check in verification.verify(presets.preset)}


def mean_density(name, **changes):
    scenario = load(name).with_values({"simulation.replicates": 1000, **changes})
    return p0(scenario).levels[0].mean_density


def test_every_miss_is_a_known_one_and_no_excuse_is_stale(verified):
    assert [case for case, check in verified.items() if check.is_new_miss] == []
    excused = [case for case, check in verified.items() if check.ok and check.reason]
    assert excused == []


def test_44_of_bretons_densities_are_within_4_percent(verified):
    densities = [c for c in verified.values() if c.source.endswith("mean fish/ha")]
    assert sum(abs(check.difference) < 0.04 for check in densities) == 44
    assert [check.case for check in densities if not check.ok] == ["adjust.immigrants=0"]


def test_haines_and_modde_agree_with_an_independent_implementation(verified):
    computed = [
        check.computed
        for case, check in verified.items()
        if case.startswith(("Figure 5", "Table A1")) and check.ok
    ]
    assert computed == approx([18.9, 8.2, 6.8, 2.2, 7.7, 2.3, 5.8, 0.69, 12.7, 0.65], rel=0.04)
    climate = [check.computed for case, check in verified.items() if case.startswith("climate")]
    assert climate == approx([15.9, 34.0], abs=0.5)


def test_the_stated_winter_misses_the_gauges_and_only_the_appendix_departs_from_it(verified):
    winter = verified["Mean winter flow CV, gauges of 1985-2005"]
    assert (winter.computed, winter.outcome) == (approx(4.268 / 21), "missed")
    steadied = [c for c in verified.values() if "environment.winter_flow_cv.mean" in c.changed]
    assert {check.case[:8] for check in steadied} == {"Table A1", "Table A2"}
    assert all(check.calibrated for check in steadied)


def test_figure_3_counts_the_fish_of_table_5_yearlings_included():
    invasion = load("HM07_Figure_3")
    assert sum(load("HM07_Figure_4")["ages.start"][1:]) == approx(invasion.estimates[2005], abs=1)
    assert {Census.of_estimate(invasion, year) for year in (2004, 2005)} == {Census.of(invasion)}


@pytest.mark.parametrize("case", ["Elkhead x7", "winter.age1.mean=0.67"])
def test_a_row_gives_all_that_is_needed_to_repeat_it(cli, verified, case):
    row = verified[case].fields()
    inputs = f"{row['stated_inputs']} {row['changed_inputs']}".split()
    inputs += ["simulation.replicates=1000", "simulation.round_density=yes"]
    found = cli.json("p0", row["preset"], *(f"--set={setting}" for setting in inputs))
    assert found["levels"][0]["mean_density"] == approx(row["computed"])


def test_the_two_lists_make_up_the_whole(cli, verified):
    met, unmet = cli.json("verify"), cli.json("verify", "--unmet")
    assert all(row["ok"] for row in met)
    assert all(row["reason"] and not row["ok"] for row in unmet)
    assert len(met) + len(unmet) == len(cli.json("verify", "--all")) == len(verified)
    assert "not both" in cli.error("verify", "--all", "--unmet")
    assert max(map(len, cli("verify").splitlines())) <= 78


def test_an_explained_miss_is_a_miss_and_help_is_owned_up_to():
    lines = verification_lines(
        [
            Check("plain", 1, 1, 0, 2),
            Check("fitted", 1, 1, 0, 2, calibrated="alpha"),
            Check("both", 1, 1, 0, 2, calibrated="alpha", changed={"a.3": 1, "a.4": 2, "a.5": 2}),
            Check("explained", 1, 3, 0, 2, reason="of the flows", calibrated="alpha"),
            Check("unknown", 1, None, reason="of the flows"),
        ]
    )
    text = " ".join(" ".join(lines).split())
    assert text.startswith(
        "Of 5 checks: 3 met, 1 missed, 1 not computable. Of those met, we calibrated on 2 and "
        "changed inputs for 1; 1 had neither help. Under"
    )
    assert "both 1 1 +0% yes a* explained 1 3 +200% no b*" in text
    assert "a We set a.3=1 a.4-5=2 b Missed: of the flows." in text


def test_verify_fails_when_the_model_is_wrong(cli, monkeypatch):
    wrong = load().with_values({"recruitment.alpha": 3, "simulation.years": 5})
    monkeypatch.setattr(verification, "SOURCES", [breton.densities])
    monkeypatch.setattr(presets, "preset", lambda name: wrong)
    printed = cli("verify", status=1)
    assert " NO " in printed
    assert "Do not trust" in " ".join(printed.split())


def test_the_two_readings_of_the_cohorts_differ_on_late_nests():
    for name, density, fall in (
        ("LYC_2010_Baseline", 9.1, 0),
        ("LYC_2010_As_Described", 10.8, 1.7),
    ):
        assert mean_density(name) == approx(density, abs=0.1)
        assert mean_density(name) - mean_density(name, **{"disturbance.cohort3": 1}) == approx(
            fall, abs=0.1
        )


def test_with_no_immigration_the_mean_of_50_runs_reaches_zero_in_about_year_21(verified):
    closed = load("LYC_No_Immigration").with_values({"simulation.replicates": 50})
    runs = [p0(closed.with_values({"simulation.seed": seed})).levels[0] for seed in range(2, 14)]
    zero_in = np.mean([np.argmax(run.census.mean(axis=1) == 0) + 1 for run in runs])
    assert verified["guide: extinct in about 21 years"].computed == approx(zero_in, abs=0.7)
    assert verified["eradications in 50 runs"].computed == approx(50, abs=1)


def test_elkhead_has_9_74_fewer_immigrants_a_mile():
    fewer = np.subtract(load()["ages.immigrants"], load("LYC_Elkhead_Screened")["ages.immigrants"])
    assert fewer * load().reach.factor("rmi") == approx([0, 0, 0] + [9.74 / 8] * 8)


@pytest.mark.parametrize("name", presets.names().values())
def test_each_preset_runs_and_says_where_its_values_come_from(name):
    assert re.search(r"published|\(Breton et al", load(name).notes, re.I)
    assert p0(load(name)).levels[0].mean_density > 0
