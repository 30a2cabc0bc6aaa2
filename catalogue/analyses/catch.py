"""A catch file as a scenario's fish by age, for the command, the app and Python alike."""

from dataclasses import dataclass
from typing import Annotated

from ...engine.errors import InputError, nearest
from ...engine.field.abundance import matched
from ...engine.field.catch import (
    BY_SCENARIO,
    UNCORRECTED,
    CatchAges,
    ReachAbundance,
    Selectivity,
    catch_ages,
    of_net,
    total_from,
)
from ...engine.field.nets import MeshCatch, NetRetention, Nets, Netting, Retention, fit_retention
from ...engine.field.season import Season, season
from ...engine.parsing import read_number, read_whole
from ...engine.progress import Progress, quiet
from ...engine.results import Standalone, Table
from ...engine.scenario.scenario import MAX_WARNINGS, Scenario
from ...engine.text import fold, quoted
from ...files.field.catch import Catch, Sampled, season_reader
from ...files.field.nets import READER as NETS
from ...views.field import catch as views
from ..declaration import Analysis, Applied, NamedView, Stage, Takes, recorded, with_reading
from ..field_files import FilePath, read_file
from ..options import Option

SELECTIVITIES = {
    "classes": "by the file's length classes",
    "scenario": "by the scenario's catch at each age",
    "net": "by a net's retention (choose its file next)",
    "none": "none: every age is as easy to catch",
}
_NOT_BY_MESH = "A net's retention needs its catch by length and mesh, not by net."

_ABUNDANCE = Option(
    "Fish in the reach",
    "Fish in the whole reach, before removal.",
    lambda text: read_number(text, "."),  # 1,283 fish is never a fraction
    "N",
    blank="as the passes give",
    unit="fish in the reach",
)
_MARKED = Option("Marked", "For Chapman's estimate of abundance.", read_whole, "N", unit="fish")
_CAUGHT = Option("Caught", "For Chapman's estimate.", read_whole, "N", unit="fish")
_RECAPTURED = Option("Recaptured", "For Chapman's estimate.", read_whole, "N", unit="fish")
_REMOVED = Option(
    "Fish removed",
    "Fish removed, if no column says which.",
    metavar="N|all",
    blank="as the file says",
    unit="fish",
)
_SELECTIVITY = Option(
    "Size correction",
    "Correct for the sizes that the gear misses: by the file's length classes, the scenario's own "
    "catch at each age, or a net's retention.",
    choices=SELECTIVITIES,
    blank="classes, where the passes allow",
)
_NET = Option(
    "Net",
    "A net's catch by length and mesh, for its retention.",
    metavar="FILE",
    result_of="nets",
    in_form=False,
)
_USE_WEIGHTS = Option(
    "Use doubtful weights", "Apply even a doubtful length-weight curve.", in_form=False
)
_AFTER_REMOVAL = Option(
    "After removal", "Use the densities left after removal.", in_form=False, needs_into=True
)
_AS_ESTIMATE = Option(
    "Only as a field estimate",
    "Store a field estimate, and change nothing else.",
    in_form=False,
    needs_into=True,
)


class CatchResult(CatchAges, Standalone):
    """A catch by age, with the way in which it is to go into its scenario."""

    after_removal = False
    estimate_only = False

    def table(self, unit: str = "ha", progress: Progress | None = None) -> Table:
        return super().table(unit)

    def apply(self, after_removal: bool = False) -> Scenario:
        """Return the scenario with the catch's values and its warnings."""
        return self._with_warnings(super().apply(after_removal))

    def as_estimate(self, year: int | None, after_removal: bool = False) -> Scenario:
        """Return the scenario with the catch's warnings, and its density as that of `year`."""
        return self._with_warnings(super().as_estimate(year, after_removal))

    def _with_warnings(self, scenario: Scenario) -> Scenario:
        warnings = views.catch_answer(self, "ha").warnings[:MAX_WARNINGS]
        scenario = with_reading(scenario, "catch", self.file.lines if self.file else ())
        return scenario.with_warnings("catch", warnings, self.file.name if self.file else "")

    def outcome(self) -> Scenario:
        """Return the scenario with the catch in it, in the way that was asked for."""
        if self.estimate_only:
            return self.as_estimate(self.year, self.after_removal)
        return self.apply(self.after_removal)


class _SeasonResult(CatchResult, Season):
    """A catch by age from a file with passes."""


@dataclass(frozen=True)
class Known:
    """What the user adds to the file."""

    total: ReachAbundance | None = None
    removed: str | None = None  # a number of fish, or 'all'
    selectivity: str | None = None  # None is by length class if the file allows, else none
    net: Retention | None = None
    year: int | None = None  # in place of the file's


