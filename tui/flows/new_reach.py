"""Setting up the user's own reach."""

from dataclasses import replace
from datetime import date

from ...db.importing import free_name
from ...engine.field.new_reach import BadAnswer, NewReach, Typed, set_up
from ...engine.scenario.river import River
from ...engine.scenario.river_edits import with_renamed, with_river_settings
from ...engine.scenario.scenario import Scenario
from ...engine.text import fold
from ...files.scenarios import presets
from ..dialogs.form import Ask, Form, FormText
from ..dialogs.page import TextPage
from ..keyboard import Action
from ..workspace import Workspace
from .saving import open_scenario

_AFTER, _BEFORE = "after that year's removal", "before removal"
_UNCHOSEN = "before or after removal?"
_YAMPA, _OPEN = "the Yampa", "the scenario that is open"

_HELP = {
    "name": "What to call it in the library.",
    "length": "With its unit: mi, km, m or ft. For a reservoir, give only the area.",
    "width": "The mean width, in m or ft. Little Yampa Canyon's is 68 m.",
    "area": "In acres or ha. Skip it if you gave length and width.",
    "fish": "Your estimate for the whole reach, as in 2,400; or per unit, as in 130/mile.",
    "min_length": "Which fish that estimate covers: all, adults (200 mm), or a least length.",
    "before_removal": "Right for before, as mark-recapture estimates usually are. Left for after.",
    "goal": "Of the same fish. The Recovery Program's is 30/mile, of adults.",
    "immigrants": "This often decides the answer. 0 is the hopeful case; the Yampa gets 63/mile.",
    "removal": "As in 40%, 6 passes, 40% in 6 passes, or none.",
    "start_year": "The year of your estimate.",
    "base": "Where growth, survival, recruitment and weather come from. Enter shows it all.",
}


def _asks() -> list[Ask]:
    return [
        Ask("name", "Name"),
        Ask("length", "Length", blank="as in 18 mi"),
        Ask("width", "Width", blank="as in 40 m"),
        Ask("area", "or Area", blank="for a reservoir, as in 1,030 acres"),
        Ask("fish", "Fish", blank="in the whole reach"),
        Ask("min_length", "Which fish", blank="all of age 1 and up; or type adults"),
        Ask("before_removal", "Counted", _UNCHOSEN, (_UNCHOSEN, _BEFORE, _AFTER)),
        Ask("goal", "Goal", blank="as in 30/mile"),
        Ask("immigrants", "Immigrants", blank="fish moving in each year; 0 if none"),
        Ask("removal", "Removal", blank="borrowed; or type 40%, or 6 passes"),
        Ask("start_year", "Start year", str(date.today().year)),
        Ask("base", "Borrow from", _YAMPA, (_YAMPA, _OPEN)),
    ]


class _ReachForm(Form[NewReach]):
    """A form where Enter goes down a field, showing its help, and accepts at the last."""

    def key_hints(self) -> list[str]:
        choosing = "left/right change  " if self.asks[self.at].choices else ""
        enter = "enter review" if self._at_the_end else "enter next"
        return [f"{choosing}{enter}  up/down move  ctrl+s review  esc back"]

    @property
    def _at_the_end(self) -> bool:
        return self.at == len(self.asks) - 1

    def take_focus(self) -> None:
        super().take_focus()
        self.say(_HELP[self.asks[self.at].name])

    async def press(self, key: str) -> bool:
        try:
            return await super().press("down" if key == "enter" and not self._at_the_end else key)
        except BadAnswer as fault:
            self.at = [ask.name for ask in self.asks].index(fault.answer)
            self.take_focus()
            raise


def _base(workspace: Workspace, answers: FormText) -> Scenario:
    if answers["base"] == _OPEN:
        return workspace.session.scenario
    return presets.preset(presets.DEFAULT)


def _set_up(workspace: Workspace, answers: FormText) -> NewReach:
    given: dict[str, Typed] = {**answers, "min_length": answers["min_length"].strip() or "all"}
    given["before_removal"] = answers["before_removal"] == _BEFORE
    made = set_up(given, _base(workspace, answers))
    if answers["before_removal"] == _UNCHOSEN:
        raise BadAnswer("before_removal", "press Right if you counted then, or Left if after.")
    if not answers["immigrants"].strip():
        raise BadAnswer("immigrants", "How many bass move in each year? Type 0 if none do.")
    if _is_taken(workspace, made.scenario.name):
        raise BadAnswer("name", f"There is already a {made.scenario.name}. Choose another.")
    return made


def _is_taken(workspace: Workspace, name: str) -> bool:
    if river := workspace.session.river:
        return any(fold(reach.name) == fold(name) for reach in river.reaches)
    with workspace.library() as library:
        return free_name(library, name) != name


async def new_reach(workspace: Workspace) -> None:
    session = workspace.session
    if session.river:
        await _in_place_of_reach(workspace, session.river)
    elif asked := await ask_reach(workspace, "save and open"):
        await _save_and_open(workspace, *asked)


async def _in_place_of_reach(workspace: Workspace, river: River) -> None:
    place, old = workspace.session.place, workspace.session.scenario
    if asked := await ask_reach(workspace, f"put it in place of {old.name}"):
        reach = asked[0].scenario
        renamed = with_renamed(river, place, reach.name)
        workspace.change_whole(
            renamed.with_reach(place, with_river_settings(river, reach)),
            f"{reach.name} takes the place and the links of {old.name}, with the river's years. "
            "u undoes that; L, then a, adds a reach.",
        )


async def ask_reach(workspace: Workspace, next_step: str) -> tuple[NewReach, Scenario] | None:
    """Ask the user to describe a reach. Return it and the scenario that it borrows from."""
    asks = _asks()
    while True:
        form = _ReachForm(
            "New reach",
            asks,
            lambda answers: _set_up(workspace, answers),
            memory=workspace.half_typed,
        )
        if not (made := await workspace.ask(form)):
            return None
        lines = [f"# {line}" if line.endswith(":") else line for line in made.lines]
        page = TextPage(made.scenario.name, lines, choices={"enter": next_step})
        if await workspace.ask(page):
            return made, _base(workspace, form.answers)
        asks = [replace(ask, value=form.answers[ask.name]) for ask in asks]


async def _save_and_open(workspace: Workspace, made: NewReach, base: Scenario) -> None:
    with workspace.library() as library:
        entry = library.save_new(made.scenario, base.name)
    if await open_scenario(workspace, made.scenario, entry):
        workspace.session.unit = made.unit
        if made.scenario["effort.method"] != "rates":
            workspace.parameters.go_to("effort.spring")
        workspace.changed(f"Saved and opened {entry.name}. Press + or W to try a change.")
    else:
        workspace.say(f"Saved {entry.name}. Open it from the library, with l.")


ACTIONS: tuple[Action[[Workspace]], ...] = (
    Action("N", "New reach: set up your own river or reservoir", new_reach),
)
