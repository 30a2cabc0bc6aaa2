"""The form that settles what a file leaves unclear."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ...files.tables.reading import Dialect
from .form import Answers, Ask, Form

if TYPE_CHECKING:
    from ..app import Workbench

AUTO = "as the file says"
DIALECT = (
    Ask("decimal", "Decimal mark", AUTO, (AUTO, ".", ",")),
    Ask("sheet", "Sheet", blank=AUTO),
    Ask("encoding", "Encoding", blank=AUTO),
)


async def ask_again(
    bench: "Workbench", title: str, asks: tuple[Ask, ...], answers: Answers, fault: str
) -> Answers | None:
    form: Form[Answers] = Form(
        bench, title, [replace(ask, value=answers[ask.name]) for ask in asks], dict
    )
    form.complain(fault.replace(f"{bench.folder}/", ""))
    return await bench.ask(form)


def as_options(answers: Answers) -> dict[str, Any]:
    """The answers as options, with None for those left to the file."""
    given: dict[str, Any] = {
        k: None if v.strip() in ("", AUTO) else v.strip() for k, v in answers.items()
    }
    given["dialect"] = Dialect(given.pop("encoding"), given.pop("decimal"), given.pop("sheet"))
    return given
