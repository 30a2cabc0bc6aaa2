"""The library's file: upgraded, cut off, or swapped by a sync program at any moment."""

import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest
from driver import workbench

from smallmouth import load
from smallmouth.db.entries import LibraryError
from smallmouth.db.library import Library

OLD = Path(__file__).parents[1] / "fixtures" / "library_v1.sqlite"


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


def dump(path):
    with closing(sqlite3.connect(path)) as database:
        return list(database.iterdump())


@pytest.fixture
def backups(library_path):
    """Start from a library of release 0.1.0, and give a way to list its backups."""
    shutil.copy(OLD, library_path)
    return lambda: list(library_path.parent.glob("*.backup"))


@pytest.mark.skipif(os.name != "posix", reason="needs a limit on the size of files")
@pytest.mark.parametrize("past_the_limit", ["SIG_IGN", "SIG_DFL"], ids=["fails", "is killed"])
def test_a_backup_that_cannot_be_finished_is_absent(library_path, backups, past_the_limit):
    script = f"""
import resource, signal
from smallmouth.db.connection import Connection, Path
signal.signal(signal.SIGXFSZ, signal.{past_the_limit})
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
resource.setrlimit(resource.RLIMIT_FSIZE, ({OLD.stat().st_size // 2},) * 2)
with Connection(Path({str(library_path)!r}), 1).writing():
    pass
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode
    assert ("could not be backed up" in done.stderr) == (past_the_limit == "SIG_IGN")
    assert (backups(), dump(library_path)) == ([], dump(OLD))


def test_a_command_says_once_where_the_backup_is(cli, backups):
    cli.json("list")
    (backup,) = backups()
    assert cli.err.startswith("Note: The library was upgraded") and str(backup) in cli.err
    assert dump(backup) == dump(OLD)
    cli("list")
    assert not cli.err


def test_python_logs_where_the_backup_is(backups, caplog):
    load("Cañon plan")
    (record,) = caplog.records
    assert record.levelname == "WARNING" and str(backups()[0]) in record.message


@pytest.mark.parametrize(
    ("opened", "keys"), [("Cañon plan", []), ("LYC_Surge_10", ["l", "escape"])]
)
async def test_the_app_says_where_the_backup_is(backups, opened, keys):
    async with workbench(opened) as user:
        await user.press(*keys)
        assert str(backups()[0]) in (await user.words("status")).replace(" ", "")


def test_an_empty_file_is_not_taken_silently_for_a_new_library(cli, library_path):
    cli("list")
    assert not cli.err
    library_path.write_bytes(b"")
    cli("list")
    assert "was an empty file" in cli.err


@pytest.mark.parametrize("end", [2, 100, 4096, -4096, -1])
def test_a_cut_off_library_is_refused_untouched(cli, library_path, end):
    content = OLD.read_bytes()[:end]
    library_path.write_bytes(content)
    assert "damaged" in cli.error("list")
    assert library_path.read_bytes() == content
