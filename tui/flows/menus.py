"""Choosing an action by its name instead of its key."""

from collections.abc import Mapping, Sequence
from typing import ParamSpec

from ..dialogs.picker import Menu, Option, Picker
from ..keyboard import Action
from ..workspace import Workspace

P = ParamSpec("P")


def action_menu(title: str, actions: Sequence[Action[P]]) -> Menu[Action[P]]:
    return Menu(title, [Option(action, action.label, key=action.key) for action in actions])


async def menu(title: str, actions: Sequence[Action[[Workspace]]], workspace: Workspace) -> None:
    if action := await workspace.ask(action_menu(title, actions)):
        await action.run(workspace)


async def palette(
    workspace: Workspace, groups: Mapping[str, Sequence[Action[[Workspace]]]]
) -> None:
    """`groups` holds the actions by the key that comes before theirs, if any."""
    options = [
        Option(action, action.label, f"{before} {action.key}".strip())
        for before, group in groups.items()
        for action in group
    ]
    if action := await workspace.ask(Picker("Every action", options)):
        await action.run(workspace)
