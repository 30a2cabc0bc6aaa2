"""Run an analysis from the menus: its plans, its form, and using its answer."""

from collections.abc import Awaitable, Callable
from functools import partial
from pathlib import Path
from typing import Any

from ...catalogue.analyses import ANALYSES
from ...catalogue.declaration import Analysis, Applied, Stage, Takes, Values
from ...catalogue.options import Argument
from ...db import kept
from ...db.entries import Entry, Kept, LibraryError
from ...engine.analyses.compare import paired
from ...engine.analyses.uncertainty import ranges_of
from ...engine.errors import InputError
from ...engine.parameters.declaration import DENSITY_WORDS
from ...engine.results import Result
from ...engine.scenario.changes import full_label
from ...engine.scenario.plans import on_water
from ...engine.scenario.river import River
from ...engine.scenario.scenario import Scenario, ScenarioSet, split_address
from ...files.scenarios import presets
from ...files.scenarios.formats import members_of
from ...views.text.layout import shorten, tell_apart
from ..dialogs.form import Ask, Form, FormText
from ..dialogs.page import TextPage
from ..dialogs.picker import Menu, MenuItem, MultiPicker
from ..keyboard import Action
from ..session import Session
from ..workspace import Workspace
from .catch import import_catch
from .editing import go_to_value, pick_parameter, pick_reaches, set_range
from .field_files import Previewed, choose_table, preview, would_change
from .fit import FLOWS
from .gauge import import_gauge
from .projections import run_pmg, start
from .saving import open_scenario, save_copy

# An analysis's questions, as its declaration gives them.


async def ask_values(
    workspace: Workspace, analysis: Analysis[Any], subject: object, reads_file: bool = False
) -> Values | None:
    """Ask for the options of `analysis` and check them. Return None if the user backs out."""
    unit = workspace.session.unit
    picked = await _pick_parameters(workspace, analysis, subject)
    if picked is None:
        return None
    typed = [
        argument
        for argument in analysis.arguments
        if argument.option.in_form and not argument.option.is_file and argument.name not in picked
    ]
    if not typed:
        return analysis.read_form(picked, unit)
    places = {argument.name: _answer_key(analysis, argument, picked, unit) for argument in typed}

    def accept(answers: FormText) -> Values:
        values = analysis.read_form(picked | answers, unit)
        if not reads_file:  # that is too slow to do between keys
            analysis.check(subject, values)
        workspace.last_answers |= {places[name]: text for name, text in answers.items()}
        return values

    asks = []
    for argument in typed:
        option = argument.option
        answer = workspace.last_answers.get(places[argument.name], argument.first_answer)
        label = _field_label(argument, picked, unit)
        asks.append(Ask(argument.name, label, answer, list(option.choices.values()), option.blank))
    return await workspace.ask(Form(_form_title(analysis, picked), asks, accept, analysis.intro))


async def _pick_parameters(
    workspace: Workspace, analysis: Analysis[Any], subject: object
) -> FormText | None:
    picked = {}
    for argument in analysis.arguments:
        if choice := argument.option.parameter:
            first = [MenuItem(key, label) for key, label in choice.first.items()]
            key = await pick_parameter(
                workspace, argument.option.label, choice.allowed, first=first
            )
            if key and isinstance(subject, River):
                key = await pick_reaches(workspace, analysis.title, key)
            if key is None:
                return None
            picked[argument.name] = key
    return picked


def _answer_key(analysis: Analysis[Any], argument: Argument, picked: FormText, unit: str) -> str:
    """Return the key under which the answer to `argument` is remembered.

    A parameter's value is remembered separately for each parameter and `unit`.
    """
    place = f"{analysis.name} {argument.name}"
    if key := picked.get(argument.option.value_of):
        place += f" {key} {unit}"
    return place


def _field_label(argument: Argument, picked: FormText, unit: str) -> str:
    if argument.is_density(picked):
        return f"{argument.option.label}, fish {DENSITY_WORDS[unit]}"
    return argument.option.label


def _form_title(analysis: Analysis[Any], picked: FormText) -> str:
    names = []
    for argument in analysis.arguments:
        if choice := argument.option.parameter:
            reach, key = split_address(picked[argument.name])
            name = choice.first.get(key) or full_label(key)
            names.append(f"{name}, in {reach}" if reach else name)
    return f"{analysis.title}: {', '.join(names) or analysis.question}"


# Picking the plans to run beside the open scenario.


