"""The Recruitment tab: from breeders to age-0 fish."""

from functools import partial

from .declaration import (
    BRETON,
    COHORTS,
    DENSITY,
    FLOW,
    HAINES,
    PETERSON,
    SHARE,
    TEMPERATURE,
    Need,
    Parameter,
    Side,
    section,
    set_to,
    switched_on,
)
from .environment import COVARIATES

_tab = partial(section, "Recruitment", side=Side.WATER)
_CURVES = (
    "Ricker R' = alpha S exp(E - beta S); Beverton-Holt R' = alpha S exp(E) / (1 + beta S); "
    "none R' = alpha S exp(E)"
)
_FIXED_REFERENCE = switched_on("recruitment.fixed_reference", "the reference follows the mean")
_JUNE_MATTERS = Need(
    lambda values: FLOW.met(values) or TEMPERATURE.met(values), "both June effects are off"
)
_WEATHER = "E = -c (June flow - reference) + d (June temperature - reference)"
_nests = partial(Parameter, default=0.0, unit=SHARE, step=0.1, source=BRETON)
_predation = partial(
    Parameter,
    source=HAINES,
    high=1e6,
    step=0.1,
    formula="R = max(R' - M c R' / (e + R'), 0)",
    needs=(switched_on("depensation.enabled", "depensation is off"),),
)

