"""An entry is known by what it is, whichever copy of the library is in place."""

import json
import shutil
import sqlite3
from pathlib import Path

import pytest

from smallmouth import load
from smallmouth.db.entries import Entry, LibraryError, NotInLibrary, SavedElsewhere
from smallmouth.db.library import Library

RELEASED = Path(__file__).parents[1] / "released"


def mine(name, alpha=3):
    return load().with_values({"recruitment.alpha": alpha}).described(name, "", ())


def test_no_write_reaches_the_entry_that_took_over_a_row(library, library_path):
    backup = library_path.read_bytes()
    lost = library.save_new(mine("A"))
    library_path.write_bytes(backup)
    with Library(library_path) as restored:
        other = restored.save_new(mine("A"))
        assert (other.id, restored.find_again(lost)) == (lost.id, None)
        for use in (
            lambda: restored.save_over(lost, mine("A", 4)),
            lambda: restored.save_set("A", ["LYC_Surge_10"], over=lost),
            lambda: restored.rename(lost, "C"),
            lambda: restored.duplicate(lost, "C"),
            lambda: restored.describe(lost, "notes", None),
            lambda: restored.restore_version(lost, 1),
            lambda: restored.archive(lost),
            lambda: restored.delete(lost),
            lambda: restored.undelete(lost, "C"),
            lambda: restored.load(lost),
            lambda: restored.history(lost),
        ):
            with pytest.raises(NotInLibrary, match="restored from a backup"):
                use()
        assert restored.find_again(other) == other


def test_an_entry_is_found_again_renamed_and_in_the_bin(library):
    entry = library.save_new(mine("A"))
    binned = library.delete(library.rename(entry, "B"))
    assert library.find_again(entry) == binned
    assert not {"id", "uid", "digest"} & set(binned.fields())


def test_the_same_version_number_with_other_content_is_noticed(library, library_path):
    first = library.save_new(mine("A"))
    backup = library_path.read_bytes()
    lost = library.save_over(first, mine("A", 4))
    library_path.write_bytes(backup)
    with Library(library_path) as restored:
        restored.save_over(first, mine("A", 5))
        with pytest.raises(SavedElsewhere, match="not the one that you opened"):
            restored.save_over(lost, mine("A", 6))


def test_a_backup_from_before_the_upgrade_holds_the_same_entries(library_path):
    shutil.copy(RELEASED / "library_0.1.0.sqlite", library_path)
    with Library(library_path) as library:
        entry = library.entry("Echo Park")
    shutil.copy(RELEASED / "library_0.1.0.sqlite", library_path)
    with Library(library_path) as restored:
        assert restored.save_over(entry, mine("Echo Park")).version == 4


def test_a_released_draft_finds_its_own_scenario_and_no_other(library_path):
    shutil.copy(RELEASED / "library_0.1.0.sqlite", library_path)
    entry = Entry(**json.loads((RELEASED / "draft_0.1.0.json").read_text())["entry"])
    with Library(library_path) as library:
        renamed = library.rename(library.save_over(entry, mine("Echo Park")), "Echo")
        assert library.find_again(entry) == renamed
        assert library.find_again(entry._replace(saved_at="2026-01-01T00:00:00+00:00")) is None
        assert library.find_again(entry._replace(name="Saved in the same second")) is None


def test_a_read_only_released_library_is_read_and_left_alone(library_path, monkeypatch):
    shutil.copy(RELEASED / "library_0.1.0.sqlite", library_path)
    connect = sqlite3.connect

    def read_only(path, **options):  # file modes would not stop root
        if path == library_path:
            return connect(f"{path.as_uri()}?mode=ro", uri=True, **options)
        return connect(path, **options)

    monkeypatch.setattr(sqlite3, "connect", read_only)
    with Library(library_path) as library:
        entry = library.entry("Echo Park")
        assert library.load(entry).notes == "Cañon notes"
        with pytest.raises(LibraryError, match="read-only"):
            library.delete(entry)
    assert library_path.read_bytes() == (RELEASED / "library_0.1.0.sqlite").read_bytes()
    assert list(library_path.parent.glob("*.backup")) == []
