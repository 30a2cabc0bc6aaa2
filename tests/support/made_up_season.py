"""A season in the upper Colorado design: one pass marks, and the later ones remove."""

import numpy as np

from smallmouth.engine.field.abundance import Capture, matched

TRUTH = [0, 3000, 1500, 1200, 500, 250, 120, 40, 20, 10, 10]
CATCHABILITY = [0, 0.05, 0.08, 0.12, 0.16, 0.18, 0.2, 0.2, 0.2, 0.2, 0.2]
PASSES = 6  # of which all but the first remove


def captures_of(scenario, seed, truth=TRUTH, catchability=CATCHABILITY, marks=True):
    """Lengths within an age are spread as the model spreads them."""
    random = np.random.default_rng(seed)
    bounds = np.array([*scenario["ages.length"], 409])
    ages = np.repeat(range(11), truth)
    within = np.clip(random.normal(0.5, 1 / 6, len(ages)), 0.02, 0.98)
    lengths = (bounds[ages] + within * np.diff(bounds)[ages]).round(1)
    present, captures = np.ones(len(ages), bool), []
    for place in range(PASSES):
        caught = present & (random.random(len(ages)) < np.array(catchability)[ages])
        removes = place > 0 or not marks
        present &= ~(caught & removes)
        captures += [
            Capture(place, float(lengths[fish]), f"T{fish}", None, removes, not removes)
            for fish in np.flatnonzero(caught)
        ]
    return matched(captures)


def season_file(captures, year=2024):
    rows = ["year,pass,length_mm,tag,fate"]
    for each in captures:
        tag = each.tag if each.marked or each.recaptured else ""
        fate = "removed" if each.removed else "released"
        rows.append(f"{year},{each.place + 1},{each.length},{tag},{fate}")
    return "\n".join([*rows, ""])