PARAMETERS = [
    *_tab(
        "Nests disturbed",
        _nests(
            "disturbance.all",
            "All nests",
            help="Share of all nests destroyed each year, on top of any loss by cohort.",
            symbol="ND, NeDi",
            formula="age 0 x (1 - this)",
        ),
        _nests(
            "disturbance.cohort1",
            "Early cohort",
            help="Share of early nests destroyed each year. Early fish grow largest and winter "
            "best, so these nests matter most.",
            symbol="ND1, NeDi1",
            needs=(COHORTS,),
        ),
        _nests(
            "disturbance.cohort2",
            "Middle cohort",
            help="Share of mid-season nests destroyed each year.",
            symbol="ND2, NeDi2",
            needs=(COHORTS,),
        ),
        _nests(
            "disturbance.cohort3",
            "Late cohort",
            help="Share of late nests destroyed each year. The report finds that this achieves "
            "nothing. We get that only by assuming that no late fish reaches age 1; under the "
            "report's written equations it matters. Try Late cohort survives, under Survival.",
            symbol="ND3, NeDi3",
            needs=(
                COHORTS,
                switched_on(
                    "cohorts.late_cohort_survives", "the late cohort is set never to reach age 1"
                ),
            ),
        ),
        side=Side.PLAN,
    ),
    *_tab(
        "Stock-recruitment",
        Parameter(
            "recruitment.breeding_proportion",
            "Breeding proportion",
            0.75,
            "Share of the breeder stock that spawns in a year.",
            BRETON,
            "BP",
            "stock S = this x breeders",
            unit=SHARE,
        ),
        Parameter(
            "recruitment.model",
            "Curve",
            "ricker",
            "How recruits depend on stock. Ricker falls at high stock, Beverton-Holt levels off, "
            "and with no limit more breeders always give more young.",
            f"{BRETON}; {HAINES}",
            formula=_CURVES,
            choice_words={"ricker": "Ricker", "beverton_holt": "Beverton-Holt", "none": "no limit"},
        ),
        Parameter(
            "recruitment.stock",
            "Stock is",
            "numbers",
            "Measure stock as breeders per hectare, or as their weight times fecundity. Alpha and "
            "beta are per unit of stock, so they must change with this.",
            f"{BRETON}; {HAINES}",
            choice_words={"numbers": "numbers", "biomass": "biomass"},
        ),
        Parameter(
            "recruitment.alpha",
            "Alpha",
            6.9872,
            "Recruits per unit of stock when stock is low. Haines and Modde's a is ln(alpha).",
            PETERSON,
            "a, R-a",
            _CURVES,
            unit="recruits per stock",
            high=1e6,
            step=0.5,
        ),
        Parameter(
            "recruitment.beta",
            "Beta",
            0.0437,
            "How strongly crowding cuts recruitment. Ricker recruits peak at a stock of 1 / beta.",
            PETERSON,
            "b, R-b",
            _CURVES,
            unit="per stock",
            high=1000,
            step=0.005,
            needs=(
                Need(
                    lambda values: values["recruitment.model"] != "none", "the curve has no limit"
                ),
            ),
        ),
        Parameter(
            "recruitment.fecundity",
            "Fecundity",
            7.7,
            "Eggs per kilogram of breeders. Not published: 7.7 is calibrated so that the "
            "Ricker 85 hypothesis settles at 85 bass a hectare.",
            f"calibrated to {HAINES}",
            "F",
            "stock S = breeding proportion x kg/ha x this",
            unit="thousand eggs/kg",
            high=1e4,
            step=0.5,
            needs=(set_to("recruitment.stock", "biomass", "stock is numbers"),),
        ),
    ),
    *_tab(
        "Weather and chance",
        Parameter(
            "recruitment.use_flow",
            "Use June flow",
            False,
            "Let high June flows lower recruitment, and low flows raise it.",
            HAINES,
            "Q",
            _WEATHER,
        ),
        Parameter(
            "recruitment.flow_effect",
            "Flow effect",
            0.00014,
            "Fall in log recruitment for each cfs that June flow is above the reference, "
            "which is its mean unless fixed.",
            HAINES,
            "c",
            _WEATHER,
            unit="per cfs",
            low=-0.1,
            high=0.1,
            step=0.00001,
            needs=(FLOW,),
        ),
        Parameter(
            "recruitment.use_temperature",
            "Use June temperature",
            False,
            "Let June water temperature change recruitment. No values are published: set the "
            "effect here, and the mean and SD on the Survival tab.",
            BRETON,
            "T",
            _WEATHER,
        ),
        Parameter(
            "recruitment.temperature_effect",
            "Temperature effect",
            0.0,
            "Rise in log recruitment for each degree that June is warmer than the reference, "
            "which is its mean unless fixed.",
            BRETON,
            "d",
            _WEATHER,
            unit="per C",
            low=-10,
            high=10,
            needs=(TEMPERATURE,),
        ),
        Parameter(
            "recruitment.fixed_reference",
            "Fix the reference",
            False,
            "With no, both effects are measured from the river's own means, so a river that is "
            "drier or warmer on average recruits no differently. With yes, they are measured from "
            "the two values below, which stay put.",
            f"{HAINES}, who use the mean",
            formula=_WEATHER,
            needs=(_JUNE_MATTERS,),
        ),
        Parameter(
            "recruitment.reference_flow",
            "Reference June flow",
            float(COVARIATES["june_flow"].mean),
            "The June flow at which alpha holds. The default is Yampa Canyon's mean.",
            HAINES,
            formula=_WEATHER,
            unit="cfs",
            high=1e6,
            step=250,
            yearly=False,
            needs=(FLOW, _FIXED_REFERENCE),
        ),
        Parameter(
            "recruitment.reference_temperature",
            "Reference June temperature",
            float(COVARIATES["june_temperature"].mean),
            "The June water temperature at which alpha holds.",
            BRETON,
            formula=_WEATHER,
            unit="C",
            high=45,
            step=0.5,
            yearly=False,
            needs=(TEMPERATURE, _FIXED_REFERENCE),
        ),
        Parameter(
            "recruitment.use_error",
            "Random variation",
            False,
            "Multiply each year's recruits by a random factor that averages 1.",
            HAINES,
            "Er",
            "exp(N(0, sd) - sd^2 / 2)",
        ),
        Parameter(
            "recruitment.error_sd",
            "Variation SD",
            0.19,
            "SD of the random variation in recruitment, on the log scale.",
            HAINES,
            "sigma r",
            "exp(N(0, sd) - sd^2 / 2)",
            high=5,
            step=0.01,
            needs=(switched_on("recruitment.use_error", "random variation in recruitment is off"),),
        ),
    ),
    *_tab(
        "Depensation",
        Parameter(
            "depensation.enabled",
            "Use depensation",
            False,
            "Predators eat a nearly fixed number of young, which can hold a small population down.",
            HAINES,
            "P",
            "R = max(R' - M c R' / (e + R'), 0)",
        ),
        _predation(
            "depensation.predators",
            "Predators",
            13.0,
            "Predators on young bass, such as red shiner and channel catfish.",
            symbol="M",
            unit="predators/ha",
            step=1,
        ),
        _predation(
            "depensation.max_eaten",
            "Most eaten by each",
            1.0,
            "Recruits that one predator eats when recruits are plentiful.",
            symbol="c",
            unit="recruits",
        ),
        _predation(
            "depensation.half_saturation",
            "Half saturation",
            0.667,
            "Density of recruits at which a predator eats half its fill.",
            symbol="e",
            unit=DENSITY,
        ),
    ),
]
