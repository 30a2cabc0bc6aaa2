"""Stepping through a river's reaches, or a set's members."""

from ...engine.errors import InputError
from ...engine.scenario.scenario import ScenarioSet
from ..session import Member
from ..workspace import Workspace
from .saving import may_discard, take_up


async def onward(workspace: Workspace) -> None:
    await _step(workspace, 1)


async def back(workspace: Workspace) -> None:
    await _step(workspace, -1)


async def _step(workspace: Workspace, step: int) -> None:
    """Move by `step` reaches, wrapping round, or on to the next member of an open set."""
    session = workspace.session
    reaches, place = len(session.whole.reaches), session.place + step
    if session.member and not 0 <= place < reaches:
        await open_member(workspace, session.member._replace(place=session.member.place + step))
    elif session.river:
        session.place = place % reaches
    else:
        raise InputError(
            "This steps through a river's reaches (L makes one), or a set's members (l, then o)."
        )


async def open_member(workspace: Workspace, member: Member) -> bool:
    if not await may_discard(workspace):
        return False
    member = _as_stored(workspace, member)
    place = member.place % len(member.group.members)
    scenario, entry = member.group.members[place], None
    if member.entry:
        with workspace.library() as library:
            entry = library.lookup(scenario.name)
    take_up(workspace, scenario, entry, member._replace(place=place))
    return True


def _as_stored(workspace: Workspace, member: Member) -> Member:
    """Reload the set of `member`, whose scenarios may have been saved or renamed since."""
    if not member.entry:
        return member
    with workspace.library() as library:
        entry = library.find_again(member.entry)
        group = library.load(entry) if entry else None
    if not (isinstance(group, ScenarioSet) and group.members):
        raise InputError(f"The set {member.group.name} is no longer in the library.")
    return Member(group, entry, member.place)
