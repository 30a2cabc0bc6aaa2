"""How long a fit takes, its memory, and how often its 90% intervals hold the truth."""

import subprocess
import sys
from pathlib import Path
from statistics import fmean

import made_up_histories
from made_up_histories import held, simulate
from timing import seconds

from smallmouth import load
from smallmouth.engine.analyses.fit.age_structured import fit_ages
from smallmouth.engine.analyses.fit.logistic import fit_logistic

HISTORIES = 200  # with 100, chance alone would put one share in ten outside the target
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

    trials = [held(seed) for seed in range(HISTORIES)]
    shares = {name: fmean(trial[name] for trial in trials) for name in trials[0]}
    converged = shares.pop("converged")
    yield f"Fits that converged, of {HISTORIES}", f"{converged:.1%}", "95%", converged >= 0.95
    for name, share in shares.items():
        yield f"90% intervals that hold {name}", f"{share:.1%}", "85-95%", 0.85 <= share <= 0.95
