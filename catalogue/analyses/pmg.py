"""PMG, the projection to the management goal."""

from ...engine.progress import Progress, quiet
from ...engine.projections import pmg as engine
from ...engine.scenario.scenario import Scenario
from ...views.projections import pmg as views
from ..common_options import By, DecrementKey, DownTo, Levels, decrement_of
from ..declaration import Analysis, NamedView, recorded


@recorded
def pmg(
    scenario: Scenario,
    *,
    decrement: DecrementKey = None,
    by: By = None,
    down_to: DownTo = None,
    levels: Levels = None,
    progress: Progress = quiet,
) -> engine.PMGResult:
    """Project to the management goal at each exploitation rate."""
    steps = decrement_of(scenario, decrement, by, down_to, levels)
    return engine.pmg(scenario, steps, progress=progress)


ANALYSIS = Analysis(
    pmg,
    title="Projection to the goal",
    question="what rate of removal reaches the goal?",
    key="g",
    in_menu=False,
    place=1,
    views=(
        NamedView("goal", "Project to goal (PMG): years", views.goal),
        NamedView("goal-share", "Project to goal (PMG): chance", views.goal_share),
    ),
    ignores=dict.fromkeys(
        ("ages.exploitation", "effort."),
        "PMG replaces rates by age and effort with its own, so that change does nothing.",
    ),
)
