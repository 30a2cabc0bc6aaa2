"""Help pages, the palette, menus and the two converters."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ...engine.reading import read_number, read_share
from ...engine.scenario.effort import complete
from ...engine.scenario.units import UNITS
from ...engine.text import plain
from ...views import listings as reports
from ...views.explain import explanation
from ..actions import ANALYSE, IMPORT, WORKBENCH, Action, key_reference
from ..dialogs.form import Answers, Ask, Form
from ..dialogs.page import Page, wait_for
from ..dialogs.picker import Menu, Option, Picker

if TYPE_CHECKING:
    from ..app import Workbench

_TIMELINE = """\
# Spring
1. Migration. Immigrants arrive and emigrants leave.
2. Spring removal of the exploited ages from 1 up.{removal}
3. Census. The density reported is that of ages 1 to 10 at this point. Year 1 starts here, from \
the starting densities. Below the extinction limit, those ages become 0.

# Summer
4. Recruitment. Breeders give the stock, and the curve and June weather give recruits. Then come \
depensation, random variation, egg and fry survival, and nest disturbance.
5. Summer survival of every stage.

# Fall and winter
6. Fall removal of age 0.
7. Winter survival. For age 0 under 'cohorts', the early, middle and late thirds of the young grow \
by the summer's flow and temperature, and survive by their length and the starvation days.
Then every fish is a year older. Age-10 survivors {oldest}.
"""


async def run_from_menu(
    bench: "Workbench", title: str, actions: Sequence[Action], target: object
) -> None:
    options = [Option(action, action.label, key=action.key) for action in actions]
    if action := await bench.ask(Menu(title, options)):
        await action.load()(target)


async def palette(bench: "Workbench") -> None:
    groups = [*(("", group) for group in WORKBENCH.values()), ("a ", ANALYSE), ("i ", IMPORT)]
    options = [
        Option(action, action.label, menu + action.key)
        for menu, group in groups
        for action in group
    ]
    if action := await bench.ask(Picker("Every action", options)):
        await action.load()(bench)


async def keys(bench: "Workbench") -> None:
    lines = []
    for title, group in key_reference().items():
        lines += [f"# {title}", *(f"  {key:<7} {label}" for key, label in group), ""]
    intro = "To ask 'what if we remove 20% more?', go to Spring removal and press + twice."
    if await bench.ask(Page("Keys", lines, intro, {"T": "the model's year"})):
        await timeline(bench)


async def timeline(bench: "Workbench") -> None:
    scenario = bench.session.scenario
    late = scenario["management.removal_timing"] == "after_spawning"
    text = _TIMELINE.format(
        removal=" In this scenario it comes after step 4 instead, in year 1 too." * late,
        oldest="stay in age 10" if scenario["ages.plus_group"] else "die",
    )
    await bench.ask(Page("The model's year", text.splitlines()))


async def parameter(bench: "Workbench") -> None:
    title, *paragraphs = explanation(
        bench.session.scenario, bench.parameters.key, bench.session.unit
    )
    await bench.ask(Page(title, [line for paragraph in paragraphs for line in ("", paragraph)]))


async def convert(bench: "Workbench") -> None:
    scenario, unit = bench.session.scenario, bench.session.unit

    def answer(typed: Answers) -> str:
        reach = scenario.with_values(
            {"reach.ha_per_rkm": typed["ha"], "reach.length_rkm": typed["km"]}
        ).reach
        return reports.conversion(reach.convert(read_number(typed["density"]), typed["unit"]))

    asks = [
        Ask("density", "Fish", plain(scenario["management.goal"] * scenario.reach.factor(unit), 4)),
        Ask("unit", "Per", unit, UNITS),
        Ask("ha", "Hectares per river km", plain(scenario.reach.ha_per_rkm)),
        Ask("km", "Length in river km", plain(scenario.reach.length_rkm)),
    ]
    bench.main_screen.say(
        await bench.ask(Form(bench, "Convert a density", asks, answer, preview=answer)) or ""
    )


async def passes(bench: "Workbench") -> None:
    def answer(typed: Answers) -> str:
        readers = (read_share, read_number, read_share)
        numbers = (
            read(text) if text.strip() else None
            for read, text in zip(readers, typed.values(), strict=True)
        )
        return reports.effort_sentence(complete(*numbers))

    asks = [
        Ask("capture", "Capture per pass", "0.1"),
        Ask("passes", "Passes"),
        Ask("rate", "Exploitation rate", "0.6"),
    ]
    intro = "Fill in two, and leave the third empty. Rate = 1 - (1 - capture)^passes."
    bench.main_screen.say(
        await bench.ask(Form(bench, "Passes and exploitation", asks, answer, intro, answer)) or ""
    )


async def verify(bench: "Workbench") -> None:
    from ...engine.verification import checks as verification
    from ...files.scenarios.presets import preset

    if found := await wait_for(
        bench, "Recomputing the published figures", lambda p: verification.verify(preset, p)
    ):
        await bench.ask(Page("Published figures", reports.verification_lines(*found)))
