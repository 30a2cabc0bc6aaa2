"""A later release adds presets and corrects them."""

import shutil
from pathlib import Path

import pytest

from smallmouth import load
from smallmouth.db import library as library_module
from smallmouth.db import sources
from smallmouth.db.library import _PRESET_FOLDER, Library
from smallmouth.files.scenarios import presets

RELEASED = Path(__file__).parents[1] / "released" / "library_0.1.0.sqlite"
LATER = 'base = "LYC_2010_Baseline"\nnotes = "{}"\nrecruitment.alpha = {}\n'


def forget_presets():
    for cached in (presets.names, presets.preset, presets._set_tables):
        cached.cache_clear()


@pytest.fixture
def ship(tmp_path, monkeypatch):
    folder = shutil.copytree(_PRESET_FOLDER, tmp_path / "presets")
    monkeypatch.setattr(library_module, "_PRESET_FOLDER", folder)
    monkeypatch.setattr(presets, "_FOLDER", folder)

    def ship(name, text):
        (folder / f"{name}.toml").write_text(text)
        forget_presets()

    yield ship
    forget_presets()


def test_a_later_preset_leaves_the_users_own_name_alone(library, library_path, ship, cli):
    own = load().with_values({"recruitment.alpha": 3}).described("later", "", ())
    library.save_new(own)
    ship("Later", LATER.format("Shipped", 9))
    ship("sets", '[Both]\nnotes = ""\nmembers = ["Later", "LYC_Surge_10"]')
    assert load("Later") == own
    assert cli.json("show", "Later")["values"]["recruitment.alpha"] == 3
    assert load("Later (preset)")["recruitment.alpha"] == 9
    assert library.load(library.entry("Both")).members[0].name == "Later (preset)"
    ship("Later", LATER.format("Corrected", 8))
    assert (load("Later"), load("Later (preset)").notes) == (own, "Corrected")
    library_path.write_bytes(b"not a database" * 99)
    found = sources.find("Later", library_path)
    assert (found.scenario.notes, "cannot be read" in found.notes[0]) == ("Corrected", True)


def test_a_corrected_preset_is_a_new_version(library_path, ship, monkeypatch):
    def alpha_in(name):
        with Library(library_path) as library:
            return library.load(library.entry(name)).members[0]["recruitment.alpha"]

    ship("Later", LATER.format("Shipped", 9))
    with Library(library_path) as library:
        library.save_set("Following", ["Later"])
        library.archive(library.save_set("Held", ["Later"]))
    ship("Later", LATER.format("Shipped", 8))
    assert (alpha_in("Following"), alpha_in("Held")) == (8, 9)
    with Library(library_path) as library:
        changed = [entry for entry in library.entries() if entry.preset and entry.version > 1]
    assert [(entry.name, entry.version, entry.archived) for entry in changed] == [("Later", 2, 1)]
    ship("Later", LATER.format("Shipped", 9))
    monkeypatch.setattr(library_module, "VERSION", "0.0.9")
    assert alpha_in("Following") == 8


def test_a_library_that_is_up_to_date_builds_no_preset(library, library_path, monkeypatch):
    monkeypatch.setattr(presets, "find", pytest.fail)
    before = library_path.read_bytes()
    with Library(library_path):
        assert library_path.read_bytes() == before


def test_the_names_that_need_no_look_up_are_the_first_releases(library_path):
    shutil.copy(RELEASED, library_path)
    with Library(library_path) as library:
        first_own = library.entry("Echo Park").id
        names = {entry.name for entry in library.entries() if entry.id < first_own}
    assert names == sources._FIRST_PRESETS
