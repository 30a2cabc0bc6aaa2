"""The compare analysis: plans under the same weather."""

from collections.abc import Sequence

from ...engine.analyses import compare as engine
from ...engine.progress import Progress, quiet
from ...engine.scenario.scenario import Scenario
from ...views.analyses import compare as views
from ..declaration import Analysis, NamedView, Takes, recorded


@recorded
def compare(plans: Sequence[Scenario], *, progress: Progress = quiet) -> engine.Comparison:
    """Run scenarios or a set under the same weather."""
    return engine.compare(plans, progress=progress)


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
