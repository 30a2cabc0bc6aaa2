"""What is asked of release 0.2.0, through its public commands and Python names alone.

Each question starts from the files in inputs/ and the library that the release wrote. There Echo is
a reach, Two a river, and Fitted a scenario fitted to a history. See pin.py for how they were made.
"""

import base64
import html
import inspect
import json
import re
import shutil
from functools import reduce
from pathlib import Path

import openpyxl
from questions import COMMANDS, command, questions, write_field_files

import smallmouth

HERE = Path(__file__).parent
STORED = HERE / "stored_0.2.0"

# Each file, with the scenario that it holds and the flags that the release needed to read it.
SCENARIO_FILES = {
    **{f"{name}.{end}": (name,) for name in ("Two", "Fitted") for end in ("toml", "csv", "xlsx")},
    "result.xlsx": ("Two", "--sheet", "scenario"),
}

GOAL = "--within 8 --hold 2 --replicates 20"
BUDGET = "--passes 12 --years 3 --replicates 10"
WHAT_IFS = ("surge", "gap", "spike", "screen:stops=23%,from_age=3", "move", "trigger", "strong")
PRESETS = ("LYC_Program_Goal", "Simulated_River", "Yampa_River", "Yampa_Elkhead_Screened")

# Where several commands are parted by "; ", the last gives the answer.
AS_JSON = {
    **{f"show {name}": f"show {name}" for name in ("Echo", "Two", "Fitted", "Plans")},
    "show an earlier version": "show Echo --version 1",
    "history": "history Echo",
    "kept": "kept",
    "list the bin": "list --bin",
    **{f"p0 {name}": f"p0 {name}" for name in ("Echo", "Two", "Fitted")},
    "p0 Fitted on every draw": "p0 Fitted --replicates 1200 --years 3",
    **{f"p0 {name}": f"p0 {name} --years 3 --replicates 4" for name in PRESETS},
    "p0 in passes": "p0 Echo --as-passes 8,2 --set effort.spring=11 --unit rmi",
    **{
        f"p0 what if {change.split(':')[0]}": f"p0 Echo --as-passes 8 --years 8 --what-if {change}"
        for change in WHAT_IFS
    },
    "p0 of a changed river": "p0 Two --set Upper:adjust.spring_exploitation=0 "
    "--schedule Upper>Lower=0.2,0.2,0",
    "new": "new Pond --area '40 ha' --fish 900 --goal 5/ha --min-length 200 --start-year 2024; "
    "p0 Pond --years 3 --replicates 4",
    "river": "river Three Side=Echo --from Two --link Side>Lower=0.3; p0 Three",
    "pmg of a river": "pmg Two --years 10",
    "compare": "compare Plans",
    "compare rivers": "compare Yampa_River Yampa_Neighbours_Fished --years 3 --replicates 4",
    "uncertainty of a river": "uncertainty Two --replicates 8 --range Upper:recruitment.alpha=4:9",
    "sensitivity of a reach in a river": "sensitivity Two:Upper --years 3 --replicates 2",
    "solve in passes": f"solve Echo --as-passes 8 --key effort.spring {GOAL}",
    "solve a rate": f"solve Echo --key ages.exploitation {GOAL}",
    "solve a fit": f"solve Fitted --as-passes 8 --key effort.spring {GOAL}",
    "solve a river": f"solve Two --as-passes 8 --key effort.spring {GOAL}",
    "growth": "growth Echo --as-passes 8 --replicates 2",
    "growth of a river": "growth Two --replicates 2",
    "optimize": f"optimize Echo {BUDGET} --current-passes 8 --budgets 2 --set cost.pass_mile=400",
    "optimize every season": f"optimize Echo {BUDGET} --as-passes 8 --seasons all",
    "optimize a river": f"optimize Two {BUDGET} --current-passes 8 --objective mean_biomass",
    "hindcast": "hindcast Echo --history history.csv",
    "hindcast a stored history": "hindcast Simulated_River --replicates 10",
    "estimate from marks": "estimate marks.csv --min-length 200",
    "estimate from depletion": "estimate depletion.csv",
    "estimate with effort": "estimate effort.csv --correction ricker",
    "estimate from histories": "estimate histories.csv",
    "estimate by class": "estimate fish.csv",
    "estimate into a reach": "estimate marks.csv --min-length 200 --into Echo --save Counted; "
    "show Counted",
    "nets index": "nets index.csv --catchability fwin",
    "nets index of your own": "nets index.csv --catchability 0.5 --catchability-cv 0.2",
    "status": "status natives.csv --baseline 1996",
    "triploids": "triploids --induction 0.9 --replicates 200",
    "catch by remembered answers": "catch season.csv --abundance 900",
    "passes": "passes --capture 0.12 --passes 7",
    "verify in full": "verify --all",
}
OPTIMISED = {"nets by mesh": "nets meshes.csv"}
SAMPLED = {
    "fit by ages": "fit Echo --history history.csv",
    "fit logistic": "fit --history history.csv --model logistic --hold 1000",
}

