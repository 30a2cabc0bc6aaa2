"""What is solved for: a key in every reach, or in one reach of a river."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Self, TypeVar

from ...errors import InputError
from ...parameters import AGE_VECTORS, PARAMETERS, Parameter, parameter
from ...projections.levels import at_level, at_rate
from ...scenario.scenario import Scenario, split_address
from ..uncertainty import Ranges, ranges_of
from .passes import EFFORT_KEYS, ONE_RATE

T = TypeVar("T")


@dataclass(frozen=True)
class Target:
    reach: str  # '' for every reach
    key: str

    @classmethod
    def read(cls, scenario: Scenario, address: str) -> Self:
        name, key = split_address(address)
        key = ONE_RATE if key.strip().casefold() == ONE_RATE else parameter(key).key
        if not name:
            return cls("", key)
        return cls(scenario.reaches[scenario.place_of(name)].name, key)

    @property
    def address(self) -> str:
        return self.address_of(self.key)

    def address_of(self, key: str) -> str:
        return f"{self.reach}:{key}" if self.reach else key

    @property
    def declared(self) -> Parameter:
        """The one rate takes the range and unit of any age's rate."""
        return PARAMETERS[f"{ONE_RATE}.4" if self.key == ONE_RATE else self.key]

    @property
    def keys(self) -> tuple[str, ...]:
        return tuple(AGE_VECTORS[ONE_RATE]) if self.key == ONE_RATE else (self.key,)

    def reaches(self, scenario: Scenario) -> Sequence[Scenario]:
        return scenario.addressed(self.address)[0]

    def idle_in(self, scenario: Scenario) -> list[Scenario]:
        """The reaches in which the value changes nothing."""
        reaches = () if self.key == ONE_RATE else self.reaches(scenario)
        return [reach for reach in reaches if reach.unused(self.key)]

    def acts_in(self, scenario: Scenario) -> list[Scenario]:
        idle = self.idle_in(scenario)
        return [reach for reach in self.reaches(scenario) if reach not in idle]

    def check(self, scenario: Scenario) -> None:
        if not self.declared.is_model_number:
            raise InputError(f"{self.key} cannot be solved for: it is not a number in the model.")
        if not (reaches := self.acts_in(scenario)):
            reason = scenario.unused(self.address)
            raise InputError(f"{self.address} has no effect here, because {reason}.")
        if self.key in EFFORT_KEYS and len({reach["effort.method"] for reach in reaches}) > 1:
            raise InputError(
                f"The reaches measure {self.key} in different ways (effort.method), so no one "
                f"number serves them all. Name a reach, as in {reaches[0].name}:{self.key}."
            )

    def at(self, scenario: Scenario, value: float) -> Scenario:
        def change(reach: Scenario, key: str) -> Scenario:
            return at_rate(reach, value) if key == ONE_RATE else at_level(reach, key, value)

        return scenario.in_reaches(self.address, change)

    def agreed(self, scenario: Scenario, ask: Callable[[Scenario], T]) -> T | None:
        """What all the reaches in which it acts say, or None if they differ."""
        first, *others = map(ask, self.acts_in(scenario) or self.reaches(scenario))
        return first if all(other == first for other in others) else None

    def other_ranges(self, scenario: Scenario) -> Ranges:
        """All but its own."""
        named = [f"{reach.name}:{key}" for reach in self.reaches(scenario) for key in self.keys]
        own = {*self.keys, *named}
        return {key: span for key, span in ranges_of(scenario).items() if key not in own}


def with_solved(scenario: Scenario, address: str, value: float) -> Scenario:
    return Target.read(scenario, address).at(scenario, value)
