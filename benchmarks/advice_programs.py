"""How often ten-year programs that follow the advice meet their goal, and how often it said so.

Each river is Little Yampa Canyon at values that its program is not told and that are not drawn
from the fit's priors. It shares the fit's growth, survival and ages caught. No river is redrawn.
Each year the crew marks fish on one pass and removes them on the rest, gives `update` that file,
and does as `advise` says. The goal keeps its calendar years. Each river has two programs: one takes
any help that is named, and the other can only make passes.

`python benchmarks/advice_programs.py FILE [RIVERS]` keeps each program in FILE as it ends, and
resumes from it.
"""

import json
import sys
import tempfile
from collections import Counter
from dataclasses import replace
from itertools import product
from pathlib import Path
from statistics import fmean, median
from unittest.mock import patch

import numpy as np
from fit_intervals import log_uniform
from scipy.stats import norm

from smallmouth import InputError, in_passes, load, update
from smallmouth.engine.analyses.advice import advise
from smallmouth.engine.analyses.fit import age_structured
from smallmouth.engine.analyses.obstacle import STOPPED, Cause
from smallmouth.engine.analyses.update import refitted
from smallmouth.engine.field.history import History, HistoryYear
from smallmouth.engine.model.conditions import Conditions
from smallmouth.engine.model.counting import share_counted
from smallmouth.engine.model.cycle import annual_cycle
from smallmouth.engine.model.inputs import Inputs
from smallmouth.engine.progress import quiet
from smallmouth.engine.scenario.census import Census

RIVERS = 50
FIRST_SEED = 1000  # lower seeds are for trying out changes
PARTICLES = 200  # a fifth of the fit's own, since a program makes ten fits
OPENS, FIRST_SURVEY, FIRST_ADVICE, DUE, LAST = 2010, 2019, 2020, 2026, 2030
LAST_ADVICE = LAST - 2  # the fish are counted before removal, so later advice cannot change them
MOST_PASSES = 20
PASSES, CATCH, IMMIGRANTS = "effort.spring", "adjust.catchability", "adjust.immigrants"
PLAN = (PASSES, STOPPED, "ages.catchability.0")  # all that the advice or its help can change
BELIEVED = in_passes(load("LYC_Program_Goal"), 9)
HECTARES = BELIEVED.reach.factor("reach")
GOAL = BELIEVED["management.goal"] * HECTARES


class River:
    """A reach's true values, and what was done to it in each year so far."""

    def __init__(self, rng):
        self.rng, years = rng, LAST - OPENS + 1
        self.values = {
            "adjust.start": log_uniform(rng, 0.3, 3),
            "adjust.catchability": log_uniform(rng, 2 / 3, 3 / 2),
            "adjust.immigrants": 0 if rng.random() < 1 / 5 else log_uniform(rng, 0.08, 0.8),
            "recruitment.alpha": log_uniform(rng, 3, 14),
            "recruitment.beta": BELIEVED["recruitment.beta"] * log_uniform(rng, 1 / 2, 2),
            "recruitment.error_sd": rng.uniform(0.2, 0.9),
            "immigration.error_sd": rng.uniform(0.2, 0.8),
            "recruitment.use_error": True,
            "immigration.use_error": True,
        }
        run = {"simulation.years": years, "simulation.seed": int(rng.integers(1, 10**6))}
        catch = self.values["adjust.catchability"] * rng.lognormal(0, 0.15, years)
        self.scenario = BELIEVED.with_values({**self.values, **run}).with_schedule(
            "adjust.catchability", catch.tolist()
        )
        unfished = {**plan_of(BELIEVED), PASSES: 0}
        self.plans = [unfished] * (FIRST_SURVEY - OPENS)

    def fished(self, plan):
        """Live one more year under `plan`. Give its cycle, and the adults in 1 fish/ha by age."""
        self.plans.append(plan)
        scenario = self.scenario
        for key in PLAN:
            scenario = scenario.with_schedule(key, [each[key] for each in self.plans])
        inputs = Inputs([scenario], range(1), {})
        adults = share_counted(inputs, Census.of(scenario)).ravel() * HECTARES
        return list(annual_cycle(Conditions(inputs)))[len(self.plans) - 1], adults

    def survey(self, fish, spared, passes):
        """Catch `fish`, by age, on a marking pass and on `passes` that leave the shares `spared`.

        Give each pass's catch, recaptures and fish let go with a mark.
        """
        chance, fish = 1 - spared ** (1 / passes), fish.round().astype(int)
        marked = self.rng.binomial(fish, chance)
        left, rows = np.array([fish - marked, marked]), [(marked.sum(), 0, marked.sum())]
        for _ in range(passes):
            caught = self.rng.binomial(left, chance)
            left -= caught
            rows.append((caught.sum(), caught[1].sum(), 0))
        return rows

    def known(self, cycle, plan):
        """Build the scenario of one who knows the true values, and the fish of `cycle`."""
        start = {"ages.start": cycle.after_removal.ravel().tolist(), "adjust.start": 1}
        values = {**self.values, **start, **plan, "simulation.start_year": FIRST_ADVICE}
        return BELIEVED.with_values(values)


