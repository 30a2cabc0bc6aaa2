"""How long a fit takes, and its memory."""

from functools import partial
from pathlib import Path

import made_up_histories
from made_up_histories import simulate
from timing import peak_megabytes, seconds

from smallmouth import load
from smallmouth.engine.analyses.fit.age_structured import fit_ages
from smallmouth.engine.analyses.fit.logistic import fit_logistic

ONE_FIT = """
import sys
sys.path.insert(0, sys.argv[1])
from made_up_histories import fit_ages, load, simulate
fit_ages(load(), simulate({}, seed=1, years=23).history)
"""


def measure(folder):
    for years, most in ((8, 2), (23, 10)):
        history = simulate({}, seed=1, years=years).history
        time = seconds(partial(fit_ages, load(), history), 3)
        yield (
            f"Default fit of {years} years, with checks",
            f"{time:.1f} s",
            f"{most} s",
            time < most,
        )
    time = seconds(lambda: fit_logistic(history), 3)
    yield "Logistic fit of the same years", f"{time:.1f} s", "3 s", time < 3
    support = Path(made_up_histories.__file__).parent
    peak = peak_megabytes(ONE_FIT, support)
    yield "Peak memory of a fit", f"{peak:.0f} MB", "500 MB", peak < 500