# The command that writes the page, that which gives its JSON, and the numbers that it must show.
SOLVE = "solve Echo --key adjust.spring_exploitation --within 8 --replicates 20"
REPORTS = {
    "river": ("report Two", "p0 Two", "levels/0/mean_density", "reaches/1/levels/0/mean_density"),
    "plans": ("compare Plans", "compare Plans", "scenarios/1/mean_density"),
    "solve": (SOLVE, SOLVE, "value"),
    "estimate": (*["estimate marks.csv"] * 2, "totals/0/estimate", "totals/0/high"),
}
NEW_COMMANDS = "new river estimate nets hindcast fit report status triploids"
FUNCTIONS = (
    "Decrement catch compare estimate fit fitted_scenario growth hindcast in_passes load nets "
    "new_reach optimize p0 pmg read_gauge report river save_chart sensitivity solve status "
    "triploids uncertainty what_if Scenario.with_values Scenario.with_schedule Scenario.with_draws "
    "Scenario.described"
)


def lay_out():
    """Copy the input files and the released library into the working folder."""
    for file in (*(HERE / "inputs").iterdir(), *STORED.glob("library.*")):
        shutil.copy(file, file.name)


def ask(commands):
    lay_out()
    *first, last = commands.split("; ")
    for each in first:
        command(each)
    return json.loads(command(f"{last} --format json"))


def as_json(name):
    return ask(AS_JSON[name])


def optimised(name):
    return ask(OPTIMISED[name])


def sampled(name, seed=1):
    return ask(f"{SAMPLED[name]} --seed {seed}")


def report(name):
    writing, asking, *paths = REPORTS[name]
    answer = ask(asking)
    command(f"{writing} --output page.html")
    page = Path("page.html").read_text()
    text = html.unescape(re.sub(r"<style.*?</style>|<[^>]*>", " ", page, flags=re.S))
    numbers = {float(each.replace(",", "")) for each in re.findall(r"\d[\d,]*(?:\.\d+)?", text)}
    found = {"has a figure": bool(re.search("<img|<svg", page))}
    for path in paths:
        value = reduce(lambda at, to: at[int(to) if to.isdigit() else to], path.split("/"), answer)
        found[f"shows {path}"] = any(f"{each:.3g}" == f"{value:.3g}" for each in numbers)
    if name in ("river", "solve"):
        attached = re.search(r'href="data:[^"]*base64,([^"]*)"', page)[1]
        Path("attached.toml").write_bytes(base64.b64decode(attached))
        found["its scenario projects"] = ask("p0 attached.toml")["levels"]
    return found


def workbook(name):
    lay_out()
    command(f"{AS_JSON[name]} --output result.xlsx")
    sheets = openpyxl.load_workbook("result.xlsx").worksheets
    for_people = ("summary", "file", "chart_data")
    return {
        sheet.title: {cell.value: True for cell in sheet[1] if sheet.title not in for_people}
        for sheet in sheets
    }


def flags(name):
    """List the flags of the command `name`, each with the choices that its help gives."""
    listed = re.findall(r"^  (?:-h, )?(--[a-z-]+) ?(\S*)", command(f"{name} --help"), re.M)
    return {
        flag: dict.fromkeys(shown.strip("[]").split("|") if "|" in shown else (), True)
        for flag, shown in listed
    }


def keys(place):
    """List the keys or chart names in the reference, which is generated from the app's own."""
    [page] = (Path(smallmouth.__file__).parent / "docs").rglob("keys.md")
    found = {each: {} for each in PLACES}
    for section in page.read_text().split("\n## "):
        title = section.partition("\n")[0]
        cells = re.findall(r"\| `([^`]+)` \|", section)
        found[title if title in PLACES else "Main"] |= dict.fromkeys(cells, True)
    return found[place]


PLACES = ("Main", "In the library", "On the river screen", "Charts")


