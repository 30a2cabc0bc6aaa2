"""Write a blank sheet for the field."""

from ..dialogs.picker import Menu, MenuItem
from ..workspace import Workspace
from .exports import ask_to_write, wrote

_KEYS = {"status": "e"}  # the others go by their first letters


async def write_template(workspace: Workspace) -> None:
    from ...files.field.templates import FORMATS, TEMPLATES, template

    kinds = [
        MenuItem(kind, f"{kind.capitalize()}: {each.row}", key=_KEYS.get(kind, kind[0]))
        for kind, each in TEMPLATES.items()
    ]
    kind = await workspace.ask(Menu("A blank sheet, with a row for", kinds))
    if kind and (chosen := await ask_to_write(workspace, f"Blank {kind} sheet", kind, FORMATS)):
        workspace.say(wrote(workspace, template(kind, chosen[0], overwrite=True)))
