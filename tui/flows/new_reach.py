"""Setting up the user's own reach."""

from collections.abc import AsyncIterator
from dataclasses import replace
from datetime import date

from ...db.importing import free_name
from ...engine.analyses.update import Update
from ...engine.errors import BadAnswers, Faults, InputError
from ...engine.field.new_reach import DONT_KNOW, NewReach, Typed, set_up
from ...engine.scenario.basics import PASSES, with_spring_passes
from ...engine.scenario.river import River
from ...engine.scenario.river_edits import with_renamed, with_river_settings
from ...engine.scenario.scenario import Scenario
from ...engine.text import fold, one_line
from ...files.scenarios import presets
from ...views import basics
from ..dialogs.form import Ask, Form, FormText
from ..dialogs.page import TextPage
from ..keyboard import Action
from ..widgets.text_pane import for_the_app
from ..workspace import Workspace
from . import update
from .saving import open_scenario

_AFTER, _BEFORE = "after that year's removal", "before removal"
_UNCHOSEN = "before or after removal?"
_YAMPA, _OPEN = "the Yampa", "the scenario that is open"
_OF_A_COUNT = {"fish", "before_removal", "passes"}  # what files would give
_OF_A_RIVER = ("by", "most_passes")  # its reaches share these

_HELP = {
    "name": "What to call it in the library.",
    "length": "With its unit: mi, km, m or ft. For a reservoir, give only the Area, below.",
    "width": "The mean width, in m or ft. Little Yampa Canyon's is 68 m.",
    "goal": "The Recovery Program's is 30 adults a mile. Adults are 200 mm and over.",
    "by": "The year from which it must be held. Left empty, it is always ten years on.",
    "most_passes": "In a year, besides any pass for marking. The advice keeps within it.",
    "fish": "Your latest estimate, of the same fish as the goal: 2,400, or 130 a mile.",
    "start_year": "The year of your estimate.",
    "before_removal": "Right for before, as mark-recapture estimates usually are. Left for after.",
    "passes": "How many removal passes the crew makes in a year now. 0 if none.",
    "area": "In acres or ha. Skip it if you gave length and width.",
    "min_length": "Which fish count: all, adults, or as in 150 mm and over.",
    "immigrants": "Bass moving in each year. Left empty, it is borrowed until a fit weighs it.",
    "removal": "If you know it: 10% a pass, or 40% a year in all the passes together.",
    "base": "Where growth, survival, recruitment and weather come from.",
}
_FILES_HELP = "Left empty, your files give the counts. With no files, type an estimate."


def _asks(is_alone: bool) -> list[Ask]:
    """List the fields for a reach that `is_alone`, or else is to be part of a river."""
    fish = (
        "Enter reads your files; or type as in 2,400 adults" if is_alone else "as in 2,400 adults"
    )
    asks = [
        Ask("name", "Name"),
        Ask("length", "Length", blank="as in 18 mi"),
        Ask("width", "Width", blank="as in 40 m"),
        Ask("goal", "Goal", blank="as in 30 adults a mile"),
        Ask("by", "Goal due in", blank=f"optional: as in {date.today().year + 6}"),
        Ask(
            "most_passes",
            "Most passes",
            blank="optional: removal passes the crew could make, as in 8",
        ),
        Ask("fish", "Fish", blank=fish),
        Ask("start_year", "In the year", str(date.today().year)),
        Ask("before_removal", "Counted", _UNCHOSEN, (_UNCHOSEN, _BEFORE, _AFTER)),
        Ask("passes", "Passes a year", blank="as in 5"),
        Ask("area", "Area", blank="optional: for a reservoir, as in 1,030 acres"),
        Ask("min_length", "Which fish", blank="optional: as you said above, or else age 1 and up"),
        Ask("immigrants", "Immigrants", blank=f"optional: {DONT_KNOW}"),
        Ask("removal", "Passes catch", blank="optional: as in 10% a pass, or 40% a year"),
        Ask("base", "Borrow from", _YAMPA, (_YAMPA, _OPEN)),
    ]
    return [ask for ask in asks if is_alone or ask.name not in _OF_A_RIVER]