def signature(name):
    function = reduce(getattr, name.split("."), smallmouth)
    parameters = inspect.signature(function).parameters.values()
    named = [
        each for each in parameters if each.kind not in (each.VAR_KEYWORD, each.VAR_POSITIONAL)
    ]
    return {
        "in order": dict(enumerate(p.name for p in named if p.kind != p.KEYWORD_ONLY)),
        "by name": {p.name: True for p in named},
        "defaults": {
            p.name: p.default for p in named if isinstance(p.default, str | int | float | None)
        },
    }


def _reach():
    return smallmouth.load("Echo")


def _with_range():
    command("save Ranged --from Echo --range recruitment.alpha=4:9")
    return smallmouth.load("Ranged")


RESULTS = {
    "p0": lambda: smallmouth.p0(smallmouth.load("Two")),
    "pmg": lambda: smallmouth.pmg(_reach()),
    "compare": lambda: smallmouth.compare([_reach(), smallmouth.load("Surge")]),
    "sensitivity": lambda: smallmouth.sensitivity(_reach(), percent=10),
    "uncertainty": lambda: smallmouth.uncertainty([_with_range()], replicates=8),
    "solve": lambda: smallmouth.solve(_reach(), "ages.exploitation", 8, replicates=10),
    "growth": lambda: smallmouth.growth(_reach()),
    "optimize": lambda: smallmouth.optimize(_reach(), passes=6, years=2, replicates=4),
    "hindcast": lambda: smallmouth.hindcast(_reach(), history="history.csv", year_column="year"),
    "fit": lambda: smallmouth.fit(history="history.csv", model="logistic", ranges={"r": (0.1, 1)}),
    "estimate": lambda: smallmouth.estimate("fish.csv", length_column="length_mm"),
    "nets": lambda: smallmouth.nets("index.csv", catchability="fwin"),
    "status": lambda: smallmouth.status("natives.csv", 1996),
    "triploids": lambda: smallmouth.triploids(replicates=200),
}


def result(name):
    """List the documented attributes, summary fields and columns of a result in Python."""
    lay_out()
    found = RESULTS[name]()
    tables = [each for each in ("frame", "replicate_frame") if hasattr(found, each)]
    return {
        "has": {each: True for each in ("scenario", "summary", "frame") if hasattr(found, each)},
        "summary": dict.fromkeys(found.summary(unit="ha"), True),
        **{
            table: dict.fromkeys(getattr(found, table)(unit="ha").columns, True)
            for table in tables[: 2 if name in ("p0", "pmg") else 1]
        },
    }


def _gauged():
    write_field_files()
    gauge = smallmouth.read_gauge("gauge.csv")
    return gauge.apply(_reach()).with_values({"environment.source": "resample"})


def _linked():
    river = smallmouth.river("Pair", {"A": _reach(), "B": _reach()}, {"A>B": (0.1, 2)})
    return smallmouth.what_if(river, "gap", reach="A").with_schedule("A>B", [0.1, 0])


SCENARIOS = {
    "new_reach": lambda: smallmouth.new_reach(
        "Mine", length="9 km", width="30 m", fish=800, goal="20/mile", start_year=2024
    ).with_values({"simulation.years": 3, "simulation.replicates": 4}),
    "in_passes": lambda: smallmouth.in_passes(_reach(), 6, fall=2).described("Six"),
    "with_draws": lambda: _reach().with_draws({"adjust.immigrants": [0.5, 1, 2]}),
    "river": _linked,
    "read_gauge": _gauged,
    "catch": lambda: smallmouth.catch("fish.csv", _reach(), abundance=900).apply(),
}


def scenario(name):
    """Project a scenario that was made in Python."""
    lay_out()
    made = SCENARIOS[name]()
    return {
        "is a Scenario": isinstance(made, smallmouth.Scenario),
        "name": made.name,
        "notes": made.notes,
        "tags": list(made.tags),
        "years": made["simulation.years"],
        "reaches": [reach.name for reach in made.reaches],
        "levels": smallmouth.p0(made).summary()["levels"],
    }


def names(_):
    found = dict.fromkeys(smallmouth.__all__, True)
    return found | {"InputError": issubclass(smallmouth.InputError, ValueError)}


QUESTIONS = questions(
    (as_json, AS_JSON),
    (optimised, OPTIMISED),
    (sampled, SAMPLED),
    (report, REPORTS),
    (workbook, ("p0 Two", "hindcast", "estimate from marks", "nets index", "status")),
    (flags, f"{COMMANDS} {NEW_COMMANDS}".split()),
    (keys, PLACES),
    (names, ["smallmouth"]),
    (signature, FUNCTIONS.split()),
    (result, RESULTS),
    (scenario, SCENARIOS),
)
