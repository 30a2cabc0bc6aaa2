"""A library and a draft that release 0.1.0 wrote open whole. Never regenerate them."""

import json
import shlex
import shutil
from pathlib import Path

import pytest
from differences import differences
from driver import workbench

from smallmouth import load

HERE = Path(__file__).parent
RELEASED = json.loads((HERE / "library_answers_0.1.0.json").read_text())


@pytest.fixture(autouse=True)
def released_library(library_path):
    shutil.copy(HERE / "library_0.1.0.sqlite", library_path)


@pytest.mark.parametrize("command", RELEASED)
def test_it_reads_as_it_did(cli, command):
    assert list(differences(RELEASED[command], cli.json(*shlex.split(command)))) == []


def test_its_bin_and_its_dropped_projection_come_back(cli):
    cli("restore", "Mistake")
    assert load("Mistake")["recruitment.alpha"] == 3
    cli("kept", "--undo")
    names = {point["name"] for point in cli.json("kept")["points"]}
    assert names == {"First look", "Dropped", "Canyon run"}


async def test_its_draft_is_restored_and_saves_over_its_own_scenario(cli, write):
    write("library.sqlite.drafts/8026b93a5e56.json", (HERE / "draft_0.1.0.json").read_bytes())
    async with workbench() as user:
        await user.press("r", "enter", "s")  # Enter accepts the value that was half typed
    saved = load("Echo Park")
    assert (saved["adjust.fall_exploitation"], saved["adjust.immigrants"]) == (1.2, 0.7)
    assert len(cli.json("history", "Echo Park")) == 4
