"""The weather covariates from gauge and logger files."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Annotated, Any

from ...engine.errors import InputError, nearest
from ...engine.field.gauge import Cutoffs, GaugeYears, Switch, gauge_years
from ...engine.parsing import read_number, read_share
from ...engine.progress import Progress, quiet
from ...engine.results import FileRead, Standalone, Table
from ...engine.scenario.scenario import MAX_WARNINGS, Scenario
from ...files.columns.roles import Answers
from ...files.field.gauge import (
    GAUGE,
    GaugeRecords,
    by_header,
    is_summed,
    join_files,
    paths_of,
    read_alike,
    site_answers,
)
from ...files.field.gauge_columns import SITES
from ...views.field import gauge as views
from ..declaration import Analysis, Applied, NamedView, Stage, Takes, recorded, with_reading
from ..options import Option

# Calls the work with the answers for a file, adding any that are remembered for its header.
Memory = Callable[[Path, Answers, Callable[[Answers], Any]], Any]

_SITES = Option(
    "Sites", "Use this site; repeatable with --sum.", metavar="N", flag="--site", in_form=False
)
_ADD = Option("Add the flows", "Add the flows of several gauges.", flag="--sum", in_form=False)
_COVERAGE = Option("Least coverage", "Least share of a window's days.", read_share, "SHARE")
_FLOW = Option(
    "High flow, cfs",
    "cfs of a high-flow day.",
    lambda text: read_number(text, "."),
    "NUMBER",
    unit="cfs",
)
_COLD = Option("Starvation below, C", "C of a starvation day.", read_number, "NUMBER", unit="C")


class GaugeResult(GaugeYears, Standalone):
    """The covariates by year, with the files that they came from."""

    file_names: Sequence[str] = ()

    def summary(self, unit: str = "ha") -> dict[str, Any]:
        return super().summary()

    def table(self, unit: str = "ha", progress: Progress | None = None) -> Table:
        return super().table()

    def apply(self, scenario: Scenario) -> Scenario:
        """Return `scenario` with the covariates that were measured, and their warnings."""
        warnings = views.gauge_answer(self).warnings[:MAX_WARNINGS]
        file = self.file.name if self.file else ""
        noted = with_reading(super().apply(scenario), "gauge", self.file.lines if self.file else ())
        return noted.with_warnings("gauge", warnings, file)


@recorded
def read_gauge(
    *files: str | Path,
    sites: Annotated[Sequence[str], _SITES] = (),
    add: Annotated[bool, _ADD] = False,
    min_coverage: Annotated[float, _COVERAGE] = Cutoffs.min_coverage,
    flow_cutoff: Annotated[float, _FLOW] = Cutoffs.high_flow,
    temperature_cutoff: Annotated[float, _COLD] = Cutoffs.cold,
    memory: Memory | None = None,
    progress: Progress = quiet,
    **how: str,
) -> GaugeResult:
    """Compute the covariates from gauge and logger files.

    `files` may be folders, and the result's `apply(scenario)` puts the covariates in. `how` takes
    the command's other flags, such as `flow_column="Release"` or `time_zone="America/Denver"`.
    The command passes `memory`, to add the answers that it remembers.
    """
    known = [setting.name for setting in GAUGE.all_settings]
    if unknown := [name for name in how if name not in known]:
        raise InputError(f"read_gauge has no argument {unknown[0]}.{nearest(unknown[0], known)}")
    if not files:
        raise InputError("Name a gauge file or a folder of them.")
    cutoffs = Cutoffs(min_coverage, flow_cutoff, temperature_cutoff)
    named = [sites] if isinstance(sites, str) else map(str, sites)
    answers = GAUGE.answers_in(how) | site_answers(named, add)
    paths, read = paths_of(list(map(str, files))), []
    used: dict[str, str] = {}

    def read_group(alike: Sequence[Path], its_answers: Answers) -> Any:
        group, _ = read_alike(alike, its_answers, progress)
        used.update(its_answers)
        return group

    for alike, its_answers in by_header(paths, answers):
        work = partial(read_group, alike)
        read += memory(alike[0], its_answers, work) if memory else work(its_answers)
    return years_of(join_files(read, answers), cutoffs, paths, used)


def years_of(
    records: GaugeRecords, cutoffs: Cutoffs, paths: Sequence[Path], answers: Answers
) -> GaugeResult:
    """Compute the covariates of `records`, which were read from `paths` with `answers`."""
    found = GaugeResult(**vars(gauge_years(records.gauges, cutoffs, records.notes)))
    found.columns, found.file_names = records.columns, [path.name for path in paths]
    name = paths[0].name + (f" and {len(paths) - 1} more" if paths[1:] else "")
    file = FileRead(name, found.columns, views.how_read(records.readings), answers)
    arguments = {
        "sites": tuple(filter(None, answers.get(SITES.name, "").split(";"))),
        "add": is_summed(answers),
        "min_coverage": cutoffs.min_coverage,
        "flow_cutoff": cutoffs.high_flow,
        "temperature_cutoff": cutoffs.cold,
    }
    return found.with_file(file).with_provenance(analysis="gauge", arguments=arguments)


def _as_flags(switch: Switch) -> str:
    flags = " ".join(f"--set {key}={value}" for key, value in switch.values.items())
    return f"{switch.label}: run the saved scenario with {flags}"


def _apply(result: GaugeResult, scenario: Scenario) -> Applied:
    after = result.apply(scenario)
    # These are true only of the scenario as it is now, so they are said and not stored.
    cautions = result.cautions(after)
    result.notes += [note for note in cautions if note not in result.notes]
    switches = result.switches(after) if result.changes_nothing(scenario) else []
    return Applied(after, "environment.source", " ".join(cautions), tuple(map(_as_flags, switches)))


ANALYSIS: Analysis[GaugeResult] = Analysis(
    read_gauge,
    command="gauge",
    title="Gauge files",
    question="weather from daily flow and temperature",
    key="g",
    place=2,
    takes=Takes.FILES,
    stage=Stage.SURVEY,
    reader=GAUGE,
    apply=_apply,
    views=(NamedView("gauge", "Gauge: weather by year", views.by_year),),
    bare_data=True,
)