PlanChoice = Scenario | Entry | str  # an entry or a preset's name is loaded once it is picked

_PLAN_LABEL_WIDTH, _PLAN_DETAIL_WIDTH = 48, 20
_PLANS_INTRO = (
    "Tab marks each plan, and Enter runs them {how}. "
    "To add a plan to this list, go back, change a value and press k."
)
_AS_SAVED, _ON_A_SET = "ctrl+o", "ctrl+t"


class _ComparePicker(MultiPicker[PlanChoice]):
    """A picker of plans whose `ended_by` is the key that says what to run them on."""

    ended_by = "enter"

    def key_hints(self) -> list[str]:
        return [f"tab mark  enter go  {_AS_SAVED} as saved  {_ON_A_SET} decision table  esc back"]

    async def press(self, key: str) -> bool:
        self.ended_by = key
        return await super().press("enter" if key in (_AS_SAVED, _ON_A_SET) else key)


async def compare_plans(workspace: Workspace) -> None:
    """Compare plans on the open scenario as it is now, as they were saved, or on a set."""
    analysis, whole = ANALYSES["compare"], workspace.session.whole
    this = f"this {'river' if whole.members else 'reach'} as it is now"
    now, options = _plan_options(workspace)
    intro = _PLANS_INTRO.format(how=f"on {this}")
    picker = _ComparePicker(f"{analysis.title}: this scenario against", options, intro)
    if not (plans := await _picked_plans(workspace, picker, now)):
        return
    if picker.ended_by == _AS_SAVED:
        _start(workspace, analysis, plans, {}, how="Each plan ran as it was saved.")
        return
    plans = _named_for_plan(plans, now, workspace.session)
    if picker.ended_by != _ON_A_SET:
        _start(workspace, analysis, plans, {"on": whole}, how=f"The plans ran on {this}.")
    elif hypotheses := await _pick_hypotheses(workspace):
        _start(workspace, analysis, plans, {"on": hypotheses})


def _named_for_plan(plans: list[Scenario], now: Scenario, session: Session) -> list[Scenario]:
    """Rename `now` among `plans` for the changes to its plan alone, as all share its water."""
    if not session.unsaved or now.name != session.suggested_name:
        return plans
    name = session.name_against(on_water(session.saved_whole, now).scenario)
    if any(plan.name == name for plan in plans):
        return plans
    return [plan.described(name) if plan.name == now.name else plan for plan in plans]


async def _pick_hypotheses(workspace: Workspace) -> list[Scenario]:
    """Ask for a set, or several scenarios, to run plans on. Return [] if the user backs out."""
    now, options = _plan_options(workspace)
    options.sort(key=lambda option: not option.detail.endswith(" set"))
    options.append(MenuItem(now, "This scenario, as it is now"))
    intro = "Choose a set, or mark several scenarios with Tab. Every plan runs on each of them."
    picker = MultiPicker("Decision table: under which hypotheses?", options, intro)
    await workspace.ask(picker)
    return list(members_of([_load_plan(workspace, choice) for choice in picker.chosen]))


async def pick_plans(workspace: Workspace, title: str, may_be_alone: bool) -> list[Scenario]:
    """Ask which plans to run beside the open scenario. Return [] if the user backs out."""
    now, options = _plan_options(workspace)
    if may_be_alone:
        options.insert(0, MenuItem(now, "Nothing: just this scenario"))
    intro = _PLANS_INTRO.format(how="with this scenario's seed, years and runs")
    return await _picked_plans(workspace, MultiPicker(title, options, intro), now)


def _plan_options(workspace: Workspace) -> tuple[Scenario, list[MenuItem[PlanChoice]]]:
    """Return the open scenario as a plan, and the others that could stand beside it."""
    session = workspace.session
    projections, entries = _stored(workspace)
    now = _named_open_scenario(session, projections)
    options: list[MenuItem[PlanChoice]] = []
    if session.unsaved:
        options.append(MenuItem(session.saved_whole, f"{session.saved_whole.name}, as saved"))
    options += _kept_options(projections, session) + _library_options(
        entries, session.saved_whole.name
    )
    labels = tell_apart([option.label for option in options], _PLAN_LABEL_WIDTH)
    return now, [each._replace(label=label) for each, label in zip(options, labels, strict=True)]


