"""Headlines that a right number could make misleading."""

import re

from pytest import approx

from smallmouth import compare, in_passes, load, optimize, p0, report, solve
from smallmouth.catalogue.charts import VIEWS, run_of, views_of
from smallmouth.cli.main import run
from smallmouth.engine.analyses.against_saved import swing
from smallmouth.views.projections.p0 import beside_saved, passing_change
from smallmouth.views.view import Context

SMALL = {"simulation.years": 20, "simulation.replicates": 20}
FRESH = {"simulation.seed": 77}
BASE = load("LYC_2010_Baseline").with_values(SMALL)
PRICED = in_passes(BASE, 8).with_values({"cost.pass_mile": 100})
CANYON = "Little Yampa Canyon"


def shown(result):
    return VIEWS[views_of(run_of(result))[0]].build(result, Context(result.scenario))


def test_a_curve_of_budgets_scores_the_mean_unless_asked(capsys):
    asked = {"passes": 2, "years": 2, "replicates": 2}
    assert optimize(PRICED, **asked).budget.objective == "final_biomass"
    assert optimize(PRICED, budgets=2, **asked).budget.objective == "mean_biomass"
    flags = "--passes 2 --years 2 --replicates 2 --budgets 2 --details"
    assert run(["optimize", "LYC_2010_Baseline", *flags.split()]) == 0
    assert re.search(r"Score: +Mean biomass", capsys.readouterr().out)


def test_a_curve_of_final_counts_gives_the_peak_and_prices_what_is_spent():
    found = optimize(PRICED, passes=8, years=5, budgets=2, objective="final_biomass")
    view = shown(found)
    step, peak = found.curve.steps[-1], view.answer.table.rows[-1][3]
    again = p0(found.planner.planned(step.plan).with_values(FRESH | {"simulation.replicates": 200}))
    assert again.levels[0].mean[1:].max() == approx(peak, rel=0.15)
    assert [row[1] for row in view.answer.table.rows] == [
        found.cost(step.plan.sum()) for step in found.curve.steps
    ]


def test_a_screen_is_not_hidden_by_the_fish_that_it_keeps_in_the_reservoir():
    rivers = [load(name).with_values(SMALL) for name in ("Yampa_River", "Yampa_Elkhead_Screened")]
    found = compare(rivers)
    view = shown(found)
    assert "comes nearest" in view.answer.verdict
    assert "but leaves more bass in Elkhead" in view.answer.verdict
    said = re.search(
        rf"lowers .*?{CANYON} \(([\d.]+) to ([\d.]+)\).*but raises Elk", str(view.answer)
    )
    assert re.search(rf"% less in {CANYON}", str(view.answer))
    place = [reach.name for reach in rivers[0].reaches].index(CANYON)
    again = [p0(each.with_values(FRESH)).levels[0].reaches[place].mean_density for each in rivers]
    assert again[1] < again[0]
    assert again == approx(list(map(float, said.groups())), rel=0.1)
    means = [plan["reaches"][place]["mean_density"] for plan in found.summary()["scenarios"]]
    assert means == approx(list(map(float, said.groups())), rel=0.005)
    finals = [plan.reaches[place].mean[-5:].mean() for plan in found.plans]
    assert [row[2] for row in view.answer.table.rows if CANYON in row[0]] == approx(finals)
    assert len(found.more_tables("ha")["by_reach"].rows) == 2 * len(rivers[0].reaches)


def test_moving_passes_to_the_surge_is_no_dearer():
    moved = PRICED.with_values({"effort.spring": 5, "effort.surge": 3}).described("S")
    sentence = str(shown(compare([PRICED.described("P"), moved])).answer)
    assert "against P: S: the same cost, with more bass." in sentence
    assert "dearer" not in sentence
    once = PRICED.with_schedule("effort.surge", "3,0")
    assert compare([PRICED, once]).rows("ha")[1]["extra_yearly_cost"] > 0


def test_two_runs_that_die_out_are_promised_no_recovery():
    closed = load("LYC_No_Immigration").with_values({"simulation.replicates": 20})
    saved = closed.with_values({"simulation.years": 100, "adjust.spring_exploitation": 1.2})
    now = saved.with_schedule("adjust.spring_exploitation", "1.2,1.6,1.6,1.2")
    ours, theirs = (p0(each).levels[0] for each in (now, saved))
    assert theirs.extinct_by_year[-1] == 1
    assert swing(ours, theirs).recovered_in is None
    assert passing_change(ours, theirs, "ha").endswith("and ends at 0 (saved: 0).")
    assert "within" not in beside_saved(ours, theirs, "ha")


def test_compare_and_solve_say_when_a_number_of_fish_cannot_be_taken():
    greedy = BASE.with_values({"effort.method": "fish", "effort.spring": 50_000}).described("G")
    sentence = str(shown(compare([BASE, greedy])).answer)
    assert sentence.count("falls short") == sentence.count("G: Removal falls short") == 1
    found = solve(greedy, key="adjust.immigrants", within=5, replicates=10)
    assert "Removal falls short" in shown(found).answer.warnings[0]


def test_a_report_names_the_reach_and_value_solved_for(tmp_path):
    asked = {"key": f"{CANYON}:adjust.immigrants", "within": 2, "replicates": 2}
    report(solve(load("Yampa_River"), **asked), tmp_path / "page.html", options=asked)
    assert f"{CANYON}: Immigra" in (tmp_path / "page.html").read_text()
