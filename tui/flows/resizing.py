"""Changing the reach's length or width, without moving the goal or the fish unseen."""

from ...engine.scenario.resizing import PER, kept_per, landmarks, moved
from ...engine.scenario.scenario import Scenario
from ...engine.scenario.units import KM_PER_MILE, METRES_PER_HA_PER_RKM
from ...engine.text import figure
from ..dialogs.picker import Menu, Option
from ..workspace import Workspace


async def resize(workspace: Workspace, resized: Scenario) -> None:
    """Keeps the numbers on show. Those per hectare may have been typed per mile, so it asks."""
    before, unit = workspace.session.scenario, workspace.session.unit
    if unit == "ha" and resized.reach.ha_per_rkm != before.reach.ha_per_rkm:
        options = [_option(each, before, resized) for each in ("rmi", "ha")]
        intro = (
            "The goal, starting fish, migrants and estimates can stay the same in only one unit."
        )
        chosen = await workspace.ask(Menu("The width changes the area", options, intro))
        if not chosen:
            return workspace.say("The width stays as it was.")
        unit = chosen
    after = kept_per(unit, before, resized)
    miles = figure(after.reach.length_rkm / KM_PER_MILE)
    metres = figure(after.reach.ha_per_rkm * METRES_PER_HA_PER_RKM)
    said = f"The reach is {miles} mi by {metres} m. Goal and fish are kept {PER[unit]}"
    if others := moved(before, after):
        said += f", so {'; '.join(others.values())}"
    workspace.change(after, f"{said}.")


def _option(unit: str, before: Scenario, resized: Scenario) -> Option[str]:
    known = landmarks(kept_per(unit, before, resized))
    outcome = f"goal {known['management.goal']} a mile, {known['ages.start']} fish"
    return Option(unit, f"Keep them {PER[unit]}", outcome, key=unit.removeprefix("r")[0])
