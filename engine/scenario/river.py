"""A river: linked reaches, each a scenario. It can stand wherever a scenario can.

As a whole it is one long reach, with the values that all its reaches share. Asking it for a value
in which they differ is an InputError, so nothing takes one reach's for the river's. A key changes
every reach, 'REACH:KEY' one, and 'FROM>TO' the share of a link.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NoReturn, Self

from ..errors import InputError, nearest
from ..parameters import PARAMETERS, Value
from ..parsing import DecimalMark
from ..text import fold, quoted
from .links import Link, check_links
from .scenario import Frozen, Scenario, split_address
from .schedule import Schedule

MAX_REACHES = 50

# Every reach has the first one's, and so they share their weather.
SHARED = tuple(f"simulation.{name}" for name in ("years", "start_year", "replicates", "seed"))

# These set up a run of the whole river, and are the first reach's.
RUN_SETTINGS = (
    *(key for key in PARAMETERS if key.startswith("decrement.")),
    *(f"management.{name}" for name in ("min_rate", "max_rate", "rate_step")),
    *(f"management.{name}" for name in ("hold_years", "goal_year", "most_passes")),
)


class _CommonValues(Frozen[str, Any]):
    def __missing__(self, key: str) -> NoReturn:
        raise InputError(
            f"The reaches differ in {key}, so the river has no one value. Name a reach, as in "
            f"REACH:{key}."
        )


@dataclass(frozen=True, kw_only=True, repr=False)
class River(Scenario):
    """A scenario made of linked reaches. Make one with `River.of`."""

    members: tuple[Scenario, ...] = field()
    links: tuple[Link, ...] = field()

    @classmethod
    def of(cls, name: str, reaches: Sequence[Scenario], links: Iterable[Link] = ()) -> Self:
        _check_reaches(reaches)
        shared = {key: reaches[0][key] for key in SHARED}
        members = tuple(_with_shared(reach, shared) for reach in reaches)
        links = tuple(links)
        check_links(links, [reach.name for reach in members])
        names = {fold(reach.name): reach.name for reach in members}
        links = tuple(_with_reach_names(link, names) for link in links)
        river = cls(
            values=_values_of(members),
            schedules=_schedules_of(members),
            members=members,
            links=links,
        )
        return river.described(name)

    def __repr__(self) -> str:
        return f"<River {self.name!r}>"

    @property
    def reaches(self) -> tuple[Scenario, ...]:
        return self.members

    def place_of(self, name: str) -> int:
        names = [reach.name for reach in self.members]
        for place, known in enumerate(names):
            if fold(known) == fold(name):
                return place
        raise InputError(f"{self.name} has no reach {quoted(name)}.{nearest(name, names)}")

    def reach_named(self, name: str) -> Scenario:
        return self.members[self.place_of(name)]

    def with_reaches(
        self, reaches: Sequence[Scenario], links: Iterable[Link] | None = None
    ) -> Self:
        river = self.of(self.name, reaches, self.links if links is None else links)
        return replace(river, notes=self.notes, tags=self.tags)

    def with_reaches_unchecked(self, reaches: Sequence[Scenario]) -> Self:
        """Swap in `reaches` without the slow work of finding the values that they share."""
        return replace(self, members=tuple(reaches))

    def with_reach(self, place: int, reach: Scenario) -> Self:
        """Return a copy with `reach` at `place`. The river takes its years, replicates and seed."""
        shared = {key: reach[key] for key in SHARED}
        reaches = [_with_shared(each, shared) for each in self.members]
        reaches[place] = reach
        return self.with_reaches(reaches)

    def link_at(self, address: str) -> Link | None:
        """Find the link at `address`, 'FROM>TO', with a share of 0 if new. None for a key."""
        if ">" not in str(address):
            return None
        names = {fold(reach.name): reach.name for reach in self.members}
        parts = str(address).split(">")
        for cut in range(1, len(parts)):  # a name may hold the sign too
            source, target = fold(">".join(parts[:cut])), fold(">".join(parts[cut:]))
            if source in names and target in names:
                new = Link(names[source], names[target], 0)
                return next((link for link in self.links if link.ends == new.ends), new)
        if ">" in split_address(address)[1]:
            self.place_of(parts[0].strip())
            self.place_of(">".join(parts[1:]).strip())
        return None

    def with_link(self, link: Link) -> Self:
        return self._with_links([link])

    def _with_links(self, changed: Sequence[Link]) -> Self:
        links = {link.ends: link for link in (*self.links, *changed)}
        return self.with_reaches(self.members, links.values())

    def in_reaches(self, address: str, change: Callable[[Scenario, str], Scenario]) -> Self:
        name, key = split_address(address)
        if not name:
            return self.with_reaches([change(reach, key) for reach in self.members])
        place = self.place_of(name)
        return self.with_reach(place, change(self.members[place], key))

    def address_of(self, reach: Scenario, key: str) -> str:
        return f"{reach.name}:{key}"

    def addressed(self, address: str) -> tuple[Sequence[Scenario], str]:
        name, key = split_address(address)
        return ([self.reach_named(name)] if name else self.members), key

    def _holder(self, address: str) -> tuple[Scenario | None, str]:
        name, key = split_address(address)
        return (self.reach_named(name) if name else None), key

    def __getitem__(self, address: str) -> Any:
        if link := self.link_at(address):
            return link.share
        reach, key = self._holder(address)
        return reach[key] if reach else super().__getitem__(key)

    def factor(self, address: str, unit: str) -> float:
        reach, key = self._holder(address)
        return reach.factor(key, unit) if reach else super().factor(key, unit)

    def read(
        self, address: str, found: object, unit: str = "ha", mark: DecimalMark | None = None
    ) -> Value:
        reach, key = self._holder(address)
        return reach.read(key, found, unit, mark) if reach else super().read(key, found, unit, mark)

    def peak(self, address: str) -> float:
        reaches, key = self.addressed(address)
        first, *others = {reach.peak(key) for reach in reaches}
        return _CommonValues().__missing__(key) if others else first

    def no_effect(self, address: str) -> str:
        reaches, key = self.addressed(address)
        return _reason_if_all([reach.no_effect(key) for reach in reaches])

    def unused(self, address: str) -> str:
        reaches, key = self.addressed(address)
        return _reason_if_all([reach.unused(key) for reach in reaches])

    def with_values(self, changes: Mapping[str, object]) -> Self:
        """Return a copy with `changes`. A reach's own are applied after the whole river's."""
        by_reach: dict[str, dict[str, object]] = {"": {}}
        links = []
        for address, value in changes.items():
            if link := self.link_at(address):
                links.append(link.with_share(value))
            else:
                name, key = split_address(address)
                by_reach.setdefault(name, {})[key] = value
        everywhere = by_reach.pop("")
        river = self.with_reaches([reach.with_values(everywhere) for reach in self.members])
        for name, own in by_reach.items():
            place = river.place_of(name)
            river = river.with_reach(place, river.members[place].with_values(own))
        return river._with_links(links) if links else river

    def with_schedule(
        self, address: str, values: str | Iterable[object] | None, then: str | None = None
    ) -> Self:
        if link := self.link_at(address):
            return self.with_link(link.with_schedule(values, then))
        return self.in_reaches(address, lambda reach, key: reach.with_schedule(key, values, then))

    def with_uncertainty(self, address: str, span: Iterable[object] | None) -> Self:
        return self.in_reaches(address, lambda reach, key: reach.with_uncertainty(key, span))

    def with_checked_schedules(self, schedules: Mapping[str, Schedule]) -> Self:
        return self._refuse_if_given(schedules != self.schedules, "That schedule")

    def with_record(self, record: Mapping[str, Mapping[Any, object]]) -> Self:
        return self._refuse_if_given(record, "A weather record")

    def with_estimates(self, estimates: Mapping[Any, object]) -> Self:
        return self._refuse_if_given(estimates, "A field estimate")

    def with_history(self, history: Mapping[str, Mapping[Any, object]]) -> Self:
        return self._refuse_if_given(history, "A history")

    def with_draws(self, draws: Mapping[str, Iterable[object]]) -> Self:
        return self._refuse_if_given(draws, "A fit")

    def with_fitted(self, fitted: Mapping[Any, object]) -> Self:
        return self._refuse_if_given(fitted, "A fit")

    def with_warnings(self, source: str, warnings: Iterable[str], file: str = "") -> Self:
        """Return a copy in which no reach has warnings from `source`. A river takes no new ones."""
        self._refuse_if_given(list(warnings), "A warning")
        return self.with_reaches([reach.with_warnings(source, ()) for reach in self.members])

    def _refuse_if_given(self, given: object, what: str) -> Self:
        if given:
            raise InputError(f"{what} belongs to one reach, and {self.name} is a river.")
        return self


def one_reach(scenario: Scenario, what: str = "This") -> Scenario:
    """Return `scenario`, or refuse it if it is a river. `what` names the work that refuses."""
    if scenario.members:
        raise InputError(
            f"{what} takes one reach, and {scenario.name} is a river. Name one of its reaches, as "
            f'in "{scenario.name}:{scenario.members[0].name}".'
        )
    return scenario


def _check_reaches(reaches: Sequence[Scenario]) -> None:
    if not 1 <= len(reaches) <= MAX_REACHES:
        raise InputError(f"A river takes 1 to {MAX_REACHES} reaches, not {len(reaches):,}.")
    seen = set()
    for reach in reaches:
        if reach.members:
            raise InputError(f"{quoted(reach.name)} is a river, so it cannot be a reach of one.")
        if fold(reach.name) in seen:
            raise InputError(f"Two reaches are named {quoted(reach.name)}.")
        seen.add(fold(reach.name))


def _with_reach_names(link: Link, names: Mapping[str, str]) -> Link:
    source, target = link.ends
    return replace(link, source=names[source], target=names[target])


def _with_shared(reach: Scenario, shared: Mapping[str, int]) -> Scenario:
    alike = all(reach.values[key] == value for key, value in shared.items())
    return reach if alike else reach.with_values(shared)


def _values_of(reaches: Sequence[Scenario]) -> Mapping[str, Any]:
    agreed = dict(reaches[0].values)
    for reach in reaches[1:]:
        agreed = {key: value for key, value in agreed.items() if reach.values[key] == value}
    hectares = sum(reach.reach.hectares for reach in reaches)
    length = sum(reach.reach.length_rkm for reach in reaches)
    fish_at_goal = sum(reach["management.goal"] * reach.reach.hectares for reach in reaches)
    whole = {
        "reach.name": "the whole river",
        "reach.length_rkm": length,
        "reach.ha_per_rkm": hectares / length,
        "management.goal": agreed.get("management.goal", fish_at_goal / hectares),
    }
    return _CommonValues({**agreed, **{key: reaches[0][key] for key in RUN_SETTINGS}, **whole})


def _schedules_of(reaches: Sequence[Scenario]) -> Mapping[str, Schedule]:
    return Frozen(
        (key, schedule)
        for key, schedule in reaches[0].schedules.items()
        if all(reach.schedules.get(key) == schedule for reach in reaches)
    )


def _reason_if_all(reasons: Sequence[str]) -> str:
    return reasons[0] if all(reasons) else ""
