"""The scenario being edited, the saved one that it is compared with, and the undo history."""

from collections.abc import Callable

from ..db.entries import Entry
from ..engine.scenario.changes import Change, changes
from ..engine.scenario.naming import Step, suggested_name
from ..engine.scenario.scenario import Scenario
from ..files.scenarios import presets

UNDO_DEPTH = 1000


class Session:
    def __init__(self, scenario: Scenario, entry: Entry | None = None, unit: str = "ha") -> None:
        self._unit = unit
        self.on_new_unit: Callable[[str], None] = lambda unit: None
        self.open(scenario, entry)

    @property
    def unit(self) -> str:
        return self._unit

    @unit.setter
    def unit(self, unit: str) -> None:
        self._unit = unit
        self.on_new_unit(unit)

    def open(self, scenario: Scenario, entry: Entry | None) -> None:
        self._undo: list[Scenario] = []
        self._redo: list[Scenario] = []
        self.ready_made: list[Step] = []
        self.mark_saved(scenario, entry)

    def mark_saved(self, scenario: Scenario, entry: Entry | None) -> None:
        self.scenario = self.saved = scenario
        self.entry = entry

    @property
    def unsaved(self) -> bool:
        return not self.scenario.same_model(self.saved)

    @property
    def changes(self) -> list[Change]:
        return changes(self.saved, self.scenario, self.unit)

    @property
    def suggested_name(self) -> str:
        """A name that says how the values differ from the saved ones."""
        is_preset = presets.find(self.scenario.name) is not None
        return suggested_name(self.saved, self.scenario, self.unit, is_preset, self.ready_made)

    def change(self, scenario: Scenario) -> None:
        if not scenario.same_model(self.scenario):
            self._undo = [*self._undo[1 - UNDO_DEPTH :], self.scenario]
            self._redo = []
            self._become(scenario)

    def undo(self) -> bool:
        return self._step(self._undo, self._redo)

    def redo(self) -> bool:
        return self._step(self._redo, self._undo)

    def _step(self, source: list[Scenario], sink: list[Scenario]) -> bool:
        if not source:
            return False
        sink.append(self.scenario)
        self._become(source.pop())
        return True

    def _become(self, scenario: Scenario) -> None:
        """Only values are edited or undone; the name stays that of the last save."""
        self.scenario = scenario.described(self.saved.name, self.saved.notes, self.saved.tags)