async def _picked_plans(
    workspace: Workspace, picker: MultiPicker[PlanChoice], now: Scenario
) -> list[Scenario]:
    """Show `picker`, and load its choices to stand beside `now`."""
    session = workspace.session
    if await workspace.ask(picker) is None:
        return []
    picked = members_of([_load_plan(workspace, choice) for choice in picker.chosen])
    if not session.unsaved:
        return [now, *(plan for plan in picked if plan != now)]
    return _saved_first([now, *(plan for plan in picked if not plan.same_model(now))], session)


def _saved_first(plans: list[Scenario], session: Session) -> list[Scenario]:
    """Put the saved scenario first in `plans`, as the baseline for differences.

    The seed, years and runs stay those of the open scenario.
    """
    others = [not plan.same_model(session.saved_whole) for plan in plans]
    if all(others):
        return plans
    plans = paired(plans)
    saved = plans.pop(others.index(False))
    return [saved, *plans]


def _stored(workspace: Workspace) -> tuple[list[Kept], list[Entry] | None]:
    """Return the kept projections and the library's entries (None if it cannot be read)."""
    try:
        with workspace.library() as library:
            return kept.kept(library), library.entries()
    except LibraryError:
        return [], None


def _named_open_scenario(session: Session, projections: list[Kept]) -> Scenario:
    """Return the open scenario, named as it was kept or after any unsaved changes."""
    now = session.whole
    if not session.unsaved:
        return now
    as_kept = (each.name for each in projections if each.scenario.same_model(now))
    return now.described(next(as_kept, session.suggested_name))


def _kept_options(projections: list[Kept], session: Session) -> list[MenuItem[PlanChoice]]:
    """List the kept `projections`, this reach's first, except the open and saved values."""
    now = session.whole
    placed = now, session.saved_whole
    others = [each for each in projections if not any(map(each.scenario.same_model, placed))]
    others.sort(key=lambda each: each.scenario["reach.name"] != now["reach.name"])
    return [
        MenuItem(
            each.scenario.described(each.name),
            f"Kept: {each.name}",
            shorten(each.scenario["reach.name"], _PLAN_DETAIL_WIDTH),
        )
        for each in others
    ]


def _library_options(entries: list[Entry] | None, open_name: str) -> list[MenuItem[PlanChoice]]:
    """List the `entries` other than `open_name`, the user's own before the presets."""
    if entries is None:
        return [MenuItem(name, name, "preset") for name in presets.all_names()]
    others = [entry for entry in entries if entry.name != open_name]
    others.sort(key=lambda entry: bool(entry.preset))
    return [MenuItem(entry, entry.name, _kind(entry)) for entry in others]


def _kind(entry: Entry) -> str:
    whose = "preset" if entry.preset else "saved"
    return f"{whose} set" if entry.is_set else whose


def _load_plan(workspace: Workspace, choice: PlanChoice) -> Scenario | ScenarioSet:
    if isinstance(choice, Entry):
        with workspace.library() as library:
            return library.load(choice)
    if isinstance(choice, str):
        return presets.find(choice) or presets.preset(choice)
    return choice


# The analyses in the menus, and using an answer. Both follow from the catalogue's declarations.


Flow = Callable[[Workspace], Awaitable[None]]


async def advise(workspace: Workspace) -> None:
    """Run Advice on the open scenario, with no form. A changed plan goes beside the saved one."""
    now, saved = workspace.session.whole, workspace.session.saved_whole
    is_changed = workspace.session.unsaved and not on_water(saved, now).scenario.same_model(now)
    await analyse(ANALYSES["advise"], workspace, {"plans": [saved]} if is_changed else {})


async def advise_as_asked(workspace: Workspace) -> None:
    """Ask for Advice's question, and for any plans to set beside its options. Then run it."""
    analysis, scenario = ANALYSES["advise"], workspace.session.whole
    if (values := await ask_values(workspace, analysis, scenario)) is None:
        return
    now, options = _plan_options(workspace)
    intro = _PLANS_INTRO.format(how="on this reach as it is now")
    options.insert(0, MenuItem(now, "No"))
    picker = MultiPicker("Advice: add your own plans?", options, intro)
    if await workspace.ask(picker) is not None:
        chosen = (each for each in picker.chosen if each is not now)
        plans = members_of([_load_plan(workspace, each) for each in chosen])
        _start(workspace, analysis, scenario, {**values, "plans": plans})


# The analyses that ask more, or less, than their declared form.
_OWN_FLOWS: dict[str, Flow] = {
    **FLOWS,
    "advise": advise_as_asked,
    "catch": import_catch,
    "compare": compare_plans,
    "gauge": import_gauge,
    "pmg": run_pmg,
}


