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
from ..view import Context, View, columns_table, sentences

LOWEST_SHOWN = 0.8  # unless an answer lies below it


def risk(result: Triploids, context: Context) -> View:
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
    sentence = sentences(
        _chance(result),
        _least(result),
        _survival(result.stocking),
        _margin(result),
        _programme(result.stocking),
        f"To persist is to have a mature pair and a younger pair after year {YEARS}, "
        f"{YEARS - STOCKING_YEARS} years after stocking ends. Escape downstream is not modelled.",
    )
    chart = Chart(marks, "% chance that fertile fish persist", "induction rate, %")
    table = Table(("induction, %", "chance, %"), list(zip(rates, chances, strict=True))[::-1])
    return View(Answer(sentence, table=table), chart, result, short=True)


def numbers(result: Triploids, context: Context) -> View:
    years = list(range(1, YEARS + 1))
    marks = [Line("fertile", years, result.diploids), Line("sterile", years, result.triploids)]
    sentence = sentences(
        f"On average, sterile walleye of age 3 and over peak at {figure(max(result.triploids))} "
        f"and fertile ones at {figure(max(result.diploids))}.",
        f"The mean of {figure(result.diploids[-1])} fertile fish after year {YEARS} is over all "
        "replicates, with those in which they die out.",
        _survival(result.stocking),
    )
    table = columns_table({"year": years, "sterile": result.triploids, "fertile": result.diploids})
    return View(
        Answer(sentence, table=table), Chart(marks, "walleye, age 3+", "year"), result, short=True
    )


def _percent(share: float) -> str:
    return f"{plain(100 * share, 6)}%"


def _chance(result: Triploids) -> str:
    asked = result.asked
    start = f"At {_percent(asked.induction)} induction, fertile walleye persist"
    if not asked.persistence:
        return f"{start} in none of {asked.replicates:,} replicates."
    return f"{start} with a {figure(100 * asked.persistence, 2)}% chance."


def _least(result: Triploids) -> str:
    least, acceptable = result.least, _percent(result.risk)
    if least == result.curve[0]:
        return f"Every rate tried, from {_percent(least.induction)} up, stays under {acceptable}."
    if least == result.curve[-1]:
        return f"Of the rates tried, only 100% is clearly under {acceptable}."
    return f"Keeping it under {acceptable} takes {_percent(least.induction)} or more."


def _survival(stocking: Stocking) -> str:
    if stocking.survival == CALIBRATED_SURVIVAL:
        return (
            f"Survival is calibrated, not measured: {_percent(stocking.survival)} a year, where "
            "Hansen (2020) gives 40-66%. The result depends heavily on it."
        )
    return (
        f"Survival is your {_percent(stocking.survival)} a year, in place of the calibrated "
        f"{_percent(CALIBRATED_SURVIVAL)}."
    )


def _margin(result: Triploids) -> str:
    least = result.least
    return (
        f"The least rate leaves room for sampling error: at {_percent(least.induction)} the chance "
        f"is {figure(100 * least.persistence, 2)}% in {least.replicates:,} replicates."
    )


def _programme(stocking: Stocking) -> str:
    often = "year" if stocking.every == 1 else f"{stocking.every} years"
    return (
        f"This is for {stocking.fingerlings:,} fingerlings every {often}, a wild year class 1 year "
        f"in {plain(stocking.year_class_every)}, and {_percent(stocking.interference)} of sterile "
        "males spawning."
    )
