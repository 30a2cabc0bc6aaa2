"""Finds what a name stands for: a preset, an entry in the library, or a file."""

import os
from dataclasses import dataclass
from pathlib import Path

from ..engine.errors import InputError, nearest
from ..engine.scenario.scenario import Scenario, ScenarioSet
from ..engine.text import quoted
from ..files.disk import as_path
from ..files.scenarios import presets
from ..files.scenarios.documents import Finder
from .entries import Entry
from .places import library_path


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
    """Presets need no library, and nor does a file when the library is out of order."""
    if preset := presets.find(name):
        return Found(preset)
    path = as_path(name)
    is_file = files and os.path.isfile(path)
    known = presets.all_names()
    if os.path.exists(library):
        from .library import Library

        try:
            with Library(library, wait=1 if is_file else 10) as opened:
                entry = opened.lookup(name)
                if not (entry or is_file) and opened.in_bin(name):
                    opened.entry(name)  # says that it is in the bin
                stored = Found(opened.load(entry), entry) if entry else None
                known += [] if entry or is_file else [other.name for other in opened.entries()]
        except InputError:
            if not is_file:
                raise
            stored = None
        if stored and is_file and path.suffix:
            raise InputError(
                f"{quoted(name)} is both a file and a name in the library. "
                f"Write {os.path.join(os.curdir, name)} for the file, or rename one of them."
            )
        if stored:
            return stored
    if is_file:
        return _from_file(path, library)
    kinds = "preset, library entry or file" if files else "preset or library entry"
    raise InputError(f"There is no {kinds} called {quoted(name)}.{nearest(name, known)}")


def base_finder(library: Path) -> Finder:
    return lambda name: find(name, library, files=False).scenario


def _from_file(path: Path, library: Path) -> Found:
    from ..files.scenarios.formats import read_file

    read = read_file(path, base_finder(library))
    if read.group or len(read.scenarios) > 1:
        subject = read.group or ScenarioSet(path.stem, tuple(read.scenarios))
        return Found(subject, notes=tuple(read.notes))
    return Found(read.scenarios[0], notes=tuple(read.notes))


def load(
    name: str | os.PathLike[str] = presets.DEFAULT, *, library: str | os.PathLike[str] | None = None
) -> Scenario:
    """The scenario of a preset, of a name in the library, or of a file."""
    return find(os.fspath(name), library_path(library)).scenario
