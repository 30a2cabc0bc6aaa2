"""What is asked of release 0.1.0, through its public commands and Python names alone."""

import contextlib
import csv
import inspect
import io
import json
import math
import re
import shlex
from datetime import date, timedelta
from functools import partial
from pathlib import Path

import openpyxl

import smallmouth
from smallmouth.cli.main import run

SHORT = "--years 8 --replicates 12"
PRESETS = [
    "LYC_2010_Baseline",
    "LYC_2010_As_Described",
    "LYC_Elkhead_Screened",
    "LYC_No_Immigration",
    "LYC_Surge_20",
    "LYC_Warm_Dry",
    "HM07_Figure_3",
    "HM07_Figure_4",
    "HM07_BH75",
    "HM07_BH150",
]

AS_JSON = {
    **{f"p0 {name}": f"p0 {name} {SHORT}" for name in PRESETS},
    "p0 in full": "p0 LYC_2010_Baseline --unit rmi",
    "p0 by passes": f"p0 LYC_2010_Baseline {SHORT} --set effort.method=passes --set effort.fall=2 "
    "--set effort.density_power=-0.3 --seed 7",
    "p0 on a schedule": f"p0 LYC_2010_Baseline {SHORT} --unit reach --estimate 2012=30/rmi "
    "--schedule adjust.spring_exploitation=1,1.3,0,repeat",
    "p0 resampled": f"p0 HM07_Figure_4 {SHORT} --set environment.source=resample",
    "p0 decrement": f"p0 LYC_2010_Baseline {SHORT} --decrement recruitment.alpha --by 50",
    "p0 curve": "p0 HM07_BH75 --chart stock-recruitment",
    "pmg": "pmg HM07_Figure_5",
    "pmg decrement": f"pmg LYC_2010_Baseline {SHORT} --decrement adjust.immigrants --values 0,1",
    "compare": f"compare LYC_Surges {SHORT} --unit rmi",
    "uncertainty": f"uncertainty LYC_Surges {SHORT} --range recruitment.alpha=4:10",
    "solve one rate": "solve HM07_Figure_5 --key ages.exploitation --within 20 --replicates 100",
    "solve adjustment": "solve LYC_2010_Baseline --key adjust.spring_exploitation --within 20 "
    "--replicates 100 --low 1 --high 2 --confidence 80%",
    "solve in vain": "solve LYC_2010_Baseline --key disturbance.cohort1 --within 5 --replicates 20",
    "sensitivity": f"sensitivity HM07_BH75 {SHORT} --percent 10",
    "sensitivity of ranges": f"sensitivity LYC_2010_Baseline {SHORT} --range recruitment.alpha=4:9",
    "growth": "growth HM07_Figure_4 --replicates 5",
    "growth of a sink": "growth LYC_2010_Baseline --replicates 5",
    "growth with depensation": "growth HM07_BH75 --replicates 5 --set ages.exploitation=0.6",
    "growth on a schedule": "growth HM07_BH150 --replicates 5 "
    "--schedule ages.exploitation=0.8,0,repeat",
    "optimize after spawning": "optimize HM07_BH75 --passes 20 --years 4 --replicates 50",
    "optimize before spawning": "optimize LYC_2010_Baseline --passes 20 --years 4 --capture 0.2 "
    "--max-per-year 8 --objective mean_density --replicates 50",
    "params": "params --find alpha",
    "convert": "convert 4.2 ha --ha-per-rkm 4.44 --length-rkm 75",
    "passes": "passes --capture 0.1 --rate 0.6",
    "diff": "diff LYC_2010_Baseline LYC_Surge_10",
    "list": "list Surge_1",
    "gauge": "gauge gauge.csv",
    "catch": "catch catch.csv --abundance 900 --removed all",
    "catch with marks": "catch catch.csv --marked 421 --caught 332 --recaptured 88 --unit rmi",
    "verify": "verify",
}
AS_WORKBOOK = {
    "p0": "p0 LYC_2010_Baseline --years 2 --replicates 2",
    "p0 replicates": "p0 HM07_Figure_4 --years 2 --replicates 2 --all-replicates",
    "pmg": "pmg HM07_Figure_5 --replicates 5",
    "compare": "compare LYC_Surges --years 2 --replicates 3",
    "uncertainty": "uncertainty LYC_Surges --years 2 --replicates 4 --range recruitment.alpha=4:9",
    "growth": "growth HM07_BH150 --replicates 2",
}
COMMANDS = (
    "open p0 pmg params convert verify keep kept compare uncertainty solve sensitivity growth "
    "optimize list save show diff rename duplicate describe archive unarchive delete restore "
    "history set import export gauge catch passes"
)


