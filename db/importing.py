"""Adds scenarios to the library, from a file or a season's update, never over other work."""

from dataclasses import replace

from ..engine.progress import Progress, quiet
from ..engine.scenario.scenario import Scenario, ScenarioSet
from ..engine.scenario.validation import MAX_NAME, check_name
from ..engine.text import quoted
from ..files.scenarios import presets
from ..files.scenarios.formats import ScenarioFile
from .entries import Entry, NameTaken, SavedElsewhere
from .library import FreeNames, Library

_UPDATED = " updated"

Outcome = tuple[Entry, str]  # an entry that the file led to, and what became of it

CLASHES_NAMED = 10


def import_file(
    library: Library,
    file: ScenarioFile,
    name: str | None = None,
    on_clash: str = "refuse",
    *,
    progress: Progress = quiet,
) -> list[Outcome]:
    """Add the scenarios of `file` to `library`, and return each entry with its outcome.

    `name` renames the whole. `on_clash` is 'refuse', 'rename' or 'replace'. `progress` is told the
    share done after each scenario; if it raises, nothing is imported.
    """
    scenarios, group = _renamed(file, name)
    several = bool(group) or len(scenarios) > 1
    importer = _Importer(library, on_clash)
    done: list[Outcome] = []
    with library.file.writing():
        for scenario, as_read in zip(scenarios, file.scenarios, strict=True):
            holder = library.lookup(scenario.name)
            # A set often brings along a preset, or a scenario that was imported before.
            if several and holder and library.holds(holder, scenario):
                done.append((holder, "already in the library"))
            else:
                done.append(importer.add_scenario(scenario, file.bases.get(as_read.name)))
            progress(len(done) / len(scenarios))
        if group:
            done.append(importer.add_set(group, [entry.name for entry, _ in done]))
        importer.refuse_clashes()
    return done


def free_name(library: Library, name: str) -> str:
    return FreeNames(library).like(name)


def save_update(library: Library, scenario: Scenario, read: Entry | None) -> tuple[Entry, str]:
    """Save `scenario` as the next version of the entry `read`, or else anew, and say which."""
    latest = read and library.find_again(read)
    why = "a preset" if presets.find(scenario.name) else latest.state if latest else ""
    if read and latest and not (latest.archived or latest.deleted_at or latest.preset):
        try:
            entry = library.save_over(read, scenario)
            return entry, f"Saved {entry.name} as version {entry.version}; the earlier one is kept."
        except SavedElsewhere:
            why = "newer in the library"
    name = scenario.name[: MAX_NAME - len(_UPDATED)] + _UPDATED if why else scenario.name
    entry = library.save_new(scenario.described(free_name(library, name)), scenario.name)
    since = f"{scenario.name} is {why}, so this is saved" if why else "Saved"
    return entry, f"{since} as {entry.name}. Use that next year."


def _renamed(file: ScenarioFile, name: str | None) -> tuple[list[Scenario], ScenarioSet | None]:
    if not name:
        return file.scenarios, file.group
    if file.group:
        return file.scenarios, replace(file.group, name=check_name(name))
    if len(file.scenarios) > 1:
        return file.scenarios, ScenarioSet(check_name(name), tuple(file.scenarios))
    return [file.scenarios[0].described(name)], None


class _Importer:
    def __init__(self, library: Library, on_clash: str) -> None:
        self.library = library
        self.on_clash = on_clash
        self.free_names = FreeNames(library)
        self.clashes: list[str] = []

    def add_scenario(self, scenario: Scenario, base: str | None) -> Outcome:
        name, over = self._place(scenario.name, "scenario")
        if over:
            return self.library.save_over(over, scenario), "saved as a new version"
        return self.library.save_new(scenario.described(name), base), "added"

    def add_set(self, group: ScenarioSet, members: list[str]) -> Outcome:
        name, over = self._place(group.name, "set")
        saved = self.library.save_set(name, members, group.notes, group.tags, over=over)
        return saved, "saved as a new version" if over else "added"

    def refuse_clashes(self) -> None:
        if not self.clashes:
            return
        names = ", ".join(self.clashes[:CLASHES_NAMED])
        if len(self.clashes) > CLASHES_NAMED:
            names += f" and {len(self.clashes) - CLASHES_NAMED:,} more"
        raise NameTaken(f"The library already has {names}. Nothing was imported.")

    def _place(self, name: str, kind: str) -> tuple[str, Entry | None]:
        """Choose the name to save under, and the entry to save over if any."""
        holder = self.library.lookup(name)
        if not holder:
            return name, None
        if self.on_clash == "replace" and not holder.archived and holder.kind == kind:
            return name, holder
        if self.on_clash != "rename":
            state = " (archived)" if holder.archived else ""
            self.clashes.append(quoted(holder.name) + state)
        return self.free_names.like(name), None
