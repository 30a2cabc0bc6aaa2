"""Every action, once. The keys, the palette, the menus and the key reference follow from this.

On a laggy line an arrow key can arrive as Esc, [ or O, and one of A, B, C, D, F and H. So Esc only
backs out, and none of those others is a key.
"""

from collections.abc import Awaitable, Callable
from importlib import import_module
from typing import NamedTuple


class Action(NamedTuple):
    keys: str  # parted by spaces; the first is the one shown
    label: str
    flow: str  # 'module.function' under flows/, loaded on first use to keep start-up quick

    @property
    def key(self) -> str:
        return self.keys.partition(" ")[0]

    def load(self) -> Callable[..., Awaitable[None]]:
        module, function = self.flow.split(".")
        flow: Callable[..., Awaitable[None]] = getattr(
            import_module(f".flows.{module}", __package__), function
        )
        return flow


WORKBENCH = {
    "Edit": (
        Action("enter space", "Edit, switch or choose the value (or just type it)", "editing.edit"),
        Action("+ =", "Nudge the value up", "editing.nudge_up"),
        Action("- _", "Nudge the value down", "editing.nudge_down"),
        Action("/", "Find a parameter by label, key or symbol", "editing.find"),
        Action("y", "Set the value year by year (a schedule)", "by_year.schedule"),
        Action("u ctrl+z", "Undo", "editing.undo"),
        Action("U ctrl+y", "Redo", "editing.redo"),
        Action("x", "Revert this value to the saved one", "editing.revert"),
        Action("X", "Revert all values", "editing.revert_all"),
        Action("c", "List what changed", "editing.list_changes"),
        Action("m", "Measure density per ha, rkm, rmi or reach", "editing.next_unit"),
    ),
    "Run": (
        Action("r", "Run P0: project to zero", "running.run_p0"),
        Action("g", "Run PMG: project to the management goal", "running.run_pmg"),
        Action("d", "Decrement a parameter, with P0 or PMG", "running.run_decrement"),
        Action("a", "Analyse menu", "analysing.menu"),
        Action("w", "Use the answer: apply a solved value, or save a plan", "analysing.use_answer"),
        Action("z", "Stop (cancel) the run", "running.stop"),
    ),
    "Results": (
        Action("v", "Choose a chart", "viewing.choose"),
        Action("n", "Next chart", "viewing.next_view"),
        Action("p", "Previous chart", "viewing.previous_view"),
        Action("t", "Show the chart as a table", "viewing.table"),
        Action("f", "Full screen, and back", "viewing.full_screen"),
        Action("e", "Export the result", "viewing.export"),
        Action("k", "Keep (store) this projection", "keeping.keep"),
        Action("K", "Kept projections: show, drop, purge", "keeping.manage"),
    ),
    "Scenarios": (
        Action("s ctrl+s", "Save", "saving.save"),
        Action("S", "Save as", "saving.save_as"),
        Action("E", "Export this scenario to a file", "saving.export"),
        Action("l", "Library: open and manage scenarios", "library.browse"),
        Action("i", "Import menu: gauge files, catch data, scenarios", "field_data.menu"),
    ),
    "Help and tools": (
        Action("h", "Help on this parameter, in full", "helping.parameter"),
        Action("? f1", "Keys", "helping.keys"),
        Action("T", "Timeline of the model's year", "helping.timeline"),
        Action("M", "Convert a density between units", "helping.convert"),
        Action("P", "Convert between passes and exploitation", "helping.passes"),
        Action("V", "Verify against the published figures", "helping.verify"),
        Action(": ctrl+p", "Palette: search every action", "helping.palette"),
        Action("q ctrl+q", "Quit", "saving.leave"),
    ),
}

ANALYSE = (
    Action("c", "Compare plans under the same weather", "analysing.compare"),
    Action("s", "Solve: what value reaches the goal in time?", "analysing.solve"),
    Action("t", "Sensitivity: tornado chart", "analysing.sensitivity"),
    Action("3", "Sensitivity: rebuild Breton's Table 3", "analysing.table_3"),
    Action("g", "Growth: lambda, source or sink, collapse rate", "analysing.growth"),
    Action("o", "Optimise a budget of passes", "analysing.optimize"),
    Action("r", "Range of uncertainty for a parameter", "analysing.set_range"),
    Action("u", "Uncertainty: the wider band, and does the ranking hold?", "analysing.uncertainty"),
)

IMPORT = (
    Action("g", "Gauge files: weather from daily flow and temperature", "field_data.gauge"),
    Action("c", "Catch data: starting densities by age", "field_data.catch"),
    Action("s", "Scenario file, into the library", "saving.import_scenarios"),
    Action("r", "Type or paste the weather record", "by_year.record"),
    Action("f", "Type or paste field estimates of density", "by_year.estimates"),
)

LIBRARY = (
    Action("enter", "Open a scenario, or load and run a set", "library.open_entry"),
    Action("/", "Filter by name, notes or tags", "library.search"),
    Action("space", "Mark, in order, for a set, a run or an export", "library.mark"),
    Action("r", "Run the marked scenarios or this set together", "library.run"),
    Action("s", "Save the marked scenarios as a set", "library.save_set"),
    Action("m", "Mark this set's members, to change them", "library.mark_members"),
    Action("d", "Duplicate", "library.duplicate"),
    Action("n", "Rename", "library.rename"),
    Action("t", "Edit notes and tags", "library.describe"),
    Action("a", "Archive, or lift the archiving", "library.archive"),
    Action("x delete", "Delete to the bin", "library.delete"),
    Action("u", "Undo the last delete", "library.undelete"),
    Action("b", "Show the bin, where Enter restores", "library.toggle_bin"),
    Action("h", "History: restore an earlier version", "library.history"),
    Action("v", "View the notes and differences in full", "library.view"),
    Action("e", "Export to a file", "library.export"),
    Action("i", "Import from a file", "library.import_entries"),
    Action("? :", "List these actions", "library.menu"),
)

MOVING = {
    "arrows": "Move between values; PgUp, PgDn, Home and End go further",
    "tab": "Next tab; shift+tab goes back",
    "esc": "Back out of anything",
    "ctrl+c": "Back out, stop the run, or quit",
}


def by_key(*groups: tuple[Action, ...]) -> dict[str, Action]:
    return {key: action for group in groups for action in group for key in action.keys.split()}


def key_reference() -> dict[str, list[tuple[str, str]]]:
    groups = {**WORKBENCH, "After a": ANALYSE, "After i": IMPORT, "In the library": LIBRARY}
    listed = {
        title: [(action.key, action.label) for action in group] for title, group in groups.items()
    }
    return {"Move": list(MOVING.items()), **listed}
