"""The Density tab: removal, the fish that are there, their size and the reach."""

from functools import partial

from .declaration import (
    AGES,
    BRETON,
    BY_EFFORT,
    BY_RATES,
    DENSITY,
    FALL_REMOVAL,
    HAINES,
    MULTIPLIER,
    SHARE,
    SPRING_REMOVAL,
    Need,
    Parameter,
    Side,
    by_age,
    section,
    switched_on,
)

_tab = partial(section, "Density", side=Side.WATER)
_adjustment = partial(Parameter, unit=MULTIPLIER, high=100, step=0.1, source=BRETON)
_density = partial(Parameter, default=0.0, unit=DENSITY, high=1e6, step=0.1, source=BRETON)
_AS_FOR_RECRUITS = f"The form that {HAINES} use for recruitment"
_ERROR = "exp(N(0, sd) - sd^2 / 2)"
_TAKES_A_SHARE = Need(
    lambda values: (
        values["ages.exploited.0"]
        or (values["effort.method"] != "fish" and any(values[f"ages.exploited.{a}"] for a in AGES))
    ),
    "no age is removed by rates, passes or hours",
)


def _exploited(age: int) -> tuple[Need, ...]:
    return (switched_on(f"ages.exploited.{age}", "crews do not take this age"),)


def _present_at_spawning(age: int) -> tuple[Need, ...]:
    early = Need(
        lambda values: values["ages.start.0"] or values["ages.immigrants.0"],
        "no age-0 fish start in the reach or move into it",
    )
    return () if age else (early,)


