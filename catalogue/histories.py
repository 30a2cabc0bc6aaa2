"""The history that a hindcast or a fit works on: a file's, or the one stored with the scenario."""

from collections.abc import Mapping, Sequence
from typing import Annotated

from ..engine.errors import InputError
from ..engine.field.history import History
from ..engine.results import FileRead
from ..engine.scenario.river import one_reach
from ..engine.scenario.scenario import Scenario
from ..files.field.history import READER
from ..files.scenarios.presets import without_preset_notes
from ..views.analyses.fit import SIMULATED
from ..views.field.preview import warnings_among
from .declaration import with_reading
from .field_files import FilePath, read_file
from .options import Option

HistoryFile = Annotated[
    FilePath | None,
    Option(
        "History",
        "A table with a row a year: estimates with their errors, and the fish removed.",
        metavar="FILE",
        blank="the scenario's stored history",
        is_file=True,
    ),
]


def history_of(
    scenario: Scenario | None, path: FilePath | None, answers: Mapping[str, object]
) -> tuple[History, FileRead | None]:
    """Read the history at `path` with `answers`, or else take the one stored in `scenario`."""
    if scenario:
        one_reach(scenario, "A hindcast or a fit")
    if path is not None:
        return read_file(READER, path, answers)
    if answers:
        raise InputError(f"There is no option {next(iter(answers))!r} without a history file.")
    if scenario is None:
        raise InputError("There is no history to work on. Give a history file (--history FILE).")
    history = History.of(scenario)
    if not history.observed:
        raise InputError(
            f"{scenario.name} has no stored history. Give a history file (--history FILE)."
        )
    return history, None


def with_file_history(
    scenario: Scenario,
    history: History,
    replace: bool = False,
    file: str = "",
    notes: Sequence[str] = (),
) -> Scenario:
    """Put a file's `history` into `scenario`, keeping the years that the file does not mention.

    With `replace` those years go. So do simulated counts, which must never pass for real ones.
    The `notes` from reading `file` are stored too, and so are the warnings among them.
    """
    store = history.stored_in if replace or SIMULATED in scenario.tags else history.added_to
    noted = with_reading(store(without_preset_notes(scenario)), "history", notes)
    return noted.with_warnings("history", warnings_among(notes), file)
