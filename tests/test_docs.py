"""The manual's examples run, and its generated parts are current."""

import inspect
import os
import re
import runpy
import shlex
from pathlib import Path

import pytest
from driver import workbench

import smallmouth
from smallmouth.engine.scenario.what_ifs import READY_MADE

ROOT = Path(__file__).parent.parent
PAGES = {path.name: path for path in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]}
GENERATE = runpy.run_path(str(ROOT / "docs" / "generate.py"))


def text(page):
    return PAGES[page].read_text("utf-8")


def blocks(page, *languages):
    return re.findall(rf"```(?:{'|'.join(languages)})\n(.*?)```", text(page), re.S)


def steps(page):
    """Each table row that gives keys to press and words to see, with the preset if it names one."""
    rows = re.findall(r"^\|(?: (\w+_\w+) \|)? ((?:`[^`]+` )+)\| `([^`]+)` \|", text(page), re.M)
    named = {
        "Enter": "enter",
        "Esc": "escape",
        "Tab": "tab",
        "Up": "up",
        "Right": "right",
        "Left": "left",
    }
    return [
        (preset, [named.get(k, k) for k in re.findall("`(.+?)`", keys)], seen)
        for preset, keys, seen in rows
    ]


async def sees(user, words):
    screen = await user.words()
    return words in screen or (
        user.app.screen is user.workspace.main_screen and words in await user.words("results")
    )


@pytest.mark.parametrize("part", GENERATE["PARTS"])
def test_generated_parts_are_current(part):
    if part == "screen" and os.name != "posix":
        pytest.skip("needs a pseudo-terminal")
    path, fresh = GENERATE["regenerated"](part)
    assert path.read_text("utf-8") == fresh, "run python docs/generate.py"


def test_the_list_of_commands_in_the_help_is_current(cli):
    assert cli("--help").endswith(GENERATE["command_overview"]()), "run python docs/generate.py"


@pytest.mark.parametrize("page", [page for page in sorted(PAGES) if blocks(page, "console")])
def test_command_examples_print_what_is_shown(cli, write, page):
    for content in blocks(page, "toml", "csv"):
        write(content.split()[1], content)
    for example in "".join(blocks(page, "console")).split("$ smallmouth ")[1:]:
        command, *shown = example.splitlines()
        printed = " ".join(cli(*shlex.split(command)).split())
        assert all(line in printed for line in shown), printed


@pytest.mark.parametrize("page", ["python.md", "effort.md"])
def test_python_examples_run(page):
    (code,) = blocks(page, "python")
    assert "assert " in code
    exec(code, {})


async def test_the_tutorial():
    assert len(steps("tutorial.md")) == 20
    async with workbench() as user:
        for _, keys, words in steps("tutorial.md"):
            await user.press(*keys)
            assert await sees(user, words), await user.screen()


@pytest.mark.parametrize(("preset", "keys", "words"), steps("from-access.md"))
async def test_the_guides_examples(preset, keys, words):
    async with workbench(preset) as user:
        await user.press(*keys)
        assert await sees(user, words), await user.screen()


@pytest.mark.parametrize("page", sorted(PAGES))
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\(([\w/.-]*)#?([\w-]*)\)", text(page)):
        target = PAGES[page].parent / (name or page)
        headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
        assert not anchor or anchor in [heading.lower().replace(" ", "-") for heading in headings]


def test_the_readme_lists_every_page_and_shows_the_figure():
    assert set(re.findall(r"\(docs/([\w-]+\.md)\) \|", text("README.md"))) == set(PAGES) - {
        "README.md"
    }
    assert GENERATE["FIGURE"].exists()
    assert f'src="docs/{GENERATE["FIGURE"].name}"' in text("README.md")


def test_every_ready_made_change_is_listed():
    assert re.findall(r"^\| `(\w+)` \|", text("what-if.md"), re.M) == list(READY_MADE)


def as_written(name):
    """With a function's signature, less its types and `progress`."""
    if name in ("InputError", "Scenario", "__version__"):
        return name
    declared = inspect.signature(getattr(smallmouth, name)).parameters.values()
    shown = [each.replace(annotation=each.empty) for each in declared if each.name != "progress"]
    return f"{name}{inspect.Signature(shown)}"


def test_the_public_api_is_what_the_manual_names():
    released = {"Decrement", "InputError", "Scenario", "__version__", "load", "p0", "pmg"}
    assert released <= set(smallmouth.__all__) == set(dir(smallmouth))
    for name in smallmouth.__all__:
        assert getattr(smallmouth, name)
        assert f"`{as_written(name)}`" in text("python.md")
