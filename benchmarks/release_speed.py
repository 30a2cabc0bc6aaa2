"""This version beside release 0.1.0. They take turns, so that both meet the same noise."""

import os
import subprocess
import sys
from pathlib import Path
from statistics import median
from tempfile import mkdtemp

from app_speed import answer, sentence, start_up
from terminal import APP, BASELINE, Terminal
from timing import ms, seconds

RELEASE = "cd3f26a"
REPOSITORY = Path(__file__).resolve().parents[1]
ROUNDS = 15
NOISE = 1.05  # a time within this of the release's counts as no slower

ENGINE = """
from statistics import median
from timeit import repeat
from smallmouth import load, p0
from smallmouth.engine.analyses.sensitivity import sensitivity
baseline = load()
large = baseline.with_values({"simulation.replicates": 10_000})
for work, repeats in (
    (lambda: p0(large).summary(), 3),
    (lambda: p0(baseline), 51),
    (lambda: sensitivity(baseline, "report"), 3),
):
    print(median(repeat(work, number=1, repeat=repeats)))
"""
# In the order in which they are timed, with how many times as fast each must be.
TARGETS = {
    "10,000 replicates x 50 years": 2,
    "One baseline, 50 x 50": 1,
    "Table 3": 1,
    "`smallmouth --help`": 1,
    "`smallmouth list`": 1,
    "`smallmouth p0`": 1,
    "Start to the first frame": 1,
    "Start to the first chart": 1,
    "A nudge to the redrawn chart": 1,
}


def measure(folder):
    versions = [extract_release(folder / "release"), link_this_version(folder / "this")]
    nudged = [sentence("adjust.spring_exploitation", 1 + n / 10) for n in range(1, 10)]
    rounds = [[time_all(home, nudged) for home in versions] for _ in range(1 + ROUNDS)]
    del rounds[0]  # it compiled the code
    for row, (work, target) in enumerate(TARGETS.items()):
        then, now = (median(times[version][row] for times in rounds) for version in (0, 1))
        measured = f"{ms(now)}; the release {ms(then)}; {then / now:.2f} times as fast"
        if target > 1:
            yield f"Beside 0.1.0: {work}", measured, f"{target} times", then / now >= target
        else:
            yield f"Beside 0.1.0: {work}", measured, "no slower, to 5%", now <= then * NOISE


def extract_release(home):
    package = home / "smallmouth"
    package.mkdir(parents=True)
    archive = subprocess.check_output(["git", "archive", RELEASE], cwd=REPOSITORY)
    subprocess.run(["tar", "-x"], input=archive, cwd=package, check=True)
    install = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--target", home]
    subprocess.run([*install, "textual-plotext>=1.0.1,<2", "plotext>=5.3.2,<6"], check=True)
    return home


def link_this_version(home):
    home.mkdir()
    (home / "smallmouth").symlink_to(REPOSITORY)
    return home


def time_all(home, nudged):
    """A time for each of the TARGETS, of the version that is in this folder."""
    settings = {
        "PYTHONPATH": str(home),
        "PYTHONSAFEPATH": "1",
        "PYTHONDONTWRITEBYTECODE": "",
        "SMALLMOUTH_LIBRARY": f"{mkdtemp(dir=home)}/library.sqlite",  # new, so it has no draft
    }

    def run(*command):
        return subprocess.check_output(command, env=os.environ | settings)

    app = ["env", *(f"{name}={value}" for name, value in settings.items()), *BASELINE]
    times = [float(time) for time in run(sys.executable, "-c", ENGINE).split()]
    times.append(seconds(lambda: run(*APP, "--help")))
    run(*APP, "list")  # this one makes the library
    times.append(seconds(lambda: run(*APP, "list")))
    times.append(seconds(lambda: run(*APP, "p0", "LYC_2010_Baseline")))
    times += start_up(app, "Recruitment", "Mean 9.05")
    with Terminal(app) as terminal:
        terminal.wait_for("Mean 9.05")
        if "> Spring removal" not in terminal.text:  # the releases open on it
            terminal.go_to_spring_removal()
        terminal.drain()
        times.append(median(answer(terminal, "+", text) for text in nudged))
    return times
