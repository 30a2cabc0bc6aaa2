import json
import subprocess
import sys
from pathlib import Path

import pytest

from smallmouth import load
from smallmouth.db import drafts
from smallmouth.db.drafts import Draft, Drafts
from smallmouth.db.entries import local_time

RELEASED = json.loads((Path(__file__).parents[1] / "released" / "draft_0.1.0.json").read_text())
WINDOW = """
import sys
from pathlib import Path
from smallmouth.db.drafts import Draft, Drafts
from smallmouth.db.sources import load
drafts = Drafts(Path(sys.argv[1]))
drafts.write(Draft(load(), load(), None, {"adjust.start": "0.7"}))
print(flush=True)
sys.stdin.read()
"""


def test_a_draft_is_its_windows_own_until_the_process_is_killed(library_path):
    second = Drafts(library_path)
    command = [sys.executable, "-c", WINDOW, library_path]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as first:
        first.stdout.readline()
        [(path, draft)] = second.in_other_windows().items()
        second.discard(path)
        assert (second.others(), path.exists()) == ({}, True)
        assert draft.typing == {"adjust.start": "0.7"}
        first.kill()
    assert (second.others(), second.in_other_windows()) == ({path: draft}, {})
    second.discard(path)
    assert list(path.parent.iterdir()) == []


def test_a_window_locks_each_new_draft_until_it_closes(library, library_path):
    first, second = Drafts(library_path), Drafts(library_path)
    draft = Draft(load(), load(), library.entry("LYC_Surge_10"), {})
    first.write(draft)
    first.clear()
    assert second.in_other_windows() == second.others() == {}
    first.write(draft)
    assert first.in_other_windows() == second.others() == {}
    first.close()
    assert [left.entry for left in second.others().values()] == [draft.entry]


@pytest.mark.parametrize(
    "content",
    [
        "[" * 100_000,
        "",
        "[]",
        b"\xff\xfe\x00",
        json.dumps(RELEASED | {"written_at": 1}),
        json.dumps(RELEASED | {"typing": {"adjust.start": [1]}}),
        json.dumps(RELEASED | {"saved": {"values": {"adjust.start": "many"}}}),
        json.dumps(RELEASED) + " " * drafts.MAX_DRAFT_BYTES,
    ],
    ids=["deep", "empty", "list", "binary", "time", "typing", "value", "huge"],
)
def test_a_damaged_draft_is_left_alone_and_hides_no_other(library_path, write, content):
    damaged = write("library.sqlite.drafts/a.json", content)
    sound = write("library.sqlite.drafts/b.json", json.dumps(RELEASED))
    assert list(Drafts(library_path).others()) == [sound]
    assert damaged.exists()


@pytest.mark.parametrize("damage", [{"id": [1]}, {"version": 2**70}, {"name": "\udcff"}, {"x": 1}])
def test_a_damaged_entry_does_not_cost_the_edits(library_path, write, damage):
    content = RELEASED | {"entry": RELEASED["entry"] | damage}
    write("library.sqlite.drafts/a.json", json.dumps(content))
    [draft] = Drafts(library_path).others().values()
    assert (draft.entry, draft.scenario["adjust.fall_exploitation"]) == (None, 1.2)


def test_a_time_before_the_calendar_is_shown_as_written():
    assert local_time("0001-01-01T00:00+05:00") == "0001-01-01T00:00+05:00"