def flow_of(analysis: Analysis[Any]) -> Flow:
    """Return the flow that asks for the inputs of `analysis` and starts it."""
    return _OWN_FLOWS.get(analysis.name) or partial(analyse, analysis)


def menu_actions(stage: Stage) -> list[Action[[Workspace]]]:
    """Return the menu actions of `stage`: its analyses, their shortcuts and any ranges."""
    ranges = Action("r", "Range of uncertainty for a parameter", set_range)
    actions: list[Action[[Workspace]]] = []
    for analysis in (each for each in ANALYSES.values() if each.stage is stage and each.in_menu):
        if analysis.needs_ranges and ranges not in actions:
            actions.append(ranges)
        label = f"{analysis.title}: {analysis.question}"
        actions.append(Action(analysis.key, label, flow_of(analysis)))
        for key, label, values in analysis.shortcuts:
            actions.append(Action(key, label, partial(analyse, analysis, values=values)))
    return actions


async def analyse(
    analysis: Analysis[Any], workspace: Workspace, values: Values | None = None
) -> None:
    """Ask for what the analysis takes, and for its values unless they are given. Then run it."""
    inputs = await _ask_inputs(workspace, analysis)
    if inputs is None:
        return
    subject, of_file = inputs
    if values is None:
        reads_file = analysis.takes is Takes.FILE or bool(of_file)
        values = await ask_values(workspace, analysis, subject, reads_file)
    if values is not None:
        _start(workspace, analysis, subject, {**values, **of_file}, analysis.takes.scenarios)


async def _ask_inputs(
    workspace: Workspace, analysis: Analysis[Any]
) -> tuple[object, Values] | None:
    """Ask for the subject of `analysis` and its file keywords. Return None on backing out."""
    if analysis.takes is Takes.FILE:
        return await _ask_file(workspace, analysis)
    subject = None
    if analysis.takes.scenarios and not (subject := await _ask_scenarios(workspace, analysis)):
        return None
    of_file = await _ask_file_option(workspace, analysis)
    return None if of_file is None else (subject, of_file)


async def _ask_file(workspace: Workspace, analysis: Analysis[Any]) -> tuple[Path, Values] | None:
    assert analysis.reader
    path = await choose_table(workspace, f"{analysis.title}: which file?")
    if path is None:
        return None
    read: Previewed[object] | None = await preview(workspace, analysis.title, analysis.reader, path)
    return (path, read.answers) if read else None


async def _ask_file_option(workspace: Workspace, analysis: Analysis[Any]) -> Values | None:
    argument = analysis.file_option
    if argument is None:
        return {}
    if not argument.required:
        without = f"No file: {argument.option.blank}" if argument.option.blank else "No file"
        options = [
            MenuItem(True, "Read it from a file", key="f"),
            MenuItem(False, without, key="n"),
        ]
        wanted = await workspace.ask(Menu(f"{analysis.title}: {argument.option.label}", options))
        if not wanted:
            return None if wanted is None else {}
    chosen = await _ask_file(workspace, analysis)
    return {argument.name: chosen[0], **chosen[1]} if chosen else None


async def _ask_scenarios(
    workspace: Workspace, analysis: Analysis[Any]
) -> Scenario | list[Scenario] | None:
    session = workspace.session
    if analysis.needs_ranges and not ranges_of(session.whole):
        await set_range(workspace)
        if not ranges_of(session.whole):
            return None
    if _takes_one_reach(workspace, analysis):
        return [session.scenario] if analysis.takes.plans else session.scenario
    if not analysis.takes.plans:
        return session.whole
    title = f"{analysis.title}: this scenario against"
    return await pick_plans(workspace, title, analysis.takes is Takes.ONE_OR_MORE_PLANS)


def _takes_one_reach(workspace: Workspace, analysis: Analysis[Any]) -> bool:
    """Whether a river is open, of which the analysis takes only the reach on show."""
    return workspace.session.river is not None and not analysis.takes_river


def _start(
    workspace: Workspace,
    analysis: Analysis[Any],
    subject: object,
    values: Values,
    follows: bool = True,
    how: str = "",
) -> None:
    work = partial(analysis.run, subject, values)
    view, wide = analysis.views[0].name, analysis.takes.plans or analysis.name == "advise"
    one_reach = follows and _takes_one_reach(workspace, analysis)
    then = f"{how} t table, o report." if how else analysis.afterwards
    start(workspace, view, analysis.title, work, follows, then, wide, one_reach)


