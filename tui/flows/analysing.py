"""The Analyse menu."""

from typing import Any

from ...db import kept
from ...db.entries import Entry, LibraryError
from ...engine.analyses import compare as comparing
from ...engine.analyses import growth as growing
from ...engine.analyses import optimize as optimizing
from ...engine.analyses import sensitivity as ranking
from ...engine.analyses import solve as solving
from ...engine.analyses import uncertainty as sampling
from ...engine.errors import InputError
from ...engine.reading import read_number, read_share, read_whole
from ...engine.scenario.changes import full_label
from ...engine.scenario.effort import check_capture
from ...engine.scenario.scenario import Scenario
from ...engine.text import plain
from ...files.scenarios import presets
from ...files.scenarios.formats import members_of
from ...views.catalogue import VIEWS
from ..dialogs.form import Answers, Ask, Form
from ..dialogs.picker import MultiPicker, Option
from ..workspace import Workspace
from .editing import pick_parameter
from .running import start
from .saving import save_copy


async def _plans(workspace: Workspace, title: str, alone: bool = False) -> list[Scenario]:
    """The scenario being edited, and those that the user picks to stand beside it."""

    session = workspace.session
    now = session.scenario
    options: list[Option[Any]] = [Option("alone", "Nothing: just this scenario")] if alone else []
    if session.unsaved:
        now = now.described(f"{now.name[:190]} (edited)")
        options.append(Option("saved", f"{session.saved.name}, as saved"))
    try:
        with workspace.library() as library:
            options += [Option(k, f"Kept: {k.name}") for k in kept.kept(library)]
            options += [
                Option(e, e.name, "set" * e.is_set)
                for e in library.entries()
                if e.name != session.saved.name
            ]
    except LibraryError:
        options += [Option(name, name) for name in presets.all_names()]
    picker = MultiPicker(title, options, "All run with this scenario's seed, years and replicates.")
    await workspace.ask(picker)
    subjects: list[Any] = []
    for chosen in picker.chosen:
        if isinstance(chosen, Entry):
            with workspace.library() as library:
                subjects.append(library.load(chosen))
        elif not isinstance(chosen, str):
            subjects.append(chosen.scenario.described(chosen.name))
        elif chosen != "alone":
            subjects.append(session.saved if chosen == "saved" else presets.find(chosen))
    others = [plan for plan in members_of(subjects) if plan != now]
    return [now, *others] if picker.chosen else []


def compare_plans(workspace: Workspace, plans: list[Scenario], follows: bool) -> None:
    start(
        workspace,
        "compare",
        "Compare",
        lambda progress: comparing.compare(plans, progress=progress),
        follows,
    )


async def compare(workspace: Workspace) -> None:
    if plans := await _plans(workspace, "Compare this scenario with"):
        compare_plans(workspace, plans, follows=True)


async def uncertainty(workspace: Workspace) -> None:
    if not workspace.session.scenario.uncertainty:
        await set_range(workspace)
    if workspace.session.scenario.uncertainty and (
        plans := await _plans(workspace, "Rank this scenario against", True)
    ):
        start(
            workspace,
            "uncertainty",
            "Uncertainty",
            lambda p: sampling.uncertainty(plans, progress=p),
        )


async def set_range(workspace: Workspace) -> None:
    scenario, unit = workspace.session.scenario, workspace.session.unit
    key = await pick_parameter(
        workspace,
        "Which parameter is uncertain?",
        lambda p: p.is_model_number,
        workspace.parameters.key,
    )
    if key is None:
        return
    factor = scenario.factor(key, unit)
    ends = [plain(end * factor) for end in scenario.uncertainty.get(key, ())] or ["", ""]

    def accept(answers: Answers) -> Scenario:
        typed = [answers["low"].strip(), answers["high"].strip()]
        return scenario.with_uncertainty(
            key, [scenario.read(key, end, unit) for end in typed] if any(typed) else None
        )

    intro = (
        f"It is now {plain(scenario.peak(key) * factor, 6)}. Uncertainty and Sensitivity use the "
        "range; other runs do not. Leave both empty for no range."
    )
    asks = [Ask("low", "Lowest", ends[0]), Ask("high", "Highest", ends[1])]
    if changed := await workspace.ask(Form(f"Range: {full_label(key)}", asks, accept, intro)):
        workspace.change(
            changed,
            f"Parameters with a range: {len(changed.uncertainty)}. Press a, then u, to run them.",
        )


