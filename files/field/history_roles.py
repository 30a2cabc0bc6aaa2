"""The columns of a history table."""

from ..columns.cells import is_amount, is_number, year_in
from ..columns.roles import Role

_ERROR = r"se|s e|std ?err\w*|standard error|sd|cv|coefficient of variation"
_LOW = r"low|lower|lo|lcl\d*|lci\d*|(low|lower)\d+"
_HIGH = r"high|upper|hi|ucl\d*|uci\d*|(high|upper)\d+"
_DOUBT = f"{_ERROR}|{_LOW}|{_HIGH}"
_INDEX = "index|cpue|cpe|catch per|catch rate"


def _is_share(text: str) -> bool:
    return is_number(text.removesuffix("%").strip())


YEAR = Role(
    "year",
    "year",
    "The calendar year, one row for each.",
    "year|yr|^time$",
    lambda text: year_in(text) is not None,
    required=True,
    hints="date|season",
)
ESTIMATE = Role(
    "estimate",
    "estimate",
    "Fish in the whole reach.",
    "estimate|est|abundance|population|n ?hat|^n$",
    is_number,
    hints="fish|number|count",
    unlike=f"{_DOUBT}|{_INDEX}|removed|removal|harvest|density|per|ha|r?km|r?mi|mile",
)
SE = Role(
    "se",
    "standard error",
    "The estimate's standard error.",
    r"se|s e|std ?err\w*|standard error",
    is_number,
    hints="sd|error",
    unlike=f"{_INDEX}|density|harvest|effort",
)
CV = Role(
    "cv",
    "CV",
    "The standard error as a share of the estimate.",
    "cv|coefficient of variation",
    _is_share,
    unlike=f"{_INDEX}|harvest|effort|flow",
)
LOW = Role("low", "low limit", "The estimate's lower 95% limit.", _LOW, is_number, unlike=_INDEX)
HIGH = Role("high", "high limit", "Its upper 95% limit.", _HIGH, is_number, unlike=_INDEX)
INDEX = Role("index", "index", "Catch per effort.", _INDEX, is_number, unlike=_DOUBT)
INDEX_CV = Role(
    "index_cv",
    "CV of the index",
    "The index's standard error as a share of it.",
    f"({_INDEX}) cv|cv (of )?({_INDEX})",
    _is_share,
)
REMOVED = Role(
    "removed",
    "number removed",
    "Fish removed, of the least length and over.",
    "removed|removals?|^(total )?catch$",
    is_number,
    hints="caught|catch|killed",
    unlike=f"{_INDEX}|pass|passes|rate|percent|kg",
)
PASSES = Role("passes", "number of passes", "Spring passes of removal.", "passes", is_number)
MIN_LENGTH = Role(
    "min_length",
    "least length",
    "The shortest fish that the row covers.",
    r"(min|minimum|least) ?(length|tl|size)",
    is_amount,
    units={"mm": "mm", "cm": "cm", "in": "in$|inch|inches"},
)
TIMING = Role(
    "timing",
    "timing",
    "Whether the count was before removal or after.",
    "timing",
    meanings=("before", "after"),
)
HARVEST = Role(
    "harvest",
    "harvest",
    "Fish kept by anglers.",
    "harvest|harvested",
    is_number,
    unlike=f"{_DOUBT}|rate|percent|pct",
)
HARVEST_RATE = Role(
    "harvest_rate",
    "harvest rate",
    "The share of the fish that anglers kept.",
    "harvest (rate|percent|pct)",
    _is_share,
)
EFFORT = Role(
    "effort",
    "angling effort",
    "Angling effort, in any one unit.",
    "effort|angler hours",
    is_number,
    unlike=f"{_DOUBT}|{_INDEX}",
)

ERRORS = (SE, CV, LOW, HIGH)
AS_STORED = (ESTIMATE, INDEX, INDEX_CV, REMOVED, PASSES, HARVEST, HARVEST_RATE, EFFORT)
SHARES = (CV, INDEX_CV, HARVEST_RATE)
ROLES = (YEAR, *AS_STORED[:1], *ERRORS, *AS_STORED[1:], MIN_LENGTH, TIMING)
