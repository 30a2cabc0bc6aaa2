"""The published scenarios and sets that ship with the program."""

import tomllib
from functools import cache
from pathlib import Path

from ...engine.errors import InputError, nearest
from ...engine.scenario.scenario import Scenario, ScenarioSet
from ...engine.text import fold, quoted
from .as_toml import read_items
from .assembly import assemble

DEFAULT = "LYC_2010_Baseline"
FIRST_RUN = "Little_Yampa_Canyon"  # what the app opens until the user has opened another

_FOLDER = Path(__file__).parents[2] / "presets"


@cache
def names() -> dict[str, str]:
    """The name of each preset scenario, by its folded name."""
    stems = sorted(path.stem for path in _FOLDER.glob("*.toml") if path.stem != "sets")
    return {fold(stem): stem for stem in sorted(stems, key=lambda stem: stem != DEFAULT)}


@cache
def preset(name: str) -> Scenario:
    if fold(name) not in names():
        raise InputError(f"There is no preset {quoted(name)}.{nearest(name, names().values())}")
    name = names()[fold(name)]
    contents = read_items((_FOLDER / f"{name}.toml").read_text("utf-8"), name)
    [(scenario, _)] = assemble(contents.scenarios, name, name, preset)
    return scenario


@cache
def _set_tables() -> dict[str, dict[str, str]]:
    return tomllib.loads((_FOLDER / "sets.toml").read_text("utf-8"))


def all_names() -> list[str]:
    return [*names().values(), *_set_tables()]


def find(name: str) -> Scenario | ScenarioSet | None:
    for title, table in _set_tables().items():
        if fold(title) == fold(name):
            return ScenarioSet(title, tuple(map(preset, table["members"])), table["notes"])
    return preset(name) if fold(name) in names() else None


def without_preset_notes(scenario: Scenario) -> Scenario:
    """Drop a preset's notes and tags from `scenario`, since they vouch only for its own values."""
    if any(scenario.notes == preset(name).notes for name in names().values()):
        return scenario.described(notes="", tags=())
    return scenario
