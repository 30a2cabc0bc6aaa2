"""An answer laid out as text."""

import pytest
from rich.cells import cell_len

from smallmouth.engine.results import Table
from smallmouth.views.answer import Answer
from smallmouth.views.text.layout import answer_lines

ANSWER = Answer(
    "No plan holds the goal.",
    ["First.", "Second.", "Third."],
    Table(["plan", "adults"], [["Surge", 50]]),
    {"Runs": "1,000, with the same weather for each plan.", "Counted": "Adults."},
)


def test_two_warnings_are_shown_and_the_rest_counted():
    assert answer_lines(ANSWER, 40) == [
        "No plan holds the goal.",
        "Warning: First.",
        "Warning: Second.",
        "And 1 more warning.",
        "",
        "plan   adults",
        "Surge      50",
    ]


def test_details_bring_every_warning_and_hang_beside_their_labels():
    lines = answer_lines(ANSWER, 40, details=True)
    assert lines[3] == "Warning: Third."
    assert lines[-3:] == [
        "Runs:    1,000, with the same weather",
        "         for each plan.",
        "Counted: Adults.",
    ]


@pytest.mark.parametrize("width", [20, 37, 80])
def test_long_and_wide_words_fit_and_none_is_lost(width):
    name = "川" * 50 + " " + "x" * 90
    lines = answer_lines(Answer(name, [name], details={name: name}), width, details=True)
    assert max(map(cell_len, lines)) <= width
    assert "".join(lines).count("川") == 200
    assert "".join(lines).count("x") == 360