def run_together(workspace: Workspace, plans: list[Scenario]) -> None:
    """Run stored scenarios through the first analysis that takes plans."""
    analysis = next(each for each in ANALYSES.values() if each.takes is Takes.PLANS)
    _start(workspace, analysis, plans, {}, follows=False)


async def use_answer(workspace: Workspace) -> None:
    """Apply the answer on show to the scenario, or save it as a plan."""
    runs = workspace.runs
    await runs.caught_up()
    analysis, result = ANALYSES.get(runs.shown.run), runs.results.get(runs.shown.run)
    if analysis and result and analysis.plan:
        await _save_plan(workspace, analysis, result)
    elif analysis and result and analysis.apply:
        if runs.out_of_date(analysis.name):
            raise InputError(f"The values have changed since. Run {analysis.title} again first.")
        await _apply(workspace, analysis, result)
    else:
        usable = [each for each in ANALYSES.values() if each.apply or each.plan]
        titles = " or ".join(each.title for each in usable)
        keys = " or ".join(sorted({each.stage.menu for each in usable}))
        raise InputError(f"This is for when {titles} is on show. Press {keys} to run one.")


async def _apply(workspace: Workspace, analysis: Analysis[Any], result: Result) -> None:
    assert analysis.apply
    session, one_reach = workspace.session, _takes_one_reach(workspace, analysis)
    applied = analysis.apply(result, session.scenario if one_reach else session.whole)
    if not result.scenarios and not await _confirmed(workspace, analysis, applied):
        return
    workspace.runs.showing = "density"
    change = workspace.change if one_reach else workspace.change_whole
    change(applied.scenario, f"{applied.message or 'The answer is in.'} u undoes that.")
    go_to_value(workspace, applied.key)


async def _save_plan(workspace: Workspace, analysis: Analysis[Any], result: Result) -> None:
    assert analysis.plan
    plan, is_fit = analysis.plan(result), analysis.stage is Stage.FIT
    if warning := analysis.warning(result):
        options = [MenuItem(False, "Do not save it", key="n"), MenuItem(True, "Save it", key="y")]
        if not await workspace.ask(Menu("Save it even so?", options, warning)):
            return
    if is_fit and workspace.session.river:
        return await _fit_into_river(workspace, plan, result.scenario.name)
    title = f"Save the {'fit' if is_fit else 'plan'} as a scenario"
    source = result.scenario.name if result.scenarios else ""
    if entry := await save_copy(workspace, title, plan, source):
        workspace.say(f"Saved {entry.name}. It is in the library (l).")
        if is_fit:
            await _offer_to_open(workspace, plan, entry)


async def _fit_into_river(workspace: Workspace, plan: Scenario, reach: str) -> None:
    """Offer to put the fitted `plan` into `reach`, which may move the river's start year."""
    session = workspace.session
    if reach != session.scenario.name:
        raise InputError(f"This fit is of {reach}. Step back to that reach with < or >.")
    intro = ""
    if (start := plan["simulation.start_year"]) != session.whole["simulation.start_year"]:
        intro = (
            f"The whole river will start in {start}. Check the other reaches' starting fish, and "
            "any schedules, which count from the start."
        )
    options = [MenuItem(True, "Put it in", key="y"), MenuItem(False, "Leave it as it is", key="n")]
    if await workspace.ask(Menu(f"Put the fit into {reach}?", options, intro)):
        workspace.runs.showing = "density"
        workspace.change(plan, f"{reach} has the fitted values. c lists them; u undoes that.")


async def _offer_to_open(workspace: Workspace, plan: Scenario, entry: Entry) -> None:
    options = [MenuItem(True, "Open it", key="o"), MenuItem(False, "Stay with the fit", key="s")]
    intro = (
        f"It starts from the fish of {plan['simulation.start_year']}, and every projection and "
        "analysis of it carries the fit's uncertainty."
    )
    if await workspace.ask(Menu(f"Saved {entry.name}", options, intro)):
        saved = plan.described(entry.name, entry.notes, entry.tag_list)
        await open_scenario(workspace, saved, entry)


async def _confirmed(workspace: Workspace, analysis: Analysis[Any], applied: Applied) -> bool:
    """Show what `applied` would change, and return whether the user accepts it."""
    title = f"{analysis.title}: put the answer into {workspace.session.scenario.name}?"
    lines = would_change(workspace, applied.scenario)
    return (
        await workspace.ask(TextPage(title, lines, applied.message, {"enter": "apply"})) == "enter"
    )
