"""What every import shares: settling what a file leaves unclear, and listing its effect."""

from dataclasses import replace
from typing import Any

from ...engine.scenario.changes import changes
from ...engine.scenario.scenario import Scenario
from ...files.tables.reading import Dialect
from ...views.listings import change_lines
from ..dialogs.form import Answers, Ask, Form
from ..workspace import Workspace

AUTO = "as the file says"
DIALECT = (
    Ask("decimal", "Decimal mark", AUTO, (AUTO, ".", ",")),
    Ask("sheet", "Sheet", blank=AUTO),
    Ask("encoding", "Encoding", blank=AUTO),
)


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
    found = changes(workspace.session.scenario, scenario, workspace.session.unit)
    return ["", "# What would change", *change_lines(found, "now", "after")]
