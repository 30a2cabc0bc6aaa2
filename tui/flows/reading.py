"""What every import shares: settling what a file leaves unclear, and listing its effect."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from ...catalogue.answering import Answering
from ...engine.scenario.scenario import Scenario
from ...files.columns.reader import Reader
from ...files.tables.parser import Dialect
from ...views.field.preview import effect_lines
from ..dialogs.files import FileChooser
from ..dialogs.form import Answers, Ask, Form
from ..dialogs.preview_items import AUTO as AUTO
from ..workspace import Workspace
from .previewing import Previewed, Previewing, Read

T = TypeVar("T")

TABLES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm")
DIALECT = (
    Ask("decimal", "Decimal mark", AUTO, (AUTO, ".", ",")),
    Ask("sheet", "Sheet", blank=AUTO),
    Ask("encoding", "Encoding", blank=AUTO),
)


async def choose_table(workspace: Workspace, title: str) -> Path | None:
    return await workspace.ask(FileChooser(workspace.folder, title, TABLES))


async def preview(
    workspace: Workspace,
    title: str,
    reader: Reader[Any],
    path: Path,
    answers: Mapping[str, str] | None = None,
    read: Read[T] | None = None,
) -> Previewed[T] | None:
    """Read a file, show how, and let the user change that. None if they back out.

    `answers` are those to start with. `read` stands in for the reader's own, as for several files;
    what is remembered then goes by the header of `path`.
    """
    answering = Answering(reader, path, workspace.library_path, answers or {})
    read = read or partial(reader.read, path)
    return await Previewing(workspace, f"{title}: {path.name}", answering, read).run()


async def ask_again(
    workspace: Workspace, title: str, asks: tuple[Ask, ...], answers: Answers, fault: str
) -> Answers | None:
    form: Form[Answers] = Form(title, [replace(ask, value=answers[ask.name]) for ask in asks], dict)
    form.complain(fault.replace(f"{workspace.folder.path}/", ""))
    return await workspace.ask(form)


def as_options(answers: Answers) -> dict[str, Any]:
    """The answers as options, with None for those left to the file."""
    given: dict[str, Any] = {
        k: None if v.strip() in ("", AUTO) else v.strip() for k, v in answers.items()
    }
    given["dialect"] = Dialect(given.pop("encoding"), given.pop("decimal"), given.pop("sheet"))
    return given


def would_change(workspace: Workspace, scenario: Scenario) -> list[str]:
    session = workspace.session
    lines = effect_lines(session.scenario, scenario, session.unit, "now", "after")
    return ["", "# What would change", *lines]
