"""The uncertainty analysis: plans run over the ranges of their parameters."""

from collections.abc import Sequence

from ...engine.analyses import uncertainty as engine
from ...engine.progress import Progress, quiet
from ...engine.scenario.scenario import Scenario
from ...views.analyses import uncertainty as views
from ..common_options import Replicates
from ..declaration import Analysis, NamedView, Takes, recorded


@recorded
def uncertainty(
    plans: Sequence[Scenario], *, replicates: Replicates = None, progress: Progress = quiet
) -> engine.Uncertainty:
    """Sample the ranges of uncertain parameters."""
    plans = list(plans)
    result = engine.uncertainty(plans, replicates=replicates, progress=progress)
    return result.with_provenance(scenario=plans[0])


ANALYSIS = Analysis(
    uncertainty,
    title="Uncertainty",
    question="how wide is the band? Does the ranking hold?",
    key="u",
    place=60,
    takes=Takes.ONE_OR_MORE_PLANS,
    needs_ranges=True,
    views=(NamedView("uncertainty", "Uncertainty", views.uncertainty),),
)
