"""Every field and number of release 0.1.0 still stands. A later release may only add."""

import json
from fnmatch import fnmatchcase
from pathlib import Path

import pytest
from differences import differences
from questions import QUESTIONS, answer

HERE = Path(__file__).parent
RELEASED = json.loads((HERE / "answers_0.1.0.json").read_text())


def corrections(question):
    """The paths of the results that were wrong in the release, each listed with its reason."""
    listed = {}
    for path in (HERE / "corrected").glob("*.json"):
        listed |= json.loads(path.read_text()).get(question, {})
    return listed


@pytest.mark.parametrize("question", RELEASED)
def test_the_release_is_answered_alike(question):
    found = dict(differences(RELEASED[question], answer(question)))
    for pattern in corrections(question):
        corrected = [path for path in found if fnmatchcase(path, pattern)]
        assert corrected, f"{pattern} is listed as corrected, but is as released"
        found = {path: how for path, how in found.items() if path not in corrected or "gone" in how}
    assert found == {}


def test_every_question_is_pinned():
    assert set(QUESTIONS) == set(RELEASED)


def test_a_lost_field_or_a_moved_number_is_noticed():
    released = {"a": [{"b": 1.0, "c": None}], "d": [1]}
    now = {"a": [{"b": 1.001, "new": 0}], "d": [1, 2]}
    assert [path for path, _ in differences(released, now)] == ["/a/0/b", "/a/0/c", "/d"]
