"""Gill nets: the lengths that they hold, or the density that an index netting implies."""

from ...engine.errors import InputError
from ...engine.field.nets import (
    NetDensity,
    NetRetention,
    Nets,
    Netting,
    fit_retention,
    index_density,
)
from ...engine.progress import Progress, portion, quiet
from ...engine.scenario.scenario import Scenario
from ...engine.text import figure
from ...files.field.nets import READER
from ...views.field import nets as views
from ..declaration import Analysis, Applied, NamedView, Stage, Takes, recorded
from ..field_files import FilePath, read_file


@recorded
def nets(path: FilePath, *, progress: Progress = quiet, **answers: object) -> Nets:
    """Correct a gill-net catch for mesh size, or turn an index netting into a density."""
    found, file = read_file(READER, path, answers, portion(progress, 0, 2))
    if isinstance(found, Netting):
        return NetDensity(index_density(found)).with_file(file)
    return NetRetention(fit_retention(found, portion(progress, 1, 2))).with_file(file)


def _apply(result: Nets, scenario: Scenario) -> Applied:
    if not isinstance(result, NetDensity):
        raise InputError(
            "Retention curves give no density to store. That takes an index netting, with a row "
            "for each net."
        )
    index = result.index
    density = f"{figure(index.density)} fish a hectare"
    message = f"The field estimate for {index.netting.year} is {density}."
    return Applied(result.stored_in(scenario), "simulation.start_year", message)


ANALYSIS = Analysis(
    nets,
    title="Nets",
    question="what does a gill-net catch say of the fish?",
    key="n",
    place=6,
    views=(
        NamedView("net-catch", "Nets: the catch", views.catch),
        NamedView("net-retention", "Nets: retention by length", views.curves),
    ),
    takes=Takes.FILE,
    apply=_apply,
    stage=Stage.SURVEY,
    reader=READER,
)
