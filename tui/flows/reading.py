"""The form that settles what a file leaves unclear."""

from dataclasses import replace
from typing import Any

from ...files.tables.reading import Dialect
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
