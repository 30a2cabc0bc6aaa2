"""A gauge file's units, flags and codes count only as far as the file gives evidence for them."""

from datetime import date
from pathlib import Path

import pytest
from made_up_river import table
from pytest import approx

from smallmouth import InputError
from smallmouth.catalogue.analyses.gauge import read_gauge
from smallmouth.engine.text import Caution

CASES = Path(__file__).parent / "cases"
JUNE = [date(2021, 6, day) for day in range(1, 31)]
CMS = 35.314666721
BY_NUMBER = {"date_column": "1", "flow_column": "2"}


def case(name):
    return next(CASES.glob(f"{name}*"))


def check(found, flow, degrees, warning):
    (year,) = found.rows()
    assert (year["june_flow"], year["june_temperature"]) == approx((flow, degrees))
    warnings = [note for note in found.notes if isinstance(note, Caution)]
    assert [warning in each for each in warnings] == ([True] if warning else []), warnings


@pytest.mark.parametrize(
    ("name", "how", "flow", "degrees", "warning"),
    [
        ("k2i", {}, None, 61 / 3, "flags 10 temperatures as 'F'"),
        ("k2i", {"qualifier_codes": "F=bad", "min_coverage": 0.6}, None, 15, ""),
        ("k2i", {"qualifier_codes": "F=good"}, None, 61 / 3, ""),
        ("k2j", {}, 400, None, ""),
        ("k4e", {}, 7914.267, None, ""),
        ("k4g", {}, None, 15, ""),
        ("k4h", {}, None, 24, "names no unit"),
        ("k7a", {}, 48.5 * CMS, None, ""),
        ("k7b", {}, 400, None, ""),
        ("k7d", BY_NUMBER, 2.5 * CMS, None, ""),
        ("d1_", {}, None, 14, ""),
        ("d2_", {}, 400, 15, ""),
        ("d3_", {"flow_column": "VALUE"}, 409, None, "names no unit"),
    ],
)
def test_each_case_gives_its_answer(name, how, flow, degrees, warning):
    check(read_gauge(case(name), **how), flow, degrees, warning)


def test_a_file_with_no_header_is_told_to_add_one():
    with pytest.raises(InputError, match=r"[Aa]dd a header row"):
        read_gauge(case("d4_"), **BY_NUMBER)


@pytest.mark.parametrize(
    ("name", "flag", "flow", "degrees"),
    [
        ("k5b", "--flow-unit=cms", 400, None),
        ("k5d", "--decimal=,", 1210.05, None),
        ("k5e", "--temperature-unit=f", None, 24),
    ],
)
def test_the_file_outranks_a_remembered_answer(cli, name, flag, flow, degrees):
    cli("gauge", case(f"{name}_first"), flag)
    (year,) = cli.json("gauge", case(f"{name}_second"))["years"]
    assert (year["june_flow"], year["june_temperature"]) == approx((flow, degrees))


OLD_USGS = (
    "#  dv_dt       date of daily mean streamflow\n"
    "#  dv_va       daily mean streamflow value, in cubic-feet per-second\n"
    "agency_cd\tsite_no\tdv_dt\tdv_va\tdv_cd\n5s\t15s\t10d\t12n\t3s"
)


@pytest.mark.parametrize(
    ("header", "row", "flow", "degrees", "warning"),
    [
        (OLD_USGS, "USGS\t09999999\t{0}\t70\t", 70, None, ""),
        ("date,kcfs", "{0},7", 7000, None, ""),
        ("date,Discharge (cfs x 1000)", "{0},7", 7000, None, ""),
        ("date,flow\n,1000 cfs", "{0},7", 7000, None, ""),
        ("Flow in thousands of cubic feet per second\ndate,flow", "{0},7", 7000, None, ""),
        ("Days over 1000 cfs are high\ndate,flow", "{0},7", 7, None, "names no unit"),
        ("# Multiply flow in m3/s by 35.3\ndate,flow", "{0},7", 7, None, "names no unit"),
        ("Air temperature in deg F\ndate,temp", "{0},24", None, 24, "names no unit"),
        ("Water temp in deg F and air temp in deg C\ndate,temp", "{0},59", None, 15, ""),
        ("date,Flow (m?/s)", "{0},2", 2 * CMS, None, ""),
        ("date,flow velocity,flow depth (ft),flow from stage (cfs)", "{0},1,2,70", 70, None, ""),
        ("date,flow,temp\n,ft/s,degC", "{0},2,15", None, 15, ""),
        ("date,what,value,unit", "{0},Water temp,15,C\n{0},Air temp,28,C", None, 15, ""),
        ("date,SENSOR_TYPE,value,units", "{0},TEMP W,59,DEG F\n{0},TEMP,80,DEG F", None, 15, ""),
    ],
)
def test_a_unit_or_a_measure_comes_from_evidence(write, header, row, flow, degrees, warning):
    check(read_gauge(write("a.csv", table(header, row.format, JUNE))), flow, degrees, warning)


@pytest.mark.parametrize("heading", ["Flow (100 cfs)", "Flow (1000 m3/s)", "Flow (mm)"])
def test_a_scale_that_is_not_known_is_a_question(write, heading):
    with pytest.raises(InputError, match="--flow-unit"):
        read_gauge(write("a.csv", table(f"date,{heading}", "{0},7".format, JUNE)))


@pytest.mark.parametrize(
    ("flag", "usual", "last", "flow", "degrees", "warning"),
    [
        ("QC", "70,15,ok", "100,30,Rejected", 70, 15, ""),
        ("temp flag", "70,15,", "100,30,fail", 71, 15, ""),
        ("flow quality", "70,15,1", "100,15,4", 71, 15, "'4'"),
        ("flag", "70,15,A", "100,15,P e", 71, 15, ""),
        ("flag", "70,15,", "9999.9,15,", 70, 15, ""),
        ("flag", "9000,15,", "9999,15,", 9033.3, 15, "9999=missing"),
    ],
)
def test_a_doubtful_value_is_left_out_or_named(write, flag, usual, last, flow, degrees, warning):
    rows = table(f"date,flow cfs,temp C,{flag}", lambda day: f"{day},{usual}", JUNE[:-1])
    check(read_gauge(write("a.csv", f"{rows}2021-06-30,{last}\n")), flow, degrees, warning)


def test_a_stray_comment_does_not_outrank_a_remembered_unit(cli, write):
    cli("gauge", case("k5b_first"), "--flow-unit=cms")
    path = write("a.csv", table("# Ask Jo for the cfs version\ndate,flow", "{0},2".format, JUNE))
    assert cli.json("gauge", path)["years"][0]["june_flow"] == approx(2 * CMS)
