import threading

import numpy as np
import pytest

from smallmouth.engine.model import simulation
from smallmouth.engine.model.simulation import each_reach, simulate, simulate_with_moves
from smallmouth.engine.progress import quiet
from smallmouth.engine.projections.measures import census, census_and_totals
from smallmouth.engine.scenario.links import Link
from smallmouth.engine.scenario.river import River
from smallmouth.engine.scenario.scenario import Scenario

LARGE = Scenario().with_values({"simulation.replicates": 20_001, "simulation.years": 4})


@pytest.fixture(autouse=True)
def twenty_chunks(monkeypatch):
    monkeypatch.setattr("smallmouth.engine.model.simulation.CHUNK_WORK", 10_240)


def test_any_count_of_cores_gives_the_same_numbers_and_the_same_progress(monkeypatch):
    def run(count):
        monkeypatch.setattr(simulation, "usable_cores", lambda: count)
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


def test_a_linked_river_uses_the_threads_and_gives_the_same_numbers_on_any_cores(monkeypatch):
    monkeypatch.setattr("smallmouth.engine.model.simulation.CHUNK_WORK", 20_480)
    reach = LARGE.with_values({"simulation.replicates": 4001})
    river = River.of("R", [reach.described(name) for name in "AB"], [Link("A", "B", 0.1)])

    def run(count):
        monkeypatch.setattr(simulation, "usable_cores", lambda: count)
        threads = set()

        def observer(conditions):
            threads.add(threading.current_thread())
            return census(conditions)

        ((seen, moved),) = simulate_with_moves([river], observer, quiet, None, each_reach)
        assert (threading.current_thread() in threads) == (count == 1)
        assert moved[0, 1:].all()
        return seen.tobytes(), moved.tobytes()

    assert run(1) == run(2) == run(64)


def test_a_cancelled_run_starts_few_more_chunks_and_leaves_no_thread(monkeypatch):
    monkeypatch.setattr(simulation, "usable_cores", lambda: 2)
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
    monkeypatch.setattr(simulation, "usable_cores", lambda: 2)
    with np.errstate(divide="raise"), pytest.raises(FloatingPointError):
        simulate([LARGE], lambda conditions: census(conditions) / 0)
