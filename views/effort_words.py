"""A reach's removal, in a word or two."""

from ..engine.parameters import AGES
from ..engine.scenario.effort import AFTER_CENSUS, has_rules
from ..engine.scenario.scenario import Scenario
from ..engine.text import percent, plain

_ADJUST = "adjust.spring_exploitation"
_NOUNS = {"passes": ("pass", "passes"), "hours": ("hour", "hours"), "fish": ("fish", "fish")}


def effort_in_brief(reach: Scenario) -> str:
    """Such as '6 passes', 'up to 63%' or 'none'. It is of ages 1 and up."""
    keys = _setting_effort(reach)
    if not (reach.peak(_ADJUST) and any(map(reach.peak, keys))):
        return "fall only" if _removes_young(reach) else "none"
    if reach.schedules.keys() & {_ADJUST, *keys}:
        return "by year"
    if has_rules(reach):
        return "by rule"
    method, adjust = reach["effort.method"], reach[_ADJUST]
    if method == "rates":
        return f"up to {percent(min(adjust * max(reach[key] for key in keys), 1))}"
    amount = sum(reach[key] for key in keys)
    one, several = _NOUNS[method]
    words = f"{amount:,.0f}" if amount >= 100 else plain(amount, 3)
    words += f" {one if amount == 1 else several}"
    return words if adjust == 1 else f"{words} x{plain(adjust, 3)}"


def _setting_effort(reach: Scenario) -> list[str]:
    ages = [age for age in AGES[1:] if reach[f"ages.exploited.{age}"]]
    if reach["effort.method"] == "rates":
        return [f"ages.exploitation.{age}" for age in ages]
    seasons = ("spring",) if reach["effort.method"] == "fish" else ("spring", *AFTER_CENSUS)
    return [f"effort.{season}" for season in seasons] if ages else []


def _removes_young(reach: Scenario) -> bool:
    by_rate = reach["effort.method"] in ("rates", "fish")
    keys = ["ages.exploitation.0"] if by_rate else ["ages.catchability.0", "effort.fall"]
    return reach["ages.exploited.0"] and all(map(reach.peak, ["adjust.fall_exploitation", *keys]))
