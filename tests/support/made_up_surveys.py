"""Surveys of a known number of fish, to see how often an interval holds the truth."""

from collections import defaultdict

import numpy as np

from smallmouth.engine.field.estimators import Passes, abundance


def survey(random, fish, chances, marking=(), effort=None):
    """Passes that each catch with one of the chances, and remove unless they are marking."""
    unmarked, at_large = fish, 0
    caught, recaptured, marked = [], [], []
    for place, chance in enumerate(chances):
        new, old = (int(random.binomial(pool, chance)) for pool in (unmarked, at_large))
        released = new + old if place in marking else 0
        unmarked -= new
        at_large += released - old
        caught.append(new + old)
        recaptured.append(old)
        marked.append(released)
    return Passes(caught, recaptured, marked) if marking else Passes(caught, effort=effort)


def _depletion(fish, effort, catchability):
    chances = [1 - np.exp(-catchability * each) for each in effort]
    return {"fish": fish, "chances": chances, "effort": effort}


DESIGNS = {
    "3 removals of 40%, 200 fish": {"fish": 200, "chances": [0.4] * 3},
    "3 removals of 50%, 50 fish": {"fish": 50, "chances": [0.5] * 3},
    "5 removals of 20%, 2,000 fish": {"fish": 2000, "chances": [0.2] * 5},
    "10 uneven efforts, 1,000 fish": _depletion(1000, [7, 5, 9, 6, 8] * 2, 0.015),
    "5 uneven efforts, 1,000 fish": _depletion(1000, [7, 5, 9, 6, 8], 0.05),
    "2 samples of 10%, 1,000 fish": {"fish": 1000, "chances": [0.1] * 2, "marking": [0]},
    "2 samples of 25%, 1,500 fish": {"fish": 1500, "chances": [0.25] * 2, "marking": [0]},
    "8 markings of 6%, 500 fish": {"fish": 500, "chances": [0.06] * 8, "marking": range(8)},
    "Mark, then 4 uneven removals, 2,000 fish": {
        "fish": 2000,
        "chances": [0.1, 0.08, 0.15, 0.05, 0.2],
        "marking": [0],
    },
    "Remove, mark, then 2 removals, 800 fish": {
        "fish": 800,
        "chances": [0.2, 0.15, 0.1, 0.2],
        "marking": [1],
    },
}


def coverage(design, surveys, seed=1):
    """For each method, the share of its intervals that held the truth, and its median over it."""
    random, found = np.random.default_rng(seed), defaultdict(list)
    for _ in range(surveys):
        for estimate in abundance(survey(random, **design)).estimates:
            found[estimate.method].append(estimate)
    return {
        method: (
            np.mean([each.holds(design["fish"]) for each in estimates]),
            np.median([each.estimate for each in estimates]) / design["fish"],
        )
        for method, estimates in found.items()
    }


def fish_rows(years, small, large, seed=1):
    """A pass that tags and three that remove, each catching 8% under 200 mm and 20% above."""
    random, rows = np.random.default_rng(seed), ["year,species,pass,length_mm,pit_tag,fate"]
    for year in years:
        lengths = np.r_[random.integers(100, 200, small), random.integers(200, 450, large)]
        first, *later = random.random((4, len(lengths))) < np.where(lengths < 200, 0.08, 0.2)
        tags = [f"3DD.{year}{fish:05}" if tagged else "" for fish, tagged in enumerate(first)]
        rows += [f"{year},SM,1,{lengths[fish]},{tags[fish]},RA" for fish in np.flatnonzero(first)]
        left = np.ones(len(lengths), bool)
        for number, met in enumerate(later, 2):
            caught = np.flatnonzero(met & left)
            rows += [f"{year},SM,{number},{lengths[fish]},{tags[fish]},DE" for fish in caught]
            left &= ~met
    return rows
