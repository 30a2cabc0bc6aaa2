"""The six covariates, year by year, from daily flow and water temperature."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from statistics import fmean, stdev
from typing import Any

from ..errors import InputError
from ..parameters import COVARIATES
from ..results import Table
from ..scenario.scenario import Scenario
from ..text import plain

Days = Mapping[int, float]  # by date.toordinal()


@dataclass(frozen=True)
class Gauge:
    """One site's daily means, in cfs and degrees C. A missing day is absent."""

    site: str
    flow: Days
    temperature: Days


@dataclass(frozen=True)
class Cutoffs:
    min_coverage: float = 0.9
    high_flow: float = 8000
    cold: float = 10

    def __post_init__(self) -> None:
        if not 0 < self.min_coverage <= 1:
            raise InputError(
                f"The least coverage must be above 0 and at most 1, not {plain(self.min_coverage)}."
            )
        if self.high_flow <= 0:
            raise InputError(f"The flow cut-off must be above 0 cfs, not {plain(self.high_flow)}.")
        if not 0 <= self.cold <= 45:
            raise InputError(f"The temperature cut-off must be 0 to 45 C, not {plain(self.cold)}.")


def _window(name: str, year: int) -> range:
    first, after = {
        "june_flow": ((year, 6, 1), (year, 7, 1)),
        "june_temperature": ((year, 6, 1), (year, 7, 1)),
        "high_flow_days": ((year, 4, 1), (year, 10, 1)),
        "summer_temperature": ((year, 7, 1), (year, 8, 16)),
        "starvation_days": ((year - 1, 6, 1), (year, 6, 1)),
        "winter_flow_cv": ((year, 1, 1), (year, 3, 1)),
    }[name]
    return range(date(*first).toordinal(), date(*after).toordinal())


def _measure(name: str, cutoffs: Cutoffs) -> Callable[[list[float]], float | None]:
    if name == "high_flow_days":
        return lambda flows: sum(flow >= cutoffs.high_flow for flow in flows)
    if name == "starvation_days":
        return lambda temperatures: sum(degrees <= cutoffs.cold for degrees in temperatures)
    if name == "winter_flow_cv":
        return lambda flows: stdev(flows) / fmean(flows) if len(flows) > 1 and any(flows) else None
    return lambda values: max(fmean(values), 0)


@dataclass(frozen=True)
class Switch:
    """Values that would put a gauge's covariates to use."""

    label: str
    values: Mapping[str, str]


_COHORT_WINTER = Switch(
    "Let hatching and growth set age-0 survival", {"winter.age0.mode": "cohorts"}
)
_SWITCHES = {
    "june_flow": Switch(
        "Let June flow change recruitment, from a fixed reference",
        {"recruitment.use_flow": "yes", "recruitment.fixed_reference": "yes"},
    ),
    "winter_flow_cv": Switch("Let winter flow set age-0 survival", {"winter.age0.mode": "logit"}),
    "high_flow_days": _COHORT_WINTER,
    "summer_temperature": _COHORT_WINTER,
    "starvation_days": _COHORT_WINTER,
}
_RESAMPLE = Switch("Draw the weather from the recorded years", {"environment.source": "resample"})


