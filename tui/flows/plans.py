"""Picking the plans to run beside the open scenario."""

from ...db import kept
from ...db.entries import Entry, Kept, LibraryError
from ...engine.analyses.compare import paired
from ...engine.scenario.scenario import Scenario, ScenarioSet
from ...files.scenarios import presets
from ...files.scenarios.formats import members_of
from ...views.text.layout import shorten, tell_apart
from ..dialogs.picker import MultiPicker, Option
from ..session import Session
from ..workspace import Workspace

Choice = Scenario | Entry | str  # an entry or a preset's name is loaded once it is picked

_LABEL_WIDTH, _DETAIL_WIDTH = 48, 20
_INTRO = (
    "Tab marks each plan, and Enter runs them with this scenario's seed, years and replicates. "
    "To add a plan to this list, go back, change a value and press k."
)


async def pick_plans(workspace: Workspace, title: str, may_be_alone: bool) -> list[Scenario]:
    """The open scenario and those picked, or nothing if the user backs out."""
    session = workspace.session
    projections, entries = _stored(workspace)
    now = _named(session, projections)
    options: list[Option[Choice]] = []
    if may_be_alone:
        options.append(Option(now, "Nothing: just this scenario"))
    if session.unsaved:
        options.append(Option(session.saved_whole, f"{session.saved_whole.name}, as saved"))
    options += _kept_options(projections, session) + _library_options(
        entries, session.saved_whole.name
    )
    labels = tell_apart([option.label for option in options], _LABEL_WIDTH)
    options = [option._replace(label=label) for option, label in zip(options, labels, strict=True)]

    picker = MultiPicker(title, options, _INTRO)
    if await workspace.ask(picker) is None:
        return []
    picked = members_of([_load(workspace, choice) for choice in picker.chosen])
    if not session.unsaved:
        return [now, *(plan for plan in picked if plan != now)]
    return _saved_first([now, *(plan for plan in picked if not plan.same_model(now))], session)


def _saved_first(plans: list[Scenario], session: Session) -> list[Scenario]:
    """Differences are from the first plan. The seed, years and replicates stay those on show."""
    others = [not plan.same_model(session.saved_whole) for plan in plans]
    if all(others):
        return plans
    plans = paired(plans)
    saved = plans.pop(others.index(False))
    return [saved, *plans]


def _stored(workspace: Workspace) -> tuple[list[Kept], list[Entry] | None]:
    """The kept projections and the library's entries, or None if it cannot be read."""
    try:
        with workspace.library() as library:
            return kept.kept(library), library.entries()
    except LibraryError:
        return [], None


def _named(session: Session, projections: list[Kept]) -> Scenario:
    """The open scenario. With unsaved changes it is named as it was kept, or after them."""
    now = session.whole
    if not session.unsaved:
        return now
    as_kept = (each.name for each in projections if each.scenario.same_model(now))
    return now.described(next(as_kept, session.suggested_name))


def _kept_options(projections: list[Kept], session: Session) -> list[Option[Choice]]:
    """Those of this reach come first. The open and the saved values have their places already."""
    now = session.whole
    placed = now, session.saved_whole
    others = [each for each in projections if not any(map(each.scenario.same_model, placed))]
    others.sort(key=lambda each: each.scenario["reach.name"] != now["reach.name"])
    return [
        Option(
            each.scenario.described(each.name),
            f"Kept: {each.name}",
            shorten(each.scenario["reach.name"], _DETAIL_WIDTH),
        )
        for each in others
    ]


def _library_options(entries: list[Entry] | None, open_name: str) -> list[Option[Choice]]:
    """The user's own come before the presets."""
    if entries is None:
        return [Option(name, name, "preset") for name in presets.all_names()]
    others = [entry for entry in entries if entry.name != open_name]
    others.sort(key=lambda entry: bool(entry.preset))
    return [Option(entry, entry.name, _kind(entry)) for entry in others]


def _kind(entry: Entry) -> str:
    whose = "preset" if entry.preset else "saved"
    return f"{whose} set" if entry.is_set else whose


def _load(workspace: Workspace, choice: Choice) -> Scenario | ScenarioSet:
    if isinstance(choice, Entry):
        with workspace.library() as library:
            return library.load(choice)
    if isinstance(choice, str):
        return presets.find(choice) or presets.preset(choice)
    return choice
