"""The libraries, files and drafts that releases wrote open whole. Never regenerate them."""

import json
import shlex
import shutil
from pathlib import Path

import pytest
from differences import unlisted_differences
from driver import workbench
from questions_0_2 import SCENARIO_FILES, STORED, lay_out

from smallmouth import load, p0

HERE = Path(__file__).parent
RELEASED = json.loads((HERE / "library_answers_0.1.0.json").read_text())


@pytest.fixture
def first_library(library_path):
    shutil.copy(HERE / "library_0.1.0.sqlite", library_path)


@pytest.mark.parametrize("command", RELEASED)
def test_it_reads_as_it_did(cli, first_library, command):
    now = cli.json(*shlex.split(command))
    assert unlisted_differences("0.1.0", command, RELEASED[command], now) == {}


def test_its_bin_and_its_dropped_projection_come_back(cli, first_library):
    cli("restore", "Mistake")
    assert load("Mistake")["recruitment.alpha"] == 3
    cli("kept", "--undo")
    names = {point["name"] for point in cli.json("kept")["points"]}
    assert names == {"First look", "Dropped", "Canyon run"}


async def test_its_draft_is_restored_and_saves_over_its_own_scenario(cli, first_library, write):
    write("library.sqlite.drafts/8026b93a5e56.json", (HERE / "draft_0.1.0.json").read_bytes())
    async with workbench() as user:
        await user.press("r", "enter", "s")  # Enter accepts the value that was half typed
    saved = load("Echo Park")
    assert (saved["adjust.fall_exploitation"], saved["adjust.immigrants"]) == (1.2, 0.7)
    assert len(cli.json("history", "Echo Park")) == 4


def contents(cli, name):
    """Return all that the scenario `name` holds, without its place in the library."""
    shown = cli.json("show", name)
    for field in ("version", "saved_at", "derived_from"):
        del shown[field]
    return shown


def projection(cli, name):
    answer = cli.json("p0", name)
    return answer["levels"], [reach["levels"] for reach in answer.get("reaches", [])]


@pytest.mark.parametrize("file", SCENARIO_FILES)
def test_a_file_of_0_2_holds_all_that_its_library_does(cli, monkeypatch, file):
    """The library's own contents and projections are among the pinned answers."""
    lay_out()
    name, *flags = SCENARIO_FILES[file]
    stored = contents(cli, name), projection(cli, name)
    monkeypatch.setenv("SMALLMOUTH_LIBRARY", "empty.sqlite")
    cli("import", STORED / file, *flags)
    assert (contents(cli, name), projection(cli, name)) == stored


def test_the_notes_typed_in_0_2_are_kept(cli):
    lay_out()
    assert cli.json("show", "Two")["notes"] == "Cañon reaches, 5% drift"


@pytest.mark.parametrize(("name", "prefix"), [("Two", "Upper:"), ("Fitted", "")])
async def test_a_draft_of_0_2_is_restored_whole_and_saves(write, name, prefix):
    lay_out()
    edited = load(name).with_values({f"{prefix}adjust.fall_exploitation": 0.5})
    write("library.sqlite.drafts/8026b93a5e56.json", (STORED / f"{name}.draft").read_bytes())
    async with workbench() as user:
        await user.press("r", "s")
    assert p0(load(name)).summary() == p0(edited).summary()
