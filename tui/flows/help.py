"""Help pages, the two converters and the check against published figures."""

from collections.abc import Mapping, Sequence

from ...engine.errors import Faults, InputError
from ...engine.parameters.declaration import DENSITY_WORDS
from ...engine.parsing import read_number, read_share, ungrouped, without_unit
from ...engine.scenario.effort import complete
from ...engine.scenario.units import UNITS, split_density
from ...engine.text import plain
from ...engine.verification import verify as verification
from ...files.scenarios.presets import preset
from ...views import listings
from ...views.parameter_help import explanation
from ...views.verification import verification_lines
from ..dialogs.form import Ask, Form, FormText
from ..dialogs.page import TextPage
from ..widgets.text_pane import for_the_app
from ..workspace import Workspace

_TIMELINE = """\
# Spring
1. Migration. Immigrants arrive and emigrants leave.
2. Spring removal of the ages that crews take, from 1 up.{removal}
3. Census. The density reported is that of ages 1 to 10 at this point. Year 1 starts here, from \
the starting densities. Below the extinction limit, those ages become 0.

# Summer
4. Recruitment. Breeders give the stock, and the curve and June weather give recruits. Then come \
depensation, random variation, egg and fry survival, and nest disturbance.
5. Summer survival of every stage.

# Fall and winter
6. Fall removal of age 0.
7. Winter survival. Where age 0 survives by size, the early, middle and late thirds of the young \
grow by the summer's flow and temperature, and survive by their length and the starvation days.
Then every fish is a year older. Age-10 survivors {oldest}.
"""


# The help's first page, which with its headings fills a screen of 24 lines.
YEARLY_ROUND = {
    "Once": (
        ("N", "New reach: its size and goal, and then your files"),
        ("i", "Import: gauge files for the weather, or a history to paste"),
    ),
    "Each year": (
        ("I", "Add this season's file (the first time, past years' too) and advise"),
        ("A", "Advice: how many passes hold the goal?"),
        ("o", "Write what is on show as a sheet to send"),
        ("s", "Save; S saves a copy under a new name"),
    ),
    "Try a change": (
        ("arrows", "Move to a value, and type over it"),
        ("+ -", "Nudge the value up or down, as for more or fewer passes"),
        ("u", "Undo"),
        ("k", "Keep this plan, to compare"),
        ("a", "Analyse: compare plans, where to fish, what matters most"),
    ),
    "Find your way": (
        ("l", "Library: open another reach or plan"),
        ("h", "Help on the value under the cursor"),
        (":", "Search every action by name"),
        ("q", "Quit"),
    ),
}


async def keys(workspace: Workspace, reference: Mapping[str, Sequence[tuple[str, str]]]) -> None:
    def section(title: str, group: Sequence[tuple[str, str]]) -> list[str]:
        return [f"# {title}", *(f"  {key:<7} {label}" for key, label in group)]

    lines = [line for each in YEARLY_ROUND.items() for line in section(*each)]
    lines += [line for each in reference.items() for line in ("", *section(*each))]
    intro = "These are all that a year needs. Space turns to every other key."
    if await workspace.ask(TextPage("Keys", lines, intro, {"T": "the model's year"})):
        await timeline(workspace)


async def timeline(workspace: Workspace) -> None:
    scenario = workspace.session.scenario
    late = scenario["management.removal_timing"] == "after_spawning"
    text = _TIMELINE.format(
        removal=" In this scenario it comes after step 4 instead, in year 1 too." if late else "",
        oldest="stay in age 10" if scenario["ages.plus_group"] else "die",
    )
    await workspace.ask(TextPage("The model's year", text.splitlines()))


async def parameter(workspace: Workspace) -> None:
    title, *paragraphs = explanation(
        workspace.session.scenario, workspace.parameters.key, workspace.session.unit
    )
    await workspace.ask(
        TextPage(title, [line for paragraph in paragraphs for line in ("", paragraph)])
    )


async def convert(workspace: Workspace) -> None:
    scenario, unit = workspace.session.scenario, workspace.session.unit
    units = {DENSITY_WORDS[each]: each for each in UNITS}

    def answer(typed: FormText) -> str:
        sized, density, faults = scenario, 0.0, Faults()
        counted = units[typed["unit"]]
        with faults.of("density", "Fish"):
            said = split_density(typed["density"])
            if said.per == "acre":
                raise InputError("Give fish a mile, a km, a hectare or in the reach.")
            density = read_number(ungrouped(said.number) if said.fish else said.number)
            counted = said.per or counted
        with faults.of("ha", "Hectares per river km"):
            sized = sized.with_values({"reach.ha_per_rkm": typed["ha"]})
        with faults.of("km", "Length in river km"):
            sized = sized.with_values({"reach.length_rkm": typed["km"]})
        faults.raise_any()
        return for_the_app(listings.conversion(sized.reach.convert(density, counted)))

    asks = [
        Ask("density", "Fish", plain(scenario["management.goal"] * scenario.reach.factor(unit), 4)),
        Ask("unit", "Counted", DENSITY_WORDS[unit], tuple(units)),
        Ask("ha", "Hectares per river km", plain(scenario.reach.ha_per_rkm)),
        Ask("km", "Length in river km", plain(scenario.reach.length_rkm)),
    ]
    form = Form("Convert a density", asks, answer, preview=answer)
    workspace.say(await workspace.ask(form) or "")


async def passes(workspace: Workspace) -> None:
    def answer(typed: FormText) -> str:
        units = {"capture": "a share a pass", "passes": "passes a year"}
        readers = (read_share, read_number, read_share, read_number)
        given, faults = {}, Faults()
        for ask, read in zip(asks, readers, strict=True):
            with faults.of(ask.name, ask.label):
                text = without_unit(typed[ask.name], units.get(ask.name, ""))
                given[ask.name] = read(text) if text.strip() else None
        faults.raise_any()
        capture, number, rate, cv = given.values()
        return listings.effort_sentence(complete(capture, number, rate, cv=cv or 0))

    reach = workspace.session.scenario
    asks = [
        Ask("capture", "Capture per pass", "0.1"),
        Ask("passes", "Passes"),
        Ask("rate", "Exploitation rate", "0.6"),
        Ask("cv", "How much fish differ (CV)", plain(reach["effort.catchability_cv"])),
    ]
    intro = "Fill in two of the first three. At a CV of 0, rate = 1 - (1 - capture)^passes."
    form = Form("Passes and exploitation", asks, answer, intro, answer)
    workspace.say(await workspace.ask(form) or "")


async def verify(workspace: Workspace) -> None:

    if found := await workspace.wait_for(
        "Recomputing the published figures", lambda p: verification.verify(preset, p)
    ):
        await workspace.ask(TextPage("Published figures", verification_lines(found)))
