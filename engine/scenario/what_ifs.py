"""Ready-made changes in the field's words, laid over a scenario's schedules."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ..errors import InputError, nearest
from ..parameters import AGES, Parameter
from ..parameters.declaration import COHORTS, SHARE
from ..text import MOST_LISTED, count, fold, join_and, percent, plain, quoted
from .census import Census
from .effort import by_passes
from .links import Link
from .scenario import Scenario
from .schedule import MAX_LENGTH, Schedule
from .warnings import of_reaches


@dataclass(frozen=True)
class AppliedChange:
    """The outcome of a ready-made change."""

    scenario: Scenario
    said: str  # what was set, in words
    brief: str  # the same for a plan's name


def by_year(scenario: Scenario, key: str) -> dict[int, float]:
    """Return `key` by calendar year, for the longest run, so that a change outlasts more years."""
    schedule = scenario.schedules.get(key) or Schedule((scenario[key],))
    values = schedule.by_year(MAX_LENGTH, scenario[key])
    return dict(enumerate(values, scenario["simulation.start_year"]))


def changed(
    scenario: Scenario, key: str, years: Sequence[int], change: Callable[[float], float]
) -> Scenario:
    """Apply `change` to the value of `key` in each of `years`."""
    before = by_year(scenario, key)
    return with_years(scenario, key, {y: change(before[y]) for y in years if y in before})


def with_years(scenario: Scenario, key: str, values: Mapping[int, float]) -> Scenario:
    """Lay `values`, by calendar year, over the schedule of `key`."""
    before = by_year(scenario, key)
    after = before | {year: float(f"{value:.12g}") for year, value in values.items()}
    if after == before:
        return scenario
    schedule = _shortest(tuple(after.values()), scenario[key])
    return scenario.with_schedule(key, schedule.values, schedule.then)


def _shortest(values: tuple[float, ...], base: float) -> Schedule:
    candidates = (
        Schedule(values[:length], then)
        for length in range(1, MAX_LENGTH + 1)
        for then in ("base", "hold", "repeat")
    )
    return next(each for each in candidates if each.by_year(MAX_LENGTH, base) == values)


# Ready-made changes to when effort is spent: in which season, and in which years.


def move_to_surge(scenario: Scenario, year: int, passes: float) -> AppliedChange:
    _check_passes(scenario)
    spring, surge = by_year(scenario, "effort.spring"), by_year(scenario, "effort.surge")
    opens_after_spring = scenario["management.removal_timing"] == "before_spawning"
    year = max(year, scenario["simulation.start_year"] + opens_after_spring)
    moved = {each: min(passes, now) for each, now in spring.items() if each >= year}
    if not any(moved.values()):
        raise InputError(f"No spring passes are moved from {year} on.")
    scenario = with_years(scenario, "effort.spring", {y: spring[y] - n for y, n in moved.items()})
    scenario = with_years(scenario, "effort.surge", {y: surge[y] + n for y, n in moved.items()})
    most = max(moved.values())
    how_many = f"{plain(most)} {'pass' if most == 1 else 'passes'}"
    if min(moved.values()) < most:
        how_many = f"up to {how_many}"
    said = f"From {year}, the surge gets {how_many} from spring."
    if not Census.of(scenario).before_removal:
        said += " Judge it by a count before removal (census.before_removal)."
    return AppliedChange(scenario, said, f"{how_many} moved to surge")


def add_passes(scenario: Scenario, year: int, passes: float) -> AppliedChange:
    """Add spring `passes` from `year` on. Removal by rates is first turned into passes."""
    if scenario["effort.method"] != "rates":
        _check_passes(scenario, "add to")
    fished, key = by_passes(scenario), "effort.spring"
    opens_after_spring = scenario["management.removal_timing"] == "before_spawning"
    first = scenario["simulation.start_year"] + opens_after_spring
    if year <= first and key not in fished.scenario.schedules:
        more = fished.scenario.with_values({key: fished.scenario[key] + passes})
    else:
        more = changed(fished.scenario, key, _every(1, year), lambda now: now + passes)
    how_many = f"{plain(passes)} more {'pass' if passes == 1 else 'passes'}"
    said = f"From {max(year, first)}, spring gets {how_many} a year. {fished.assumption}"
    brief = how_many if year <= first else f"{how_many} from {year}"
    return AppliedChange(more, said.strip(), brief)


def _check_passes(scenario: Scenario, verb: str = "move") -> None:
    method = scenario["effort.method"]
    if method == "rates":
        raise InputError(
            "Removal is set by rates, so there are no passes to move. Turn the rates into passes "
            "first, with R in the app (--as-passes in a command)."
        )
    if method != "passes":
        raise InputError(f"Removal is set by {method}, so there are no passes to {verb}.")


def stop_when_low(
    scenario: Scenario, year: int, low: float, resume: float, effort: float
) -> AppliedChange:
    if resume < low:
        raise InputError(f"resume ({plain(resume)}) must not be below low ({plain(low)}).")
    goal = scenario["management.goal"]
    limits = scenario.with_values({"rule.low": low * goal, "rule.resume": resume * goal})
    what = f"effort is x{plain(effort)}" if effort else "removal stops"
    said = (
        f"From {year}, {what} after a count at or below {_of_goal(low)}, until one is above "
        f"{_of_goal(resume)}."
    )
    brief = f"x{plain(effort)} when low" if effort else "stop when low"
    return AppliedChange(_rule_from(year, limits, "rule.low_effort", effort), said, brief)


def follow_summers(
    scenario: Scenario, year: int, good: float, poor: float, after: int
) -> AppliedChange:
    if why := scenario.unused("rule.good_effort"):
        raise InputError(f"Good summers cannot be told from poor ones, because {why}.")
    scenario = scenario.with_values({"rule.years_after": after})
    scenario = _rule_from(year, scenario, "rule.good_effort", good)
    scenario = _rule_from(year, scenario, "rule.poor_effort", poor)
    first = max(year, scenario["simulation.start_year"] + after)
    said = (
        f"From {first}, effort is x{plain(good)} when the summer {count(after, 'year')} before "
        f"was good, and x{plain(poor)} when it was poor."
    )
    return AppliedChange(scenario, said, f"x{plain(good)} on strong year classes")


def _of_goal(times: float) -> str:
    return "the goal" if times == 1 else f"{plain(times)} times the goal"


def _rule_from(year: int, scenario: Scenario, key: str, times: float) -> Scenario:
    """Set the rule `key` to `times` from `year`. None acts in year 1, so 2 needs no schedule."""
    if year <= scenario["simulation.start_year"] + 1:
        return scenario.with_schedule(key, None).with_values({key: times})
    return changed(scenario, key, range(year, year + MAX_LENGTH), lambda now: times)


# The list of ready-made changes, and those to removal, nests and immigrants.


STOPPED = "management.immigrants_stopped"
_SPRING, _FALL = "adjust.spring_exploitation", "adjust.fall_exploitation"
_NESTS = ("disturbance.all", "disturbance.cohort1", "disturbance.cohort2", "disturbance.cohort3")
_COHORT_COUNT = 3  # of equal size


@dataclass(frozen=True)
class ReadyMade:
    name: str
    title: str
    words: str  # that a search finds it by
    about: str
    own_options: tuple[Parameter, ...]
    change: Callable[..., AppliedChange]
    on_links: Callable[..., AppliedChange] | None = None  # what it does to links into the reaches

    def options(self, scenario: Scenario) -> tuple[Parameter, ...]:
        """List the options for `scenario`.

        The first year defaults to year 2, since year 1 opens after migration and removal.
        """
        years = scenario.calendar_years
        first = Parameter("year", "First year", years[:2][-1], "", low=years[0], high=years[-1])
        where = [_REACH] if scenario.members else []
        return (first, *self.own_options, *where)

    def apply(self, scenario: Scenario, given: Mapping[str, object]) -> AppliedChange:
        options = {option.key: option for option in self.options(scenario)}
        for key in given:
            if key not in options:
                raise InputError(f"{self.name} takes {', '.join(options)}, not {quoted(key)}.")
        values = {key: each.check(given.get(key, each.default)) for key, each in options.items()}
        return self._in_reaches(scenario, str(values.pop("reach", "")), values)

    def _in_reaches(
        self, river: Scenario, name: str, values: Mapping[str, object]
    ) -> AppliedChange:
        """Make the change in the reach `name`, or else in every reach that it can change."""
        places = [river.place_of(name)] if name else range(len(river.reaches))
        reaches, refusals = list(river.reaches), []
        made: dict[str, AppliedChange] = {}
        for place in places:
            try:
                made[reaches[place].name] = own = self.change(reaches[place], **values)
                reaches[place] = own.scenario
            except InputError as refusal:
                refusals.append(refusal)
        after = river.with_reaches(reaches)
        said = of_reaches({reach: [own.said] for reach, own in made.items()}, river)
        targets = [reaches[place].name for place in places]
        inward = [link for link in river.links if link.target in targets and _carries_fish(link)]
        if self.on_links and inward:
            linked = self.on_links(after, inward, **values)
            if linked.scenario == river:
                raise InputError(linked.said)
            brief = f"{linked.brief} in {targets[0]}" if name else linked.brief
            return AppliedChange(linked.scenario, " ".join([*said, linked.said]), brief)
        if not made:
            raise refusals[0]
        first = next(iter(made.values()))
        brief = f"{first.brief} in {', '.join(made)}" if len(made) < len(reaches) else first.brief
        return AppliedChange(after, " ".join(said), brief)


def _carries_fish(link: Link) -> bool:
    return any(link.unscreened_shares(MAX_LENGTH))


def _surge(scenario: Scenario, year: int, every: int, more: float, nests: float) -> AppliedChange:
    spring = by_year(scenario, _SPRING)
    years = [each for each in _every(every, year) if spring.get(each)]  # no crews, no surge
    surged = changed(scenario, _SPRING, years, lambda now: now * (1 + more))
    if COHORTS.met(scenario.values):
        surged = _nests_lost(surged, "disturbance.cohort1", years, nests)
        lost = f"{percent(nests)} of early nests"
    else:
        surged = _nests_lost(surged, "disturbance.all", years, nests / _COHORT_COUNT)
        lost = (
            f"{percent(nests / _COHORT_COUNT)} of all nests ({percent(nests)} of the early third)"
        )
    said = f"Surge {_when(every, year)}: spring rates {percent(more)} higher, and {lost} lost."
    if any(not spring[each] for each in _every(every, year) if each in scenario.calendar_years):
        said += " Years with no spring removal get no surge."
    size = "" if more == _MORE.default else f"{percent(more)} "
    return AppliedChange(
        surged, said + _opening(scenario, year), f"{size}surge {_how_often(every, year)}"
    )


def _gap(scenario: Scenario, year: int, years: int) -> AppliedChange:
    gap, stopped = range(year, year + years), scenario
    for key in (_SPRING, _FALL, *_NESTS):
        stopped = changed(stopped, key, gap, lambda now: 0)
    span = f"from {year} to {gap[-1]}" if years > 1 else f"in {year}"
    said = f"No removal or nest disturbance {span}; then work resumes."
    brief = f"funding gap {year}-{gap[-1] % 100:02}" if years > 1 else f"funding gap {year}"
    return AppliedChange(stopped, said + _opening(scenario, year), brief)


def _spike(scenario: Scenario, year: int, every: int, nests: float) -> AppliedChange:
    spiked = _nests_lost(scenario, "disturbance.all", _every(every, year), nests)
    said = f"Flow spike {_when(every, year)}: {percent(nests)} of all nests lost."
    return AppliedChange(spiked, said, f"flow spike {_how_often(every, year)}")


def _screen(scenario: Scenario, year: int, stops: float, from_age: int) -> AppliedChange:
    which = f" of age {from_age} and up" if from_age else ""
    by_age = [f"ages.immigrants.{age}" for age in AGES[from_age:]]
    if not (scenario.peak("adjust.immigrants") and any(map(scenario.peak, by_age))):
        raise InputError(f"No fish{which} move in, so a screen stops nothing.")
    if from_age:  # the plan's screen stops every age alike
        for key in by_age:
            scenario = changed(scenario, key, _every(1, year), lambda now: now * (1 - stops))
    else:
        scenario = changed(scenario, STOPPED, _every(1, year), lambda now: _and_also(now, stops))
    said = f"From {year}, a screen stops {percent(stops)} of immigrants{which}."
    return AppliedChange(scenario, said, _screen_name(year, stops))


def _screen_links(
    river: Scenario, links: Sequence[Link], year: int, stops: float, from_age: int
) -> AppliedChange:
    """Screen those of `links` that carry no fish younger than `from_age`, and name the rest."""
    first = year - river["simulation.start_year"]
    screened = {}
    for link in links:
        if link.from_age >= from_age:
            before = link.shares_stopped(MAX_LENGTH)
            after = (*before[:first], *(_and_also(now, stops) for now in before[first:]))
            schedule = _shortest(tuple(float(f"{share:.12g}") for share in after), 0)
            screened[link] = link.with_stopped(schedule.values, schedule.then)
    said = []
    if screened:
        said.append(
            f"From {year}, a screen stops {percent(stops)} of the fish that come "
            f"{_by_links(list(screened))}."
        )
    if missed := [link for link in links if link not in screened]:
        said.append(
            f"Fish still come {_by_links(missed)}: a link's screen stops every age or none, so "
            "leave out the age to stop them."
        )
    linked = river.with_reaches(river.reaches, [screened.get(link, link) for link in river.links])
    return AppliedChange(linked, " ".join(said), _screen_name(year, stops))


def _by_links(links: Sequence[Link]) -> str:
    sources = join_and(list(dict.fromkeys(link.source for link in links)), MOST_LISTED)
    return f"by {count(len(links), 'link')}, from {sources}"


def _screen_name(year: int, stops: float) -> str:
    return f"{percent(stops)} screen from {year}"


def _and_also(share: float, more: float) -> float:
    """Add to `share` the share `more` of what it leaves."""
    return 1 - (1 - share) * (1 - more)


def _every(step: int, first: int) -> range:
    return range(first, first + MAX_LENGTH, step or MAX_LENGTH)


def _how_often(every: int, year: int) -> str:
    if not every:
        return f"in {year}"
    return f"every {count(every, 'year') if every > 1 else 'year'}"


def _when(every: int, year: int) -> str:
    ending = f"from {year}" if every else "only"
    return f"{_how_often(every, year)} {ending}"


def _opening(scenario: Scenario, year: int) -> str:
    opens_after_removal = scenario["management.removal_timing"] == "before_spawning"
    if opens_after_removal and year == scenario["simulation.start_year"]:
        return f" The projection opens after {year}'s spring removal, which stays as it was."
    return ""


def _nests_lost(scenario: Scenario, key: str, years: Sequence[int], share: float) -> Scenario:
    return changed(scenario, key, years, lambda now: _and_also(now, share))


_REACH = Parameter("reach", "In reach (blank: all)", "", "")
_EVERY = Parameter("every", "Every, years (0: once)", 3, "", high=MAX_LENGTH)
_MORE = Parameter("more", "Rates higher by", 0.2, "", unit=SHARE)
_SHARE_OF_NESTS = Parameter("nests", "Early nests lost", 0.2, "", unit=SHARE)

READY_MADE = {
    each.name: each
    for each in (
        ReadyMade(
            "surge",
            "A surge every N years",
            "spawning nests extra intensive removal pulse",
            "Extra removal while the bass spawn. Breton et al. (2015) raised the spring rates by "
            "10 to 30%, and had 20% of early nests fail.",
            (_EVERY, _MORE, _SHARE_OF_NESTS),
            _surge,
        ),
        ReadyMade(
            "gap",
            "A gap in funding",
            "budget cut pause stop lapse skip break money",
            "All removal and nest disturbance stop for some years, and then resume.",
            (Parameter("years", "Lasts, years", 2, "", low=1, high=MAX_LENGTH),),
            _gap,
        ),
        ReadyMade(
            "spike",
            "A flow spike",
            "dam release flush flood pulse nests",
            "A release from a dam sweeps eggs and fry off the nests. The share lost is yours to "
            "judge: 50% is only an example.",
            (_EVERY, replace(_SHARE_OF_NESTS, label="All nests lost", default=0.5)),
            _spike,
        ),
        ReadyMade(
            "screen",
            "A screen from year Y",
            "net barrier elkhead reservoir escapement spillway",
            "Fewer fish move in, by links too. 100% is the best case: Elkhead Reservoir's escapees "
            "(Breton et al. 2015) are 23% of the baseline's immigrants of age 3 and up.",
            (
                Parameter("stops", "Immigrants stopped", 1.0, "", unit=SHARE),
                Parameter("from_age", "From age", 0, "", high=AGES[-1]),
            ),
            _screen,
            _screen_links,
        ),
        ReadyMade(
            "move",
            "Passes moved into the surge",
            "move shift reallocate early spring season spawning nests",
            "Breton et al. (2015) advise moving early passes to when the bass spawn. They catch "
            "as before, and the nests of the breeders that they take fail.",
            (Parameter("passes", "Spring passes moved", 3.0, "", high=1000),),
            move_to_surge,
        ),
        ReadyMade(
            "trigger",
            "A stop when low, until a trigger",
            "rule resume restart pause threshold adaptive census count",
            "Crews stand down after a low count, and come back after a high one (Haines and Modde "
            "2007). Counting goes on every year.",
            (
                Parameter("low", "Low, times the goal", 1.0, "", high=1000),
                Parameter("resume", "Resume, times the goal", 2.0, "", high=1000),
                Parameter("effort", "Effort while low, times", 0.0, "", high=100),
            ),
            stop_when_low,
        ),
        ReadyMade(
            "strong",
            "Effort saved for strong year classes",
            "save rule good poor summer class cohort adaptive",
            "More effort when a good summer's young are old enough to catch, and less in other "
            "years. With one summer in five good, 2 and 0.75 spend as much as before.",
            (
                Parameter("good", "After good summer, times", 2.0, "", high=100),
                Parameter("poor", "After poor summer, times", 0.75, "", high=100),
                Parameter("after", "Years after it", 3, "", low=1, high=10),
            ),
            follow_summers,
        ),
        ReadyMade(
            "more",
            "More passes",
            "extra add effort electrofishing harder",
            "Crews make more passes over the whole reach each spring.",
            (Parameter("passes", "More passes a year", 2.0, "", high=1000),),
            add_passes,
        ),
    )
}


def named(name: str) -> ReadyMade:
    if fold(name) not in READY_MADE:
        hint = nearest(name, READY_MADE) or f" There are {', '.join(READY_MADE)}."
        raise InputError(f"There is no ready-made change {quoted(name)}.{hint}")
    return READY_MADE[fold(name)]


def what_if(scenario: Scenario, change: str, **options: Any) -> Scenario:
    """Return a copy with a ready-made `change`, such as 'surge'. In a river, `reach` names one."""
    return named(change).apply(scenario, options).scenario
