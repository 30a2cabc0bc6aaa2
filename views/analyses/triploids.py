"""The views of stocking sterile walleye: the risk by induction rate, and the fish by year."""

from ...engine.natives.triploids import (
    CALIBRATED_SURVIVAL,
    STOCKING_YEARS,
    YEARS,
    Stocking,
    Triploids,
)
from ...engine.results import Table
from ...engine.text import figure, plain
from ..answer import Answer
from ..chart import Chart, Guide, Line, Mark, Meaning, Points
from ..view import Context, View, columns_table

LOWEST_SHOWN = 0.8  # unless an answer lies below it


def risk(result: Triploids, context: Context) -> View:
    """Show the chance that fertile walleye persist, by induction rate."""
    asked, least = result.asked, result.least
    lowest = min(LOWEST_SHOWN, asked.induction, least.induction)
    shown = sorted({asked, *(tried for tried in result.curve if tried.induction >= lowest)})
    rates = [100 * tried.induction for tried in shown]
    chances = [100 * tried.persistence for tried in shown]
    marks: list[Mark] = [
        Points("asked", [100 * asked.induction], [100 * asked.persistence], Meaning.HIGHLIGHT),
        Line("chance", rates, chances),
        Guide("acceptable", 100 * result.risk),
    ]
    details = {
        "Least rate": _margin(result),
        "To persist": f"To have a mature pair and a younger pair after year {YEARS}, "
        f"{YEARS - STOCKING_YEARS} years after stocking ends.",
        **_assumptions(result.stocking),
    }
    chart = Chart(marks, "% chance that fertile fish persist", "induction rate, %")
    rows = list(zip(rates, chances, strict=True))[::-1]
    table = Table(("induction rate, %", "chance of persisting, %"), rows)
    verdict = f"{_chance(result)} {_least(result)}"
    answer = Answer(verdict, [_unmeasured(result.stocking)], table, details)
    return View(answer, chart, result, short=True, caption=_chance(result))


def numbers(result: Triploids, context: Context) -> View:
    """Show the mean numbers of sterile and fertile walleye, by year of the programme."""
    years = list(range(1, YEARS + 1))
    marks = [Line("fertile", years, result.diploids), Line("sterile", years, result.triploids)]
    verdict = (
        f"On average, sterile walleye of age 3 and over peak at {figure(max(result.triploids))} "
        f"and fertile ones at {figure(max(result.diploids))}."
    )
    details = {
        f"After year {YEARS}": f"{figure(result.diploids[-1])} fertile fish on average, counting "
        "the runs in which they die out.",
        **_assumptions(result.stocking),
    }
    table = columns_table({"year": years, "sterile": result.triploids, "fertile": result.diploids})
    answer = Answer(verdict, [_unmeasured(result.stocking)], table, details)
    chart = Chart(marks, "walleye of age 3 and over", "year of the programme")
    return View(answer, chart, result, short=True, caption=verdict)


def _percent(share: float) -> str:
    return f"{plain(100 * share, 6)}%"


def _chance(result: Triploids) -> str:
    asked = result.asked
    start = f"At {_percent(asked.induction)} induction, fertile walleye persist"
    if not asked.persistence:
        return f"{start} in none of {asked.replicates:,} runs."
    return f"{start} with a {figure(100 * asked.persistence, 2)}% chance."


def _least(result: Triploids) -> str:
    least, acceptable = result.least, _percent(result.risk)
    if least == result.curve[0]:
        return f"Every rate from {_percent(least.induction)} up keeps that under {acceptable}."
    if least == result.curve[-1]:
        return f"Of the rates tried, only 100% is clearly under {acceptable}."
    enough = f"{_percent(least.induction)} induction or more"
    if result.asked.persistence < result.risk and result.asked.induction < least.induction:
        return f"That is too near the {acceptable} limit to be sure: aim for {enough}."
    return f"Keeping that clearly under {acceptable} takes {enough}."


def _unmeasured(stocking: Stocking) -> str:
    if stocking.survival != CALIBRATED_SURVIVAL:
        return ""
    return (
        "Walleye survival is not measured, but calibrated to match the published results. "
        "The answer depends on it: try your own."
    )


def _assumptions(stocking: Stocking) -> dict[str, str]:
    survival, calibrated = _percent(stocking.survival), _percent(CALIBRATED_SURVIVAL)
    if stocking.survival == CALIBRATED_SURVIVAL:
        source = f"A calibrated {survival} a year, where Hansen (2020) gives 40-66%."
    else:
        source = f"Your {survival} a year, in place of the calibrated {calibrated}."
    return {"Survival": source, "Stocking": _programme(stocking), "Left out": "Escape downstream."}


def _margin(result: Triploids) -> str:
    least = result.least
    return (
        f"It leaves room for sampling error: at {_percent(least.induction)} the chance "
        f"is {figure(100 * least.persistence, 2)}% in {least.replicates:,} runs."
    )


def _programme(stocking: Stocking) -> str:
    often = "year" if stocking.every == 1 else f"{stocking.every} years"
    return (
        f"{stocking.fingerlings:,} fingerlings every {often}, a wild year class 1 year "
        f"in {plain(stocking.year_class_every)}, and {_percent(stocking.interference)} of sterile "
        "males spawning."
    )
