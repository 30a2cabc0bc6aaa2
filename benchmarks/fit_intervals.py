"""How often the default fit's 90% intervals hold the truth, and whether its forecasts have skill.

Each river is an ordinary projection of the baseline, at values that the fit is not told and that
are not drawn from its priors. It shares the fit's growth, survival and ages caught.

`python benchmarks/fit_intervals.py FILE` keeps each trial in FILE as it ends, and resumes from it.
"""

import json
import sys
from pathlib import Path
from statistics import fmean, stdev

import numpy as np

from smallmouth import InputError, load
from smallmouth.engine.analyses.fit.age_structured import fit_ages
from smallmouth.engine.field.history import History, HistoryYear, log_sd
from smallmouth.engine.model.conditions import Conditions
from smallmouth.engine.model.counting import share_counted
from smallmouth.engine.model.cycle import annual_cycle
from smallmouth.engine.model.inputs import Inputs
from smallmouth.engine.scenario.census import Census
from smallmouth.views.analyses.fit import warning

SOUND = "sound"
BOOM, FALLING, OVERSURE = "a boom year", "falling catchability", "halved standard errors"
KINDS = ([SOUND] * 10 + [BOOM, FALLING, OVERSURE]) * 20  # of each river in turn
FIRST_SEED = 1000  # lower seeds are for trying out changes to the fit
UNFISHED_YEARS = 8  # before the record, so that it opens with a mix of ages of its own
FEWEST_FISH = 30  # of a class; a river that falls below it could not be estimated, and is redrawn
USUAL_PASSES = 6  # they take the baseline's rates: 56% of age 4
ADULTS, SUBADULTS = Census(200, True), Census(100, True, max_length=199)
BASELINE = load()


def log_uniform(rng, low, high):
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def draw_river(rng, kind, years):
    """Draw a true scenario, and the passes of each of its recorded `years`."""
    is_closed, is_heavy = rng.random() < 1 / 3, rng.random() < 1 / 2
    alpha = np.full(UNFISHED_YEARS + years, log_uniform(rng, 2, 20))
    river = BASELINE.with_values(
        {
            "simulation.years": len(alpha),
            "simulation.seed": int(rng.integers(1, 10**6)),
            "adjust.start": log_uniform(rng, 0.3, 3),
            "adjust.immigrants": 0 if is_closed else log_uniform(rng, 0.1, 2),
            "recruitment.beta": BASELINE["recruitment.beta"] * log_uniform(rng, 1 / 3, 3),
            "recruitment.use_error": True,
            "recruitment.error_sd": rng.uniform(0.2, 0.9),
            "immigration.use_error": True,
            "immigration.error_sd": rng.uniform(0.2, 0.8),
        }
    )
    passes = rng.integers(*((6, 11) if is_heavy else (1, 4)), size=years)
    catch = log_uniform(rng, 2 / 3, 3 / 2) * rng.lognormal(0, 0.15, years)
    if kind == FALLING:
        catch *= np.geomspace(1, 0.4, years)
    if kind == BOOM:  # early enough for its young to be counted as adults
        alpha[UNFISHED_YEARS + rng.integers(years - 4)] *= 10
    hazard = [0] * UNFISHED_YEARS + (catch * passes / USUAL_PASSES).tolist()
    river = river.with_schedule("recruitment.alpha", alpha.tolist())
    return river.with_schedule("adjust.catchability", hazard), passes.tolist()


def true_fish(river, census):
    """Count the fish of `census` in each recorded year, and those of them that were removed."""
    inputs = Inputs([river], range(1), {})
    shares = share_counted(inputs, census).ravel()[1:] * river.reach.factor("reach")
    years = list(annual_cycle(Conditions(inputs)))[UNFISHED_YEARS:]
    before = np.array([shares @ year.before_removal.ravel()[1:] for year in years])
    return before, before - [shares @ year.after_removal.ravel()[1:] for year in years]


