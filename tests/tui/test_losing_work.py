"""Drafts, other windows, restored backups and large imports."""

import sqlite3
import threading
from contextlib import closing

from driver import workbench

from smallmouth import load
from smallmouth.db.drafts import Draft, Drafts
from smallmouth.db.library import Library
from smallmouth.tui.dialogs.library_screen import LibraryScreen
from smallmouth.tui.flows import scenario_files


def copy_library(source, target):
    with closing(sqlite3.connect(source)) as old, closing(sqlite3.connect(target)) as new:
        old.backup(new)


async def test_a_draft_never_saves_over_what_took_its_row_in_a_restored_backup(library_path):
    with Library(library_path) as library:
        copy_library(library_path, "backup.sqlite")
        first = library.save_new(load().described("A"))
    async with workbench("A") as user:
        await user.press("+qk")
    copy_library("backup.sqlite", library_path)
    with Library(library_path) as library:
        assert library.save_new(load("LYC_Surge_30").described("B")).id == first.id
    async with workbench() as user:
        await user.press("rs")
        assert "A is not in this library, so this needs a new name" in await user.words()
        await user.press("enter")
    assert load("B").same_model(load("LYC_Surge_30"))
    assert load("A")["adjust.spring_exploitation"] == 1.1


async def test_another_windows_work_is_mentioned_and_copied_but_never_taken(library_path):
    other = Drafts(library_path)
    other.write(Draft(load().with_values({"adjust.start": 2}), load(), None, {}))
    async with workbench("HM07_BH75") as user:
        words = await user.words()
        assert "Another window has unsaved work" in words and "earlier start" not in words
        await user.press("iw", "enter")
        assert (user.scenario.name, user.scenario["adjust.start"]) == ("LYC_2010_Baseline", 2)
        await user.press("qd")
    assert len(Drafts(library_path).in_other_windows()) == 1
    other.close()


async def test_an_import_can_be_named(write, library):
    write("plan.csv", "key,value\nname,Theirs\nadjust.start,2\n")
    async with workbench() as user:
        await user.press("is", "plan", "ctrl+n")
        await user.press("Mine", "enter")
    assert [entry.name for entry in library.entries() if not entry.preset] == ["Mine"]


async def test_a_large_import_shows_progress_can_be_stopped_and_lists_once(
    write, library, monkeypatch
):
    names = [f"Plan {number}" for number in range(20)]
    write("many.csv", f"key,{','.join(names)}\nadjust.start{',2' * len(names)}\n")
    go_on, ended, reloads = threading.Event(), threading.Event(), []
    import_file, reload = scenario_files.import_file, LibraryScreen.reload

    def held_half_way(*arguments, progress):
        def report(done):
            progress(done)
            while done >= 0.5 and not go_on.wait(0.005):
                progress(done)

        try:
            return import_file(*arguments, progress=report)
        finally:
            ended.set()

    monkeypatch.setattr(scenario_files, "import_file", held_half_way)
    monkeypatch.setattr(LibraryScreen, "reload", lambda *given: reloads.append(reload(*given)))
    async with workbench() as user:
        await user.press("is", "many", "enter", wait=False)
        for _ in range(200):
            if "Importing 20 scenarios" in (words := await user.words()) and "s left" in words:
                break
        assert "Importing 20 scenarios" in words
        await user.press("ctrl+c")
        assert ended.wait(30) and library.lookup("Plan 0") is None
        go_on.set()
        await user.press("is", "many", "enter")
        assert "20 added." in await user.words()
    assert len(reloads) == 1


async def test_an_accepted_form_stays_in_the_draft_while_it_closes(library_path, monkeypatch):
    async with workbench() as user:
        await user.press("if", "2012, 500")
        pop, drafts = user.app.pop_screen, []

        def closing():
            drafts.extend(library_path.parent.glob("*.drafts/*.json"))
            return pop()

        monkeypatch.setattr(user.app, "pop_screen", closing)
        await user.press("ctrl+s")
        assert drafts and not user.workspace.half_typed.texts
