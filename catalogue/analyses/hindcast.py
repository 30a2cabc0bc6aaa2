"""The hindcast analysis: a scenario against the recorded years."""

from ...engine.analyses.fit import hindcast as engine
from ...engine.progress import Progress, quiet
from ...engine.results import Sampling
from ...engine.scenario.scenario import Scenario
from ...files.field.history import READER
from ...views.analyses import fit as views
from ..declaration import Analysis, NamedView, Stage, recorded
from ..histories import HistoryFile, history_of


@recorded
def hindcast(
    scenario: Scenario,
    *,
    history: HistoryFile = None,
    progress: Progress = quiet,
    **answers: object,
) -> engine.Hindcast:
    """Run a scenario through the recorded years, against the counts."""
    record, file = history_of(scenario, history, answers)
    result = engine.hindcast(scenario, record, progress=progress)
    years = range(min(result.years), max(result.years) + 1)
    sampling = Sampling(engine.REPLICATES, years, scenario["simulation.seed"])
    result = result.with_provenance(sampling=sampling)
    return result.with_file(file) if file else result


ANALYSIS = Analysis(
    hindcast,
    title="Hindcast",
    question="does this scenario match the river's record?",
    key="h",
    place=80,
    of_one_reach=True,
    views=(NamedView("hindcast", "Hindcast: against the counts", views.hindcast),),
    afterwards="Press a, then f, to fit it to the counts.",
    stage=Stage.FIT,
    reader=READER,
)
