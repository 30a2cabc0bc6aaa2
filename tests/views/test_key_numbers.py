from statistics import fmean

import pytest
from pytest import approx

from smallmouth import compare, load, p0
from smallmouth.engine.projections.cost import mean_effort, yearly_catch
from smallmouth.engine.scenario.effort import in_passes
from smallmouth.engine.text import figure
from smallmouth.views.analyses.compare import compare as comparison_view
from smallmouth.views.projections.p0 import key_numbers
from smallmouth.views.view import Context


def level(scenario):
    return p0(scenario).levels[0]


@pytest.mark.parametrize("name", ["LYC_2010_Baseline", "LYC_Program_Goal"])
def test_the_numbers_are_those_of_the_exported_table(name):
    scenario = load(name)
    result = p0(scenario)
    table = result.table("rmi")
    rows = [dict(zip(table.columns, row, strict=True)) for row in table.rows]
    removed = sum(row["removed_spring"] + row["removed_fall"] for row in rows)
    _, last, _, catch, _ = key_numbers(result.levels[0], None, "rmi")
    whole_years = [row["removed_spring"] + row["removed_fall"] for row in rows[1:]]
    miles = scenario.reach.length_rkm / 1.609344
    assert (last.now, catch.now) == (
        figure(rows[-1]["density"]),
        figure(fmean(whole_years) * miles),
    )
    assert yearly_catch(result.levels[0]) == approx(fmean(whole_years) * miles)
    assert result.levels[0].mean_removed * scenario.reach.factor("rmi") == approx(removed)


def test_effort_follows_the_cap_and_the_seasons_called_off():
    rates = load().with_values({f"ages.exploitation.{age}": 0.6 for age in range(1, 11)})
    assert mean_effort(rates) == approx(0.6)
    assert mean_effort(rates.with_values({"adjust.spring_exploitation": 2})) == 1
    passes = in_passes(rates, 4, 2).with_values({"simulation.years": 5})
    assert mean_effort(passes) == 6
    gap = passes.with_schedule("adjust.spring_exploitation", [1, 1, 0, 1, 1])
    assert mean_effort(gap) == 3 + 2  # the first year opens after its spring


def test_a_saved_number_of_another_kind_is_left_out():
    *others, effort = key_numbers(level(in_passes(load(), 4)), level(load()), "ha")
    assert [number.saved for number in others] == [number.now for number in others]
    assert (effort.now, effort.saved) == ("5", "")


def test_a_comparison_says_which_way():
    plans = [
        load().with_values({"adjust.spring_exploitation": more}).described(f"x{more}")
        for more in (1, 1.2, 1.4)
    ]
    details = comparison_view(compare(plans), Context(plans[0])).answer.details
    assert "x1.4: 4.91 below (95% interval 4." in details["Mean against x1"]
