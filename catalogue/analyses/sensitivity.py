"""The sensitivity analysis: which values matter most."""

from typing import Annotated

from ...engine.analyses import sensitivity as engine
from ...engine.errors import InputError
from ...engine.parsing import read_number
from ...engine.progress import Progress, quiet
from ...engine.scenario.scenario import Scenario
from ...views.analyses import sensitivity as views
from ..declaration import Analysis, NamedView, Shortcut, Values, recorded
from ..options import Option

_RANGES = Option(
    "Move each value by",
    "The report's ranges rebuild Breton's Table 3. Your own are the scenario's (--range).",
    choices={
        "percent": "a percentage",
        "report": "the report's ranges",
        "uncertainty": "my own ranges",
    },
)
_PERCENT = Option(
    "Percentage",
    "How far each value moves.",
    lambda text: read_number(text.rstrip("% ")),
    "NUMBER",
    only_with={"ranges": "percent"},
)


@recorded
def sensitivity(
    scenario: Scenario,
    *,
    ranges: Annotated[str, _RANGES] = "percent",
    percent: Annotated[float, _PERCENT] = 20,
    progress: Progress = quiet,
) -> engine.Sensitivity:
    """Rank the parameters by their effect on mean density."""
    return engine.sensitivity(scenario, ranges, percent, progress=progress)


def _settle_flags(values: Values, ranges_given: bool) -> Values:
    ranges = values.get("ranges", "uncertainty" if ranges_given else "percent")
    stray_percent = "percent" in values and ranges != "percent"
    if stray_percent or (ranges_given and ranges != "uncertainty"):
        raise InputError(
            "--percent goes with --ranges percent, and --range with --ranges uncertainty."
        )
    return {**values, "ranges": ranges}


ANALYSIS = Analysis(
    sensitivity,
    title="Sensitivity",
    question="which values matter most? (tornado chart)",
    key="t",
    place=30,
    of_one_reach=True,
    afterwards="f gives it the full screen, t the table.",
    shortcuts=(Shortcut("3", "Sensitivity: rebuild Breton's Table 3", {"ranges": "report"}),),
    settle_flags=_settle_flags,
    views=(NamedView("sensitivity", "Sensitivity", views.sensitivity),),
)