def _is_alone(answers: FormText) -> bool:
    """Test whether `answers` are for a reach on its own, which is asked what a river would hold."""
    return answers.keys() >= set(_OF_A_RIVER)


def _is_for_files(answers: FormText) -> bool:
    """Test whether `answers` leave the count to files, as only those for a lone reach may."""
    return _is_alone(answers) and not answers["fish"].strip()


class _ReachForm(Form[NewReach]):
    """A form where Enter goes down a field, showing its help, and accepts once it has enough."""

    def key_hints(self) -> list[str]:
        choosing = "left/right change  " if self.asks[self.at].choices else ""
        step = "choose files" if _is_for_files(self.answers) else "review"
        enter = f"enter {step}" if self._at_the_end else f"enter next  ctrl+s {step}"
        return [f"{choosing}{enter}  up/down move  esc back"]

    @property
    def _at_the_end(self) -> bool:
        """Whether the cursor is on the last field, or has come past all that is needed."""
        given = {name for name, text in self.answers.items() if text.strip() not in ("", _UNCHOSEN)}
        has_size = "area" in given or given >= {"length", "width"}
        needed = {"name", "goal"} | (set() if _is_for_files(self.answers) else _OF_A_COUNT)
        ahead = {ask.name for ask in self.asks[self.at + 1 :]}
        return not ahead or (has_size and given >= needed and not ahead & {*needed, "fish"})

    def folded(self) -> tuple[int, str]:
        """Hide the fields after the fish, for as long as files are to take their place."""
        first = [ask.name for ask in self.asks].index("fish") + 1
        later = _asks(is_alone=True)[first:]
        is_untouched = all(self.answers.get(ask.name) == ask.value for ask in later)
        if not (_is_for_files(self.answers) and is_untouched and self.at < first):
            return 0, ""
        return len(later), "A reservoir's area, and other things that you may know"

    def take_focus(self) -> None:
        super().take_focus()
        if (name := self.asks[self.at].name) not in self.faults:
            is_optional = name == "fish" and _is_alone(self.answers)
            self.say(_FILES_HELP if is_optional else _HELP[name])

    async def press(self, key: str) -> bool:
        if key != "enter" or self._at_the_end:
            return await super().press(key)
        return self._stays_for_a_fault() or await super().press("down")

    def _stays_for_a_fault(self) -> bool:
        """Show any new fault of the field being left. A later field may mend it, so only once."""
        name = self.asks[self.at].name
        if name in self.faults or not self.answers[name].strip():
            return False
        try:
            self.accept(self.answers)
        except BadAnswers as refused:
            if name in refused.by_name:
                self.show_faults({**self.faults, name: refused.by_name[name]}, self.at)
        return name in self.faults


def _base(workspace: Workspace, answers: FormText) -> Scenario:
    if answers["base"] == _OPEN:
        return workspace.session.scenario
    return presets.preset(presets.DEFAULT)


def _set_up(workspace: Workspace, answers: FormText) -> NewReach:
    faults = Faults()
    if answers["name"].strip() and _is_taken(workspace, name := one_line(answers["name"])):
        faults.add("name", f"There is already a {name}. Choose another.")
    given: dict[str, Typed] = {**answers, "before_removal": answers["before_removal"] != _AFTER}
    given["immigrants"] = answers["immigrants"].strip() or DONT_KNOW
    is_counted = not _is_for_files(answers)
    if is_counted and answers["before_removal"] == _UNCHOSEN:
        faults.add("before_removal", "Press Right if before, or Left if after.")
    if not answers["passes"].strip():
        if is_counted or answers["removal"].strip():
            faults.add("passes", "How many passes do you make? Type 0 if none.")
        else:
            given["passes"] = 0  # until the season's are known
    all_sizes = _base(workspace, answers).with_values({"census.min_length": 0})
    return set_up(given, all_sizes, faults, is_counted)


