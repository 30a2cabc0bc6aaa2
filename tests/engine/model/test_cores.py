import threading

import numpy as np
import pytest

from smallmouth.engine.model import cores
from smallmouth.engine.model.simulation import simulate
from smallmouth.engine.projections.measures import census, census_and_totals
from smallmouth.engine.scenario.scenario import Scenario

LARGE = Scenario().with_values({"simulation.replicates": 20_001, "simulation.years": 4})


@pytest.fixture(autouse=True)
def twenty_chunks(monkeypatch):
    monkeypatch.setattr("smallmouth.engine.model.simulation.CHUNK_WORK", 10_240)


def test_any_count_of_cores_gives_the_same_numbers_and_the_same_progress(monkeypatch):
    def run(count):
        monkeypatch.setattr(cores, "usable_cores", lambda: count)
        threads, told = set(), []

        def observer(conditions):
            threads.add(threading.current_thread())
            return census_and_totals(conditions)

        (seen,) = simulate([LARGE], observer, told.append)
        assert (threading.current_thread() in threads) == (count == 1)
        return seen.tobytes(), told

    alone = run(1)
    assert alone == run(2) == run(3) == run(64)
    assert alone[1] == sorted(alone[1]) and alone[1][-1] == 1


def test_a_cancelled_run_starts_few_more_chunks_and_leaves_no_thread(monkeypatch):
    monkeypatch.setattr(cores, "usable_cores", lambda: 2)
    before, started = set(threading.enumerate()), []

    def observer(conditions):
        started.append(conditions.inputs.replicates)
        return census(conditions)

    def cancel(done):
        if done:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        simulate([LARGE], observer, cancel)
    assert 1 <= len(started) <= 3
    assert set(threading.enumerate()) <= before


def test_an_error_in_a_thread_is_raised_as_the_caller_asked(monkeypatch):
    monkeypatch.setattr(cores, "usable_cores", lambda: 2)
    with np.errstate(divide="raise"), pytest.raises(FloatingPointError):
        simulate([LARGE], lambda conditions: census(conditions) / 0)
