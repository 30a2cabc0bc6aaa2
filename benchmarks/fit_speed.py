"""How long a fit takes, and its memory."""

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
fit_ages(load(), simulate({}, seed=1, years=20).history)
"""


def measure(folder):
    history = simulate({}, seed=1, years=20).history
    time = seconds(lambda: fit_ages(load(), history), 3)
    yield "Fit of 20 years and three parameters, with checks", f"{time:.1f} s", "5 s", time < 5
    time = seconds(lambda: fit_logistic(history), 3)
    yield "Logistic fit of the same years", f"{time:.2f} s", "1 s", time < 1
    support = Path(made_up_histories.__file__).parent
    peak = peak_megabytes(ONE_FIT, support)
    yield "Peak memory of a fit", f"{peak:.0f} MB", "500 MB", peak < 500
