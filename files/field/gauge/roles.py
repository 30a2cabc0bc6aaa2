"""The columns that a gauge file may have, and what else a user can say about it."""

import re

from ...columns.cells import is_blank, is_number
from ...columns.matching import sample
from ...columns.roles import Role, Setting, says
from ...columns.table import FieldTable
from ...tables.dates import ORDERS, is_date
from .clock import read_time
from .codes import usual_meaning

_OTHER_TIMES = "end|analysis|modified|updated?|created?|prep|preparation"
_NOT_VALUES = "cd|codes?|flags?|qualifier|quality|status|units?"
_NOT_WATER = "air|soil|panel|battery|dew|dewpoint"
_TEMPERATURE = "temp|temperature|wtemp|watertemp|wattemp|tempc|tempf|00010|00011"


def _may_be_a_date(text: str) -> bool:
    """Bare numbers too: 20210601, Excel's 44348, or seconds since 1970."""
    return is_date(text) or bool(re.fullmatch(r"(19|20)\d{6}|[1-6]\d{4}(\.\d+)?|1\d{9}", text))


def is_reading(text: str) -> bool:
    return is_number(text) or usual_meaning(text) is not None


DATE = Role(
    "date",
    "date",
    "The dates, with or without a time.",
    names="date|dates|datetime|sampledate|timestamp",
    fits=_may_be_a_date,
    required=True,
    unlike=_OTHER_TIMES,
    betrayed_by=lambda values: 2 * sum(map(is_date, values)) > len(values),
)
TIME = Role(
    "time",
    "time",
    "The time of day, if it is apart from the date.",
    names=r"^time( (gmt|utc|local|[a-z][sd]t|hh\w*)\b.*)?$|^hour$|(start|sample) time",
    fits=lambda text: read_time(text) is not None,
    unlike="zone|" + _OTHER_TIMES,
)
ZONE = Role(
    "zone", "time zone", "Each row's time zone.", names="tz|time ?zone", unlike=_OTHER_TIMES
)
YEAR, MONTH, DAY = (
    Role(part, part, f"The {part}, where dates are in three columns.", f"^{part}$", is_number)
    for part in ("year", "month", "day")
)
SITE = Role(
    "site",
    "site",
    "The gauge's number or name.",
    names="^(site ?(no|id|number)?|station ?(id)?|gau?ge|monitoring location id)$",
    fits=lambda text: not re.fullmatch(r"-?\d+[.,]0*[1-9]\d*", text),  # 'Gage' may be its height
)
FLOW = Role(
    "flow",
    "flow",
    "The flows.",
    names="flows?|discharge|dischrg|streamflow|q|cfs|cms|00060|30208",
    fits=is_reading,
    hints="releases?|outflow|inflow|m3 s|ft3 s|cumecs|cusecs",
    unlike=f"{_NOT_VALUES}|air",
    units={"cfs": "cfs|ft3s?|ft|feet|cusecs", "cms": "cms|m3|m3s|m3sec|m|cumecs|meters|metres"},
    meanings=("zero", "missing"),
)
TEMPERATURE = Role(
    "temperature",
    "temperature",
    "The water temperatures.",
    names=_TEMPERATURE,
    fits=is_reading,
    hints="deg ?[cf]|celsius|fahrenheit|wt|tw",
    unlike=f"{_NOT_VALUES}|{_NOT_WATER}",
    units={"C": "c|degc|celsius|tempc", "F": "f|degf|fahrenheit|tempf"},
)
HIGHEST, LOWEST = (
    Role(
        f"{short}_temperature",
        f"{word} temperature",
        f"The day's {word}, for days with no mean.",
        names=_TEMPERATURE,
        fits=is_reading,
    )
    for short, word in (("max", "highest"), ("min", "lowest"))
)
QUALIFIER = Role(
    "qualifier", "qualifier", "Remarks, which may say that a blank flow is zero.", "^qualifier$"
)
VALUE = Role(
    "value",
    "value",
    "The values of a long table, which has one to a row.",
    names="^(value( valeur)?|meas value|result( measure)?( value)?)$",
    fits=is_reading,
)
PARAMETER = Role(
    "parameter",
    "parameter",
    "What each row of a long table measures.",
    names="^((param|parameter|parm) ?(code|cd|name|parametre|paramètre)?|variable"
    "|(result )?characteristic( name)?|meas type)$",
    meanings=("flow", "temperature", "other"),
)
STATISTIC = Role(
    "statistic",
    "statistic",
    "Whether each row is a mean, a maximum or a minimum.",
    names="^(statistic( id)?|stat cd|aggregation|(result )?statistical base( code)?)$",
    meanings=("mean", "max", "min", "other"),
)
UNIT = Role(
    "unit",
    "unit",
    "Each row's unit.",
    names="^(units?|unit of measure|meas unit|result measure (measure )?unit( code)?)$",
)
SENSOR = Role(
    "sensor", "sensor", "Each row's sensor or series.", "^(time series id|ts id|sensor( id)?)$"
)

QUANTITIES = {"flow": FLOW, "temperature": TEMPERATURE}
ROLES = (
    *(DATE, FLOW, TEMPERATURE, SITE, TIME, ZONE, YEAR, MONTH, DAY, HIGHEST, LOWEST, QUALIFIER),
    *(VALUE, PARAMETER, STATISTIC, UNIT, SENSOR),
)

SITES = Setting("site", "Sites", "Use this site; repeatable with --sum.", remembered=False)
SUM = Setting(
    "sum",
    "Add the sites' flows",
    "Add the flows of several gauges.",
    ("no", "yes"),
    remembered=False,
)
DATE_ORDER = Setting("date_order", "Date order", "Where it is unclear.", ORDERS)
TIME_ZONE = Setting(
    "time_zone",
    "River's time zone",
    "The zone whose days the readings are averaged over, such as America/Denver or MST.",
    metavar="ZONE",
    remembered=False,  # rivers in other zones have the same header
)
FILE_ZONE = Setting(
    "file_zone",
    "File's time zone",
    "The zone of the times, if the file names none.",
    metavar="ZONE",
)
SENSORS = {
    name: Setting(
        f"{name}_sensor", f"{name.capitalize()} sensor", "Where a long table has several."
    )
    for name in QUANTITIES
}
SETTINGS = (SITES, SUM, DATE_ORDER, TIME_ZONE, FILE_ZONE, *SENSORS.values())


def fitting(table: FieldTable, role: Role, pattern: str) -> list[int]:
    """The columns whose headings match, and whose values could be the role's."""
    headings = enumerate(table.reading.header)
    matching = [index for index, heading in headings if says(pattern, heading)]
    return [index for index in matching if fits(table, role, index)]


def fits(table: FieldTable, role: Role, index: int) -> bool:
    values = [text for text in sample(table.rows, index) if not is_blank(text)]
    return bool(values) and 2 * sum(map(role.fits, values)) >= len(values)


def preferred(table: FieldTable, role: Role, *patterns: str) -> int | None:
    """The role's column, where some of its usual headings outrank the rest."""
    if not table.answer(role.column):
        for pattern in patterns:
            if len(found := fitting(table, role, pattern)) == 1:
                table.use(role, found[0])
                break
    column = table.column(role)
    return column.index if column else None
