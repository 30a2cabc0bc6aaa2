"""How long a fit takes, and its memory."""

import subprocess
import sys
from pathlib import Path

import made_up_histories
from made_up_histories import simulate
from timing import seconds

from smallmouth import load
from smallmouth.engine.analyses.fit.age_structured import fit_ages
from smallmouth.engine.analyses.fit.logistic import fit_logistic

PEAK_MEMORY = """
import resource, sys
sys.path.insert(0, sys.argv[1])
from made_up_histories import fit_ages, load, simulate
fit_ages(load(), simulate({}, seed=1, years=20).history)
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(peak / (1e6 if sys.platform == "darwin" else 1e3))
"""


def measure(folder):
    history = simulate({}, seed=1, years=20).history
    time = seconds(lambda: fit_ages(load(), history), 3)
    yield "Fit of 20 years and three parameters, with checks", f"{time:.1f} s", "5 s", time < 5
    time = seconds(lambda: fit_logistic(history), 3)
    yield "Logistic fit of the same years", f"{time:.2f} s", "1 s", time < 1
    support = Path(made_up_histories.__file__).parent
    peak = float(subprocess.check_output([sys.executable, "-c", PEAK_MEMORY, support]))
    yield "Peak memory of a fit", f"{peak:.0f} MB", "500 MB", peak < 500