def plan_of(scenario):
    return {key: scenario[key] for key in PLAN}


def advice_in(year, scenario, ranges="use"):
    """Ask after the season of `year` about the years of the goal that are still to come."""
    by = max(DUE, year + 1)
    asked = scenario.with_values({"management.hold_years": LAST - by + 1})
    return advise(asked, by=by, most_passes=MOST_PASSES, ranges=ranges)


def followed(advice, takes_help):
    """Give the plan that follows `advice` or its help, and the chance that was promised for it.

    The goal cannot wait, so more time is no help.
    """
    if advice.advised:
        return plan_of(advice.advised), advice.share_held
    remedy = advice.remedy
    if takes_help and remedy and advice.obstacle.cause is not Cause.TIME:
        return plan_of(remedy.scenario), remedy.chance
    return plan_of(advice.followed), advice.option.share_held


def told(advice):
    return (advice.obstacle.cause if advice.obstacle else advice.outcome).value


def program(seed, takes_help, file):
    """Run one program, with `file` for its surveys, and record each of its years."""
    river = River(np.random.default_rng([seed, 24]))
    reach = BELIEVED.with_values({PASSES: int(river.rng.integers(3, 9))})
    record = {"seed": seed, "takes_help": takes_help, "river": river.values, "years": []}
    for year in range(FIRST_SURVEY, LAST + 1):
        plan = plan_of(reach)
        cycle, adults = river.fished(plan)
        before, after = cycle.before_removal.ravel()[1:], cycle.after_removal.ravel()[1:]
        fish = before * adults[1:]
        now = {"year": year, "fish": fish.sum(), "passes": plan[PASSES], "stopped": plan[STOPPED]}
        record["years"].append(now)
        if year > LAST_ADVICE:
            continue
        spared = np.divide(after, before, out=np.ones(len(after)), where=before > 0)
        rows = enumerate(river.survey(fish, spared, int(plan[PASSES])), 1)
        lines = [",".join(map(str, (year, number, *row))) for number, row in rows]
        file.write_text("\n".join(["year,pass,catch,recaptures,marked", *lines]))
        try:
            reach = update(reach, file)
        except InputError:
            if History.of(reach).column("cv"):
                raise
            continue  # with no count in any year yet, there is nothing to fit
        now["estimate"] = History.of(reach).rows[-1].estimate
        now["fitted"] = {key: reach[key] for key in river.values}
        if year == FIRST_ADVICE:
            known = advice_in(year, river.known(cycle, plan), "ignore")
            passes = followed(known, takes_help)[0][PASSES]
            record["if_known"] = {"told": told(known), "passes": passes}
        if year >= FIRST_ADVICE:
            advice = advice_in(year, reach)
            plan, now["promised"] = followed(advice, takes_help)
            now["told"] = told(advice)
            reach = reach.with_values(plan)
    return record


def programs(file, rivers=RIVERS):
    """Run the programs that `file` lacks, adding each as it ends, and return them all."""
    file.touch()
    done = [json.loads(line) for line in file.read_text().splitlines()]
    fewer = patch.object(age_structured, "PARTICLES", PARTICLES)
    with tempfile.TemporaryDirectory() as folder, fewer:
        wanted = list(product(range(FIRST_SEED, FIRST_SEED + rivers), (True, False)))
        for seed, takes_help in wanted[len(done) :]:
            done.append(program(seed, takes_help, Path(folder) / "season.csv"))
            with file.open("a") as lines:
                print(json.dumps(done[-1]), file=lines)
    return done


def held(record, after=FIRST_ADVICE):
    """Test whether the true adults were at the goal in each of its years that follow `after`."""
    first = max(DUE, after + 1)
    return all(each["fish"] <= GOAL for each in record["years"] if each["year"] >= first)


def first_told(record):
    return record["years"][FIRST_ADVICE - FIRST_SURVEY].get("told", "nothing")


def kept(name, done, years):
    """Score the promises made in `years`. Those of one program count as one for the error."""
    by_program = [
        [
            (held(record, each["year"]), each["promised"])
            for each in record["years"]
            if each["year"] in years and "promised" in each
        ]
        for record in done
    ]
    if not (by_program := [np.array(each, float) for each in by_program if each]):
        return f"Goal met, {name}", "never promised", "none set", True
    pairs = np.concatenate(by_program)
    met, promised = pairs.mean(axis=0)
    # Wilson's interval, as if each program's promises were all kept or all broken together.
    n = len(pairs) ** 2 / sum(len(each) ** 2 for each in by_program)
    z = norm.ppf(0.975)
    half = z * np.sqrt(met * (1 - met) / n + (z / n / 2) ** 2)
    low, high = (met + z**2 / n / 2 + np.array([-half, half])) / (1 + z**2 / n)
    measured = f"{met:.1%} of {len(pairs)} (95% limits {low:.0%} to {high:.0%})"
    return f"Goal met, {name}", measured, f"{promised:.1%} promised", high >= promised


