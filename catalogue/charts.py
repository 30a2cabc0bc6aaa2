"""Every chart, by the name that --chart takes, as the analyses declare them."""

from collections.abc import Iterator, Mapping
from typing import Any

from ..engine.errors import InputError
from ..engine.results import Projection, Result
from ..engine.scenario.scenario import Scenario
from ..engine.scenario.units import UNITS
from ..engine.text import quoted
from ..views.answer import Answer
from ..views.view import Context
from .analyses import ANALYSES
from .declaration import Analysis, NamedView

FIGURE_KINDS = ("png", "svg", "pdf")
PAGE_KINDS = ("html", "htm")


class _Views(Mapping[str, NamedView[Any]]):
    def __getitem__(self, name: str) -> NamedView[Any]:
        for analysis in ANALYSES.likeliest_first():
            if name in analysis.charts:
                return analysis.charts[name]
        raise KeyError(name)

    def __iter__(self) -> Iterator[str]:
        return (name for analysis in ANALYSES.values() for name in analysis.charts)

    def __len__(self) -> int:
        return sum(len(analysis.charts) for analysis in ANALYSES.values())


VIEWS = _Views()


def analysis_for(run: str) -> Analysis[Any]:
    """Return the analysis behind `run`. P0 has the decrement, and the charts that need no run."""
    return ANALYSES[run if run in ANALYSES else "p0"]


def views_of(*runs: str) -> list[str]:
    """List the names of the charts of these runs."""
    analyses = sorted({analysis_for(run) for run in runs}, key=lambda analysis: analysis.place)
    return [name for each in analyses for name, view in each.charts.items() if view.run in runs]


def run_of(result: Result) -> str:
    """Name the run that gives such a result, as `NamedView.run` does."""
    made_by = (each for each in ANALYSES.likeliest_first() if isinstance(result, each.result_type))
    name = next((analysis.name for analysis in made_by), "")
    return "decrement" if name == "p0" and isinstance(result, Projection) and result.key else name


def scenario_of(result: Result) -> Scenario:
    """Return the scenario for a result's views. The defaults stand in where none went into it."""
    return result.scenario if result.scenarios else Scenario()


def answer(result: Result, *, unit: str = "ha", chart: str | None = None) -> Answer:
    """Put `result` into words, with fish per `unit`, for its main chart or the `chart` named."""
    if not (run := run_of(result)):
        raise InputError("Only the result of a projection, an analysis or a reader has an answer.")
    if unit not in UNITS:
        raise InputError(f"There is no unit {quoted(unit)}. Choose from {', '.join(UNITS)}.")
    scenario = scenario_of(result)
    unit = scenario.reach.shown_unit(unit)
    names = views_of(run) + (views_of("") if result.scenarios else [])
    names = [name for name in names if name != "kept" and VIEWS[name].suits(scenario)]
    if chart and chart not in names:
        raise InputError(f"This result has no chart {quoted(chart)}. It has {', '.join(names)}.")
    listed = VIEWS[chart or names[0]]
    return listed.build(result if listed.run else None, Context(scenario, unit)).answer
