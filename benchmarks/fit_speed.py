"""How long the default fit takes, how that grows with the years, and its memory."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from time import perf_counter, process_time

import numpy as np
from timing import peak_megabytes, seconds

import smallmouth
from smallmouth.engine.analyses.fit.age_structured import fit_ages
from smallmouth.engine.analyses.fit.logistic import fit_logistic
from smallmouth.engine.field.history import History

CASES = Path(__file__).parents[1] / "tests" / "engine" / "analyses" / "fit" / "cases"
LONG_RECORD = CASES / "long_record.csv"  # 23 years of adults, under heavy removal
SCENARIO = "LYC_Program_Goal"
SEEDS = (1, 2, 3)  # the number of moves, and so the time, varies with the seed
ONE_FIT = """
import sys, smallmouth
smallmouth.fit(smallmouth.load(sys.argv[1]), history=sys.argv[2])
"""


def timed(scenario, history):
    """Give the median seconds of a fit to `history`, on the clock and of CPU."""
    times = []
    for seed in SEEDS:
        clock, cpu = perf_counter(), process_time()
        fit_ages(scenario, history, seed=seed)
        times.append((perf_counter() - clock, process_time() - cpu))
    return np.median(times, axis=0)


def with_subadults(history):
    """Add a second class to `history`, a little fewer than the next year's adults."""
    rows = list(history.rows)
    for row, later in zip(history.rows, [*history.rows[1:], history.rows[-1]], strict=True):
        fish = row.estimate and round(0.8 * (later.estimate or row.estimate))
        removed = round(0.25 * (fish or 0))
        rows.append(replace(row, estimate=fish, removed=removed, min_length=100, max_length=199))
    return History(tuple(sorted(rows, key=lambda row: (row.year, row.min_length))))


def measure(folder):
    scenario = smallmouth.load(SCENARIO)
    whole = smallmouth.hindcast(scenario, history=LONG_RECORD).history
    fit_ages(scenario, History(whole.rows[:3]), particles=100)  # so that no import is timed
    cpu_by_years = {}
    for years, most in ((8, 2), (15, 10), (23, 10)):
        clock, cpu_by_years[years] = timed(scenario, History(whole.rows[:years]))
        measured = f"{clock:.1f} s; CPU {cpu_by_years[years]:.1f} s"
        yield f"Default fit of {years} years, with checks", measured, f"{most} s", clock < most
    power = np.polyfit(np.log(list(cpu_by_years)), np.log(list(cpu_by_years.values())), 1)[0]
    yield "Its CPU time grows as the years to the power", f"{power:.1f}", "2", power < 2
    clock, cpu = timed(scenario, with_subadults(History(whole.rows[:20])))
    yield "20 years of two size classes", f"{clock:.1f} s; CPU {cpu:.1f} s", "12 s", clock < 12
    time = seconds(partial(fit_logistic, whole), 3)
    yield "Logistic fit of 23 years", f"{time:.1f} s", "3 s", time < 3
    peak = peak_megabytes(ONE_FIT, SCENARIO, LONG_RECORD)
    yield "Peak memory of a fit of 23 years", f"{peak:.0f} MB", "500 MB", peak < 500
