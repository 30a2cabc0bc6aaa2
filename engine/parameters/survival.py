"""The Survival tab: natural survival by season and stage, and the age-0 winter models."""

from functools import partial

from .declaration import (
    BRETON,
    COHORTS,
    HAINES,
    LOGIT,
    PETERSON,
    SHARE,
    Need,
    Parameter,
    Side,
    section,
    set_to,
    switched_on,
)

STAGES = ("age0", "age1", "age2", "age3", "adult")
_NAMES = {
    "egg": ("Egg", "Se"),
    "fry": ("Fry", "Sf"),
    "age0": ("Age 0", "S0"),
    "age1": ("Age 1", "S1"),
    "age2": ("Age 2", "S2"),
    "age3": ("Age 3", "S3"),
    "adult": ("Adult", "Sa"),
}
_WINTER = {
    "age0": (1.0, 0.0, "cohorts"),
    "age1": (0.25, 0.14, "random"),
    "age2": (0.66, 0.21, "random"),
    "age3": (0.9, 0.2, "constant"),
    "adult": (0.9, 0.2, "constant"),
}
_tab = partial(section, "Survival", side=Side.WATER)


def _stage(season: str, stage: str, mean: float, sd: float, mode: str) -> list[Parameter]:
    key, (name, symbol) = f"{season}.{stage}", _NAMES[stage]
    label = f"{name} {season} survival"
    winter = season == "winter"
    cell = partial(Parameter, source=PETERSON if winter else BRETON, symbol=symbol, row=name)
    modes = {"constant": "constant", "random": "random"}
    about_modes = "Survival is the mean every year (constant), or varies around it (random)."
    if key == "winter.age0":
        modes |= {"logit": "by flow", "cohorts": "by size"}
        about_modes += (
            " By flow, it falls when winter flow is unsteady (Haines and Modde). By size, it "
            "follows each cohort's fall length and the length of winter (Bestgen and Shuter)."
        )
    uses_mean = Need(
        lambda values: values[f"{key}.mode"] in ("constant", "random"),
        "survival is by flow or by size",
    )
    cells = [
        cell(
            f"{key}.mean",
            label,
            mean,
            f"Share that survives the {season}, apart from removal. Adults are ages 4 and up. "
            "The published rates cover the whole year, so they stand under winter and summer is 1.",
            unit=SHARE,
            column="Mean",
            needs=(uses_mean,) if len(modes) > 2 else (),
        ),
        cell(
            f"{key}.sd",
            f"{label} SD",
            sd,
            "How much survival varies between years.",
            formula="normal(mean, SD), held to 0..1",
            unit=SHARE,
            step=0.01,
            column="SD",
            needs=(set_to(f"{key}.mode", "random", "this survival is not random"),),
        ),
        cell(f"{key}.mode", f"{label} mode", mode, about_modes, choice_words=modes, column="Mode"),
    ]
    error = cell(
        f"{key}.error",
        f"{label} error",
        False,
        "Multiply survival by a random factor, drawn once a year for all stages.",
        source=HAINES,
        symbol="Es",
        formula="min(survival x exp(N(0, sd) - sd^2 / 2), 1)",
        column="Error",
    )
    return [*cells, error] if winter else cells


_logit = partial(
    Parameter,
    source=HAINES,
    low=-100,
    high=100,
    step=0.1,
    needs=(LOGIT,),
    formula="survival = 1 / (1 + exp(-(intercept + slope x winter flow CV)))",
)
_coefficient = partial(Parameter, source=BRETON, low=-1000, high=1000, step=1, needs=(COHORTS,))
_hatch = partial(_coefficient, formula="hatch day = intercept + slope x high-flow days")
_growth = partial(
    _coefficient,
    formula="mm = intercept + a x hatch day + b x summer temperature + the cohort's offset",
)
_shuter = partial(
    _coefficient,
    source="Shuter and Post 1990, in Breton et al. 2015",
    step=0.1,
    formula="L20 or L80 = (intercept + slope x starvation days) x length factor",
)
_LATE = switched_on("cohorts.late_cohort_survives", "the late cohort is set never to reach age 1")

BY_STAGE = [
    *_tab(
        "Winter survival",
        *(cell for stage, values in _WINTER.items() for cell in _stage("winter", stage, *values)),
    ),
    *_tab(
        "Summer survival",
        *(cell for stage in _NAMES for cell in _stage("summer", stage, 1.0, 0.0, "constant")),
    ),
]

