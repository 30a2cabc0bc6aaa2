"""How often each method's 95% interval holds the truth, and the time for a large file of fish."""

import numpy as np
from made_up_surveys import DESIGNS, coverage, fish_rows, survey
from timing import ms, seconds

import smallmouth
from smallmouth.engine.field.estimators import abundance, added

SURVEYS = 2000


def _coverage_of_a_sum():
    random, held = np.random.default_rng(1), []
    for _ in range(SURVEYS):
        small = abundance(survey(random, 1200, [0.08] * 4, marking=[0])).best
        large = abundance(survey(random, 800, [0.2] * 4, marking=[0])).best
        held.append(added([small, large]).holds(2000))
    return np.mean(held)


def measure(folder):
    for name, design in DESIGNS.items():
        for method, (held, median) in coverage(design, SURVEYS).items():
            measured = f"{held:.1%}, median {median:.2f} of the truth"
            yield f"{name}: {method}", measured, "93-97%", 0.93 <= held <= 0.97

    held = _coverage_of_a_sum()
    yield "Mark, then remove: sum of 2 classes", f"{held:.1%}", "93-97%", 0.93 <= held <= 0.97

    path = folder / "fish.csv"
    rows = fish_rows(years=range(2005, 2025), small=11_300, large=9_600)
    path.write_text("\n".join(rows))
    time = seconds(lambda: smallmouth.estimate(path), repeats=3)
    yield f"Estimate from {len(rows) - 1:,} fish", ms(time), "5 s", time < 5
