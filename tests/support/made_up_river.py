"""One made-up river's daily flow and temperature, and its gauge file."""

from datetime import date, timedelta

DAYS = [date(2010, 6, 1) + timedelta(n) for n in range(487)]  # to 30 September 2011


def flow(day):
    return {5: 8000, 6: 9000 + day.day}.get(day.month, 200 + day.day)


def degrees(day):
    return {6: 15, 7: 20, 8: 23, 9: 12, 5: 10}.get(day.month, 4)


def table(header, row, days=DAYS):
    return header + "\n" + "".join(row(day) + "\n" for day in days)


def rdb(site="09251000", value=flow, days=DAYS):
    columns = ["12345_00060_00003", "2_00010_00001", "2_00010_00002", "3_00065_00003"]
    header = '# A comment, with "quotes\n#\nagency_cd\tsite_no\tdatetime\t' + "\t".join(
        f"{c}\t{c}_cd" for c in columns
    )
    return table(
        header + "\n5s\t15s\t20d" + "\t14n\t10s" * 4,
        lambda d: (
            f"USGS\t{site}\t{d}\t{value(d)}\tA:e\t{degrees(d) + 2}\tA\t{degrees(d) - 2}\tA\t1.5\tP"
        ),
        days,
    )
