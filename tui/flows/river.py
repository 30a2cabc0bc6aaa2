"""Making a river, opening the river screen, and its keys."""

from collections.abc import Sequence

from ...db.entries import Entry
from ...db.importing import free_name
from ...engine.scenario.river import River
from ...files.scenarios import presets
from ..dialogs.form import Answers, Ask, Form
from ..dialogs.page import Page
from ..dialogs.river_screen import RiverScreen
from ..keyboard import Action, by_key
from ..river_state import RiverState
from ..workspace import Workspace
from . import editing, reaches, running, saving, scenario_files, viewing
from .menus import menu

_HELP = """\
# The columns
In {year} is the mean density in the last year, with > if it is above the reach's goal.
Held is the share of replicates in which the reach stays at its goal through the last years. The \
river's goal is met only when every reach meets its own.
Effort is a year's removal of ages 1 and up: passes, hours or fish, or the highest rate of any age.
Role is source if the reach's own fish, when few, would increase under its removal with none \
coming in (lambda above 1). A sink's would dwindle.

# The lines between reaches
Each arrow is a link: the fish that move along it in a mean year, and the share of the reach's \
fish that they are. A link to a reach that is not the next one names it.
"""


async def _edit(workspace: Workspace) -> None:
    name = workspace.session.scenario.name
    workspace.main_screen.full = False
    workspace.say(f"Editing {name}. > and < step to other reaches; L goes back to the river.")


async def _help(workspace: Workspace) -> None:
    text = _HELP.format(year=workspace.session.whole.calendar_years[-1])
    await workspace.ask(Page("Reading the river screen", text.splitlines()))


async def _run(workspace: Workspace) -> None:
    running.project(workspace)


async def _table(workspace: Workspace) -> None:
    workspace.runs.showing = "density"
    await viewing.table(workspace)


async def _menu(workspace: Workspace) -> None:
    await menu("River actions", {"": RIVER[1:-1]}, RIVER[1].key, workspace)


RIVER: Sequence[Action[[Workspace]]] = (
    Action("enter L", "Edit this reach, with the whole river's charts and analyses", _edit),
    Action("a", "Add a reach: a copy, from the library, or a new one", reaches.add),
    Action("x delete", "Remove this reach", reaches.remove),
    Action("n", "Rename this reach", reaches.rename),
    Action("o", "Order: move this reach up or down the list", reaches.order),
    Action("l", "Link: the share of this reach's fish that moves to another", reaches.link),
    Action("u ctrl+z", "Undo", editing.undo),
    Action("U ctrl+y", "Redo", editing.redo),
    Action("X", "Revert the whole river", editing.revert_all),
    Action("c", "List what changed", editing.list_changes),
    Action("m", "Measure density per ha, rkm, rmi or reach", editing.next_unit),
    Action("r", "Run the projection", _run),
    Action("t", "The whole river's answer in full, and its table", _table),
    Action("s ctrl+s", "Save the river", saving.save),
    Action("S", "Save as", saving.save_as),
    Action("E", "Export the river to a file", scenario_files.export),
    Action("h", "Help: what the columns and arrows mean", _help),
    Action("q ctrl+q", "Quit", saving.leave),
    Action("? :", "List these actions", _menu),
)

_KEYS = by_key(RIVER)


async def show(workspace: Workspace) -> None:
    if not (workspace.session.river or await _make(workspace)):
        return
    workspace.session.river_screen_due = False
    main_screen = workspace.main_screen

    async def act(key: str) -> bool:
        """The actions are the editor's too, so they speak to its screen."""
        if action := _KEYS.get(key):
            workspace.say("")
            await action.run(workspace)
            screen.message, screen.alarm = main_screen.message, main_screen.alarm
            screen.finished = action.run is _edit or workspace.leaving
        return action is not None

    screen = RiverScreen(RiverState(workspace.runs, workspace.jobs), act)
    if len(workspace.session.whole.reaches) == 1:
        screen.say("Press a to add a reach, then l to link them.")
    await workspace.ask(screen)


async def _make(workspace: Workspace) -> bool:
    """Save and open a river whose one reach is the open scenario, with any unsaved changes."""
    scenario = presets.without_preset_notes(workspace.session.scenario)

    def accept(answers: Answers) -> tuple[River, Entry]:
        river = River.of(answers["river"], [scenario.described(answers["reach"])])
        with workspace.library() as library:
            return river, library.save_new(river, scenario.name)

    with workspace.library() as library:
        name = free_name(library, "My river")
    asks = [Ask("river", "The river", name), Ask("reach", "This reach", scenario["reach.name"])]
    intro = (
        "A river is several reaches, with fish moving between them. The values on show become its "
        f"first reach, and it is saved under its own name. {scenario.name} stays as it was saved."
    )
    if made := await workspace.ask(Form("Make a river of this reach", asks, accept, intro)):
        saving.take_up(workspace, *made)
    return made is not None
