"""The growth analysis: lambda, elasticities and the rate of collapse."""

from ...engine.analyses import growth as engine
from ...engine.analyses.source_sink import LONG_RUN_YEARS
from ...engine.progress import Progress, quiet
from ...engine.results import Sampling
from ...engine.scenario.scenario import Scenario
from ...views.analyses import growth as views
from ..declaration import Analysis, NamedView, recorded


@recorded
def growth(scenario: Scenario, *, progress: Progress = quiet) -> engine.Growth:
    """Lambda, elasticities, and the rate that collapses the population."""
    note = f"Growth sets its own replicates, and its long runs last {LONG_RUN_YEARS} years."
    sampling = Sampling(seed=scenario["simulation.seed"], note=note)
    return engine.growth(scenario, progress=progress).with_provenance(sampling=sampling)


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
