"""A catch file as a scenario's fish by age, for the command, the app and Python alike."""

from dataclasses import dataclass

from ..engine.errors import InputError, nearest
from ..engine.field.abundance.captures import matched
from ..engine.field.catch import CatchAges, catch_ages
from ..engine.field.catch.marks import Total, total_from
from ..engine.field.catch.season import Season, season
from ..engine.field.catch.selectivity import BY_SCENARIO, UNCORRECTED, Selectivity, of_net
from ..engine.field.nets.index import Netting
from ..engine.field.nets.mesh_catch import MeshCatch
from ..engine.field.nets.results import NetRetention
from ..engine.field.nets.retention import Retention, fit_retention
from ..engine.reading import read_number
from ..engine.scenario.scenario import Scenario
from ..engine.text import fold, quoted
from ..files.field.catch.reader import Catch
from ..files.field.nets.reader import READER as NETS
from ..files.field.season import Sampled, season_reader
from .reading import FilePath, read_file

SELECTIVITIES = ("classes", "scenario", "net", "none")


@dataclass(frozen=True)
class Known:
    """What the user adds to the file."""

    total: Total | None = None
    removed: str | None = None  # a number of fish, or 'all'
    selectivity: str | None = None  # None is by length class if the file allows, else none
    net: Retention | None = None
    year: int | None = None  # in place of the file's


def catch(
    path: FilePath,
    scenario: Scenario | None = None,
    *,
    abundance: float | None = None,
    marked: int | None = None,
    caught: int | None = None,
    recaptured: int | None = None,
    removed: float | str | None = None,
    selectivity: str | None = None,
    net: FilePath | NetRetention | None = None,
    use_weights: bool = False,
    **answers: object,
) -> CatchAges:
    """A catch by age. Its `apply()` gives the scenario with the densities and removal found.

    A file with passes needs no abundance. `answers` are the command's flags on reading the file.
    """
    total = total_from(abundance, [marked, caught, recaptured])
    reader = season_reader(needs_passes=total is None or selectivity == "classes")
    sampled, file = read_file(reader, path, answers)
    known = Known(total, None if removed is None else str(removed), selectivity, _retention(net))
    found = by_age(sampled, scenario or Scenario(), known)
    found.columns, found.trusts_weights = dict(file.columns), use_weights
    return found


def _retention(net: FilePath | NetRetention | None) -> Retention | None:
    if isinstance(net, NetRetention):
        return net.retention
    return None if net is None else retention_of(read_file(NETS, net, {})[0])


def retention_of(netted: MeshCatch | Netting) -> Retention:
    if isinstance(netted, Netting):
        raise InputError("A net's retention needs its catch by length and mesh, not by net.")
    return fit_retention(netted)


def by_age(sampled: Sampled, scenario: Scenario, known: Known) -> CatchAges:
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
            found.notes.append("The passes say which fish were removed, so --removed is not used.")
    else:
        if passes and len(passes.classes) > 1:
            chosen = passes.selectivity_by_class()
        found = _from_total(sampled, scenario, known, chosen or UNCORRECTED)
        found.no_estimate = why_not
    found.notes += sampled.catch.notes
    found.left_out = sampled.catch.left_out
    return found


def _chosen(known: Known) -> Selectivity | None:
    """None leaves it to the file's length classes."""
    name = known.selectivity or ("net" if known.net else "classes")
    if name not in SELECTIVITIES:
        hint = nearest(name, SELECTIVITIES) or f" Choose from {', '.join(SELECTIVITIES)}."
        raise InputError(f"There is no selectivity {quoted(name)}.{hint}")
    if (name == "net") != bool(known.net):
        raise InputError("--selectivity net and a net's catch by mesh (--net FILE) go together.")
    if known.net:
        return of_net(known.net)
    return {"scenario": BY_SCENARIO, "none": UNCORRECTED}.get(name)


def _from_passes(
    sampled: Sampled, scenario: Scenario, chosen: Selectivity | None, year: int | None
) -> tuple[Season | None, str]:
    """The season, or why its passes give none."""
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
