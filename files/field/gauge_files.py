"""Daily flow and water temperature from USGS downloads and plain tables."""

import glob
import os
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from datetime import date
from pathlib import Path
from statistics import fmean, median

from ...engine.errors import InputError
from ...engine.field.gauge import Gauge
from ...engine.text import count, plain, quoted
from ..disk import as_path
from ..tables.reading import listing
from .gauge_reader import GaugeOptions, GaugeReader, Series, site_number

SUFFIXES = (".csv", ".rdb", ".txt", ".tsv", ".xlsx")


class SeveralSites(InputError):
    def __init__(self, sites: list[str]) -> None:
        super().__init__(
            f"The files hold several sites: {listing(site or 'unnamed' for site in sites)}. "
            "Choose one (--site), or add their flows (--sum)."
        )
        self.sites = sites


def paths_of(typed: Sequence[str]) -> list[Path]:
    """Files, the tables in folders, and whatever wildcards match."""
    found: list[Path] = []
    for path in map(as_path, typed):
        matches = (
            [path] if os.path.exists(path) else sorted(map(Path, glob.glob(str(path)))) or [path]
        )
        for match in matches:
            if not os.path.isdir(match):
                found.append(match)
            elif inside := sorted(p for p in match.glob("[!.~]*") if p.suffix.lower() in SUFFIXES):
                found += inside
            else:
                raise InputError(f"The folder {match} has no {', '.join(SUFFIXES)} file.")
    return list({os.path.realpath(path): path for path in found}.values())


def read_gauges(
    paths: Sequence[Path],
    options: GaugeOptions,
    progress: Callable[[float], None] = lambda done: None,
) -> tuple[list[Gauge], list[str]]:
    """One gauge, or several if they are to be added, and notes on how the files were read."""
    daily: dict[Series, dict[int, float]] = defaultdict(dict)
    notes: list[str] = []
    missing: Counter[str] = Counter()
    for index, path in enumerate(paths):
        progress(index / len(paths))
        reader = GaugeReader(path, options, missing)
        for series, by_day in reader.read().items():
            for day, value in _daily_means(by_day, path, notes).items():
                if abs(daily[series].setdefault(day, value) - value) > 1e-9:
                    raise InputError(
                        f"{path} gives {series[1]} {plain(value)} for {date.fromordinal(day)}, but "
                        "an "
                        f"earlier file gives {plain(daily[series][day])}. Leave one out, or add "
                        "them "
                        "(--sum) if they are different gauges."
                    )
        notes += reader.sheet.notes
    if missing:
        kinds = ", ".join(f"{kind} ({number:,})" for kind, number in missing.most_common(5))
        notes.append(f"Left out as missing, with how many: {kinds}.")
    sites = _chosen_sites(list(dict.fromkeys(site for site, _, _ in daily)), options)
    gauges = [_gauge(site, daily, notes) for site in sites]
    if not any(gauge.flow or gauge.temperature for gauge in gauges):
        raise InputError(f"{paths[0]} has no daily mean flow or water temperature.")
    return gauges, list(dict.fromkeys(notes))


def _chosen_sites(sites: list[str], options: GaugeOptions) -> list[str]:
    wanted = list(dict.fromkeys(map(site_number, options.sites)))
    if unknown := [site for site in wanted if site not in sites]:
        raise InputError(
            f"There is no site {quoted(unknown[0])}. The files have "
            f"{listing(sites) or 'no site numbers'}."
        )
    if len(wanted or sites) > 1 and not options.add:
        raise SeveralSites(wanted or sites)
    return wanted or sites


def _gauge(site: str, daily: dict[Series, dict[int, float]], notes: list[str]) -> Gauge:
    highs, lows, means = (daily[site, "temperature", kind] for kind in ("max", "min", "mean"))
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
    return Gauge(site, daily[site, "flow", "mean"], halfway | means)


def _daily_means(
    by_day: dict[int, dict[str, float]], path: Path, notes: list[str]
) -> dict[int, float]:
    if all(len(times) == 1 for times in by_day.values()):
        return {day: next(iter(times.values())) for day, times in by_day.items()}
    hours = {day: len({(t[:2], "p" in t.lower()) for t in times}) for day, times in by_day.items()}
    enough = 0.75 * median(hours.values())
    means = {day: fmean(times.values()) for day, times in by_day.items() if hours[day] >= enough}
    notes.append(
        f"{path.name} has instantaneous readings, not daily values. They were averaged to "
        f"{count(len(means), 'day')}, leaving out {count(len(by_day) - len(means), 'part day')}."
    )
    return means
