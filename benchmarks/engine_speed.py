"""The engine beside a plain Python loop that is written to be fast."""

import numpy as np
import tight_loop
from timing import ms, peak_megabytes, seconds

from smallmouth import load, p0
from smallmouth.engine.analyses.sensitivity import sensitivity, table_3_levels

LARGEST_RUN = """
import smallmouth
smallmouth.p0(smallmouth.load().with_values({"simulation.replicates": 100_000})).summary()
"""


def measure(folder):
    baseline = load()
    census = p0(baseline).levels[0].census
    np.testing.assert_allclose(tight_loop.project(baseline), census.T, rtol=1e-9)
    levels = [level for _, sweep in table_3_levels(baseline) for level in sweep.values()]
    fast = seconds(lambda: sensitivity(baseline, "report"))
    loop = seconds(lambda: tight_loop.project(baseline), 21)
    slow = loop * len(levels)  # the loop knows only the baseline's switches
    measured = f"{ms(fast)}; as many baselines in the loop {slow:.1f} s; {slow / fast:.0f} times"
    yield f"Table 3, {len(levels)} levels x 50 x 50", measured, "faster", fast < slow

    fast = seconds(lambda: p0(baseline), 51)
    measured = f"{ms(fast)}; the loop {ms(loop)}; {loop / fast:.1f} times"
    yield "One baseline, 50 x 50", measured, "faster", fast < loop
    again = seconds(lambda: p0(baseline.with_values({"adjust.spring_exploitation": 1.2})), 51)
    yield "Again, after a change to removal", ms(again), "5 ms", again < 0.005

    small, large = (
        seconds(lambda n=n: p0(baseline.with_values({"simulation.replicates": n})).summary(), 3)
        for n in (10_000, 100_000)
    )
    many = baseline.with_values({"simulation.replicates": 10_000})
    slow = seconds(lambda: tight_loop.project(many), 1)
    measured = f"{ms(small)}; the loop {slow:.1f} s; {slow / small:.0f} times"
    yield "10,000 replicates x 50 years", measured, "about 1 s", small < 1
    measured = f"{large:.1f} s; {large / small:.1f} times the last"
    yield "100,000 replicates x 50 years", measured, "12 times", large / small <= 12
    peak = peak_megabytes(LARGEST_RUN)
    yield "Its peak memory", f"{peak:.0f} MB", "500 MB", peak < 500
