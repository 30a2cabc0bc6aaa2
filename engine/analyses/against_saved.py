"""An edited scenario beside the saved one: in the same weather, counting the same fish."""

from dataclasses import dataclass

from ..errors import InputError
from ..progress import Progress, quiet
from ..projections.level import Level, project
from ..scenario.census import Census
from ..scenario.scenario import Scenario
from ..scenario.schedule import Schedule
from .compare import PAIRED

RECOVERED = 0.1  # this near the saved scenario's density, as a share of it
_NOTABLE = 0.25  # a smaller departure is not worth a sentence
_DWINDLED = 0.1  # of the density in the year of the widest gap
_COUNTED = ("census.min_length", "census.before_removal")


def comparable(saved: Scenario, now: Scenario) -> Scenario | None:
    """Give `saved` the seed, run and census of `now`; return None if they are then the same."""
    namesakes = {reach.name: reach for reach in now.reaches}

    def beside(reach: Scenario, _: str) -> Scenario:
        return _counting_as(reach, namesakes.get(reach.name, now.reaches[0]))

    try:
        saved = saved.in_reaches("", beside)
    except InputError:
        return None  # a run of one year, in which the saved scenario has no such count
    return None if saved.same_model(now) else saved


def _counting_as(saved: Scenario, now: Scenario) -> Scenario:
    saved = saved.with_values({key: now[key] for key in (*PAIRED, *_COUNTED)})
    if Census.of(now).before_removal and not Census.of(saved).before_removal:
        return saved.with_values({"census.before_removal": True})
    return saved


def saved_run(saved: Scenario, progress: Progress = quiet) -> Level | None:
    """Project `saved`, or return None if it explodes, which is no fault of the edited scenario."""
    try:
        return project([saved], progress)[0]
    except InputError:
        return None


@dataclass(frozen=True)
class Swing:
    """The year in which the mean density is furthest from the saved scenario's, in fish/ha."""

    year: int
    density: float
    saved_density: float
    recovered_in: int | None  # from this year to the end, it is within RECOVERED of the saved
    falls_on: bool = False  # it ends lower still, or both runs dwindle away: that is no recovery


def swing(now: Level, saved: Level) -> Swing | None:
    """Find a large gap between `now` and `saved` that passes, or that the overall mean hides."""
    ours, theirs = now.mean_by_year, saved.mean_by_year
    gaps = {year: abs(ours[year] - theirs[year]) for year in ours if year in theirs}
    if not gaps:
        return None
    widest = max(gaps, key=gaps.__getitem__)
    if gaps[widest] <= _NOTABLE * theirs[widest]:
        return None
    last_apart = max(year for year, gap in gaps.items() if gap > RECOVERED * theirs[year])
    # With a change that recurs, a run may end between two swings.
    recovers = last_apart < max(gaps) and not _recurs(now.scenario, saved.scenario)
    hidden = gaps[widest] > 3 * abs(now.mean_density - saved.mean_density)
    if not (recovers or hidden):
        return None
    last = max(gaps)
    is_dip = ours[widest] < theirs[widest]
    both_dwindle = all(run[last] < _DWINDLED * run[widest] for run in (ours, theirs))
    falls_on = both_dwindle or (is_dip and ours[last] <= ours[widest])
    back = last_apart + 1 if recovers and not falls_on else None
    return Swing(widest, ours[widest], theirs[widest], back, falls_on)


def _recurs(now: Scenario, saved: Scenario) -> bool:
    return any(schedule.then == "repeat" for _, schedule in _schedules(now) ^ _schedules(saved))


def _schedules(scenario: Scenario) -> set[tuple[str, Schedule]]:
    """Collect the schedules of every reach and link, each with its address."""
    of_reaches = {
        (scenario.address_of(reach, key), schedule)
        for reach in scenario.reaches
        for key, schedule in reach.schedules.items()
    }
    of_links = {(link.address, link.schedule) for link in scenario.links if link.schedule}
    screens = {
        (f"{link.address} stopped", link.stopped)
        for link in scenario.links
        if link.stopped and link.steady_stopped is None
    }
    return of_reaches | of_links | screens
