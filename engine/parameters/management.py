"""The Management, Decrement and Simulation tabs, and the settings of charts."""

from functools import partial

from . import effort
from .declaration import (
    BRETON,
    BY_EFFORT,
    DENSITY,
    FALL_REMOVAL,
    FLOW,
    HAINES,
    NOT_BY_RATES,
    SHARE,
    SPRING_REMOVAL,
    Need,
    Parameter,
    Side,
    section,
    set_to,
    switched_on,
)

# The Management, Decrement and Simulation tabs.


_setting = partial(Parameter, shapes_population=False)
_decrement = partial(
    _setting, source=BRETON, needs=(switched_on("decrement.enabled", "decrement is off"),)
)
_EFFORT = "rate = 1 - (1 - catchability)^(passes, or hours / 1000)"
_POWER = "spring effort counts as effort x (density / reference)^power"
_WORK_IS_REPEATED = Need(
    lambda values: (
        values["effort.method"] in ("passes", "hours")
        or any(values[f"rule.{when}_effort"] != 1 for when in ("low", "high", "good", "poor"))
    ),
    "removal is not yet in passes or hours",
)

PARAMETERS = [
    *section(
        "Management",
        "Goal",
        _setting(
            "management.goal",
            "Management goal",
            2.74,
            "The density to get down to, of the fish that count (below). The Recovery Program's "
            "target is 30 adults, of 200 mm and over, per river mile.",
            HAINES,
            unit=DENSITY,
            high=1e6,
            step=0.1,
        ),
        _setting(
            "census.min_length",
            "Count fish from, mm",
            0.0,
            "The shortest fish that counts in every density and toward the goal. 0 counts all of "
            "ages 1 and up, and 200 the adults. Extinction always counts them all.",
            BRETON,
            unit="mm",
            high=3000,
            step=50,
        ),
        _setting(
            "census.before_removal",
            "Count before removal",
            False,
            "Count after migration and before spring removal, when mark-recapture estimates are "
            "made. The first year opens after its removal, so it has no such count.",
            needs=(
                set_to(
                    "management.removal_timing",
                    "before_spawning",
                    "removal comes after spawning, so the count is always before it",
                ),
            ),
        ),
        _setting(
            "management.hold_years",
            "Hold it for, years",
            5,
            "The fish must stay at or below the goal for this many years, at the end of a "
            "projection. Reaching it once is far easier.",
            unit="years",
            low=1,
            high=500,
            step=1,
        ),
        _setting(
            "management.goal_year",
            "Goal due in",
            0,
            "The calendar year from which Advice must hold the goal. At 0 it is ten years after "
            "the start, and so moves on with each season. Once it has passed, it is next year.",
            high=9999,
            step=1,
        ),
        _setting(
            "management.most_passes",
            "Most passes a year",
            0,
            "The most spring passes that the crew could make, which Advice keeps within. At 0 it "
            "is 20, or twice those planned.",
            unit="passes a year",
            high=200,
            step=1,
        ),
        _setting(
            "management.min_rate",
            "Lowest PMG rate",
            0.45,
            "The first rate that PMG (project to the goal) tries. Each replaces that of every "
            "age that crews take, and the adjustments still multiply it.",
            BRETON,
            "u,min",
            unit=SHARE,
        ),
        _setting(
            "management.max_rate",
            "Highest PMG rate",
            0.85,
            "The last removal rate that PMG (project to the goal) tries.",
            BRETON,
            "u,max",
            unit=SHARE,
        ),
        _setting(
            "management.rate_step",
            "PMG rate step",
            0.05,
            "The step between the rates that PMG (project to the goal) tries.",
            BRETON,
            "increment",
            unit=SHARE,
            low=0.001,
            step=0.01,
        ),
        side=Side.QUESTION,
    ),
    *section(
        "Management",
        "Removal",
        Parameter(
            "management.removal_timing",
            "Spring removal is",
            "before_spawning",
            "Breton removes fish before they spawn, and counts what is left. Haines and Modde "
            "count them, let them spawn and then remove them, in the first year too.",
            f"{BRETON}; {HAINES}",
            choice_words={"before_spawning": "before spawning", "after_spawning": "after spawning"},
            side=Side.WATER,
        ),
        Parameter(
            "effort.method",
            "Removal is set by",
            "rates",
            "Fixed rates by age; passes or angler hours, with the catchability by age; or a number "
            "of fish each spring. The adjustments multiply each. PMG always uses rates.",
            f"{HAINES}; Hansen 2020",
            formula=_EFFORT,
            choice_words={
                "rates": "rates",
                "passes": "passes",
                "hours": "angler hours",
                "fish": "number of fish",
            },
        ),
        Parameter(
            "effort.spring",
            "Spring effort",
            9.0,
            "Passes or angler hours spent each year on the ages taken, from 1 up, or the fish "
            "taken from the whole reach, of the length that counts.",
            HAINES,
            "n",
            _EFFORT,
            unit="passes, hours or fish",
            methods=("passes", "hours", "fish"),
            high=1e6,
            step=1,
            needs=(NOT_BY_RATES, SPRING_REMOVAL),
        ),
        Parameter(
            "effort.fall",
            "Fall effort",
            0.0,
            "Passes, or angler hours, spent each year on age-0 fish.",
            HAINES,
            "n",
            _EFFORT,
            unit="passes or hours",
            methods=("passes", "hours"),
            high=1e6,
            step=1,
            needs=(*BY_EFFORT, FALL_REMOVAL),
        ),
        Parameter(
            "effort.catchability_cv",
            "Catchability CV",
            0.0,
            "How much fish of one age differ in catchability within a season. The easy ones go "
            "first, so later passes catch less. The first pass takes the same, and 0 is all alike.",
            HAINES,
            "c",
            "share that escapes n passes = (1 + n((1 - p)^(-c^2) - 1))^(-1/c^2)",
            high=3,
            step=0.1,
            yearly=False,
            needs=(_WORK_IS_REPEATED,),
            side=Side.WATER,
        ),
        Parameter(
            "effort.density_power",
            "Catchability power",
            0.0,
            "Below 0, spring catchability rises as the fish thin out, as Hansen saw in "
            "tournaments. Above 0 it falls. Density here is of ages 1 and up, before removal.",
            "Hansen 2020",
            formula=_POWER,
            low=-2,
            high=2,
            step=0.1,
            needs=(*BY_EFFORT, SPRING_REMOVAL),
            side=Side.WATER,
        ),
        Parameter(
            "effort.reference_density",
            "Reference density",
            10.0,
            "The density of ages 1 and up at which catchability was measured.",
            "Hansen 2020",
            formula=_POWER,
            unit=DENSITY,
            low=0.001,
            high=1e6,
            step=1,
            needs=(
                *BY_EFFORT,
                Need(lambda values: values["effort.density_power"], "the catchability power is 0"),
            ),
            side=Side.WATER,
        ),
        side=Side.PLAN,
    ),
    *section(
        "Management",
        "Screen",
        Parameter(
            "management.immigrants_stopped",
            "Immigrants stopped",
            0.0,
            "The share of the immigrants of every age that a screen or barrier keeps out. In a "
            "river, each link has its own share stopped.",
            BRETON,
            formula="arriving = immigrants x (1 - this)",
            unit=SHARE,
        ),
        side=Side.PLAN,
    ),
    *effort.SEASONS,
    *effort.RULES,
    *effort.COSTS,
    *section(
        "Decrement",
        "Decrement",
        _setting(
            "decrement.enabled",
            "Decrement every run",
            False,
            "Repeat each projection at falling values of one parameter.",
            BRETON,
            "Decrement Parameter?",
        ),
        _decrement(
            "decrement.key",
            "Parameter",
            "recruitment.breeding_proportion",
            "The value to lower. What it is now counts as 100%.",
            symbol="Choose Parameter",
        ),
        _decrement(
            "decrement.by",
            "Step down by, %",
            25.0,
            "Percentage points between one level and the next.",
            symbol="Decrementing By",
            unit="%",
            low=0.1,
            high=100,
            step=5,
        ),
        _decrement(
            "decrement.down_to",
            "Down to, %",
            0.0,
            "The lowest level, as a percentage of the present value.",
            symbol="Down To",
            unit="%",
            high=100,
            step=5,
        ),
        side=Side.QUESTION,
    ),
    *section(
        "Simulation",
        "Simulation",
        _setting(
            "simulation.years",
            "Years",
            50,
            "Years to project, counting the start as year 1.",
            BRETON,
            "Time Steps",
            unit="years",
            low=1,
            high=500,
            step=5,
        ),
        _setting(
            "simulation.replicates",
            "Runs",
            50,
            "How many times to run the projection, each with its own weather. More runs give "
            "steadier means and chances.",
            BRETON,
            "Replicas",
            low=1,
            high=100_000,
            step=50,
        ),
        _setting(
            "simulation.start_year",
            "Start year",
            2010,
            "Calendar year of the first count. It labels results, and a replayed record "
            "starts there.",
            BRETON,
            "Start Year",
            low=1,
            high=9000,
            step=1,
        ),
        _setting(
            "simulation.seed",
            "Random seed",
            1,
            "Picks each run's luck. Scenarios with one seed meet the same weather, so the "
            "difference between them is the effect of what was changed.",
            high=2**32 - 1,
            step=1,
        ),
        Parameter(
            "simulation.extinction_fish",
            "Extinct below, fish",
            1.0,
            "When the whole reach holds fewer fish than this when counted, ages 1 and up become "
            "0. Immigrants can recolonise. The Access tool's rule is not published.",
            unit="fish",
            high=1e9,
            step=1,
            yearly=False,
            side=Side.WATER,
        ),
        _setting(
            "simulation.round_density",
            "Round densities",
            False,
            "Round each run's yearly total to whole fish a hectare, as the Access tool does. "
            "It changes the densities reported, never the population or the years to goal.",
            BRETON,
        ),
        side=Side.QUESTION,
    ),
]


# Settings that change a chart and no result.


CHART_SETTINGS = section(
    "Recruitment",
    "Stock-recruitment chart",
    Parameter(
        "chart.flow_differential",
        "Spring flow differential",
        0.0,
        "Adds a second curve to the stock-recruitment chart, for a June flow this far above its "
        "mean, or below it if negative. It changes no projection.",
        BRETON,
        formula="R' x exp(-c x this), before depensation",
        unit="cfs",
        low=-1e5,
        high=1e5,
        step=500,
        needs=(FLOW,),
        shapes_population=False,
    ),
    side=Side.QUESTION,
)
