"""The gauges in several files, each with its days joined."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ....engine.errors import InputError
from ....engine.field.gauge import Gauge
from ....engine.progress import Progress, quiet
from ....engine.text import count, quoted
from ...columns.findings import Reading
from ...columns.roles import Answers
from ...tables.reading import listing
from .reader import GAUGE, GaugeFile, Kind, check_one_site, is_summed, wanted_sites


class FileRead(NamedTuple):
    found: GaugeFile
    reading: Reading


class Records(NamedTuple):
    gauges: list[Gauge]  # one, or several that are to be added
    notes: list[str]
    readings: list[Reading]  # one for each choice of columns

    @property
    def columns(self) -> dict[str, str]:
        """The heading of each role, or its headings if the files differ."""
        names: dict[str, dict[str, None]] = {}
        for reading in self.readings:
            for role, heading in reading.headings.items():
                names.setdefault(role, {})[heading] = None
        return {role: ", ".join(headings) for role, headings in names.items()}


def read_alike(
    paths: Sequence[Path], answers: Answers, progress: Progress = quiet
) -> tuple[list[FileRead], Reading]:
    """Reads files with one header. The first one's reading stands for them all."""
    files = []
    for index, path in enumerate(paths):

        def report(share: float, before: int = index) -> None:
            progress((before + share) / len(paths))

        report(0)
        files.append(FileRead(*GAUGE.read(path, answers, report)))
    check_one_site([site for file in files for site in file.found.sites if site], answers)
    return files, files[0].reading


def join_files(files: Sequence[FileRead], answers: Answers) -> Records:
    whole = GaugeFile()
    wanted = wanted_sites(answers)
    for found, reading in files:
        # Files with no site column are one gauge, unless they are to be added.
        unnamed = reading.file if is_summed(answers) else "".join(wanted[:1])
        whole.sites += [site or unnamed for site in found.sites]
        whole.missing += found.missing
        for kind, days in found.daily.items():
            whole.add(kind._replace(site=kind.site or unnamed), days, reading.file)
    notes = [note for file in files for note in file.reading.notes]
    if whole.missing:
        kinds = ", ".join(f"{kind} ({number:,})" for kind, number in whole.missing.most_common(5))
        notes.append(f"Left out as missing, with how many: {kinds}.")
    gauges = [_gauge(site, whole.daily, notes) for site in _chosen_sites(whole, answers)]
    if not any(gauge.flow or gauge.temperature for gauge in gauges):
        raise InputError(
            f"{files[0].reading.file} has no daily mean flow or water temperature. If it should, "
            "say where (--flow-column, --temperature-column or --parameter-codes)."
        )
    return Records(gauges, list(dict.fromkeys(notes)), _distinct_readings(files))


def _distinct_readings(files: Sequence[FileRead]) -> list[Reading]:
    distinct: dict[frozenset[tuple[str, str]], Reading] = {}
    for file in files:
        for reading in file.found.readings:
            distinct.setdefault(frozenset(reading.headings.items()), reading)
    return list(distinct.values())


def _chosen_sites(whole: GaugeFile, answers: Answers) -> list[str]:
    sites, wanted = list(dict.fromkeys(whole.sites)), wanted_sites(answers)
    if unknown := [site for site in wanted if site not in sites]:
        raise InputError(
            f"There is no site {quoted(unknown[0])}. The files have "
            f"{listing(sites) or 'no site numbers'}."
        )
    with_values = {kind.site for kind in whole.daily}
    if not wanted and not is_summed(answers):
        sites = [site for site in sites if site in with_values]
    check_one_site(sites, answers)
    return wanted or sites


def _gauge(site: str, daily: dict[Kind, dict[int, float]], notes: list[str]) -> Gauge:
    highs, lows, means = (
        daily.get(Kind(site, "temperature", kind), {}) for kind in ("max", "min", "mean")
    )
    halfway = {
        day: (highs[day] + lows[day]) / 2 for day in highs if day in lows and day not in means
    }
    if halfway:
        notes.append(
            f"On {count(len(halfway), 'day')} with no mean temperature, halfway between the "
            "maximum and the minimum stands in."
        )
    elif (highs or lows) and not means:
        notes.append("Temperature has only a maximum or a minimum, so it is not used.")
    return Gauge(site, daily.get(Kind(site, "flow", "mean"), {}), halfway | means)