def command(text, statuses=(0,)):
    printed, errors = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(errors):
        assert run(shlex.split(text)) in statuses, f"{text}: {errors.getvalue()}"
    return printed.getvalue()


def write_field_files():
    days = [date(2019, 1, 1) + timedelta(n) for n in range(3 * 365)]
    rows = [
        f"{day},{500 + 9000 * math.sin(n * math.pi / 365) ** 8 + n % 7:.0f},"
        f"{11 - 10 * math.cos((n - 20) * 2 * math.pi / 365):.1f}"
        for n, day in enumerate(days)
    ]
    Path("gauge.csv").write_text("\n".join(["date,flow_cfs,temperature_c", *rows, ""]))
    fish = [f"{mm},{1.7e-5 * mm**2.95 * (1 + mm % 5 / 50):.1f}" for mm in range(90, 420, 3)]
    Path("catch.csv").write_text("\n".join(["length_mm,weight_g", *fish, ""]))


def as_json(name):
    write_field_files()
    # verify exits with 1 when a published figure is missed.
    answer = json.loads(command(f"{AS_JSON[name]} --format json", (0, 1)))
    if isinstance(answer, dict) and not name.startswith("p0 in full"):
        for echo in ("scenario", "compared"):  # one copy of every parameter is enough
            if echo in answer:
                answer[echo] = type(answer[echo]).__name__
    return answer


def as_csv(name):
    rows = csv.DictReader(io.StringIO(command(f"{AS_WORKBOOK[name]} --format csv")))
    return [{column: _number(cell) for column, cell in row.items()} for row in rows]


def _number(cell):
    try:
        return float(cell)
    except ValueError:
        return cell


def as_workbook(name):
    command(f"{AS_WORKBOOK[name]} --output result.xlsx")
    book = openpyxl.load_workbook("result.xlsx")
    return {sheet.title: {cell.value: True for cell in sheet[1]} for sheet in book.worksheets}


def flags(name):
    listed = re.findall(r"^  (?:-h, )?(--[a-z-]+)", command(f"{name} --help"), re.M)
    return dict.fromkeys(listed, True)


def in_python(name):
    baseline = smallmouth.load().with_values({"simulation.years": 4, "simulation.replicates": 3})
    surge = baseline.with_schedule("adjust.spring_exploitation", [1, 1.3], then="repeat")
    levels = smallmouth.Decrement("disturbance.cohort1", values=[0, 0.5])
    if name == "signatures":
        public = ("load", "p0", "pmg", "Decrement")
        return {
            each: dict(enumerate(inspect.signature(getattr(smallmouth, each)).parameters))
            for each in public
        }
    if name == "summary":
        return smallmouth.p0(surge, levels, progress=lambda done: None).summary(unit="rkm")
    frame = {
        "frame": lambda: smallmouth.p0(surge).frame(unit="rmi"),
        "replicate_frame": lambda: smallmouth.pmg(baseline, levels).replicate_frame(),
    }[name]()
    return json.loads(frame.to_json(orient="records", double_precision=15))


def questions(*kinds):
    """Name a question for each name in `kinds`, which are pairs of a function and its names."""
    return {f"{ask.__name__}: {name}": partial(ask, name) for ask, names in kinds for name in names}


QUESTIONS = questions(
    (as_json, AS_JSON),
    (as_csv, AS_WORKBOOK),
    (as_workbook, AS_WORKBOOK),
    (flags, COMMANDS.split()),
    (in_python, ("signatures", "summary", "frame", "replicate_frame")),
)
