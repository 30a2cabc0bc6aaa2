"""What is known of the open river so far: its projection, and each reach's source or sink."""

from ..engine.analyses.source_sink import own_growth
from ..engine.errors import InputError
from ..engine.progress import Progress
from ..engine.projections.level import Level
from ..engine.projections.p0 import P0Result
from ..engine.scenario.river import River
from ..engine.scenario.scenario import Scenario
from ..views.projections.p0 import density
from .jobs import Jobs
from .runs import Runs


class RiverState:
    def __init__(self, runs: Runs, jobs: Jobs) -> None:
        self.runs, self._jobs = runs, jobs
        self.roles: list[str] = []
        self._judged: tuple[Scenario, ...] = ()
        self._answer: tuple[P0Result, str, str] | None = None

    @property
    def river(self) -> River:
        assert self.runs.session.river
        return self.runs.session.river

    @property
    def _result(self) -> P0Result | None:
        """None while it is out of date, when its reaches and links may not be these."""
        result = self.runs.results.get("p0")
        return result if isinstance(result, P0Result) and not self.runs.out_of_date("p0") else None

    @property
    def level(self) -> Level | None:
        level = result.levels[0] if (result := self._result) else None
        return level if level and level.members else None

    def answer(self) -> str:
        runs, result, unit = self.runs, self._result, self.runs.session.unit
        if result is None:
            waiting = (
                "Too large to run live: press r." if runs.too_large_to_follow else "Running..."
            )
            return runs.problem or waiting
        if not (self._answer and self._answer[0] is result and self._answer[1] == unit):
            self._answer = result, unit, self._sentence(result)
        return self._answer[2]

    def _sentence(self, result: P0Result) -> str:
        try:
            return density(result, self.runs.context("p0")).sentence
        except InputError as fault:
            return str(fault)

    def follow(self) -> None:
        """Judge the reaches in the background, if they have changed."""
        reaches = self.river.reaches
        if reaches == self._judged:
            return
        self._judged, self.roles = reaches, []

        def judge(progress: Progress) -> list[str]:
            roles = []
            for place, reach in enumerate(reaches):
                progress(place / len(reaches))
                roles.append(_role(reach))
            return roles

        def done(roles: list[str]) -> None:
            self.roles = roles

        self._jobs.start("roles", "", judge, done, self.runs.complain)


def _role(reach: Scenario) -> str:
    try:
        found = own_growth(reach)
    except InputError:
        found = None  # Growth says why, and the other reaches still have their roles
    if found is None:
        return "unknown"
    return "source" if found.source else "sink"
