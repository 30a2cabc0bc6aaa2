import pytest

from smallmouth import InputError, load
from smallmouth.catalogue.analyses import ANALYSES
from smallmouth.catalogue.charts import VIEWS

SOLVE = ANALYSES["solve"]


def test_no_two_analyses_share_a_key_a_place_or_a_chart():
    analyses = ANALYSES.values()
    keys = [(*one.keys[:-1], each.key) for one in analyses for each in (one, *one.shortcuts)]
    assert len(set(keys)) == len(keys)
    assert len({analysis.place for analysis in analyses}) == len(analyses)
    assert all(
        VIEWS[view.name].build.__wrapped__ is view.build for each in analyses for view in each.views
    )


def test_a_form_is_read_in_the_unit_on_show_and_a_blank_takes_the_default():
    answers = {"key": "ages.immigrants.3", "within": "20", "confidence": "", "low": "2"}
    assert SOLVE.read_form(answers | {"high": "9/ha"}, "rmi") == {
        "key": "ages.immigrants.3",
        "within": 20,
        "low": "2/rmi",
        "high": "9/ha",
    }


@pytest.mark.parametrize(("within", "cause"), [("", "needs a value"), ("x", "is not a number")])
def test_a_refused_answer_is_named(within, cause):
    with pytest.raises(InputError, match=f"Within, years.*{cause}"):
        SOLVE.read_form({"key": "recruitment.alpha", "within": within}, "ha")


def test_a_choice_is_read_by_its_words():
    read = ANALYSES["sensitivity"].read_form({"ranges": "the report's ranges"}, "ha")
    assert read == {"ranges": "report"}


def test_values_are_checked_without_a_run():
    huge = load().with_values({"simulation.replicates": 100_000})
    SOLVE.check(huge, {"key": "recruitment.alpha", "within": 20})
    with pytest.raises(InputError, match="confidence"):
        SOLVE.check(huge, {"key": "recruitment.alpha", "within": 20, "confidence": 2})
