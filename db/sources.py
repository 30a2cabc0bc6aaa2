"""Finds what a name stands for: a preset, an entry in the library, or a file."""

import os
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from ..engine.errors import InputError, nearest
from ..engine.scenario.river import River
from ..engine.scenario.scenario import Scenario, ScenarioSet
from ..engine.text import quoted
from ..files.disk import as_path
from ..files.scenarios import presets
from ..files.scenarios.documents import Finder
from .entries import Entry, LibraryError, library_path

if TYPE_CHECKING:
    from .library import Library

_MOST_COLONS = 10  # each costs a look-up

# Every library has always held these, so no user has their names and no look-up is needed.
# Never add to them.
_FIRST_PRESETS = {
    "HM07_BH150",
    "HM07_BH75",
    "HM07_Figure_3",
    "HM07_Figure_4",
    "HM07_Figure_5",
    "HM07_Hypotheses",
    "LYC_2010_As_Described",
    "LYC_2010_Baseline",
    "LYC_Elkhead_Screened",
    "LYC_No_Immigration",
    "LYC_Surge_10",
    "LYC_Surge_20",
    "LYC_Surge_30",
    "LYC_Surges",
    "LYC_Warm_Dry",
}


@dataclass(frozen=True)
class Found:
    subject: Scenario | ScenarioSet
    entry: Entry | None = None  # None for a preset or a file
    notes: tuple[str, ...] = ()

    @property
    def scenario(self) -> Scenario:
        if isinstance(self.subject, ScenarioSet):
            members = ", ".join(member.name for member in self.subject.members)
            raise InputError(f"{quoted(self.subject.name)} is a set. Name one scenario: {members}.")
        return self.subject


def find(name: str, library: Path, files: bool = True) -> Found:
    """Find the preset, library entry or (if `files`) file called `name`, or raise.

    A preset needs no `library`, and nor does a file when the library is out of order.
    """
    found = _find_whole(name, library, files) or _reach_of_river(name, library, files)
    if not found:
        raise _not_found(name, library, files)
    return found


def _find_whole(name: str, library: Path, files: bool) -> Found | None:
    if preset := presets.find(name):
        return _preset_or_own(preset, library)
    path = as_path(name)
    if files and os.path.isfile(path):
        return _file_or_stored(name, path, library)
    return _stored(name, library, wait=10)


def _reach_of_river(name: str, library: Path, files: bool) -> Found | None:
    """Find the reach that `name` gives as 'RIVER:REACH'. Either part may hold a colon."""
    colons = [place for place, sign in enumerate(name) if sign == ":"]
    for place in colons[:_MOST_COLONS]:
        whole = _find_whole(name[:place], library, files) if place else None
        if whole and isinstance(whole.subject, River):
            return Found(whole.subject.reach_named(name[place + 1 :]), notes=whole.notes)
    return None


def _open(library: Path, wait: float) -> "Library":
    from .library import Library  # keeps sqlite_utils out of the first frame

    return Library(library, wait)


def _stored(name: str, library: Path, wait: float) -> Found | None:
    if not os.path.exists(library):
        return None
    with _open(library, wait) as opened:
        entry = opened.lookup(name)
        return Found(opened.load(entry), entry) if entry else None


def _preset_or_own(preset: Scenario | ScenarioSet, library: Path) -> Found:
    """Return `preset`, unless the user took its name in `library` before it shipped."""
    if preset.name in _FIRST_PRESETS or not os.path.exists(library):
        return Found(preset)
    try:
        opened = _open(library, wait=1)
    except LibraryError:
        note = f"The library cannot be read, so {preset.name} is the preset of that name."
        return Found(preset, notes=(note,))
    with opened:
        entry = opened.lookup(preset.name)
        if entry and not entry.preset:
            return Found(opened.load(entry), entry)
    return Found(preset)


def _file_or_stored(name: str, path: Path, library: Path) -> Found:
    try:
        stored = _stored(name, library, wait=1)
    except InputError:
        stored = None
    if stored and path.suffix:
        raise InputError(
            f"{quoted(name)} is both a file and a name in the library. "
            f"Write {os.path.join(os.curdir, name)} for the file, or rename one of them."
        )
    return stored or _from_file(path, library)


def _not_found(name: str, library: Path, files: bool) -> InputError:
    known = presets.all_names()
    if os.path.exists(library):
        with _open(library, wait=10) as opened:
            if opened.in_bin(name):
                return opened.nothing_called(name)
            known += [entry.name for entry in opened.entries()]
    kinds = "preset, library entry or file" if files else "preset or library entry"
    return InputError(f"There is no {kinds} called {quoted(name)}.{nearest(name, known)}")


def bookmark(scenario: Scenario, entry: Entry | None) -> str:
    """Return what `find_bookmarked` finds `scenario` by, or '' for one from a file."""
    if entry and not entry.preset:
        return entry.uid
    is_preset = entry or presets.find(scenario.name) == scenario
    return scenario.name if is_preset else ""


def find_bookmarked(mark: str, library: Path) -> Found | None:
    """Find the scenario that `mark` stands for in `library`, or None if it can't be had."""
    if isinstance(preset := presets.find(mark), Scenario):
        return Found(preset)
    if mark and os.path.exists(library):
        with suppress(InputError), _open(library, wait=1) as opened:
            if entry := opened.by_uid(mark):
                return Found(opened.scenario(entry), entry)
    return None


def base_finder(library: Path) -> Finder:
    """Make the function that finds a file's base among the presets and in `library`."""
    return lambda name: find(name, library, files=False).scenario


def _from_file(path: Path, library: Path) -> Found:
    from ..files.scenarios.formats import read_file  # the table readers would slow each start

    read = read_file(path, base_finder(library))
    if read.group or len(read.scenarios) > 1:
        subject = read.group or ScenarioSet(path.stem, tuple(read.scenarios))
        return Found(subject, notes=tuple(read.notes))
    return Found(read.scenarios[0], notes=tuple(read.notes))


def load(
    name: str | os.PathLike[str] = presets.DEFAULT, *, library: str | os.PathLike[str] | None = None
) -> Scenario:
    """Load the scenario called `name`: a preset, an entry in `library`, or a file."""
    return find(os.fspath(name), library_path(library)).scenario
