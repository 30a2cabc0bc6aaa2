"""Files in the forms of agencies and loggers, with invented values."""

from datetime import date, datetime, timedelta
from pathlib import Path

import pytest
from driver import workbench
from made_up_river import table
from pytest import approx

from smallmouth import InputError
from smallmouth.catalogue.analyses.gauge import read_gauge

CASES = Path(__file__).parent / "cases"
JUNE = [date(2021, 6, day) for day in range(1, 31)]
CMS = 35.314666721


def case(name):
    return next(CASES.glob(f"{name}_*"))


def june(found):
    (year,) = found.rows()
    return year["june_flow"], year["june_temperature"]


@pytest.mark.parametrize(
    ("name", "flags", "flow", "degrees", "note"),
    [
        ("g01", "", None, 16.55, "read as 2021"),
        ("g02", "", 1155, 16.55, "averaged to 30 days"),
        ("g05", "--flow-column Value", 35.5 * CMS, None, ""),
        ("g05b", "", 35.5 * CMS, None, ""),
        ("g05b", "--parameter-codes 1=flow,2=other", 35.5 * CMS, None, ""),
        ("g07", "", None, 16.55, ""),
        ("g08", "", 90, None, "3 codes for no flow"),
        ("g08", "--flow-codes ZFL=missing", 100, None, "ZFL (3)"),
        ("g09", "", 1150, None, "unavailable (1)"),
        ("g10", "", 1155, None, "'-2.5' is negative"),
        ("g11", "--site 09999992", 500, None, ""),
        ("g11", "--site 09999991 --flow-column 11_00060_00003", 1155, None, ""),
        ("g11", "--sum --flow-column 12_00060_00003", 1660, None, ""),
        ("g12", "--temperature-sensor aab", 1155, 16.55, ""),
        ("g12", "--temperature-sensor aac", 1155, 16.15, ""),
        ("g14", "", None, 16.55, ""),
        ("g16", "--flow-column TotalRelease", 1155, None, "names no unit"),
    ],
)
def test_each_case_gives_its_answer(cli, name, flags, flow, degrees, note):
    found = cli.json("gauge", case(name), *flags.split())
    (year,) = found["years"]
    assert (year["june_flow"], year["june_temperature"]) == approx((flow, degrees))
    assert note in " ".join(found["notes"])


@pytest.mark.parametrize(
    ("name", "flags", "question"),
    [
        ("g11", "", "'09999991' and '09999992' (--site)"),
        ("g11", "--site 09999991", "'11_00060_00003' and '12_00060_00003' (--flow-column)"),
        ("g12", "", "'aab' and 'aac' (--temperature-sensor)"),
        ("g12", "--temperature-sensor aaz", "has no 'aaz'"),
        ("g13", "--time-zone Yampa", "'Yampa' is not a time zone"),
        ("g16", "", "'TotalRelease' and 'none' (--flow-column)"),
    ],
)
def test_an_ambiguity_is_a_question_that_names_its_flag(cli, name, flags, question):
    assert question in cli.error("gauge", case(name), *flags.split())


def test_an_answer_is_remembered_and_the_columns_are_named(cli):
    cli("gauge", case("g16"), "--flow-column", "TotalRelease")
    said = " ".join(cli("gauge", case("g16"), "--details").split())
    assert "date 'DATETIME', flow 'TotalRelease' in cfs" in said
    assert cli.json("gauge", case("g16"))["columns"] == {"date": "DATETIME", "flow": "TotalRelease"}


@pytest.mark.parametrize("zone", ["America/Denver", "mountain", "MDT", "UTC-6", "-06:00"])
def test_readings_in_utc_are_averaged_by_the_rivers_day(zone):
    local = read_gauge(case("g13b"), min_coverage=0.1)
    told = read_gauge(case("g13"), min_coverage=0.1, time_zone=zone)
    assert told.record == local.record and local.record["high_flow_days"] == {2021: 1}
    assert "averaged by UTC day" in read_gauge(case("g13")).notes[0]


def test_the_rivers_day_follows_daylight_saving(write):
    # 06:30 UTC is 00:30 on 1 June in Denver, but still 31 May by standard time.
    hours = [datetime(2021, 5, 31, 7, 30) + timedelta(hours=n) for n in range(32 * 24)]
    spike = datetime(2021, 6, 1, 6, 30)
    path = write("a.csv", table("time,cfs", lambda t: f"{t},{720 if t == spike else 0}", hours))
    flows = [june(read_gauge(path, file_zone="UTC", time_zone=z))[0] for z in ("Mountain", "MST")]
    assert flows == [1, 0]


def twice_a_day(header, row):
    return table(
        header, lambda d: f"{row(d, '06:00:00 AM', 59)}\n{row(d, '06:00:00 PM', 68)}", JUNE
    )


