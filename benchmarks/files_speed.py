"""A large library, a century of daily gauge values, and a large catch."""

import math
import random
from datetime import date, timedelta

from timing import ms, seconds

from smallmouth import load
from smallmouth.catalogue.analyses.gauge import read_gauge
from smallmouth.db.library import Library
from smallmouth.files.field.catch import CATCH


def measure(folder):
    path = folder / "large.sqlite"
    with Library(path) as library, library.file.writing():
        for number in range(10_000):
            library.save_new(load().described(f"Plan {number}", tags=[f"reach {number % 40}"]))

    def entries(search):
        with Library(path) as library:
            return library.entries(search)

    for work, search in (("List", ""), ("Search", "inferred 777")):
        time = seconds(lambda search=search: entries(search))
        yield f"{work} 10,000 scenarios", ms(time), "0.2 s", time < 0.2

    rdb = folder / "century.rdb"
    rows = (
        f"USGS\t09251000\t{date(1924, 1, 1) + timedelta(day)}\t"
        f"{5000 + 4800 * math.sin(day / 58):.0f}"
        f"\tA\t{11 + 10 * math.sin(day / 58):.1f}\tA\n"
        for day in range(36_525)
    )
    header = "agency_cd\tsite_no\tdatetime\t1_00060_00003\t1_cd\t2_00010_00003\t2_cd\n"
    rdb.write_text(header + "".join(rows))
    time = seconds(lambda: read_gauge(rdb))
    yield "A century of daily flow and temperature", ms(time), "2 s", time < 2

    catch = folder / "catch.csv"
    catch.write_text("date,year,site,species,tl_mm,wt_g,count,disposition\n" + "".join(fish_rows()))
    time = seconds(lambda: CATCH.read(catch, {}))
    yield "A catch of 200,000 fish", ms(time), "5 s", time < 5


def fish_rows():
    draw = random.Random(1)
    for _ in range(200_000):
        day, mm = date(2005, 1, 1) + timedelta(draw.randrange(7000)), draw.randrange(40, 500)
        grams, fate = 1.3e-5 * mm**3 * draw.uniform(0.8, 1.2), draw.choice(("DE", "RA"))
        yield f"{day},{day.year},Site {draw.randrange(40)},SMB,{mm},{grams:.1f},1,{fate}\n"
