"""How often each method's 95% interval holds the truth, and the time for a large file of fish."""

from made_up_surveys import DESIGNS, coverage, fish_rows
from timing import ms, seconds

import smallmouth

SURVEYS = 2000


def measure(folder):
    for name, design in DESIGNS.items():
        for method, (held, median) in coverage(design, SURVEYS).items():
            measured = f"{held:.1%}, median {median:.2f} of the truth"
            yield f"{name}: {method}", measured, "93-97%", 0.93 <= held <= 0.97

    path = folder / "fish.csv"
    rows = fish_rows(years=range(2005, 2025), small=14_000, large=12_000)
    path.write_text("\n".join(rows))
    time = seconds(lambda: smallmouth.estimate(path), repeats=3)
    yield f"Estimate from {len(rows) - 1:,} fish", ms(time), "5 s", time < 5
