import pytest
from pytest import approx

from smallmouth import compare, load, p0, report
from smallmouth.catalogue.charts import VIEWS
from smallmouth.views.analyses import compare as compare_views
from smallmouth.views.view import Context

SMALL = {"simulation.years": 10, "simulation.replicates": 4}
BASE = load().with_values(SMALL)
HALF = {"adjust.spring_exploitation": 0.5, "adjust.fall_exploitation": 0.5}


def view(scenario, saved=None):
    context = Context(scenario, "ha", saved, saved and p0(saved).levels[0])
    return VIEWS["prey"].build(p0(scenario), context)


def fresh(scenario):
    """The prey eaten and the density of all ages, from a run of its own."""
    every_age = {"census.min_length": 0, "census.before_removal": False}
    level = p0(scenario.with_values(every_age)).summary()["levels"][0]
    return level["mean_prey_fish_kg"], level["mean_density"]


@pytest.mark.parametrize("name", ["LYC_2010_Baseline", "LYC_Program_Goal", "Yampa_River"])
def test_the_sentence_comes_true_in_fresh_runs(name):
    scenario = load(name).with_values(SMALL)
    prey, bass = fresh(scenario)
    none, all_bass = fresh(scenario.with_values({"ages.exploitation": 0, "ages.catchability": 0}))
    halved = scenario.in_reaches(
        "", lambda reach, _: reach.with_values({key: reach[key] / 2 for key in HALF})
    )
    half, _ = fresh(halved)
    said = str(view(scenario).answer)
    assert said.startswith(f"Bass eat {1 - prey / none:.0%} less fish than with no removal")
    assert f"half the removal they would eat {1 - half / none:.0%} less" in said
    assert f"number of bass by {1 - bass / all_bass:.0%}; those left are smaller" in said
    assert prey / bass < none / all_bass
    assert "not all native" in said


def test_taking_only_yearlings_is_not_said_to_leave_smaller_fish():
    young = {"ages.exploitation": 0, "ages.exploitation.1": 0.9, "simulation.years": 2}
    assert "those left are larger" in str(view(BASE.with_values(young)).answer)


def test_passes_after_the_count_are_said_to_be_undersold():
    said = view(BASE.with_values({"effort.method": "passes", "effort.surge": 2})).answer.warnings
    assert "undersells" in said[0]
    assert "undersells" not in str(view(BASE).answer)


def test_the_saved_line_is_the_saved_scenarios_own():
    shown = view(BASE.with_values(HALF), BASE)
    lines = {line.label: sum(line.y) / len(line.y) for line in shown.chart.marks}
    assert list(lines) == ["now", "saved", "no removal"]
    assert lines["saved"] == approx(fresh(BASE)[0])
    assert (
        f"{lines['now'] / lines['saved'] - 1:.0%} more fish than in the saved plan."
        in shown.answer.verdict
    )
    assert "prey values differ" in view(BASE.with_values({"prey.p": 0.9}), BASE).answer.warnings[0]


@pytest.mark.parametrize(
    ("changes", "opening"),
    [
        ({"ages.exploited": False}, "Bass eat as much fish as with no removal"),
        ({"prey.fish_share": 0}, "Bass eat 0 kg of fish a hectare each year."),
        ({"adjust.start": 0, "adjust.immigrants": 0}, "Bass eat 0 kg of fish a hectare each year."),
    ],
)
def test_nothing_is_claimed_where_nothing_is_spared(changes, opening):
    said = view(BASE.with_values(changes)).answer.verdict
    assert said.startswith(opening)
    assert "less" not in said


def test_compare_and_the_report_give_the_prey(tmp_path):
    light = BASE.with_values(HALF).described("Light")
    shown = compare_views.compare(compare([light, BASE]), Context(light))
    ratio = fresh(BASE)[0] / fresh(light)[0]
    assert f"{1 - ratio:.0%} less fish than under Light" in str(shown.answer)
    unlike = compare([light, BASE.with_values({"prey.p": 0.1})])
    assert "prey values differ" in str(compare_views.compare(unlike, Context(light)).answer)
    report(BASE, tmp_path / "one.html")
    assert "less fish than with no removal" in (tmp_path / "one.html").read_text("utf-8")
