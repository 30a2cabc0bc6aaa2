"""One made-up river, written in each form that gauge files come in."""

import random
from datetime import date, timedelta
from statistics import fmean, stdev

import pytest
from made_up_river import DAYS, degrees, flow, rdb, table
from openpyxl import Workbook
from pytest import approx

from smallmouth import load
from smallmouth.files.tables.dates import read_column

WINTER = [flow(day) for day in DAYS if day.month < 3]
EXPECTED = {
    "year": 2011,
    "june_flow": 9015.5,
    "june_temperature": 15,
    "high_flow_days": 61,
    "summer_temperature": (31 * 20 + 15 * 23) / 46,
    "starvation_days": 243,
    "winter_flow_cv": stdev(WINTER) / fmean(WINTER),
}


def long_rows(d):
    values = (
        ("00060", "00003", flow(d), "ft^3/s"),
        ("00010", "00003", degrees(d), "degC"),
        ("00010", "00001", 30, "degC"),
        ("00095", "00003", 500, "uS/cm"),
    )
    return "\n".join(f"USGS-09251000,{p},{s},{d},{v},{u},\"['A', 'B']\"" for p, s, v, u in values)


def plain_row(d):
    return f"{d},{flow(d)},{degrees(d)}"


FORMS = {
    "rdb": rdb(),
    "api": table(
        "monitoring_location_id,parameter_code,statistic_id,time,value,unit_of_measure,qualifier",
        long_rows,
        DAYS[::-1],
    ),
    "api without codes": table(
        "x,y,time,value,unit_of_measure",
        lambda d: f",,{d},{flow(d)},ft^3/s\n,,{d},{degrees(d)},degC",
    ),
    "python": table(
        "datetime,00010_Mean,00010_Mean_cd,site_no,00060_Mean,00060_Maximum",
        lambda d: f'{d} 00:00:00+00:00,{degrees(d)},"A, e",09251000,{flow(d)}.0,99999',
    ),
    "python in local time": table(
        "datetime,00060_Mean,00010_Mean",
        lambda d: f"{d - timedelta(1)} 17:00:00-07:00,{flow(d)},{degrees(d)}",
    ),
    "r": table(
        '"","agency_cd","site_no","Date","X_00060_00003","X_00060_00003_cd","X_00010_00003"',
        lambda d: f'"1","USGS","09251000",{d},{flow(d)},"A",{degrees(d)}',
    ),
    "r renamed": table(
        "Date,Flow,Flow_cd,Wtemp,Wtemp_Max", lambda d: f"{d},{flow(d)},A,{degrees(d)},NA"
    ),
    "excel": table(
        "site_no,datetime,84936_00060_00003,9_00010_00003",
        lambda d: f"9251000,{d.month}/{d.day}/{d:%y},{flow(d)},{degrees(d)}",
    ),
    "shuffled": table("date,flow,temperature", plain_row, random.Random(1).sample(DAYS, len(DAYS))),
    "metric": table(
        "Daily flow by date\nDate;Discharge (m³/s);Water temp °F;Air temp",
        lambda d: (
            f"{d:%d.%m.%Y};"
            + f"{flow(d) / 35.314666721 + 1e-9};{degrees(d) * 1.8 + 32};-30".replace(".", ",")
        ),
    ),
    "thousands": table(
        "Date,Flow (cfs),Temp", lambda d: f'{d:%d-%b-%Y},"{flow(d):,}",{degrees(d)}'
    ),
    "units row": table(
        "date,flow,temp\n,ft3/s,degF", lambda d: f"{d},{flow(d)},{degrees(d) * 1.8 + 32}"
    ),
    "unit column": table(
        "date,flow,unit,temp", lambda d: f"{d},{flow(d) / 35.314666721 + 1e-9},m3/s,{degrees(d)}"
    ),
    "in parts": table(
        "year,month,day,flow,temp", lambda d: f"{d.year},{d.month},{d.day},{flow(d)},{degrees(d)}"
    ),
    "instantaneous": table(
        "datetime,tz_cd,1_00060,2_00010",
        lambda d: "\n".join(
            f"{d} {h}:15,MST,{flow(d) + s},{degrees(d) + s}" for h, s in ((6, -1), (18, 1))
        ),
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_six_covariates(cli, write, form):
    assert cli.json("gauge", write("river.txt", FORMS[form]))["years"][1] == approx(EXPECTED)


def test_a_workbook_with_real_dates(cli):
    book = Workbook()
    for row in [("Date", "Flow", "Temperature"), *((d, flow(d), degrees(d)) for d in DAYS)]:
        book.active.append(row)
    book.save("river.xlsx")
    assert cli.json("gauge", "river.xlsx")["years"][1] == approx(EXPECTED)


def test_a_folder_of_overlapping_files(cli, write):
    write("river/a.rdb", rdb(days=DAYS[:300]))
    write("river/b.rdb", rdb(days=DAYS[250:]))
    assert cli.json("gauge", "river")["years"] == cli.json("gauge", "river/*.rdb")["years"]
    assert cli.json("gauge", "river")["years"][1] == approx(EXPECTED)


@pytest.mark.parametrize("missing", ["Ice", "Eqp", "", "-999999", "-999999.0", "NA"])
def test_a_missing_day_is_never_a_zero(cli, write, missing):
    path = write(
        "river.rdb",
        rdb(
            value=lambda d: (
                missing if d.month == 6 and d.day <= (3 if d.year == 2011 else 4) else flow(d)
            )
        ),
    )
    found = cli.json("gauge", path)
    assert [year["june_flow"] for year in found["years"]] == [None, 9017]
    assert {"year": 2010, "covariate": "june_flow", "reason": "only 26 of 30 days"} in found[
        "left_out"
    ]
    assert cli.json("gauge", path, "--min-coverage", "80%")["summary"]["june_flow"] == approx(
        {"mean": 9017.25, "sd": 0.5**1.5, "n": 2}
    )


def test_several_sites_are_chosen_or_added(cli, write):
    second = table(
        "agency_cd\tsite_no\tdatetime\t7_00010_00003\t1_00060_00003\n5s\t15s\t20d\t14n\t14n",
        lambda d: f"USGS\t09260000\t{d}\t\t100",
        DAYS[1:],
    )
    path = write("two.rdb", rdb() + "# the next site\n" + second)
    assert "'09251000' and '09260000'" in cli.error("gauge", path)
    assert cli.json("gauge", path, "--site", 9260000)["years"][1]["june_flow"] == 100
    # 1 June 2010 is missing at one gauge, so it is missing from the sum.
    assert [year["june_flow"] for year in cli.json("gauge", path, "--sum")["years"]] == [
        9116,
        9115.5,
    ]


def test_the_cut_offs_can_be_changed(cli, write):
    year = cli.json(
        "gauge", write("r.rdb", rdb()), "--flow-cutoff", 8001, "--temperature-cutoff", 9
    )["years"][1]
    assert (year["high_flow_days"], year["starvation_days"]) == (30, 212)


def test_a_download_that_was_cut_off_says_so(cli, write):
    days = [date(1990, 1, 1) + timedelta(n) for n in range(10_000)]
    page = table("time,value,unit_of_measure", lambda d: f"{d},5,ft^3/s", days)
    assert "exactly 10,000 rows" in cli("gauge", write("page.csv", page))
    assert "exactly" not in cli("gauge", write("own.csv", table("date,flow,temp", plain_row, days)))
    cut = write("cut.csv", "date,flow,temp\n2011-06-01,900,9\n2011-06-02,900,9\n2011-06-03,9")
    assert "line 4 is cut short" in " ".join(cli("gauge", cut, "--details").split())


@pytest.mark.parametrize(
    ("texts", "years"),
    [
        (["10/13/27", "12/31/99", "1/1/00", "12/26/19"], [1927, 1999, 2000, 2019]),
        (
            ["10/13/16", "1/1/26", "1/1/27", "12/31/99", "1/1/00", "12/26/19"],
            [1916, 1926, 1927, 1999, 2000, 2019],
        ),
        (["12/26/19", "1/1/00", "1/1/27", "1/1/26"], [2019, 2000, 1927, 1926]),
    ],
)
def test_two_digit_years(texts, years):
    assert [
        date.fromordinal(day).year
        for day, _ in read_column(texts, None, [], date(2026, 12, 20)).stamps
    ] == years


@pytest.mark.parametrize(
    ("content", "message", "remedy"),
    [
        ("date,flow\n1/2/2011,5\n", "month first or day first", "--date-order=dmy"),
        (
            "date,temp\n2011-06-01,68\n",
            "'temp' is typically 68, which is too warm",
            "--temperature-unit=F",
        ),
        ("date,Q\n2011-06-01,68\n", "unit of 'Q' is unclear", "--flow-unit=cms"),
        ("date;flow\n2011-06-01;1.234\n", "decimal mark in '1.234'", "--decimal=,"),
        ("date,flow a,flow b\n2011-06-01,5,6\n", "has two flows, 5 and 6", "--flow-column=flow b"),
        ("date,river\n2011-06-01,5\n", "Choose from 'river' and 'none'", "--flow-column=river"),
        ("date,Flow (m3/h)\n2011-06-01,5\n", "is unclear", None),
        ("date,flow\n2011-02-30,5\n", "line 2: '2011-02-30' is not a real date", None),
        ("date,flow\n2011-06-01,lots\n", "'lots' is not a flow", None),
        ("date,flow\n2011-06-01,-5\n", "not a possible flow", None),
    ],
)
def test_what_is_unclear_is_refused_with_its_cause(cli, write, content, message, remedy):
    path = write("river.csv", content)
    assert message in cli.error("gauge", path)
    if remedy:
        assert cli.json("gauge", path, remedy)["years"][0]["year"] == 2011


def test_the_gauge_goes_into_a_scenario(cli, write):
    path = write("river.rdb", rdb())
    assert "What would change" in cli("gauge", path, "--into", "LYC_2010_Baseline")
    cli("gauge", path, "--into", "LYC_2010_Baseline", "--save", "Mine")
    saved = load("Mine")
    assert (saved["environment.june_flow.mean"], saved["environment.june_flow.sd"]) == (9015.5, 0)
    assert (saved["environment.starvation_days.mean"], saved["environment.starvation_days.sd"]) == (
        243,
        16.01,
    )
    assert saved.record["high_flow_days"] == {2011: 61}


def test_an_import_says_that_the_flow_effect_moves_with_the_mean(cli, write):
    write("a.rdb", rdb())
    assert "Fix the reference" in cli("gauge", "a.rdb", "--into", "HM07_Figure_4")
    cli("save", "Fixed", "--from", "HM07_Figure_4", "--set", "recruitment.fixed_reference=yes")
    assert "Fix the reference" not in cli("gauge", "a.rdb", "--into", "Fixed")


def test_a_unit_in_a_comment_counts(cli, write):
    write("a.csv", table("# Discharge in m3/s\ndate,flow", lambda day: f"{day},10"))
    assert cli.json("gauge", "a.csv")["years"][0]["june_flow"] == approx(353.147, abs=1e-3)
