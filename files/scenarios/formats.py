"""Scenario files in and out, in whichever form their name or content says."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ...engine.errors import InputError, raise_faults
from ...engine.reading import DecimalMark
from ...engine.scenario.scenario import Scenario, ScenarioSet, check_name, check_notes, check_tags
from ...engine.text import fold, quoted
from ..disk import decode, read_bytes
from ..tables.reading import Dialect, read_table
from ..tables.writing import format_of, write_file
from . import as_table as scenario_table
from . import as_toml as scenario_toml
from .documents import Finder, Item, build, check_format, flatten

FORMATS = ("toml", "csv", "xlsx")
SUFFIXES = (".toml", ".csv", ".xlsx", ".tsv", ".txt", ".json")
MAX_SCENARIOS = 1000
MAX_ITEMS = 20_000  # in one scenario


@dataclass
class ScenarioFile:
    scenarios: list[Scenario]
    group: ScenarioSet | None = None
    bases: dict[str, str] = field(default_factory=dict)  # by scenario name
    notes: list[str] = field(default_factory=list)


def read_file(path: Path, find: Finder, dialect: Dialect | None = None) -> ScenarioFile:
    """Every scenario in the file, or every fault in it."""
    dialect, found = dialect or Dialect(), ScenarioFile([])
    mark: DecimalMark | None = None
    if path.suffix.lower() in (".toml", ".json"):
        text = decode(read_bytes(path), str(path), dialect.encoding, found.notes)
        read = _json_items if path.suffix.lower() == ".json" else scenario_toml.read_items
        about, members = read(text, str(path))
    else:
        sheet = read_table(path, scenario_table.is_header, scenario_table.WANTED, dialect)
        about, members = scenario_table.read_items(sheet)
        mark, found.notes = sheet.mark(()), sheet.notes
    if len(members) > MAX_SCENARIOS or max(map(len, members)) > MAX_ITEMS:
        raise InputError(
            f"{path} is over {MAX_SCENARIOS:,} scenarios, or {MAX_ITEMS:,} keys in one."
        )
    if not all(members):
        raise InputError(f"{path} has a scenario with nothing in it.")
    set_fields = _set_fields(about, path)

    def find_base(name: str) -> Scenario:
        return next((s for s in found.scenarios if fold(s.name) == fold(name)), None) or find(name)

    faults = []
    for number, items in enumerate(members, 1):
        name = path.stem if len(members) == 1 else f"{path.stem} {number}"
        try:
            scenario = build(items, str(path), name, find_base, mark)
        except InputError as fault:
            faults.append(str(fault))
            continue
        if any(fold(other.name) == fold(scenario.name) for other in found.scenarios):
            faults.append(f"{path} has two scenarios named {quoted(scenario.name)}.")
        found.scenarios.append(scenario)
        if base := next((item.value for item in items if item.key == "base"), None):
            found.bases[scenario.name] = str(base)
    raise_faults(faults)
    if set_fields:
        found.group = ScenarioSet(
            check_name(str(set_fields.get("name", path.stem))),
            tuple(found.scenarios),
            check_notes(str(set_fields.get("notes", ""))),
            check_tags(set_fields.get("tags", ())),
        )
    return found


def _set_fields(about: list[Item], path: Path) -> dict[str, Any]:
    fields, faults = {}, []
    for key, value, line in about:
        try:
            if key == "format":
                check_format(value)
            elif key in ("set.name", "set.notes", "set.tags"):
                fields[key[4:]] = list(map(str, value)) if isinstance(value, list) else str(value)
            else:
                raise InputError(f"{quoted(key)} belongs under a [[scenario]].")
        except InputError as fault:
            faults.append(f"{path}, line {line}: {fault}")
    raise_faults(faults)
    return fields


def _json_items(text: str, source: str) -> tuple[list[Item], list[list[Item]]]:
    """The scenario that an exported result carries."""
    try:
        document = json.loads(text)
    except (ValueError, RecursionError) as fault:
        raise InputError(f"{source} is not valid JSON: {fault}.") from None
    if isinstance(document, dict):
        document = document.get("scenario", document)
    if not isinstance(document, dict):
        raise InputError(f"{source} does not hold a scenario.")
    return [], [list(flatten(document))]


def write_scenarios(path: Path, subjects: Sequence[Scenario | ScenarioSet]) -> None:
    """Write scenarios and sets to one file. A lone set is written as a set."""
    kind = format_of(path, FORMATS)
    group = subjects[0] if len(subjects) == 1 and isinstance(subjects[0], ScenarioSet) else None
    by_name: dict[str, Scenario] = {}
    for scenario in members_of(subjects):
        if by_name.setdefault(fold(scenario.name), scenario) != scenario:
            raise InputError(
                f"Two different scenarios are named {quoted(scenario.name)}. Rename one."
            )
    scenarios = list(by_name.values())
    if kind == "toml":
        write_file(path, kind, scenario_toml.write(scenarios, group))
    else:
        table = scenario_table.write(scenarios, group)
        write_file(path, kind, {"scenario": table}, accents=not str(table.rows).isascii())


def members_of(subjects: Sequence[Scenario | ScenarioSet]) -> list[Scenario]:
    return [m for s in subjects for m in (s.members if isinstance(s, ScenarioSet) else [s])]
