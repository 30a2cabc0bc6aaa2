"""Scenarios made up from a seed."""

import random
from functools import cache

from smallmouth import Scenario
from smallmouth.engine.parameters import COVARIATES, PARAMETERS
from smallmouth.engine.scenario.effort import RULES
from smallmouth.engine.scenario.schedule import ENDINGS

# `managed` sets these, so that `plausible` has only steady effort before the census.
MANAGED = ("rule.", "effort.surge", "effort.summer", "effort.nest_failure")
MODEL = {
    key: p for key, p in PARAMETERS.items() if p.shapes_population and not key.startswith(MANAGED)
}


NO_CHANCE = {
    **{f"environment.{name}.sd": 0 for name in COVARIATES},
    "winter.age1.sd": 0,
    "winter.age2.sd": 0,
    "winter.error_sd": 0,
    "recruitment.error_sd": 0,
    "immigration.error_sd": 0,
    "simulation.replicates": 1,
}


@cache
def plausible(seed):
    """Every switch thrown at random, and every number moved by up to about a third."""
    rng = random.Random(seed)

    def value(p):
        if p.is_flag:
            return rng.random() < 0.7
        if p.choices:
            return rng.choice(p.choices)
        if p.key.startswith("ages.length"):
            return p.default + rng.uniform(-2, 2)
        spread = (
            0.05
            if p.key.startswith(("cohorts", "size.weight")) or "temperature." in p.key
            else 0.35
        )
        moved = p.default * rng.uniform(1 - spread, 1 + spread) or rng.uniform(0.5, 2) * p.step
        return min(max(moved, p.low), p.high)

    values = {key: value(p) for key, p in MODEL.items()}
    values |= {
        f"summer.{s}.mean": rng.uniform(0.8, 1)
        for s in ("egg", "fry", "age0", "age1", "age2", "age3", "adult")
    }
    values |= {
        "simulation.extinction_fish": rng.choice([0, 1, 1500]),
        "simulation.years": rng.randint(1, 14),
        "simulation.replicates": rng.randint(1, 4),
        "simulation.seed": seed,
        "management.rate_step": 0.2,  # PMG's lowest, middle and highest rates are enough
    }
    if values["effort.method"] == "fish":
        values["effort.spring"] *= rng.choice([50, 300])  # the second often falls short
    scenario = Scenario().with_values(values)
    for key in rng.sample([key for key, p in MODEL.items() if p.takes_schedule], 12):
        by_year = [value(MODEL[key]) for _ in range(rng.randint(1, 4))]
        scenario = scenario.with_schedule(key, by_year, rng.choice(ENDINGS))
    record = {
        name: {
            year: COVARIATES[name].mean * rng.uniform(0.8, 1.2)
            for year in rng.sample(range(2008, 2020), 6)
        }
        for name in rng.sample(list(COVARIATES), 3)
    }
    return scenario.with_record(record)


def managed(seed):
    """A plausible scenario with effort in every season, and with rules that come into play."""
    rng, scenario = random.Random(seed), plausible(seed)
    per_unit = 1000 if scenario["effort.method"] == "hours" else 1
    usual = sum(scenario["ages.start"][1:]) * scenario["adjust.start"]
    values = {
        "effort.surge": rng.uniform(0, 4) * per_unit,
        "effort.summer": rng.uniform(0, 4) * per_unit,
        "effort.nest_failure": rng.random(),
        "census.min_length": rng.choice([0, 150]),
        "census.before_removal": rng.random() < 0.4 and scenario["simulation.years"] > 1,
        "rule.years_after": rng.randint(1, 3),
        **{f"rule.{limit}": usual * rng.uniform(0.1, 2) for limit in ("low", "resume", "high")},
        **{key: rng.choice([0, 0.5, 1, 2.5]) for key in RULES},
    }
    scheduled = rng.choice(["effort.surge", "effort.summer", *RULES])
    return scenario.with_values(values).with_schedule(scheduled, [2, 0, 1], "repeat")


def extreme(seed):
    """A plausible scenario with some numbers at the very ends of their ranges."""
    rng = random.Random(seed)
    keys = [key for key, p in MODEL.items() if p.is_number and not key.startswith("ages.length")]
    ends = {
        key: rng.choice([MODEL[key].low, MODEL[key].high, max(MODEL[key].low, 1e-300)])
        for key in rng.sample(keys, rng.choice([5, 30, 100]))
    }
    return plausible(seed).with_values({**ends, "simulation.years": rng.choice([5, 80])})
