"""The first tab's values in words: their headings, labels, figures and help."""

from ..engine.parameters import PARAMETERS
from ..engine.scenario.basics import (
    CATCH,
    COUNT,
    DUE,
    GOAL,
    IMMIGRANTS,
    MOST_PASSES,
    PASSES,
    STOPPED,
    derived,
)
from ..engine.scenario.census import Census, density_unit
from ..engine.scenario.changes import value_words
from ..engine.scenario.scenario import Scenario
from ..engine.text import plain
from .parameter_help import explanation

TAB = "Basics"
KEYS = (COUNT, GOAL, PASSES, CATCH, IMMIGRANTS, STOPPED, DUE, MOST_PASSES)
IN_PERCENT = (CATCH, STOPPED)


def sections(reach: Scenario, unit: str) -> dict[str, tuple[str, ...]]:
    """List the keys of the first tab under their headings."""
    return {
        density_unit(reach, unit).capitalize(): (COUNT, GOAL),
        "Removal": (PASSES, CATCH),
        "Immigrants": (IMMIGRANTS, STOPPED),
        "Limits of the advice": (DUE, MOST_PASSES),
    }


def label(reach: Scenario, key: str) -> str:
    """Name the value that `key` sets on the first tab of `reach`."""
    method, year = reach["effort.method"], reach["simulation.start_year"]
    fish = "Adults" if Census.of(reach).noun == "adults" else "Bass"
    is_after = reach["management.removal_timing"] == "before_spawning"
    effort = {"hours": "Angler hours a year", "fish": "Fish taken a year"}
    catch = {"hours": "Catch per 1,000 hours", "fish": PARAMETERS[CATCH].label}
    return {
        COUNT: f"Left after {year} removal" if is_after else f"Count before {year} removal",
        GOAL: f"Goal, {Census.of(reach).timing}",
        PASSES: effort.get(method, "Spring passes"),
        CATCH: catch.get(method, "Catch per pass"),
        IMMIGRANTS: f"{fish} arriving a year",
        STOPPED: "Share stopped",
        DUE: PARAMETERS[DUE].label,
        MOST_PASSES: PARAMETERS[MOST_PASSES].label,
    }[key]


def scale(reach: Scenario, key: str, unit: str) -> float:
    """Return the multiplier from the value of `key` to the figure on show."""
    if key in IN_PERCENT:
        return 100
    return reach.reach.factor(unit) if key in (COUNT, GOAL) else 1


def text(reach: Scenario, key: str, unit: str) -> str:
    """Format the value that `key` sets in `reach`, as it would be typed."""
    stand_in = derived(reach, key)
    if not (stand_in or key == STOPPED):
        return value_words(reach, key, unit, 4)
    shown = (stand_in.read(reach) if stand_in else reach[key]) * scale(reach, key, unit)
    return plain(shown, max(3, len(f"{shown:.0f}"))) + ("%" if key in IN_PERCENT else "")


def is_by_year(reach: Scenario, key: str) -> bool:
    """Test whether a schedule sets `key` in every year, so that no one figure stands for it."""
    return key in reach.schedules and reach.schedules[key].then != "base"


def is_estimated(reach: Scenario, key: str) -> bool:
    """Test whether the value that `key` sets is fitted or assumed, and so not exact."""
    if key in (PASSES, CATCH) and reach["effort.method"] == "rates":
        return True
    by_age = key.replace("adjust.", "ages.")
    return any(drawn == key or drawn.startswith(f"{by_age}.") for drawn in reach.draws)


def help_on(reach: Scenario, key: str, unit: str) -> list[str]:
    """Explain the value that `key` sets in `reach`: a title, and then paragraphs."""
    if is_by_year(reach, key) or not derived(reach, key):
        return [label(reach, key), *explanation(reach, key, unit)[1:]]
    fish = f"Bass of {Census.of(reach).fish}"
    paragraphs = {
        COUNT: f"{fish} at the start. Changing it scales every age.",
        DUE: "The advice must hold the goal from this year. Type 0 for always ten years on.",
        PASSES: "Passes over the whole reach each spring. + adds one.",
        MOST_PASSES: "The most that the crew could make, besides any for marking.",
        CATCH: "The share of the adults that one pass takes. Changing it scales every age.",
        IMMIGRANTS: f"{fish} that enter the whole reach, other than by a river's links. "
        "Changing it scales every age.",
    }
    notes = []
    if key in (PASSES, CATCH) and reach["effort.method"] == "rates":
        notes.append("Assumed (~) from the rates, at 10% a pass. R takes the true passes.")
    elif is_estimated(reach, key):
        notes.append("Fitted (~). A change keeps the fit's uncertainty.")
    return [label(reach, key), paragraphs[key], *notes]
