"""The columns and settings of files that list the fish caught."""

import re
from collections.abc import Sequence

from ....engine.parsing import read_flag
from ...columns.cells import class_middle, is_amount, is_date, is_number, year_in
from ...columns.roles import Role, Setting
from ...tables.reading import words

ALL_YEARS = "all"
REMOVED, RELEASED = "removed", "released"

_REMARKS = r"comments?|notes?|remarks?"
_SMALLMOUTH = re.compile(
    r"smb?|smba|smbs|smbass|micdol|midol?|small ?mouth|m(icropterus)? dolom\w*"
)
_FISH_NAME = re.compile(
    r".*(bass|trout|pike|sucker|chub|minnow|dace|shiner|carp|catfish|bullhead|sunfish|bluegill"
    r"|crappie|perch|walleye|salmon|whitefish|sculpin|burbot)"
)
_FATES = {
    REMOVED: r"de|removed?|killed|dead|euthani[sz]ed|harvest(ed)?|translocated|culled|sacrificed",
    RELEASED: r"ra|released?( alive)?|returned( alive)?|alive",
}
# A year or date in a fish's life, or in that of its record, other than that of this catch.
_NOT_WHEN_CAUGHT = (
    r"(year|yr)?(class|cls?)|cohort|birth|born|hatch\w*|brood|stock(ed|ing)|ages?|old"
    r"|entered|entry|modified|edited|updated|created|publication"
)


def usual_fate(text: str) -> str | None:
    """DE and RA are the upper Colorado program's codes for dead and released alive."""
    said = " ".join(words(text))
    return next((fate for fate, pattern in _FATES.items() if re.fullmatch(pattern, said)), None)


def year_caught(text: str) -> int | None:
    """As `year_in`, but a year may have two digits, or a month alone if it cannot be a day."""
    if month := re.fullmatch(r"([A-Za-z]{3,9})[-/ ](\d{4}|3[2-9]|[4-9]\d)", text):
        return year_in(f"1 {month[1]} {month[2]}")
    return year_in(f"1/1/{text}" if re.fullmatch(r"\d\d", text) else text)


def _is_whole(text: str) -> bool:
    return bool(re.fullmatch(r"\d+([,.' ]\d{3})*([.,]0+)?", text))


def _is_a_name(text: str) -> bool:
    return _is_whole(text) or not is_number(text)


def _are_species(values: Sequence[str]) -> bool:
    names = [" ".join(words(value)) for value in values]
    known = [name for name in names if _FISH_NAME.fullmatch(name)]
    return any(map(_SMALLMOUTH.fullmatch, names)) or 2 * len(known) >= len(names)


def _are_dates(values: Sequence[str]) -> bool:
    """Dates as they are written, or recent years. A serial number could be anything."""
    dates = [value for value in values if is_date(value) and not is_number(value)]
    years = [value for value in values if re.fullmatch(r"19[6-9]\d|20[0-4]\d", value)]
    return 2 * len(dates) > len(values) or len(years) == len(values)


def _are_fates(values: Sequence[str]) -> bool:
    return 2 * sum(usual_fate(value) is not None for value in values) >= len(values)


