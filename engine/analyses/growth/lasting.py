"""A scenario or a river as it goes on for ever."""

import math
from collections.abc import Mapping
from dataclasses import replace

from ...scenario.links import Link
from ...scenario.scenario import Scenario
from ...scenario.schedule import Schedule


def lasting(scenario: Scenario) -> Scenario:
    """The scenario with only the schedules that repeat, and a record resampled."""
    reaches = [_lasting_reach(reach) for reach in scenario.reaches]
    return scenario.with_reaches(reaches, map(_lasting_link, scenario.links))


def _lasting_reach(scenario: Scenario) -> Scenario:
    for key, schedule in scenario.schedules.items():
        if schedule.then == "base":
            scenario = scenario.with_schedule(key, None)
        elif schedule.then == "hold" or len(set(schedule.values)) == 1:
            scenario = fixed(scenario, {key: schedule.values[-1]}).with_doubt_of(scenario)
    if scenario["environment.source"] == "replay":
        scenario = scenario.with_values({"environment.source": "resample"})
    return scenario


def _lasting_link(link: Link) -> Link:
    if link.schedule is None or link.schedule.then == "repeat":
        return link
    share = link.schedule.values[-1] if link.schedule.then == "hold" else link.share
    return replace(link, share=share, schedule=None)


def fixed(scenario: Scenario, values: Mapping[str, object]) -> Scenario:
    """Every reach with these values in every year, whatever their schedules said."""

    def fix(reach: Scenario, _: str) -> Scenario:
        others = {key: schedule for key, schedule in reach.schedules.items() if key not in values}
        return reach.with_checked_schedules(others).with_values(values)

    return scenario.in_reaches("", fix)


def closed(scenario: Scenario) -> Scenario:
    """With no fish from or to the world outside. A river keeps its links."""
    return fixed(scenario, {"adjust.immigrants": 0, "adjust.emigrants": 0})


def schedules_of(scenario: Scenario) -> list[Schedule]:
    """Those of every reach and link."""
    of_reaches = [schedule for reach in scenario.reaches for schedule in reach.schedules.values()]
    return of_reaches + [link.schedule for link in scenario.links if link.schedule]


def cycle_years(scenario: Scenario) -> int:
    """The years until a lasting scenario's schedules all start again together."""
    return math.lcm(*(len(schedule.values) for schedule in schedules_of(scenario)))
