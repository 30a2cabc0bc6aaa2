"""A sync program can put another copy in the library's place at any moment."""

import shutil

import pytest

from smallmouth import load
from smallmouth.db.entries import LibraryError
from smallmouth.db.library import Library


@pytest.fixture
def synced(library, library_path, tmp_path):
    copy = tmp_path / "synced"
    shutil.copy(library_path, copy)
    with Library(copy) as elsewhere:
        elsewhere.save_new(load().described("Theirs"))
    return copy


def test_a_swapped_library_is_followed(library, library_path, synced):
    synced.replace(library_path)
    assert library.lookup("Theirs")
    library.save_new(load().described("Mine"))
    assert load("Mine").name == "Mine"


@pytest.mark.parametrize("written", [[], ["Early"]])
def test_a_swap_during_a_save_is_told_and_a_second_try_works(
    library, library_path, synced, written
):
    def save():
        with library.file.writing():
            for name in written:
                library.save_new(load().described(name))
            synced.replace(library_path)
            library.save_new(load().described("Mine"))

    with pytest.raises(LibraryError, match="replaced or moved during this save"):
        save()
    library.save_new(load().described("Mine"))
    assert [entry.name for entry in library.entries() if not entry.preset] == ["Mine", "Theirs"]


def test_a_library_that_has_gone_is_not_made_afresh(library, library_path, synced, write):
    library_path.rename("away")
    with pytest.raises(LibraryError, match="moved or deleted"):
        library.save_new(load().described("Mine"))
    assert not library_path.exists()
    write("half", "not a database" * 99).replace(library_path)
    with pytest.raises(LibraryError, match=r"has replaced the library.*damaged"):
        library.entries()
    synced.replace(library_path)
    assert library.lookup("Theirs")
