"""Write the pin of release 0.2.0, with that release installed: python pin.py

It never writes over a pin. For a later release, give it that release's questions and folder.

Three kinds of value are not pinned to seven figures, as the rest are:
- Text for people, and a result's echo of its scenario, must only be there.
- A fit's draws change with numpy and scipy, much as they do with the seed. So it runs on 20 seeds,
  and a number that varies is held to their mean, give or take six standard deviations.
- Where scipy's optimiser stops depends on its version, so net curves get a part in 1,000.
"""

import asyncio
import contextlib
import json
import os
import shutil
import statistics
import sys
import tempfile
from pathlib import Path

from differences import ANY, BETWEEN
from questions import command
from questions_0_2 import HERE, QUESTIONS, SCENARIO_FILES, STORED, lay_out

import smallmouth

RELEASE = "0.2.0"
PROSE = {
    *("assumptions", "cautions", "changes", "counted", "label", "left_out", "notes", "reading"),
    *("reason", "saved_at", "deleted_at", "kept_at"),
}
LIBRARY = (
    "new Echo --length '18 mi' --width '40 m' --fish 2400 --goal 30/mile --immigrants 600 "
    "--start-year 2022",
    "save Echo --from Echo --years 5 --replicates 6",
    "save Surge --from Echo --what-if surge",
    "set Plans Echo Surge",
    "save Low --from Echo --set adjust.immigrants=0.2 --history history.csv",
    "river Two Upper=Echo Lower=Low --link Upper>Lower=0.05:2 --tags canyon "
    "--notes 'Cañon reaches, 5% drift'",
    "delete Low",
    "fit Echo --history history.csv --save Fitted",
    "keep Two",
    "catch season.csv --abundance 900 --length-column size --length-unit cm "
    "--removed-column what --fate-codes DE=removed,RA=released",
)


@contextlib.contextmanager
def scratch_folder():
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        os.environ["SMALLMOUTH_LIBRARY"] = f"{folder}/library.sqlite"
        yield


def store():
    STORED.mkdir()
    lay_out()
    for each in LIBRARY:
        command(each)
    for file, (name, *_) in SCENARIO_FILES.items():
        command(f"{'p0' if file == 'result.xlsx' else 'export'} {name} --output {STORED / file}")
    for file in ("library.sqlite", "library.sqlite.columns.json"):
        shutil.copy(file, STORED)
    asyncio.run(store_draft("Two", "enter"))
    asyncio.run(store_draft("Fitted"))


async def store_draft(name, *keys):
    sys.path.append(str(Path(smallmouth.__file__).parent / "tests/support"))
    from driver import workbench

    async with workbench(name) as user:
        await user.press(*keys)
        await user.set("adjust.fall_exploitation", "0.5")
        await asyncio.sleep(1)
        [draft] = Path("library.sqlite.drafts").glob("*.json")
        shutil.copy(draft, STORED / f"{name}.draft")
    shutil.rmtree("library.sqlite.drafts")


def pinned(answers, slack=0.0):
    """Join `answers` to one question, from different seeds, into what the pin holds."""
    first = answers[0]
    if all(isinstance(each, dict) for each in answers):
        return {
            field: ANY if is_free(field, value) else pinned([a[field] for a in answers], slack)
            for field, value in first.items()
        }
    if all(isinstance(each, list) and len(each) == len(first) for each in answers):
        return [pinned(items, slack) for items in zip(*answers, strict=True)]
    if slack and isinstance(first, float):
        return between(first, slack * max(abs(first), 0.01))
    if all(each == first for each in answers):
        return first
    if all(type(each) in (int, float) for each in answers):
        return between(statistics.mean(answers), 6 * statistics.stdev(answers))
    return ANY


def is_free(field, value):
    if field in ("scenario", "compared"):
        return isinstance(value, dict | list)
    return field in PROSE and isinstance(value, str | list)


def between(middle, margin):
    return {BETWEEN: [float(f"{middle + side * margin:.7g}") for side in (-1, 1)]}


def answer(question):
    ask = QUESTIONS[question]
    kind = question.partition(":")[0]
    with scratch_folder():
        if kind == "sampled":
            return pinned([ask(seed) for seed in range(1, 21)]) | {"seed": 1}
        return pinned([ask()], 1e-3 if kind == "optimised" else 0)


if __name__ == "__main__":
    assert smallmouth.__version__ == RELEASE
    if not STORED.exists():
        with scratch_folder():
            store()
    with (HERE / f"answers_{RELEASE}.json").open("x") as pin:
        lines = (f"{json.dumps(each)}: {json.dumps(answer(each))}" for each in QUESTIONS)
        pin.write("{\n" + ",\n".join(lines) + "\n}\n")