def draw_history(kind, seed, longest=25):
    """Draw a history, and the adults that were truly there in its last year."""
    rng = np.random.default_rng([seed, 22])
    # Half of the sound records have 5 or 6 years, as most real ones are short.
    years = round(5 * (longest / 5) ** rng.random() ** 3) if kind == SOUND else rng.integers(7, 11)
    classes = [SUBADULTS, ADULTS] if rng.random() < 1 / 4 else [ADULTS]
    has_passes = rng.random() < 1 / 5 or kind == FALLING
    while True:
        river, passes = draw_river(rng, kind, int(years))
        truth = {census: true_fish(river, census) for census in classes}
        if min(fish.min() for fish, _ in truth.values()) >= FEWEST_FISH:
            break
    extra_error, rows = rng.uniform(0, 0.25), []
    for t in range(years):
        for census, (fish, removed) in truth.items():
            cv = rng.uniform(0.1, 0.3)
            row = HistoryYear(
                2010 + t,
                estimate=round(fish[t] * rng.lognormal(0, np.hypot(log_sd(cv), extra_error))),
                cv=cv / 2 if kind == OVERSURE else cv,
                removed=round(removed[t]),
                passes=passes[t] if has_passes else None,
                min_length=census.min_length,
                max_length=census.max_length,
            )
            rows.append(row)
    return History(tuple(rows)), float(truth[ADULTS][0][-1])


def trial(kind, seed, longest=25):
    """Fit one history with the defaults, and score the fit."""
    history, fish = draw_history(kind, seed, longest)
    drawn = {"kind": kind, "seed": seed, "years": len(history.years)}
    drawn["classes"] = len(history.rows) // len(history.years)
    try:
        fit = fit_ages(BASELINE, history, seed=seed)
    except InputError as error:
        return {**drawn, "refused": str(error)}
    forecasts = fit.hold_out.forecasts
    return {
        **drawn,
        "converged": fit.converged,
        "warning": warning(fit),
        "today": fit.now.holds(fish),
        "next": fit.hold_out.inside / len(forecasts),
        "miss": float(np.log1p(fit.hold_out.error)),
        "last_miss": float(np.log1p(fit.hold_out.same_as_last_error)),
    }


def trials(file):
    """Run the trials that `file` lacks, adding each as it ends, and return them all."""
    file.touch()
    done = [json.loads(line) for line in file.read_text().splitlines()]
    for seed, kind in enumerate(KINDS, FIRST_SEED):
        if not any(each["seed"] == seed for each in done):
            done.append(trial(kind, seed))
            with file.open("a") as lines:
                print(json.dumps(done[-1]), file=lines)
    return done


def sound_scores(tried):
    """Score the sound rivers. Each counts once, however many forecasts it has."""
    found = [each for each in tried if "refused" not in each]
    converged = sum(each["converged"] for each in found) / len(tried)
    yield f"Fits that converged, of {len(tried)}", f"{converged:.1%}", "95%", converged >= 0.95
    for key, name in (("today", "today's fish"), ("next", "next year's count")):
        share = fmean(each[key] for each in found)
        yield f"90% intervals that hold {name}", f"{share:.1%}", "85-95%", 0.85 <= share <= 0.95
    miss, last = (np.expm1(fmean(each[key] for each in found)) for key in ("miss", "last_miss"))
    gains = [each["last_miss"] - each["miss"] for each in found]
    errors = fmean(gains) / stdev(gains) * len(gains) ** 0.5
    measured = f"{miss:.0%} ({errors:.1f} SE better)"
    yield "Typical miss of a forecast", measured, f"last year's count: {last:.0%}", miss < last
    warned = fmean("refused" in each or bool(each["warning"]) for each in tried)
    yield "Sound rivers warned of or refused", f"{warned:.1%}", "none set", True


def broken_scores(kind, tried):
    """Score the rivers with the fault `kind`, where a warning or refusal excuses a miss."""
    found = [each for each in tried if "refused" not in each]
    silent = [each for each in found if not each["warning"]]
    warned = len(tried) - len(silent)
    for key, name in (("today", "today's fish"), ("next", "next year's count")):
        held = fmean(each[key] for each in found)
        either = (warned + sum(each[key] for each in silent)) / len(tried)
        measured = f"{either:.0%} ({held:.0%} held; {warned} of {len(tried)} warned)"
        yield f"With {kind}: {name} held, or a warning", measured, "80%", either >= 0.8


def scores(done):
    yield from sound_scores([each for each in done if each["kind"] == SOUND])
    for kind in (BOOM, FALLING, OVERSURE):
        yield from broken_scores(kind, [each for each in done if each["kind"] == kind])


def measure(folder):
    return scores(trials(folder / "trials.jsonl"))


if __name__ == "__main__":
    for score in scores(trials(Path(sys.argv[1]))):
        print(*score, sep=" | ")