WINTER_MODELS = [
    *_tab(
        "Winter error, and survival by flow",
        Parameter(
            "winter.error_sd",
            "Error SD",
            0.05,
            "SD, on the log scale, of the random factor on winter survival.",
            HAINES,
            "sigma s",
            "exp(N(0, sd) - sd^2 / 2)",
            high=5,
            step=0.01,
            needs=(
                Need(
                    lambda values: any(values[f"winter.{stage}.error"] for stage in STAGES),
                    "no winter stage has its error on",
                ),
            ),
        ),
        _logit(
            "winter.logit_intercept",
            "Logit intercept",
            0.5322,
            "Log odds that an age-0 fish survives a winter of perfectly steady flow.",
        ),
        _logit(
            "winter.logit_slope",
            "Logit slope",
            -1.384,
            "Change in those log odds for each unit of winter flow CV.",
        ),
    ),
    *_tab(
        "Age-0 survival by size",
        Parameter(
            "cohorts.survival_rule",
            "Survival rule",
            "published",
            "The report's words and its tables disagree. Its text reads survival at the middle of "
            "each 10 mm length class, from 20% to 80%. Its tables seem to read it at the lower "
            "edge, from 0 to 100%: we infer that, and have not seen the original code.",
            BRETON,
            choice_words={"published": "report's tables", "described": "report's text"},
            needs=(COHORTS,),
        ),
        Parameter(
            "cohorts.late_cohort_survives",
            "Late cohort survives",
            False,
            "The report's text lets late fish survive, but its tables behave as if none does. "
            "That is our inference; we have not seen the original code. The advice that "
            "disturbing late nests achieves nothing holds only when this is no.",
            BRETON,
            needs=(COHORTS,),
        ),
        _hatch(
            "cohorts.hatch_intercept",
            "Hatch day",
            164.19,
            "Day of the year when hatching starts if there are no high-flow days.",
            unit="days",
        ),
        _hatch(
            "cohorts.hatch_slope",
            "Delay per high-flow day",
            0.6254,
            "Days that hatching is put off by each high-flow day.",
            unit="days",
            step=0.05,
        ),
        _growth(
            "cohorts.growth_intercept",
            "Fall length intercept",
            101.4,
            "Constant in the equation for mean length in mid-September.",
            unit="mm",
        ),
        _growth(
            "cohorts.growth_per_day",
            "Length per hatch day",
            -0.66,
            "Change in fall length for each day later that hatching starts.",
            unit="mm",
            step=0.02,
        ),
        _growth(
            "cohorts.growth_per_degree",
            "Length per degree",
            2.82,
            "Gain in fall length for each degree of summer water temperature.",
            unit="mm",
            step=0.1,
        ),
        _growth(
            "cohorts.offset1",
            "Early cohort offset",
            32.7,
            "Extra fall length of fish from early nests.",
            unit="mm",
        ),
        _growth(
            "cohorts.offset2",
            "Middle cohort offset",
            16.1,
            "Extra fall length of fish from mid-season nests.",
            unit="mm",
        ),
        _growth(
            "cohorts.offset3",
            "Late cohort offset",
            0.0,
            "Extra fall length of fish from late nests.",
            unit="mm",
            needs=(COHORTS, _LATE),
        ),
        _coefficient(
            "cohorts.length_sd",
            "Fall length SD",
            10.0,
            "Spread of fall lengths within a cohort.",
            unit="mm",
            low=0,
        ),
        _shuter(
            "cohorts.l20_intercept",
            "L20 intercept",
            -3.31,
            "Constant for L20, the length at which 20% survive the winter.",
            unit="cm",
        ),
        _shuter(
            "cohorts.l20_slope",
            "L20 slope",
            0.032,
            "Rise in L20 for each starvation day.",
            unit="cm/day",
            step=0.001,
        ),
        _shuter(
            "cohorts.l80_intercept",
            "L80 intercept",
            -3.27,
            "Constant for L80, the length at which 80% survive the winter. In a year when L80 is "
            "not above L20, survival jumps from its least to its most at L20.",
            unit="cm",
        ),
        _shuter(
            "cohorts.l80_slope",
            "L80 slope",
            0.044,
            "Rise in L80 for each starvation day.",
            unit="cm/day",
            step=0.001,
        ),
        _shuter(
            "cohorts.length_factor",
            "Length factor",
            10.5,
            "Turns fork length in cm into total length in mm.",
            unit="mm/cm",
            low=0,
        ),
    ),
]