@dataclass
class GaugeYears:
    sites: list[str]
    years: list[int]
    record: dict[str, dict[int, float]] = field(default_factory=dict)
    left_out: list[dict[str, Any]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    columns: dict[str, str] = field(default_factory=dict)  # the files' headings, by role

    def statistics(self) -> dict[str, dict[str, Any]]:
        by_name = {name: list(self.record.get(name, {}).values()) for name in COVARIATES}
        return {
            name: {
                "mean": fmean(values) if values else None,
                "sd": stdev(values) if len(values) > 1 else None,
                "n": len(values),
            }
            for name, values in by_name.items()
        }

    def rows(self) -> list[dict[str, Any]]:
        return [
            {"year": year, **{name: self.record.get(name, {}).get(year) for name in COVARIATES}}
            for year in self.years
        ]

    def table(self) -> Table:
        return Table.of(self.rows())

    def summary(self) -> dict[str, Any]:
        return {
            "sites": self.sites,
            "years": self.rows(),
            "summary": self.statistics(),
            "left_out": self.left_out,
            "notes": self.notes,
            "columns": self.columns,
        }

    def cautions(self, applied: Scenario) -> list[str]:
        """List the reasons why `applied` may still not draw the weather that the gauges show."""
        used = self._used(applied)
        if not used:
            return ["This scenario uses none of this weather, so its results do not change."]
        return [*_forced_by_thresholds(applied, used), *_centred_on_the_mean(applied, used)]

    def switches(self, applied: Scenario) -> list[Switch]:
        """List the settings that would make `applied` use more of these records."""
        used = self._used(applied)
        found = [_SWITCHES[name] for name in self.record if name in _SWITCHES and name not in used]
        if "june_flow" in used and not applied["recruitment.fixed_reference"]:
            found.append(_SWITCHES["june_flow"])
        if used and applied["environment.source"] == "random":
            found.append(_RESAMPLE)
        return list({switch.label: switch for switch in found}.values())

    def changes_nothing(self, before: Scenario) -> bool:
        """Tell whether every covariate that `before` uses would stay as it is."""
        applied = self.apply(before)
        keys = [f"environment.{name}.{s}" for name in self._used(applied) for s in ("mean", "sd")]
        same_record = all(before.record.get(n) == self.record[n] for n in self._used(applied))
        is_random = applied["environment.source"] == "random"
        return all(before[key] == applied[key] for key in keys) and (is_random or same_record)

    def _used(self, applied: Scenario) -> list[str]:
        return [name for name in self.record if COVARIATES[name].need.met(applied.values)]

    def apply(self, scenario: Scenario) -> Scenario:
        """Return `scenario` with the mean, SD and record of each covariate that was measured."""
        if not self.record:
            raise InputError(
                "No year has enough days for any measure of weather, so there is nothing to apply."
            )
        values = {
            f"environment.{name}.{statistic}": found[statistic]
            for name, found in self.statistics().items()
            for statistic in ("mean", "sd")
            if found[statistic] is not None
        }
        return scenario.with_values(values).with_record({**scenario.record, **self.record})


def _forced_by_thresholds(applied: Scenario, used: Sequence[str]) -> list[str]:
    forced = [COVARIATES[n].label for n in used if applied[f"environment.{n}.use_threshold"]]
    if not forced or applied["environment.source"] != "random":
        return []
    return [
        f"Poor years are still forced by a threshold for: {', '.join(forced)}. Check the "
        "thresholds against this river, or have the weather come from the record."
    ]


def _centred_on_the_mean(applied: Scenario, used: Sequence[str]) -> list[str]:
    if applied["recruitment.fixed_reference"] or not any(n.startswith("june") for n in used):
        return []
    return [
        "June's effect is measured from the gauge's own mean, so a river that is drier or warmer "
        "on average changes nothing. To let it, switch on 'Fix the reference' "
        "(recruitment.fixed_reference)."
    ]


def combine(gauges: Sequence[Gauge], notes: list[str]) -> Gauge:
    """Add the flows of `gauges` on the days that all have, and take the fullest temperatures."""
    if len(gauges) == 1:
        return gauges[0]
    flowing = [gauge for gauge in gauges if gauge.flow]
    notes += [f"Site {gauge.site} has no flows to add." for gauge in gauges if not gauge.flow]
    shared = set.intersection(*(set(gauge.flow) for gauge in flowing)) if flowing else set()
    if flowing and not shared:
        raise InputError(
            "The gauges have no day of flow in common, so their flows cannot be added."
        )
    warmest = max(gauges, key=lambda gauge: len(gauge.temperature))
    if warmest.temperature:
        notes.append(f"Temperatures are from site {warmest.site}, which has the most.")
    flow = {day: sum(gauge.flow[day] for gauge in flowing) for day in shared}
    return Gauge("", flow, warmest.temperature)


def gauge_years(gauges: Sequence[Gauge], cutoffs: Cutoffs, notes: Sequence[str] = ()) -> GaugeYears:
    """Compute each year's covariates from `gauges`, leaving out those with too few days."""
    noted = list(notes)
    gauge = combine(gauges, noted)
    years = sorted({date.fromordinal(day).year for day in (*gauge.flow, *gauge.temperature)})
    found = GaugeYears([g.site for g in gauges], list(range(years[0], years[-1] + 1)), notes=noted)
    for name, covariate in COVARIATES.items():
        days = gauge.flow if "flow" in name else gauge.temperature
        measure, with_gaps = _measure(name, cutoffs), 0
        for year in found.years if days else ():
            window = _window(name, year)
            values = [days[day] for day in window if day in days]
            covered = len(values) / len(window) >= cutoffs.min_coverage - 1e-12
            value = measure(values) if covered else None
            if value is None:
                reason = (
                    "no flow to vary" if covered else f"only {len(values)} of {len(window)} days"
                )
                found.left_out.append({"year": year, "covariate": name, "reason": reason})
            else:
                found.record.setdefault(name, {})[year] = value
                with_gaps += len(values) < len(window)
        if with_gaps and covariate.unit == "days":
            noted.append(
                f"{covariate.label} count only the days on record, so they may be low "
                f"in the years with gaps ({with_gaps})."
            )
    return found
