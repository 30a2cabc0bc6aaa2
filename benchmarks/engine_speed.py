"""The engine beside the plain scalar version, which stands in for the original's loops."""

import subprocess
import sys

import scalar_model
from timing import ms, seconds

from smallmouth import load, p0
from smallmouth.engine.analyses.sensitivity import sensitivity, table_3_levels

PEAK_MEMORY = """
import resource, sys, smallmouth
smallmouth.p0(smallmouth.load().with_values({"simulation.replicates": 100_000})).summary()
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(peak / (1e6 if sys.platform == "darwin" else 1e3))
"""


def measure(folder):
    baseline = load()
    p0(baseline)
    levels = [level for _, sweep in table_3_levels(baseline) for level in sweep.values()]
    fast = seconds(lambda: sensitivity(baseline, "report"))
    slow = seconds(lambda: [len(scalar_model.project(level)) for level in levels], 1)
    measured = f"{ms(fast)}; scalar {slow:.0f} s; {slow / fast:.0f} times"
    yield f"Table 3, {len(levels)} levels x 50 x 50", measured, "60 times", slow / fast >= 60

    fast, slow = seconds(lambda: p0(baseline), 51), seconds(lambda: scalar_model.project(baseline))
    measured = f"{ms(fast)}; scalar {ms(slow)}; {slow / fast:.0f} times"
    yield "One baseline, 50 x 50", measured, "15 times", slow / fast >= 15
    again = seconds(lambda: p0(baseline.with_values({"adjust.spring_exploitation": 1.2})), 51)
    yield "Again, after a change to removal", ms(again), "5 ms", again < 0.005

    small, large = (
        seconds(lambda n=n: p0(baseline.with_values({"simulation.replicates": n})).summary(), 3)
        for n in (10_000, 100_000)
    )
    yield "10,000 replicates x 50 years", ms(small), "about 1 s", small < 1
    measured = f"{large:.1f} s; {large / small:.1f} times the last"
    yield "100,000 replicates x 50 years", measured, "12 times", large / small <= 12
    peak = float(subprocess.check_output([sys.executable, "-c", PEAK_MEMORY]))
    yield "Its peak memory", f"{peak:.0f} MB", "500 MB", peak < 500
