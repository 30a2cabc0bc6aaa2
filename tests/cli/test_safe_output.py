"""A command costs no file, and no accent, on any system."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import click
import openpyxl
import pytest

from smallmouth import load
from smallmouth.cli.main import run


def test_an_export_does_not_replace_its_input(cli, write):
    mine = write("mine.toml", 'base = "LYC_Surge_10"  # my own words\n')
    assert "would replace the input" in cli.error("export", "mine.toml", "--output", "./mine.toml")
    assert "my own words" in mine.read_text()


@pytest.mark.parametrize("command", ["show", "compare"])
def test_a_file_keeps_accents_that_the_console_cannot_show(cli, monkeypatch, command):
    cli("save", "Cañon", "--from", "LYC_Surge_10", "--years", 3)
    monkeypatch.setenv("LC_ALL", "en_US.cp1252")
    assert "Canon" in cli(command, "Cañon")
    cli(command, "Cañon", "--output", "out.txt")
    assert "Cañon" in Path("out.txt").read_text("utf-8")
    cli(command, "Cañon", "--output", "out.txt", "--ascii")
    assert Path("out.txt").read_bytes().isascii()


def test_on_windows_a_star_and_a_dollar_stay_as_typed(monkeypatch):
    class Windows:
        name, path, environ = "nt", os.path, os.environ

    monkeypatch.setattr(click.core, "os", Windows)
    monkeypatch.setattr(sys, "argv", ["", "save", "A", "--from", "HM07_BH75", "--notes", "$TERM"])
    assert run() == 0
    assert load("A").notes == "$TERM"


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
def test_a_signal_leaves_the_old_file_and_no_partial_one(tmp_path, write):
    old = write("all.csv", "old")
    arguments = "p0 LYC_2010_Baseline --replicates 20000 --all-replicates --output all.csv"
    with subprocess.Popen(
        [sys.executable, "-m", "smallmouth", *arguments.split()],
        preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL),  # even under nohup
    ) as command:
        while not list(tmp_path.glob(".*partial")):
            assert command.poll() is None
            time.sleep(0.02)
        command.send_signal(signal.SIGHUP)
    assert command.returncode == 128 + signal.SIGHUP
    assert (list(tmp_path.glob(".*partial")), old.read_text()) == ([], "old")


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "json", "txt", "html", "svg"])
def test_control_characters_in_a_field_file_are_spelled_out(cli, write, suffix):
    rows = "".join(f"A\x1b[2Jb,{n},{fish}\n" for n, fish in enumerate([100, 50, 20], 1))
    write("passes.csv", "site,pass,catch\x0b(fish)\x1b\n" + rows)
    cli("estimate", "passes.csv", "--catch-column", "#3", "--details", "--output", f"out.{suffix}")
    if suffix == "xlsx":
        rows = (row for sheet in openpyxl.load_workbook("out.xlsx") for row in sheet.values)
        text = " ".join(str(cell) for row in rows for cell in row)
    else:
        text = Path(f"out.{suffix}").read_text("utf-8")
    assert not {"\x0b", "\x1b"} & set(text)
    assert "x0b(fish)" in text or suffix in ("json", "svg")
