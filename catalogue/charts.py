"""Every chart, by the name that --chart takes, as the analyses declare them."""

from collections.abc import Iterator, Mapping
from typing import Any

from ..engine.results import Projection, Result
from ..engine.scenario.scenario import Scenario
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