def tally(words):
    return ", ".join(f"{word} {number}" for word, number in Counter(words).most_common())


def described(done):
    """Yield what the programs were told, and what they spent."""
    years = [each for record in done for each in record["years"]]
    known = [record["if_known"] for record in done if "if_known" in record]
    yield "Programs that met the goal", f"{sum(map(held, done))} of {len(done)}"
    yield "First advice", tally(map(first_told, done))
    yield "The same, with the truth known", tally(each["told"] for each in known)
    spent = fmean(each["passes"] for each in years if each["year"] > FIRST_ADVICE)
    needed = fmean(each["passes"] for each in known)
    yield "Mean passes a year", f"{spent:.1f} ({needed:.1f} advised with the truth known)"
    screens = [{each["stopped"] for each in record["years"]} - {0} for record in done]
    raised = sum(len(shares) > 1 for shares in screens)
    yield (
        "Programs that stopped immigrants",
        f"{sum(map(bool, screens))} ({raised} later raised it)",
    )
    for year in (FIRST_ADVICE, LAST_ADVICE):
        fits = [(record["years"][year - FIRST_SURVEY], record["river"]) for record in done]
        ratio = median(
            each["fitted"][CATCH] / true[CATCH] for each, true in fits if "fitted" in each
        )
        yield f"Median catchability fitted in {year}, over the true", f"{ratio:.2f}"
    ratio = median(each["estimate"] / each["fish"] for each in years if each.get("estimate"))
    yield "Median estimate, over the true adults", f"{ratio:.2f}"
    yield (
        "Seasons with no count",
        sum(not each.get("estimate") for each in years if each["year"] <= LAST_ADVICE),
    )


def scores(done):
    for takes_help, which in ((True, "With help"), (False, "Passes only")):
        own = [record for record in done if record["takes_help"] == takes_help]
        for name, *score in scores_of(own):
            yield f"{which}: {name}", *score


def scores_of(done):
    unaided = [record for record in done if first_told(record) in ("enough", "more")]
    aided = [record for record in done if record not in unaided]
    yield kept("as first advised", done, [FIRST_ADVICE])
    yield kept("of those told that passes would do", unaided, [FIRST_ADVICE])
    yield kept("of those told that it was out of reach", aided, [FIRST_ADVICE])
    yield kept("as advised later, before it is due", done, range(FIRST_ADVICE + 1, DUE))
    yield kept("as advised while it is held", done, range(DUE, LAST))
    for name, measured in described(done):
        yield name, measured, "none set", True


def biases(rivers=14, passes=8):
    """Fit steadily fished rivers to counts with no error, to see what misleads the fit."""
    cases = {
        "exact, the first two years": (slice(2), 1),
        "exact, the first ten": (slice(10), 1),
        "exact, eight years from the fifth": (slice(4, None), 1),
        "a tenth too low, the first ten": (slice(10), 0.9),
    }
    reach, ratios = BELIEVED.with_values({PASSES: passes}), {name: [] for name in cases}
    for seed in range(FIRST_SEED, FIRST_SEED + rivers):
        river, years = River(np.random.default_rng([seed, 24])), []
        for year in range(FIRST_SURVEY, LAST + 1):
            cycle, adults = river.fished(plan_of(reach))
            fish, left = (
                each.ravel() @ adults for each in (cycle.before_removal, cycle.after_removal)
            )
            years.append(
                HistoryYear(year, fish, 0.12, removed=fish - left, passes=passes, min_length=200)
            )
        for name, (span, bias) in cases.items():
            rows = tuple(replace(row, estimate=row.estimate * bias) for row in years[span])
            with patch.object(age_structured, "PARTICLES", PARTICLES):
                _, fitted = refitted(History(rows).stored_in(reach), None, quiet)
            ratios[name].append(
                [fitted[key] / (river.values[key] or np.nan) for key in (CATCH, IMMIGRANTS)]
            )
    for name, found in ratios.items():
        catch, immigrants = np.nanmedian(found, axis=0)
        measured = f"catchability {catch:.1f}, immigrants {immigrants:.1f}"
        yield f"Fitted over true, from counts that are {name}", measured, "none set", True


def measure(folder):
    return [*scores(programs(folder / "programs.jsonl")), *biases()]


if __name__ == "__main__":
    for score in scores(programs(Path(sys.argv[1]), *map(int, sys.argv[2:]))):
        print(*score, sep=" | ")