async def solve(workspace: Workspace) -> None:
    scenario = workspace.session.scenario
    one_rate = Option(
        solving.ONE_RATE, "One exploitation rate on all exploited ages", solving.ONE_RATE
    )
    key = await pick_parameter(
        workspace, "Solve for which value?", lambda p: p.is_model_number, first=one_rate
    )
    if key is None:
        return

    def accept(answers: Answers) -> dict[str, Any]:
        within, confidence = read_whole(answers["within"]), read_share(answers["confidence"])
        solving.check_question(within, confidence)
        return {
            "within": within,
            "confidence": confidence,
            "capture": check_capture(read_share(answers["capture"])),
        }

    asks = [
        Ask("within", "Within, years", "20"),
        Ask("confidence", "Confidence", "90%"),
        Ask("capture", "Capture per pass", "0.1"),
    ]
    intro = "The start counts as year 1. Capture per pass only turns a rate into passes."
    if asked := await workspace.ask(Form("Reach the goal", asks, accept, intro)):
        start(
            workspace,
            "solve",
            "Solve",
            lambda p: solving.solve(scenario, key, **asked, progress=p),
            then="t shows the values tried; w applies an answer.",
        )


def _sensitivity(workspace: Workspace, ranges: str, percent: float = 20) -> None:
    scenario = workspace.session.scenario
    start(
        workspace,
        "sensitivity",
        "Sensitivity",
        lambda p: ranking.sensitivity(scenario, ranges, percent, progress=p),
        then="f gives it the full screen, t the table.",
    )


async def sensitivity(workspace: Workspace) -> None:
    choices = dict(
        zip(("a percentage", "the report's ranges", "my own ranges"), ranking.RANGES, strict=True)
    )
    asks = [
        Ask("ranges", "Move each value by", "a percentage", list(choices)),
        Ask("percent", "Percentage", "20"),
    ]
    form = Form(
        "Sensitivity",
        asks,
        lambda a: (choices[a["ranges"]], read_number(a["percent"].rstrip("% "))),
    )
    if asked := await workspace.ask(form):
        _sensitivity(workspace, *asked)


async def table_3(workspace: Workspace) -> None:
    _sensitivity(workspace, "report")


async def growth(workspace: Workspace) -> None:
    scenario = workspace.session.scenario
    start(
        workspace,
        "growth",
        "Growth",
        lambda p: growing.growth(scenario, progress=p),
        then="n shows the collapse rate.",
    )


async def optimize(workspace: Workspace) -> None:
    scenario = workspace.session.scenario

    def accept(answers: Answers) -> optimizing.Budget:
        passes, most, years = (read_whole(answers[name]) for name in ("passes", "most", "years"))
        return optimizing.Budget(
            passes, most, read_share(answers["capture"]), years, answers["aim"].replace(" ", "_")
        )

    aims = [objective.replace("_", " ") for objective in optimizing.OBJECTIVES]
    asks = [
        Ask("passes", "Passes in all", "180"),
        Ask("most", "Most in a year", "10"),
        Ask("capture", "Capture per pass", "0.1"),
        Ask("years", "Years", "20"),
        Ask("aim", "Minimise", aims[0], aims),
    ]
    intro = (
        "The passes replace this scenario's removal: spring on its exploited ages, fall on age 0."
    )
    if budget := await workspace.ask(Form("Optimise", asks, accept, intro)):
        start(
            workspace,
            "plan",
            "Optimise",
            lambda p: optimizing.optimize(scenario, budget, progress=p),
            then="w saves the plan as a scenario, n shows its outcome.",
        )


async def use_answer(workspace: Workspace) -> None:
    await workspace.runs.caught_up()
    result = workspace.runs.results.get(VIEWS[workspace.runs.showing].run)
    if isinstance(result, optimizing.Optimum):
        if entry := await save_copy(
            workspace, "Save the plan as a scenario", result.plan_scenario, result.scenario.name
        ):
            workspace.say(f"Saved {entry.name}. It is in the library (l).")
    elif isinstance(result, solving.Solution):
        if workspace.runs.out_of_date("solve"):
            raise InputError("The values have changed since this was solved. Solve again first.")
        if result.all_tie:
            raise InputError("Every value gives the same result, so there is no answer to apply.")
        solved = solving.with_solved(workspace.session.scenario, result.key, result.best.value)
        workspace.runs.showing = "density"
        workspace.parameters.go_to(solving.declaration(result.key).key)
        short = "" if result.found else ", the best found, though it falls short"
        workspace.change(solved, f"Applied {plain(result.best.value)}{short}. u undoes that.")
    else:
        raise InputError("This is for when Solve or Optimise is on show. Press a to run one.")
