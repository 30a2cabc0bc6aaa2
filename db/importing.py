"""Adds a file's scenarios to the library: all of them or none, and never over other work."""

from dataclasses import replace
from itertools import count

from ..engine.scenario.scenario import ScenarioSet, check_name
from ..engine.text import quoted
from ..files.scenarios.formats import ScenarioFile
from .entries import Entry, NameTaken
from .library import Library


def import_file(
    library: Library, file: ScenarioFile, name: str | None = None, on_clash: str = "refuse"
) -> list[tuple[Entry, str]]:
    """Each entry that the file led to, with what became of it.

    `name` renames the whole. `on_clash` is 'refuse', 'rename' or 'replace'.
    """
    scenarios, group = file.scenarios, file.group
    if name and (group or len(scenarios) > 1):
        group = replace(group or ScenarioSet(name, tuple(scenarios)), name=check_name(name))
    elif name:
        scenarios = [scenarios[0].described(name)]
    done: list[tuple[Entry, str]] = []
    clashes: list[str] = []

    def place(name: str, kind: str) -> tuple[str, Entry | None]:
        """The name to save under, and the entry to save over if any."""
        holder = library.lookup(name)
        if holder and on_clash == "replace" and not holder.archived and holder.kind == kind:
            return name, holder
        if holder and on_clash != "rename":
            clashes.append(quoted(holder.name) + (" (archived)" if holder.archived else ""))
        return free_name(library, name), None

    with library.file.writing():
        for scenario, as_read in zip(scenarios, file.scenarios, strict=True):
            holder = library.lookup(scenario.name)
            # A set often brings along a preset, or a scenario that was imported before.
            if holder and (group or len(scenarios) > 1) and library.load(holder) == scenario:
                done.append((holder, "already in the library"))
                continue
            free, over = place(scenario.name, "scenario")
            if over:
                done.append((library.save_over(over, scenario), "saved as a new version"))
            else:
                base = file.bases.get(as_read.name)
                done.append((library.save_new(scenario.described(free), base), "added"))
        if group:
            members = [entry.name for entry, _ in done]
            free, over = place(group.name, "set")
            saved = library.save_set(free, members, group.notes, group.tags, over=over)
            done.append((saved, "saved as a new version" if over else "added"))
        if clashes:
            raise NameTaken(f"The library already has {', '.join(clashes)}. Nothing was imported.")
    return done


def free_name(library: Library, name: str) -> str:
    """The name, or the first of 'name 2', 'name 3' ... that nothing has."""
    numbered = (f"{name[:190]} {number}" if number > 1 else name for number in count(1))
    return next(candidate for candidate in numbered if not library.lookup(candidate))