PARAMETERS = [
    *_tab(
        "Adjustments (1 = no change)",
        _adjustment(
            "adjust.spring_exploitation",
            "Spring removal",
            1.0,
            "Multiplies the removal rate of ages 1 and up, as far as 100%: 1.2 raises each rate "
            "by a fifth, and 0 stops removal.",
            symbol="RAdjSEx",
            formula="share removed = min(rate x this, 1)",
            needs=(SPRING_REMOVAL,),
            side=Side.PLAN,
        ),
        _adjustment(
            "adjust.fall_exploitation",
            "Fall removal",
            1.0,
            "Multiplies the removal rate of age-0 fish, which are seined in the fall.",
            symbol="RAdjFEx",
            formula="share removed = min(age-0 rate x this, 1)",
            needs=(FALL_REMOVAL,),
            side=Side.PLAN,
        ),
        _adjustment(
            "adjust.immigrants",
            "Immigration",
            1.0,
            "Multiplies the immigrants of every age. 0 closes the reach to newcomers.",
            symbol="RAdjIm",
        ),
        _adjustment(
            "adjust.emigrants",
            "Emigration",
            1.0,
            "Multiplies the emigrants of every age, so it does nothing while they are all 0.",
            symbol="RAdjEm",
        ),
        _adjustment(
            "adjust.start",
            "Starting density",
            0.75,
            "Multiplies the starting density of every age before the projection begins.",
            symbol="RAdjSD",
            yearly=False,
        ),
        _adjustment(
            "adjust.catchability",
            "Catchability",
            1.0,
            "Multiplies how well the gear catches every age, by passes, hours or rates: at 2, one "
            "pass takes what two would. Give it a range if the catch per pass is uncertain.",
            source=HAINES,
            formula="share caught = 1 - (1 - catchability, or rate)^this",
            needs=(_TAKES_A_SHARE,),
        ),
    ),
    *_tab(
        "Removal by age",
        *by_age(
            Parameter(
                "ages.exploited",
                "Exploited",
                True,
                "Whether crews take this age: age 0 in the fall, all others in the spring. "
                "Projecting to the goal (PMG) applies its rates to these ages.",
                BRETON,
                "Exploit?",
                column="Take",
                side=Side.PLAN,
            ),
            [True] * 11,
        ),
        *by_age(
            Parameter(
                "ages.exploitation",
                "Exploitation rate",
                0.0,
                "Share of this age removed each year. The baseline's rates are from 2010; "
                "those for ages 0, 1 and 9 were assumed, not measured.",
                BRETON,
                "u{age}",
                "left = fish x (1 - min(rate x adjustment, 1))",
                unit=SHARE,
                needs=(BY_RATES,),
                column="Rate",
                side=Side.PLAN,
            ),
            [0.1, 0.1, 0.3, 0.42, 0.56, 0.61, 0.74, 0.87, 0.95, 0.79, 0.79],
            _exploited,
        ),
        *by_age(
            Parameter(
                "ages.catchability",
                "Catchability",
                0.0,
                "Share of this age caught by one pass, or by 1,000 angler hours, at the "
                "reference density. Effort is set on the Management tab.",
                f"{HAINES}; Hansen 2020",
                "p{age}",
                "rate = 1 - (1 - p)^effort",
                unit=SHARE,
                step=0.01,
                needs=BY_EFFORT,
                column="Catchability",
            ),
            [0.1] * 11,
            _exploited,
        ),
    ),
    *_tab(
        "Fish by age",
        *by_age(
            _density(
                "ages.start",
                "Starting density",
                help="Fish of this age at the first year's count, before the starting-density "
                "adjustment. Where removal comes before spawning, give the density after removal.",
                symbol="D{age}",
                yearly=False,
                column="Start",
            ),
            [0, 4.095, 1.813, 5.0286, 0.6468, 0.2808, 0.052, 0.0091, 0.001, 0.02, 0.0189],
        ),
        *by_age(
            _density(
                "ages.immigrants",
                "Immigrants",
                help="Fish of this age that enter the reach each spring from year 2 on, "
                "before removal.",
                formula="fish + immigrants - emigrants, never below 0",
                column="Move in",
            ),
            [0] + [0.95] * 3 + [0.41] * 7,
        ),
        *by_age(
            _density(
                "ages.emigrants",
                "Emigrants",
                help="Fish of this age that leave the reach each spring from year 2 on, "
                "before removal.",
                formula="fish + immigrants - emigrants, never below 0",
                column="Move out",
            ),
            [0 for _ in AGES],
        ),
    ),
    *_tab(
        "Immigration from year to year",
        Parameter(
            "immigration.use_error",
            "Immigration varies",
            False,
            "Multiply each year's immigrants, of every age, by one random factor that averages 1.",
            _AS_FOR_RECRUITS,
            formula=_ERROR,
        ),
        Parameter(
            "immigration.error_sd",
            "Immigration SD",
            0.5,
            "SD of the yearly variation in immigration, on the log scale. At 0.5, nine years in "
            "ten bring 0.4 to 2 times the mean. No value is published; a fit can estimate it.",
            _AS_FOR_RECRUITS,
            formula=_ERROR,
            high=5,
            needs=(switched_on("immigration.use_error", "immigration does not vary"),),
        ),
    ),
    *_tab(
        "Length and breeding by age",
        *by_age(
            Parameter(
                "ages.length",
                "Length",
                0.0,
                "Total length at this age, the shortest or the mean. It sets weight, the share "
                "long enough to breed, and the ages given to a catch. Lengths must rise with age.",
                BRETON,
                unit="mm",
                high=3000,
                step=1,
                yearly=False,
                column="Length",
            ),
            [5, 84, 141, 171, 246, 287, 348, 372, 390, 397, 403],
        ),
        *by_age(
            Parameter(
                "ages.breeds",
                "Breeds",
                True,
                "Whether fish of this age are old enough to spawn.",
                BRETON,
                "Breeder Stock?",
                column="Breeds",
            ),
            [age >= 3 for age in AGES],
            _present_at_spawning,
        ),
    ),
    *_tab(
        "Size",
        Parameter(
            "size.lengths_are",
            "Lengths are",
            "lower_bounds",
            "Whether each age's length is of its shortest fish, or its mean. Fish spread in a "
            "bell curve from their age's shortest to the next age's. With means, all are alike.",
            f"{BRETON}; {HAINES}",
            formula="length = normal(midway between the bounds, a sixth of their gap)",
            choice_words={"lower_bounds": "shortest at age", "means": "mean at age"},
        ),
        Parameter(
            "size.use_breeding_length",
            "Use breeding length",
            True,
            "Count as breeders only the share of each breeding age that has reached the "
            "breeding length.",
            BRETON,
            "50/50 Length",
        ),
        Parameter(
            "size.breeding_length",
            "Breeding length",
            200.0,
            "The shortest fish that breeds.",
            BRETON,
            "50/50 Length",
            unit="mm",
            high=3000,
            step=10,
            yearly=False,
            needs=(switched_on("size.use_breeding_length", "the breeding length is not used"),),
        ),
        Parameter(
            "size.weight_a",
            "Weight a",
            0.000017734,
            "Scale of the length-weight curve, from Yampa Canyon. It sets the biomass reported, "
            "and changes density only when stock is biomass.",
            BRETON,
            "a",
            "grams = a x mm^b",
            low=1e-12,
            step=1e-6,
            yearly=False,
        ),
        Parameter(
            "size.weight_b",
            "Weight b",
            2.9454,
            "Power of the length-weight curve, from Yampa Canyon. It sets the biomass reported, "
            "and changes density only when stock is biomass.",
            BRETON,
            "b",
            "grams = a x mm^b",
            low=1,
            high=5,
            step=0.01,
            yearly=False,
        ),
        Parameter(
            "ages.plus_group",
            "Live past age 10",
            True,
            "Fish that outlive age 10 still count as age 10. With no, they die, as Haines and "
            "Modde assumed. The Access tool's box asks the opposite question.",
            BRETON,
            "Maximum Age 10 yrs?",
        ),
    ),
    *_tab(
        "Reach",
        Parameter(
            "reach.name",
            "Name",
            "Little Yampa Canyon",
            "The reach that this scenario describes. It is only a label.",
            shapes_population=False,
        ),
        Parameter(
            "reach.ha_per_rkm",
            "Hectares per river km",
            6.8,
            "Water surface per river kilometre: mean width in metres over 10. A width can "
            "be typed with its unit, as in 40 m or 130 ft.",
            BRETON,
            "ha/rkm",
            "fish/rkm = fish/ha x this; fish/rmi = fish/rkm x 1.609344",
            unit="ha/rkm",
            low=0.001,
            high=1e5,
            step=0.1,
            yearly=False,
        ),
        Parameter(
            "reach.length_rkm",
            "Length in river km",
            38.625,
            "Length of the reach, which can be typed with its unit, as in 18 mi. It turns density "
            "into a count of fish, which decides extinction.",
            BRETON,
            formula="fish in the reach = fish/rkm x this",
            unit="rkm",
            low=0.001,
            high=1e5,
            step=1,
            yearly=False,
        ),
    ),
]