def _is_taken(workspace: Workspace, name: str) -> bool:
    if river := workspace.session.river:
        return any(fold(reach.name) == fold(name) for reach in river.reaches)
    with workspace.library() as library:
        return free_name(library, name) != name


async def new_reach(workspace: Workspace) -> None:
    if river := workspace.session.river:
        return await _in_place_of_reach(workspace, river)
    async for made, answers in _described(workspace, is_alone=True):
        if _is_for_files(answers):
            if result := await _fitted_to_files(workspace, made):
                return await _save_and_open(workspace, made, _base(workspace, answers), result)
        elif await _reviewed(workspace, made, "save and open"):
            return await _save_and_open(workspace, made, _base(workspace, answers))


async def _in_place_of_reach(workspace: Workspace, river: River) -> None:
    place, old = workspace.session.place, workspace.session.scenario
    if reach := await ask_reach(workspace, f"put it in place of {old.name}"):
        renamed = with_renamed(river, place, reach.name)
        workspace.change_whole(
            renamed.with_reach(place, with_river_settings(river, reach)),
            f"{reach.name} takes the place and the links of {old.name}, with the river's years. "
            "u undoes that; L, then a, adds a reach.",
        )


async def ask_reach(workspace: Workspace, next_step: str) -> Scenario | None:
    """Ask the user to describe a reach of a river, and to review it before the `next_step`."""
    async for made, _ in _described(workspace, is_alone=False):
        if await _reviewed(workspace, made, next_step):
            return made.scenario
    return None


async def _described(
    workspace: Workspace, is_alone: bool
) -> AsyncIterator[tuple[NewReach, FormText]]:
    """Yield the reach that the form describes. Asked for another, show the form as it was left."""
    asks = _asks(is_alone)
    while True:
        form = _ReachForm(
            "New reach",
            asks,
            lambda answers: _set_up(workspace, answers),
            memory=workspace.half_typed,
        )
        if not (made := await workspace.ask(form)):
            return
        yield made, form.answers
        asks = [replace(ask, value=form.answers[ask.name]) for ask in asks]


async def _reviewed(workspace: Workspace, made: NewReach, next_step: str) -> bool:
    lines = [f"# {line}" if line.endswith(":") else line for line in made.lines]
    page = TextPage(made.scenario.name, lines, choices={"enter": next_step})
    return bool(await workspace.ask(page))


async def _fitted_to_files(workspace: Workspace, made: NewReach) -> Update | None:
    """Fit `made` to the user's files. A fault or a change of mind goes back to choosing them."""
    reach = made.scenario
    while True:
        reach, path = await update.ask_files(workspace, reach)
        if not path:
            return None
        try:
            if not (survey := await update.read_season(workspace, reach, path)):
                continue
            fished = with_spring_passes(reach, survey.season.passes or reach[PASSES])
            result = await update.refit(workspace, fished, 0, survey)
        except InputError as fault:
            await workspace.ask(TextPage(path.name, for_the_app(str(fault)).splitlines()))
            continue
        if result and await update.confirmed(workspace, result, made.unit, made.lines):
            return result


async def _save_and_open(
    workspace: Workspace, made: NewReach, base: Scenario, result: Update | None = None
) -> None:
    """Save and open the reach that was `made`, as the `result` of any season left it."""
    reach = result.scenario if result else made.scenario
    with workspace.library() as library:
        entry = library.save_new(reach, base.name)
    if not await open_scenario(workspace, reach, entry):
        return workspace.say(f"Saved {entry.name}. Open it from the library, with l.")
    workspace.session.unit = made.unit
    workspace.parameters.tab = basics.TAB
    workspace.parameters.go_to_start()
    if result:
        update.show_advice(workspace, result, f"Saved {entry.name}. Next year, I adds a season.")
    else:
        workspace.changed(f"Saved and opened {entry.name}. Now press I for your files.")


ACTIONS: tuple[Action[[Workspace]], ...] = (
    Action("N", "New reach: set up your own river or reservoir", new_reach),
)
