import re

import pytest
from driver import workbench

from smallmouth import load
from smallmouth.engine.errors import InputError
from smallmouth.engine.parameters import PARAMETERS, TABS
from smallmouth.engine.scenario.changes import changes
from smallmouth.engine.scenario.effort import in_passes
from smallmouth.engine.scenario.units import UNITS
from smallmouth.tui.widgets.parameter_table import rows_of
from smallmouth.tui.widgets.text_pane import for_the_app
from smallmouth.views.parameter_help import explanation

# A key, a stored choice, a unit's code, or a word cut short.
RAW = re.compile(
    r"[a-z]{3}\.[a-z]|[A-Za-z]_[A-Za-z]|\b(ricker|replay|resample|rmi|rkm)\b|'(logit|cohorts|none)'"
)
CHOICES = [(key, choice) for key, declared in PARAMETERS.items() for choice in declared.choices]


def walk(table, width):
    """Yield each line of each tab, with the cursor on every row in turn."""
    for tab in TABS:
        for row in rows_of(tab, with_costs=True):
            if row.keys:
                table.go_to(row.keys[0])
                yield from (line.plain for line in table.paint(width, 12))


@pytest.mark.parametrize("size", [(80, 24), (140, 40)])
async def test_no_tab_shows_a_raw_key_a_stored_choice_or_a_clipped_label(size):
    async with workbench(size=size) as user:
        table, session = user.app.workspace.parameters, user.app.workspace.session
        width = user.app.screen.query_one("#parameters").size.width
        passes = in_passes(user.scenario, 7, 1).with_values({"ages.exploitation.3": 0.0123456})
        last_choices = user.scenario.with_values(dict(CHOICES))
        for scenario, unit in zip([user.scenario, passes, last_choices] * 2, UNITS, strict=False):
            session.unit = unit
            user.app.workspace.change(scenario, "")
            lines = set(walk(table, width))
            assert [line for line in lines if RAW.search(line) or len(line) > width] == []
            assert [line for line in lines if re.search(r"…|[a-z]\.( |$)", line)] == []
            assert all(any(row.label in line for line in lines) for row in rows_of("Management"))


def test_help_and_the_reasons_for_no_effect_use_plain_words():
    scenario = load()
    for key in PARAMETERS:
        _, *paragraphs = explanation(scenario, key, "rmi")
        said = [each for each in paragraphs if not each.startswith(("Key:", "Formula:"))]
        assert not RAW.search(" ".join(said)), key


def test_a_choice_is_listed_in_its_words_which_are_accepted_too():
    scenario = load()
    for key, choice in CHOICES:
        words = PARAMETERS[key].choice_words[choice]
        changed = scenario.with_values({key: words})
        assert changed[key] == choice == scenario.with_values({key: choice})[key]
        assert [each.new_text for each in changes(scenario, changed, "ha")] in ([], [words])


@pytest.mark.parametrize(
    ("method", "amount", "said"),
    [("passes", 5, "5 passes"), ("passes", 1, "1 pass"), ("hours", 800, "800 hours")],
)
def test_effort_takes_the_unit_of_its_method(method, amount, said):
    changed = load().with_values({"effort.method": method, "effort.spring": amount})
    effort = changes(load(), changed, "ha")[-1]
    assert (effort.old_text, effort.new_text) == ("not in use", said)


async def test_the_picker_and_the_status_line_name_a_choice_in_words():
    async with workbench() as user:
        await user.press("/", "recruitment.model", "enter", "enter")
        assert "2 Beverton-Holt" in await user.words()
        await user.press("2")
        assert "Curve: Beverton-Holt, was Ricker." in await user.words()
        assert user.scenario["recruitment.model"] == "beverton_holt"


@pytest.mark.parametrize(
    ("message", "shown"),
    [
        ("adjust.start: -1 is out of range.", "Starting density adjustment: -1 is out of range."),
        ("Lower census.min_length.", "Lower 'Count fish from, mm'."),
        ("Set ages.start.10 to 3 fish/rmi.", "Set 'Starting density, age 10' to 3 fish a mile."),
        ("Count earlier (census.before_removal).", "Count earlier."),
        ("Leave them out (--min-length).", "Leave them out."),
    ],
)
def test_the_app_shows_an_error_in_the_editors_words(message, shown):
    assert for_the_app(message) == shown


@pytest.mark.parametrize(
    "message",
    ["'adjust.start' is not a number.", "No reach.name.csv (a.csv), a/reach.name or fish/ha/b."],
)
def test_an_error_keeps_typed_text_and_file_names(message):
    assert for_the_app(message) == message


def test_no_refused_value_is_explained_by_a_key_or_a_stored_choice():
    for key, declared in PARAMETERS.items():
        with pytest.raises(InputError) as refused:
            declared.check(None)
        shown = for_the_app(str(refused.value))
        assert key not in shown and "_" not in shown and "fish/ha" not in shown, shown


async def test_a_nudge_gives_its_change_once_and_leaves_room_for_the_removal_rate():
    async with workbench(size=(80, 24)) as user:
        await user.press("+")
        results = await user.words("results")
        assert "(saved 9.05) -20%" in results and "Numbers average" not in results
        assert "Spring removal rate" in results
