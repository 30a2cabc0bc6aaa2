"""The weather covariates from gauge and logger files."""

from collections.abc import Sequence
from pathlib import Path

from ..engine.errors import InputError, nearest
from ..engine.field.gauge import Cutoffs, GaugeYears, gauge_years
from ..files.field.gauge.reader import GAUGE, site_answers
from ..files.field.gauge.records import Records, join_files, read_alike
from ..files.field.gauge_files import by_header, paths_of


def read_gauge(
    *files: str | Path,
    sites: Sequence[str] = (),
    add: bool = False,
    min_coverage: float = Cutoffs.min_coverage,
    flow_cutoff: float = Cutoffs.high_flow,
    temperature_cutoff: float = Cutoffs.cold,
    **how: str,
) -> GaugeYears:
    """The covariates, year by year, in files or folders; `.apply(scenario)` puts them in.

    `add` sums the flows of several sites. `how` takes the other flags of the gauge command, such as
    `flow_column="Release"` or `time_zone="America/Denver"`.
    """
    known = [setting.name for setting in GAUGE.all_settings]
    if unknown := [name for name in how if name not in known]:
        raise InputError(f"read_gauge has no argument {unknown[0]}.{nearest(unknown[0], known)}")
    if not files:
        raise InputError("Name a gauge file or a folder of them.")
    cutoffs = Cutoffs(min_coverage, flow_cutoff, temperature_cutoff)
    named = [sites] if isinstance(sites, str) else map(str, sites)
    answers = GAUGE.answers_in(how) | site_answers(named, add)
    groups = by_header(paths_of(list(map(str, files))), answers)
    read = [file for alike in groups for file in read_alike(*alike)[0]]
    return years_of(join_files(read, answers), cutoffs)


def years_of(records: Records, cutoffs: Cutoffs) -> GaugeYears:
    found = gauge_years(records.gauges, cutoffs, records.notes)
    found.columns = records.columns
    return found
