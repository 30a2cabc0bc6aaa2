"""Growth."""

from ...engine.analyses import growth as engine
from ...engine.progress import Progress, quiet
from ...engine.scenario.scenario import Scenario
from ...views.analyses import growth as views
from ..declaration import Analysis, NamedView


def growth(scenario: Scenario, *, progress: Progress = quiet) -> engine.Growth:
    """Lambda, elasticities, and the rate that collapses the population."""
    return engine.growth(scenario, progress=progress)


ANALYSIS = Analysis(
    growth,
    title="Growth",
    question="source or sink, and what rate collapses it?",
    key="g",
    place=40,
    afterwards="n shows the collapse rate.",
    views=(
        NamedView("growth", "Growth: lambda and elasticities", views.growth),
        NamedView("long-run", "Growth: long-run density", views.long_run, printed=True),
    ),
)
