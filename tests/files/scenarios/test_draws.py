import numpy as np
import pytest

from smallmouth.engine.errors import InputError
from smallmouth.engine.field.history import History, HistoryYear
from smallmouth.engine.scenario.posterior import MAX_DRAWS
from smallmouth.engine.scenario.scenario import Scenario
from smallmouth.files.scenarios import presets
from smallmouth.files.scenarios.documents import from_document, to_document
from smallmouth.files.scenarios.formats import read_file, write_scenarios

RANDOM = np.random.default_rng(1)
HISTORY = History(
    (HistoryYear(2012, 900, 0.2, 3.5, removed=1200), HistoryYear(2013, harvest_rate=0.1))
)
FITTED = HISTORY.stored_in(Scenario(name="Fitted")).with_draws(
    {
        "ages.start.9": RANDOM.lognormal(-30, 1, MAX_DRAWS),
        "winter.logit_slope": -RANDOM.uniform(0, 1, MAX_DRAWS),
    }
)


@pytest.mark.parametrize("ending", ["toml", "csv", "xlsx"])
def test_the_most_draws_come_back_whole_beside_a_scenario_with_none(tmp_path, ending):
    path = tmp_path / f"plans.{ending}"
    write_scenarios(path, [FITTED, Scenario()])
    assert list(read_file(path, presets.find).scenarios) == [FITTED, Scenario()]


def test_a_scenario_without_draws_stores_nothing_for_them():
    assert "draws" not in to_document(Scenario())


def test_a_value_or_range_typed_beside_draws_is_not_passed_over():
    document = to_document(FITTED)
    document["values"]["ages.start.9"] = 3
    document["uncertainty"]["winter.logit_slope"] = [-1, 0]
    with pytest.raises(InputError, match=r"(?s)delete draws.ages.start.9.*both a range and"):
        from_document(document, "plan")
