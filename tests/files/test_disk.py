import os
import shlex
import stat
import subprocess
import sys
import threading
import time

import pytest

from smallmouth import InputError
from smallmouth.files import disk

posix = pytest.mark.skipif(os.name == "nt", reason="Windows has no modes, and locks open files")


def replace(path):
    with disk.whole_file(path, sync=False) as file:
        file.write(b"new")


@pytest.mark.parametrize(
    ("name", "stem"),
    [
        ("Con", "Con_"),
        (" nul.", "nul_"),
        ("COM1", "COM1_"),
        ("lpt\u00b2", "lpt\u00b2_"),
        ("aux.old", "aux_.old"),
        ("Control", "Control"),
        ("COM10", "COM10"),
        ('a/b: "c"?', "a_b_c"),
        ("..", "scenario"),
    ],
)
def test_a_file_name_suits_every_system(name, stem):
    assert disk.file_name(name, "csv") == f"{stem}.csv"


def test_a_read_only_file_is_kept(write):
    path = write("out.csv", "old")
    path.chmod(0o444)
    with pytest.raises(InputError, match="read-only"):
        replace(path)
    assert path.read_text() == "old"


@posix
@pytest.mark.parametrize("mode", [0o600, 0o664])
def test_a_replaced_file_keeps_its_mode_throughout(write, mode):
    path = write("out.csv", "old")
    path.chmod(mode)
    with disk.whole_file(path, sync=False) as file:
        assert stat.S_IMODE(os.fstat(file.fileno()).st_mode) == mode
        file.write(b"new")
    assert (stat.S_IMODE(path.stat().st_mode), path.read_text()) == (mode, "new")


@posix
def test_a_workbook_open_in_excel_is_kept(write):
    path = write("out.xlsx", "old")
    write("~$out.xlsx", "owner")
    with pytest.raises(InputError, match="open in Excel"):
        replace(path)
    assert path.read_text() == "old"


def test_a_sharing_violation_says_to_close_excel(write, monkeypatch, tmp_path):
    def held(source, target):
        raise PermissionError(13, "Access is denied")

    path = write("out.csv", "old")
    monkeypatch.setattr(disk, "_WINDOWS", True)
    monkeypatch.setattr(os, "replace", held)
    with pytest.raises(InputError, match="open in Excel"):
        replace(path)
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])


@posix
def test_another_thread_can_remove_a_partial_file(write, tmp_path):
    path = write("out.csv", "old")
    with pytest.raises(InputError), disk.whole_file(path, sync=False):
        before = list(tmp_path.iterdir())
        handler = threading.Thread(target=disk.remove_partial_files)
        handler.start()
        handler.join()
        after = list(tmp_path.iterdir())
    assert (len(before), after, path.read_text()) == (2, [path], "old")


def test_only_our_own_old_partial_files_are_swept(write, tmp_path):
    abandoned = write(".smallmouth-0123456789ab.partial", "x")
    live = write(".smallmouth-ba9876543210.partial", "x")
    download = write(".0123456789ab.partial", "x")
    two_days_ago = time.time() - 2 * 24 * 3600
    for path in (abandoned, download):
        os.utime(path, (two_days_ago, two_days_ago))
    replace(tmp_path / "out.csv")
    assert set(tmp_path.iterdir()) == {live, download, tmp_path / "out.csv"}


@posix
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_a_signal_in_mid_write_leaves_no_partial_file(write, tmp_path, name):
    script = f"""
import os, pathlib, signal
from smallmouth.files import disk
signal.signal(signal.{name}, lambda *_: (disk.remove_partial_files(), os._exit(3)))
with disk.whole_file(pathlib.Path("out.csv")):
    signal.raise_signal(signal.{name})
"""
    path = write("out.csv", "old")
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 3
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])


def test_without_ssh_the_message_is_the_full_path(write, tmp_path, monkeypatch):
    monkeypatch.delenv("SSH_CONNECTION", raising=False)
    write("out.csv", "x")
    assert disk.written_message(disk.as_path("out.csv")) == f"Wrote {tmp_path / 'out.csv'}"


@pytest.mark.parametrize(
    ("server", "name", "words"),
    [
        ("192.0.2.7 22", "out.csv", ["me@192.0.2.7:out.csv"]),
        ("192.0.2.7 2222", "Echo Park's.csv", ["-P", "2222", "me@192.0.2.7:Echo Park's.csv"]),
        ("2001:db8::7 22", "$5 plan.csv", ["me@[2001:db8::7]:$5 plan.csv"]),
    ],
)
def test_over_ssh_the_message_says_how_to_fetch_it(
    write, tmp_path, monkeypatch, server, name, words
):
    monkeypatch.setenv("SSH_CONNECTION", f"192.0.2.1 50000 {server}")
    monkeypatch.setenv("LOGNAME", "me")
    monkeypatch.setattr(disk.Path, "home", lambda: tmp_path)
    command = disk.written_message(write(name, "x")).splitlines()[-1]
    assert shlex.split(command) == ["scp", *words, "."]
    assert ("'me@" in command) == ("$" in name)