@recorded
def catch(
    path: FilePath,
    scenario: Scenario | None = None,
    *,
    abundance: Annotated[float | None, _ABUNDANCE] = None,
    marked: Annotated[int | None, _MARKED] = None,
    caught: Annotated[int | None, _CAUGHT] = None,
    recaptured: Annotated[int | None, _RECAPTURED] = None,
    removed: Annotated[float | str | None, _REMOVED] = None,
    selectivity: Annotated[str | None, _SELECTIVITY] = None,
    net: Annotated[FilePath | Nets | None, _NET] = None,
    use_weights: Annotated[bool, _USE_WEIGHTS] = False,
    after_removal: Annotated[bool, _AFTER_REMOVAL] = False,
    as_estimate: Annotated[bool, _AS_ESTIMATE] = False,
    progress: Progress = quiet,
    **answers: object,
) -> CatchResult:
    """Turn a catch into starting densities by age.

    A file with passes needs no abundance. `answers` are the command's flags on reading the file.
    The result's `apply()` gives the scenario with the densities and removal found, and its
    `outcome()` does the same as `after_removal` and `as_estimate` ask.
    """
    total = total_from(abundance, [marked, caught, recaptured])
    needs_passes = selectivity == "classes" or (scenario is not None and total is None)
    reader = season_reader(as_estimate, needs_passes)
    sampled, file = read_file(reader, path, answers, progress, with_notes=False)
    known = Known(total, None if removed is None else str(removed), selectivity, _retention(net))
    found = by_age(sampled, scenario or Scenario(), known)
    found.columns, found.trusts_weights = dict(file.columns), use_weights
    found.after_removal, found.estimate_only = after_removal, as_estimate
    return found.with_file(file)


def _retention(net: FilePath | Nets | None) -> Retention | None:
    if isinstance(net, NetRetention):
        return net.retention
    if isinstance(net, Nets):
        raise InputError(_NOT_BY_MESH)
    return None if net is None else retention_of(read_file(NETS, net, {})[0])


def retention_of(netted: MeshCatch | Netting) -> Retention:
    if isinstance(netted, Netting):
        raise InputError(_NOT_BY_MESH)
    return fit_retention(netted)


def by_age(sampled: Sampled, scenario: Scenario, known: Known) -> CatchResult:
    """Split the `sampled` catch into the ages of `scenario`, using what is `known` besides."""
    chosen = _chosen(known)
    passes, why_not = None, ""
    if known.total is None or chosen is None:
        passes, why_not = _from_passes(sampled, scenario, chosen, known.year)
    if known.selectivity == "classes" and not (passes and len(passes.classes) > 1):
        why = "The passes caught too few fish." if passes else "The file has no passes."
        raise InputError(f"There are no estimates by length class. {why_not or why}")
    if passes and known.total is None:
        found: CatchAges = passes
        if known.removed:
            found.notes.append("The passes say which fish were removed, so your number is unused.")
    else:
        if passes and len(passes.classes) > 1:
            chosen = passes.selectivity_by_class()
        found = _from_total(sampled, scenario, known, chosen or UNCORRECTED)
        found.no_estimate = why_not
    found.notes += sampled.catch.notes
    found.left_out = sampled.catch.left_out
    kind = _SeasonResult if isinstance(found, Season) else CatchResult
    return kind(**vars(found)).with_provenance(analysis="catch", scenario=scenario)


def _chosen(known: Known) -> Selectivity | None:
    """Return the selectivity that `known` asks for, or None to use the file's length classes."""
    name = known.selectivity or ("net" if known.net else "classes")
    if name not in SELECTIVITIES:
        hint = nearest(name, SELECTIVITIES) or f" Choose from {', '.join(SELECTIVITIES)}."
        raise InputError(f"There is no selectivity {quoted(name)}.{hint}")
    if (name == "net") != bool(known.net):
        raise InputError(
            "A size correction by net (--selectivity net) and a net's catch by mesh (--net FILE) "
            "go together."
        )
    if known.net:
        return of_net(known.net)
    return {"scenario": BY_SCENARIO, "none": UNCORRECTED}.get(name)


def _from_passes(
    sampled: Sampled, scenario: Scenario, chosen: Selectivity | None, year: int | None
) -> tuple[Season | None, str]:
    """Estimate the season from the passes in `sampled`, or return None and the reason."""
    if sampled.season is None:
        return None, sampled.no_season
    place, captures, passes = sampled.season
    try:
        found = season(
            scenario,
            matched(captures),
            passes,
            weighed=sampled.catch.fish,
            selectivity=chosen,
            min_length=sampled.min_length,
            year=year or place.year,
        )
    except InputError as fault:
        return None, str(fault)
    return found, ""


def _from_total(
    sampled: Sampled, scenario: Scenario, known: Known, selectivity: Selectivity
) -> CatchAges:
    read = sampled.catch
    removed = _removed(read, known.removed)
    found = catch_ages(scenario, read.fish, known.total, removed, selectivity, sampled.min_length)
    found.year = known.year or read.year
    return found


def _removed(read: Catch, typed: str | None) -> float | None:
    if not typed:
        return None
    if fold(typed) == "all":
        return sum(fish.number for fish in read.fish)
    return read_number(typed, ".")


def _apply(result: CatchResult, scenario: Scenario) -> Applied:
    if not result.scenario.same_model(scenario):
        raise InputError(f"The catch was aged for {result.scenario.name} as it was. Read it again.")
    result.scenario = scenario  # whose name and notes are the ones to keep
    settled = result.after_removal or result.estimate_only or isinstance(result, Season)
    hint = "This scenario starts after spring removal: use the fish left then (--after-removal)."
    message = hint if result.wants_after_removal and not settled else ""
    return Applied(result.outcome(), "ages.start.1", message)


ANALYSIS: Analysis[CatchResult] = Analysis(
    catch,
    title="Catch data",
    question="starting densities by age",
    key="c",
    place=3,
    takes=Takes.FILE_AND_SCENARIO,
    stage=Stage.SURVEY,
    reader=season_reader(),
    apply=_apply,
    views=(NamedView("catch", "Catch: fish by age", views.by_age),),
    bare_data=True,
)
