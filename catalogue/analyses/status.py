"""The status of an endangered fish."""

from typing import Annotated

from ...engine.natives import status as engine
from ...engine.parsing import read_whole
from ...engine.progress import Progress, quiet
from ...files.field.status import READER
from ...views.analyses import status as views
from ..declaration import Analysis, NamedView, Stage, Takes, recorded
from ..field_files import FilePath, read_file
from ..options import Option

_BASELINE = Option(
    "Baseline ends in", "The last of the years that set the thresholds.", read_whole, "YEAR"
)


@recorded
def status(
    path: FilePath,
    baseline: Annotated[int, _BASELINE],
    *,
    progress: Progress = quiet,
    **answers: object,
) -> engine.Status:
    """Judge an endangered fish's adults and young against a baseline."""
    record, file = read_file(READER, path, answers)
    result = engine.status(record, baseline)
    progress(0)  # only here, so that a form learns of a baseline outside the table
    return result.with_file(file)


ANALYSIS = Analysis(
    status,
    title="Status",
    question="is an endangered fish recovering?",
    key="e",
    place=90,
    views=(
        NamedView("status", "Status: adults", views.adults),
        NamedView("status-young", "Status: young of the year", views.young),
        NamedView("status-lengths", "Status: lengths", views.lengths),
    ),
    takes=Takes.FILE,
    intro="The years up to the baseline's end set the thresholds. Later years are judged.",
    stage=Stage.NATIVE_FISH,
    reader=READER,
)