LENGTH = Role(
    "length",
    "length",
    "Each fish's total length.",
    names=r"tl(mm|cm|in)?|len(?!tic)\w*|\w*length\w*|t?l[n]?gth|tlen",
    hints=r"[fs]l(mm|cm)?|flen|fork|size|mm|cm|inch(es)?",
    unlike=(
        r"(reach|site|station|transect|net|section|stream|river|segment|shore|shoreline|mesh)"
        r"( ?len\w*)|len\w*( of)? (reach|site|station|transect|net|section|segment)"
        r"|m|km|ft|met(er|re)s|feet|miles|mesh|units?"
    ),
    fits=lambda text: is_amount(text) or class_middle(text) is not None,
    required=True,
    units={
        "mm": r"([tfs]l|len|length)?mm|millimet(er|re)s",
        "cm": r"([tfs]l|len|length)?cm|centimet(er|re)s",
        "in": r"(tl)?in(?! (mm|cm|milli|centi))|inch(es)?",
    },
)
WEIGHT = Role(
    "weight",
    "weight",
    "Each fish's weight.",
    names=r"r?wt|mass|wght|wgt|\w*weig(ht|th)\w*",
    hints=r"w|g|grams|kg|lbs?|oz",
    unlike=r"relative|rel|standard|gonads?|stomach|liver|otolith|units?",
    fits=is_amount,
    units={"g": "g|grams?", "kg": "kg|kilograms?", "lb": "lbs?|pounds", "oz": "oz|ounces"},
)
COUNT = Role(
    "count",
    "count",
    "How many fish a row stands for.",
    names=(
        r"^((total |fish )?(counts?|freq|frequency|quantity|qty|catch)( of)?( n| fish)?"
        r"|(total )?(n|number|num)|(total )?(n|number|num|no)( of)?( fish| caught)+)$"
    ),
    hints=r"^fish n$|\w*counts?|counted|cnt|tally|freq|qty|quantity|individuals|nfish|numfish",
    unlike=r"\w*pass\w*|scales?|annuli|rings?|eggs?|rays?|prey|net|netters?|crew",
    fits=_is_whole,
)
FATE = Role(
    "removed",
    "fate",
    "Whether fish were removed, or how many were.",
    names=r"removed|disposition|fate",
    hints=r"disp|dispos\w*|released|kept|retained|harvest(ed)?|killed|culled|euthani[sz]ed|outcome",
    unlike=rf"{_REMARKS}|date|time",
    betrayed_by=_are_fates,
    meanings=(REMOVED, RELEASED),
)
SPECIES = Role(
    "species",
    "species",
    "Each fish's species.",
    names=r"species\w*|spp?(code)?|spc|spec(code)?|taxon|taxa|common(name)?|sci(entific)? ?name",
    hints=r"fish (code|type|name)|genus|esp[eè]ce|especie|itis|tsn",
    unlike=rf"{_REMARKS}|cond\w*|target|rank|count|(spec|specimen) (no|num|number)",
    fits=_is_a_name,
    betrayed_by=_are_species,
)
YEAR = Role(
    "year",
    "year",
    "The year in which each fish was caught.",
    names=r"yr|year\w*",
    unlike=_NOT_WHEN_CAUGHT,
    fits=lambda text: year_caught(text) is not None,
)
DATE = Role(
    "date",
    "date",
    "The date caught, where there is no year.",
    names=r"\w*date|date ?time|timestamp",
    unlike=_NOT_WHEN_CAUGHT,
    fits=lambda text: len(text) > 2 and year_caught(text) is not None,
    betrayed_by=_are_dates,
)
PASS = Role(
    "pass",
    "pass",
    "The pass on which each fish was caught.",
    names=r"^(ef ?)?(pass|run|occasion)( ?(no|num|number|id))?$",
    hints=r"pass|trip|event|sample|period|visit",
    unlike=r"time|date|count|type|passes",
)
TAG = Role(
    "tag",
    "tag",
    "The tag that tells one fish from another.",
    names=r"(pit|floy)? ?tag(no|num|id)?|pit|floy",
    unlike=r"type|colou?r|date|year|loss|lost|recap\w*|new",
    fits=lambda text: text.isdigit() or read_flag(text) is None,
)
RECAPTURE = Role(
    "recapture",
    "recapture",
    "Whether a fish bore a mark when it was caught.",
    names=r"recap\w*",
    hints=r"marked|mark|clip|clipped",
    unlike=r"date|year|len\w*|tl",
    meanings=("new", "recaptured"),
)

ONE_SPECIES = Setting("species", "Species", "Use only this species.")
ONE_YEAR = Setting("year", "Year", "Use only this year.", metavar="YEAR", remembered=False)
MIN_LENGTH = Setting(
    "min_length",
    "Least length, mm",
    "The least length that the abundance covers.",
    metavar="MM",
    remembered=False,
)
BLANK_COUNT = Setting(
    "blank_count", "A blank count is", "The fish in a row with a length but no count.", ("1", "0")
)
