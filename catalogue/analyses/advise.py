"""The advise analysis: how many passes a year hold the goal."""

from collections.abc import Sequence
from typing import Annotated

from ...engine.analyses import advice as engine
from ...engine.parsing import read_whole
from ...engine.progress import Progress, portion, quiet
from ...engine.results import Sampling
from ...engine.scenario.scenario import Scenario
from ...views.analyses import advice as views
from ...views.analyses.obstacle import effort
from ...views.answer import Answer
from ...views.view import Context
from ...views.warnings import completed
from ..common_options import Confidence, Replicates
from ..declaration import Analysis, Applied, NamedView, recorded
from ..options import Option

_BY = Option(
    "Goal due in",
    "The calendar year from which the goal must be held.",
    read_whole,
    "YEAR",
    blank="the scenario's, or ten years on",
)
_MOST_PASSES = Option(
    "Most passes a year",
    "The most spring passes that the crew could make.",
    read_whole,
    "N",
    blank="the scenario's, or else 20 or twice today's",
    unit="passes a year",
)
_RANGES = Option(
    "Ranges of uncertainty",
    "Whether to sample the scenario's ranges, or borrowed ones if it has no fit and none.",
    choices={"use": "use them", "ignore": "ignore them"},
)
_PLANS = Option(
    "Your own plans",
    "A scenario or set whose plan is run on this water, beside the options. Repeatable.",
    metavar="SCENARIO",
    flag="--plan",
    in_form=False,
    is_scenarios=True,
    blank="none",
)


@recorded
def advise(
    scenario: Scenario,
    *,
    by: Annotated[int | None, _BY] = None,
    confidence: Confidence = 0.9,
    most_passes: Annotated[int | None, _MOST_PASSES] = None,
    ranges: Annotated[str, _RANGES] = "use",
    plans: Annotated[Sequence[Scenario], _PLANS] = (),
    replicates: Replicates = None,
    progress: Progress = quiet,
) -> engine.Advice:
    """Say how many passes a year hold the goal."""
    result = engine.advise(
        scenario,
        by=by,
        confidence=confidence,
        most_passes=most_passes,
        ranges=ranges,
        plans=plans,
        replicates=replicates,
        progress=portion(progress, 0, 2),
    )
    result.work_out_the_rest(portion(progress, 1, 2))
    sampling = Sampling.of(result.runner.as_run(scenario))
    return result.with_provenance(sampling=sampling)


def quick_advice(scenario: Scenario, unit: str, progress: Progress = quiet) -> Answer:
    """Give the verdict and warnings of `advise` on `scenario`, without the work of its options."""
    result, context = engine.advise(scenario, progress=progress), Context(scenario, unit)
    return completed(views.verdict(result, context), result, context, "advise", True).answer


def _apply(result: engine.Advice, scenario: Scenario) -> Applied:
    """Put the advised passes into the `scenario` that was advised on."""
    crew, passes = result.crew, result.passes_to_make
    if passes is None:
        return Applied(scenario, crew.key, "The planned passes are those advised, so they stay.")
    converted = any(reach["effort.method"] != "passes" for reach in result.reaches)
    note = ", with removal now in passes" if converted else ""
    said = f"Applied {effort(crew, passes)} each spring{note}."
    short = " Alone, they do not hold the goal." if result.obstacle else ""
    return Applied(result.followed, crew.key, said + short)


ANALYSIS = Analysis(
    advise,
    title="Advice",
    question="how many passes a year hold the goal?",
    key="a",
    place=8,
    afterwards="o writes the sheet; w applies it.",
    apply=_apply,
    in_goal_unit=True,
    also_uses=("cost.pass_mile",),
    ignores={"simulation.years": "Advice runs to the end of its goal, so --years does nothing."},
    views=(
        NamedView("advice", "Advice", views.advice),
        NamedView("advice-state", "Counts and projection", views.state),
        NamedView("advice-quality", "Quality of the forecasts", views.quality),
        NamedView("advice-measure", "What to measure next", views.measure_next),
    ),
)
