"""Turning the mouse off and on."""

from ...db.preferences import Preferences
from ...engine.errors import InputError
from ..keyboard import Action
from ..workspace import Workspace


async def toggle(workspace: Workspace) -> None:
    mouse = workspace.keyboard.mouse
    if not mouse.possible:
        raise InputError("The mouse stays off on this terminal. The keys do everything.")
    mouse.switch(not mouse.on)
    Preferences(workspace.library_path).remember("mouse", mouse.on)
    if mouse.on:
        workspace.say("The mouse is on: click to choose, and again to open. ctrl+t turns it off.")
    else:
        workspace.say("The mouse is off, so you can select text to copy. ctrl+t turns it on.")


ACTIONS = (Action("ctrl+t", "Turn the mouse off (to select text), or on", toggle),)
