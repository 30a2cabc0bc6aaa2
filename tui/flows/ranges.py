"""A parameter's range of uncertainty."""

from ...engine.scenario.changes import full_label
from ...engine.scenario.scenario import Scenario
from ...engine.text import plain
from ..dialogs.form import Answers, Ask, Form
from ..workspace import Workspace
from .editing import pick_parameter


async def set_range(workspace: Workspace) -> None:
    key = await pick_parameter(
        workspace,
        "Which parameter is uncertain?",
        lambda p: p.is_model_number,
        workspace.parameters.key,
    )
    if key is None:
        return
    note = (
        "Uncertainty, Sensitivity and Fit use the range; other runs do not. Leave both empty for "
        "no range."
    )
    if changed := await ask_range(workspace, workspace.session.scenario, key, note):
        where = " in this reach" if workspace.session.river else ""
        ranged = f"Parameters with a range{where}: {len(changed.uncertainty)}."
        workspace.change(changed, f"{ranged} Press a, then u, to run them.")


async def ask_range(
    workspace: Workspace, scenario: Scenario, key: str, note: str
) -> Scenario | None:
    """The scenario with the range that the user gives this key."""
    unit = workspace.session.unit
    factor = scenario.factor(key, unit)
    ends = [plain(end * factor) for end in scenario.uncertainty.get(key, ())] or ["", ""]

    def accept(answers: Answers) -> Scenario:
        typed = [answers["low"].strip(), answers["high"].strip()]
        return scenario.with_uncertainty(
            key, [scenario.read(key, end, unit) for end in typed] if any(typed) else None
        )

    intro = f"It is now {plain(scenario.peak(key) * factor, 6)}. {note}"
    asks = [Ask("low", "Lowest", ends[0]), Ask("high", "Highest", ends[1])]
    return await workspace.ask(Form(f"Range: {full_label(key)}", asks, accept, intro))
