"""The Management tab's seasons, rules and costs."""

from functools import partial

from .declaration import (
    BRETON,
    BY_EFFORT,
    DENSITY,
    HAINES,
    MULTIPLIER,
    SHARE,
    SPRING_REMOVAL,
    Need,
    Parameter,
    Side,
    section,
    set_to,
)
from .environment import thresholds_in_use

_PROJECT_161 = "Recovery Program Project 161"

_season = partial(
    Parameter,
    source=BRETON,
    formula="rate = 1 - (1 - catchability)^(passes, or hours / 1000)",
    unit="passes or hours",
    methods=("passes", "hours"),
    high=1e6,
    step=1,
    needs=(*BY_EFFORT, SPRING_REMOVAL),
)
_times = partial(
    Parameter,
    default=1.0,
    formula="share spared = usual share spared^this",
    source=HAINES,
    unit=MULTIPLIER,
    high=100,
    step=0.25,
)
_threshold = partial(Parameter, source=HAINES, unit=DENSITY, high=1e6, step=0.5, yearly=False)
_cost = partial(Parameter, default=0.0, high=1e9, shapes_population=False)

SEASONS = section(
    "Management",
    "After the spring count",
    _season(
        "effort.surge",
        "Surge effort",
        0.0,
        "Passes, or angler hours, while the bass spawn. They take ages 1 and up as spring passes "
        "do, and the nests of the breeders taken fail.",
    ),
    Parameter(
        "effort.nest_failure",
        "Unguarded nests fail",
        1.0,
        "Share of nests that fail when the surge takes their breeders. 1 is the best case: it "
        "supposes that no brood had yet left its nest.",
        BRETON,
        formula="young lost = share of breeders taken in the surge x this",
        unit=SHARE,
        needs=(*BY_EFFORT, Need(lambda values: values["effort.surge"], "there is no surge effort")),
        side=Side.WATER,
    ),
    _season(
        "effort.summer",
        "Summer effort",
        0.0,
        "Passes, or angler hours, after spawning. They take ages 1 and up as spring passes do, "
        "too late to spoil this year's nests.",
    ),
    side=Side.PLAN,
)


def _multiplies(key: str, when: str) -> Need:
    return Need(lambda values: values[key] != 1, f"effort {when} is multiplied by 1")


_WHEN_LOW = _multiplies("rule.low_effort", "after a low count")
_WHEN_HIGH = _multiplies("rule.high_effort", "after a high count")
_SUMMERS_DIFFER = Need(partial(thresholds_in_use, "summer"), "no summer threshold is in use")
_AFTER_A_SUMMER = Need(
    lambda values: values["rule.good_effort"] != 1 or values["rule.poor_effort"] != 1,
    "no rule follows the summer",
)
_EVERY_SEASON = "every season's passes, hours or fish. With rates, 2 is today's work done twice."

RULES = section(
    "Management",
    "Rules (1 = no change)",
    _times(
        "rule.low_effort",
        "Effort after low count",
        help=f"In a year that follows a low count, multiplies {_EVERY_SEASON} 0 stops removal.",
    ),
    _threshold(
        "rule.low",
        "Low is up to",
        2.74,
        "A count at or below this is low. It is of the fish that count toward the goal.",
        needs=(_WHEN_LOW,),
    ),
    _threshold(
        "rule.resume",
        "Resume above",
        0.0,
        "After a low count, effort stays changed until a count is above this too. At 0, usual "
        "effort resumes as soon as a count is not low.",
        needs=(_WHEN_LOW,),
    ),
    _times(
        "rule.high_effort",
        "Effort after high count",
        help=f"In a year that follows a high count, multiplies {_EVERY_SEASON}",
    ),
    _threshold(
        "rule.high",
        "High is above",
        10.0,
        "A count above this is high. It is of the fish that count toward the goal.",
        needs=(_WHEN_HIGH,),
    ),
    _times(
        "rule.good_effort",
        "Effort after good summer",
        help=f"After a summer that was good for young bass, multiplies {_EVERY_SEASON}",
        source=_PROJECT_161,
        needs=(_SUMMERS_DIFFER,),
    ),
    _times(
        "rule.poor_effort",
        "Effort after poor summer",
        help=f"After a summer that was poor for young bass, multiplies {_EVERY_SEASON}",
        source=_PROJECT_161,
        needs=(_SUMMERS_DIFFER,),
    ),
    Parameter(
        "rule.years_after",
        "Years after that summer",
        1,
        "How long after a good or poor summer its rule acts. That summer's young are then of "
        "this age, so choose one that the gear catches well.",
        _PROJECT_161,
        unit="years",
        low=1,
        high=10,
        step=1,
        needs=(_SUMMERS_DIFFER, _AFTER_A_SUMMER),
    ),
    side=Side.PLAN,
)

WIDEST_RIVER_M = 300
USUAL_WIDTH_M = 68  # that of Little Yampa Canyon
_BY_PASSES = set_to("effort.method", "passes", "removal is not set by passes")

COSTS = section(
    "Management",
    "Costs",
    _cost(
        "cost.pass_mile",
        "Cost a pass and mile",
        help="What one pass over one river mile costs, in any season. Use any currency, and the "
        "same for every cost.",
        formula="cost = passes x miles that a pass covers x this",
        step=50,
        needs=(_BY_PASSES,),
    ),
    _cost(
        "cost.angler_hours",
        "Cost of 1,000 hours",
        help="What 1,000 angler hours cost, in prizes, bounties or wages.",
        step=500,
        needs=(set_to("effort.method", "hours", "removal is not set by angler hours"),),
    ),
    _cost(
        "cost.nest_disturbance",
        "Cost of a flow release",
        help="Charged for each year in which any nests are disturbed, whatever the share. The "
        "reaches of a river share one release. Nests that surge passes spoil cost no more.",
        step=5000,
    ),
    _cost(
        "cost.miles_covered",
        "Miles a pass covers",
        help="The miles that one pass is charged for, in costs and in Optimise's budget. At 0, it "
        f"is the reach's length. Water over {WIDEST_RIVER_M} m wide is then taken for a reservoir, "
        f"and charged as a river of the same area and {USUAL_WIDTH_M} m wide.",
        unit="miles",
        high=1e5,
        step=1,
        needs=(_BY_PASSES,),
    ),
    side=Side.QUESTION,
)
PRICES = tuple(each for each in COSTS if each.key != "cost.miles_covered")