FORMS = {
    "HOBOware": (
        twice_a_day(
            '"Plot Title: Pool C"\n"#","Date Time, GMT-07:00","Temp, °F (LGR S/N: 00060, LBL: c)",'
            '"Coupler Detached (LGR S/N: 1)"',
            lambda d, time, degrees: f"1,{d:%m/%d/%y} {time},{degrees},",
        )
        + "61,07/01/21 03:33:55 AM,,Logged\n",
        (None, 17.5),
    ),
    "HOBOware, time apart": (
        twice_a_day(
            '#,Date,"Time, GMT-07:00","Temp, *F"',
            lambda d, time, degrees: f"1,{d:%m/%d/%y},{time},{degrees}",
        ),
        (None, 17.5),
    ),
    "HOBOconnect": (
        twice_a_day(
            "#,Date-Time (MDT),Temperature   (°F),Light   (lux)",
            lambda d, time, degrees: f"1,{d:%m/%d/%Y} {time},{degrees},3",
        ),
        (None, 17.5),
    ),
    "Grand Canyon": (
        table(
            "time (MST)\tGage Height(ft)-GCMRC-X\tDischarge(cfs)-GCMRC-X\tAir Temperature(°C)-X",
            lambda d: f"{d} 00:00:00\t3\t{-999 if d.day == 9 else 70}\t44",
            JUNE,
        ),
        (70, None),
    ),
    "Colorado": (
        table(
            "abbrev,Date Time,DISCHRG Value,DISCHRG Units,WATTEMP Value,WATTEMP Units,",
            lambda d: f'YAMPA,="{d:%m/%d/%Y} 00:00",70,cfs,59,F,',
            JUNE,
        ),
        (70, 15),
    ),
    "unit in the title": (
        table("Daily means, m³/s and °F\nDate,Flow,Temp", lambda d: f"{d},2,59", JUNE),
        (2 * CMS, 15),
    ),
    "no flow in a remark": (
        table(
            "time,value,unit_of_measure,qualifier",
            lambda d: f"{d},100,ft^3/s," if d.day > 15 else f"{d},,ft^3/s,['ZEROFLOW']",
            JUNE,
        ),
        (50, None),
    ),
    "a total, and codes saved as numbers": (
        table("site,parameter_cd,stat_cd,date,value", lambda d: f"A,60.0,3.0,{d},70", JUNE)
        + "Total,,,,2100\n",
        (70, None),
    ),
    "one sensor after another": (
        table(
            "date,flow old,flow new,flow remarks",
            lambda d: f"{d},10,,fine" if d.day > 15 else f"{d},,30,fine",
            JUNE,
        ),
        (20, None),
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_other_forms(write, form):
    content, expected = FORMS[form]
    assert june(read_gauge(write("river.csv", content))) == approx(expected)


@pytest.mark.parametrize(
    ("header", "row", "flag", "answer"),
    [
        ("ID,PARAM,Date,Value", "A,1,{0},70\nA,2,{0},3", "parameter_codes", "1=flow,2=other"),
        (
            "Location,Parameter,Result,Units,Aggregation,Datetime (UTC)",
            "Dam,Lake/Reservoir Release - Total,70,cfs,average,{0} 07:00:00",
            "parameter_codes",
            "Lake/Reservoir Release - Total=flow",
        ),
        ("Date,Gage,Flow", "{0},1.{0.day}1,70", "site_column", "none"),
        ("Fecha,Alta,Flow", "{0},2022-01-05,70", "date_column", "Fecha"),
        ("Litres a second (l/s)\nDate,Flow", "{0},70", "flow_unit", "cfs"),
    ],
)
def test_the_flag_that_a_refusal_names_gets_past_it(write, header, row, flag, answer):
    path = write("river.csv", table(header, row.format, JUNE))
    with pytest.raises(InputError, match=flag.replace("_", "-")):
        read_gauge(path)
    assert june(read_gauge(path, **{flag: answer})) == (70, None)


@pytest.mark.parametrize(
    ("odd", "flow", "note"),
    [
        ("2021-06-30,#REF!,45", 70, "'#REF!' is not a flow"),
        ("2021-06-30,100,999", 71, "'999' is not a possible temperature"),
        ("2021-06-31,100,15", 70, "not a real date"),
        ("2021-06-30,1,000,15", 70, "more cells than the header"),
        ("2021-06-29,100,15", 70, "has two flows"),
    ],
)
def test_one_odd_cell_costs_no_more_than_its_row(write, odd, flow, note):
    rows = table("date,flow,temp", lambda d: f"{d},70,15", JUNE[:-1])
    found = read_gauge(write("river.csv", f"{rows}{odd}\n"))
    assert june(found) == (flow, 15)
    assert note in " ".join(found.notes)


def test_a_winter_in_fahrenheit_is_not_read_as_a_hot_river(write):
    path = write("logger.csv", table("date,temp", lambda d: f"{d},{32 + d.day / 10}", JUNE))
    with pytest.raises(InputError, match="--temperature-unit"):
        read_gauge(path)


def test_a_gauge_and_a_logger_are_read_together():
    found = read_gauge(case("g16"), case("g07"), flow_column="TotalRelease")
    assert june(found) == approx((1155, 16.55))
    assert found.columns["date"] == "DATETIME, Date Time, GMT-06:00"


async def test_the_app_asks_which_sensor_and_applies_the_answer(write):
    write("api.csv", case("g12").read_text())
    async with workbench("HM07_Figure_4") as user:
        await user.press("ig", "api.csv", "enter")
        assert "has two temperatures" in await user.words()
        await user.press("enter", "aac", "enter", "enter", "enter")
        assert user.scenario.record["june_temperature"] == approx({2021: 16.15})
