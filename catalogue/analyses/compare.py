"""The compare analysis: plans under the same weather."""

from collections.abc import Sequence

from ...engine.analyses import compare as engine
from ...engine.progress import Progress, quiet
from ...engine.scenario.scenario import Scenario, ScenarioSet
from ...views.analyses import compare as views
from ..declaration import Analysis, NamedView, Takes, recorded


@recorded
def compare(
    plans: Sequence[Scenario],
    *,
    on: Scenario | ScenarioSet | Sequence[Scenario] | None = None,
    progress: Progress = quiet,
) -> engine.Comparison:
    """Run scenarios or a set under the same weather.

    With a scenario as `on`, their plans run on its water and question. With several, the result
    is a decision table.
    """
    if on is None:
        return engine.compare(plans, progress=progress)
    if isinstance(on, Scenario):
        return engine.compare_on(plans, on, progress=progress)
    waters = on.members if isinstance(on, ScenarioSet) else list(on)
    return engine.decide(plans, waters, progress=progress)


ANALYSIS = Analysis(
    compare,
    title="Compare",
    question="which plan does best under the same weather?",
    key="c",
    place=10,
    takes=Takes.PLANS,
    views=(
        NamedView("compare", "Compare: density", views.compare),
        NamedView("compare-goal", "Compare: chance of the goal", views.compare_goal),
    ),
)
