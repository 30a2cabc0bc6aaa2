"""One published figure beside ours, with all that a reader needs to judge the agreement."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ..model.draws import Array
from ..scenario.scenario import Scenario

Presets = Callable[[str], Scenario]
Settings = Mapping[str, Any]

REPLICATES = 1000
MET, MISSED, NOT_COMPUTABLE = "met", "missed", "not computable"


class Span(NamedTuple):
    """The values of ours that would meet a figure."""

    low: float
    high: float


def within(published: float, share: float) -> Span:
    return Span(published * (1 - share), published * (1 + share))


def middle_half(published: float, replicates: Array) -> Span:
    """Find the means that would put `published` in the interquartile range of `replicates`."""
    mean = float(replicates.mean())
    lower, upper = np.percentile(replicates, (25, 75)).tolist()
    return Span(published - (upper - mean), published + (mean - lower))


@dataclass(frozen=True)
class Check:
    case: str
    published: float | None
    computed: float | None  # None if it cannot be computed
    low: float = 0
    high: float = 0
    reason: str = ""  # why it is known to be missed; it is a miss all the same
    preset: str = ""  # the shipped preset that the run starts from
    stated: Settings = field(default_factory=dict)  # changes to it that the report gives
    changed: Settings = field(default_factory=dict)  # changes to it that are our own choice
    calibrated: str = ""  # what we fitted to this figure, if anything
    source: str = ""  # the heading that it is listed under

    @property
    def ok(self) -> bool:
        return self.computed is not None and self.low <= self.computed <= self.high

    @property
    def outcome(self) -> str:
        if self.computed is None:
            return NOT_COMPUTABLE
        return MET if self.ok else MISSED

    @property
    def known_unmet(self) -> bool:
        return bool(self.reason) and not self.ok

    @property
    def is_new_miss(self) -> bool:
        return not self.ok and not self.reason

    def scenario(self, preset: Presets) -> Scenario:
        return preset(self.preset).with_values({**self.stated, **self.changed})

    @property
    def difference(self) -> float | None:
        """Computed over published, less 1."""
        if self.computed is None or not self.published:
            return None
        return self.computed / self.published - 1

    def fields(self) -> dict[str, Any]:
        has_span = self.computed is not None
        return {
            "case": self.case,
            "published": self.published,
            "computed": self.computed,
            "difference": self.difference,
            "low": self.low if has_span else None,
            "high": self.high if has_span else None,
            "ok": self.ok,
            "reason": self.reason if self.known_unmet else "",
            "outcome": self.outcome,
            "source": self.source,
            "preset": self.preset,
            "stated_inputs": settings_text(self.stated),
            "changed_inputs": settings_text(self.changed),
            "calibrated": self.calibrated,
        }


def settings_text(settings: Settings) -> str:
    """Write `settings` as --set takes them."""
    return " ".join(f"{key}={_typed(value)}" for key, value in settings.items())


def _typed(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:g}" if isinstance(value, float) else str(value)
