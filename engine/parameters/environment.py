"""The six covariates, and the Thresholds tab that forces poor years."""

from dataclasses import dataclass
from functools import partial

from .declaration import (
    BRETON,
    COHORTS,
    FLOW,
    HAINES,
    LOGIT,
    SHARE,
    TEMPERATURE,
    Need,
    Parameter,
    Side,
    Values,
    section,
    switched_on,
)


@dataclass(frozen=True, kw_only=True)
class Covariate:
    name: str
    label: str
    meaning: str
    symbol: str = ""
    unit: str
    season: str
    poor_is_high: bool
    mean: float
    sd: float
    threshold: float
    high: float
    step: float
    source: str
    need: Need

    @property
    def record_offset(self) -> int:
        """A winter is recorded under the year of its January, one later than its summer."""
        return int(self.season == "winter")


COVARIATES = {
    covariate.name: covariate
    for covariate in (
        Covariate(
            name="june_flow",
            label="June flow",
            symbol="Q",
            unit="cfs",
            meaning="Mean June flow. Recruitment follows its departure from the mean, so the mean "
            "itself matters only with a record or a threshold",
            season="summer",
            poor_is_high=True,
            mean=7233.0,
            sd=1953.0,
            threshold=8000.0,
            high=1e7,
            step=100,
            source=HAINES,
            need=FLOW,
        ),
        Covariate(
            name="june_temperature",
            label="June temperature",
            symbol="T",
            unit="C",
            meaning="Mean June water temperature, for which no values are published",
            season="summer",
            poor_is_high=False,
            mean=0.0,
            sd=0.0,
            threshold=0.0,
            high=50,
            step=0.5,
            source=BRETON,
            need=TEMPERATURE,
        ),
        Covariate(
            name="high_flow_days",
            label="High-flow days",
            unit="days",
            meaning="Days at or above 8,000 cfs from 1 April to 30 September, which delay hatching",
            season="summer",
            poor_is_high=True,
            mean=23.05,
            sd=22.53,
            threshold=25.0,
            high=183,
            step=1,
            source=BRETON,
            need=COHORTS,
        ),
        Covariate(
            name="summer_temperature",
            label="Summer temperature",
            unit="C",
            meaning="Mean water temperature from 1 July to 15 August, which drives age-0 growth",
            season="summer",
            poor_is_high=False,
            mean=21.75,
            sd=1.36,
            threshold=20.0,
            high=50,
            step=0.5,
            source=BRETON,
            need=COHORTS,
        ),
        Covariate(
            name="starvation_days",
            label="Starvation days",
            symbol="sdays",
            unit="days",
            meaning="Days at or below 10 C from 1 June to 31 May, when young fish do not feed",
            season="winter",
            poor_is_high=True,
            mean=199.5,
            sd=16.01,
            threshold=190.0,
            high=366,
            step=5,
            source=BRETON,
            need=COHORTS,
        ),
        Covariate(
            name="winter_flow_cv",
            label="Winter flow CV",
            symbol="CV",
            unit="",
            meaning="SD over mean of daily flow in January and February. The published 0.58 is "
            "far above the 0.16 of the Yampa gauges for 1985 to 2023",
            season="winter",
            poor_is_high=True,
            mean=0.58,
            sd=0.235,
            threshold=0.58,
            high=10,
            step=0.05,
            source=HAINES,
            need=LOGIT,
        ),
    )
}


def _cell(covariate: Covariate) -> "partial[Parameter]":
    return partial(
        Parameter,
        source=covariate.source,
        symbol=covariate.symbol,
        unit=covariate.unit,
        high=covariate.high,
        step=covariate.step,
        row=covariate.label,
        needs=(covariate.need,),
    )


def _distribution(covariate: Covariate) -> list[Parameter]:
    cell, key = _cell(covariate), f"environment.{covariate.name}"
    draw = "each year: normal(mean, SD), never below 0"
    return [
        cell(
            f"{key}.mean",
            f"{covariate.label} mean",
            covariate.mean,
            f"{covariate.meaning}.",
            formula=draw,
            column="Mean",
        ),
        cell(
            f"{key}.sd",
            f"{covariate.label} SD",
            covariate.sd,
            f"Spread between years; 0 makes every year the mean. {covariate.meaning}.",
            formula=draw,
            column="SD",
        ),
    ]


def _threshold(covariate: Covariate) -> list[Parameter]:
    cell, key = _cell(covariate), f"environment.{covariate.name}"
    side = "above" if covariate.poor_is_high else "below"
    return [
        cell(
            f"{key}.use_threshold",
            f"{covariate.label}: use threshold",
            covariate.need is COHORTS,
            f"Draw from {side} the threshold in a poor {covariate.season}, and from the other side "
            "in a good one. The years drawn then no longer average the stated mean.",
            unit="",
            column="Use",
        ),
        cell(
            f"{key}.threshold",
            f"{covariate.label} threshold",
            covariate.threshold,
            f"A {covariate.season} is poor at or {side} this. {covariate.meaning}.",
            column="Poor at",
            needs=(
                covariate.need,
                switched_on(f"{key}.use_threshold", "the threshold is not used"),
            ),
        ),
    ]


def has_threshold(name: str, values: Values) -> bool:
    """Whether the model uses this covariate, and tells poor seasons from good ones by it."""
    return bool(values[f"environment.{name}.use_threshold"] and COVARIATES[name].need.met(values))


def thresholds_in_use(season: str, values: Values) -> bool:
    names = (name for name, covariate in COVARIATES.items() if covariate.season == season)
    return any(has_threshold(name, values) for name in names)


def _poor_season(season: str, symbol: str) -> Parameter:
    return Parameter(
        f"poor.{season}_probability",
        f"Chance of a poor {season}",
        0.8,
        f"Share of years whose {season} is poor for young bass. The baseline's 0.8 reflects about "
        "two strong year classes a decade.",
        BRETON,
        symbol,
        unit=SHARE,
        step=0.1,
        needs=(Need(partial(thresholds_in_use, season), f"no {season} threshold is in use"),),
    )


WEATHER = [
    *section(
        "Survival",
        "Weather",
        *(cell for covariate in COVARIATES.values() for cell in _distribution(covariate)),
        side=Side.WATER,
    ),
    *section(
        "Survival",
        "Recorded weather",
        Parameter(
            "environment.source",
            "Weather comes from",
            "random",
            "Make each year's weather up from the means and SDs, follow the scenario's record "
            "from the start year, or pick recorded years at random. Gaps in a record are made up.",
            HAINES,
            "Use Historical YC Flow Data",
            choice_words={
                "random": "means and SDs",
                "replay": "record, in order",
                "resample": "record, shuffled",
            },
        ),
        side=Side.WATER,
    ),
]

THRESHOLDS = [
    *section(
        "Thresholds",
        "Poor years",
        _poor_season("summer", "PrBYrsS"),
        _poor_season("winter", "PrBYrsW"),
        Parameter(
            "poor.scales_migration",
            "Summer scales migration",
            False,
            "Multiply each year's migrants by the random number that decides whether the summer "
            "is poor, rounded up to a tenth. It averages 0.55, and is lowest in poor summers.",
            BRETON,
            "Apply to emigration/immigration?",
        ),
        Parameter(
            "poor.scales_breeding",
            "Summer scales breeding",
            False,
            "Multiply each year's breeding proportion by the random number that decides whether "
            "the summer is poor, rounded up to a tenth. It averages 0.55.",
            BRETON,
            "Apply to breeding proportion?",
        ),
        side=Side.WATER,
    ),
    *section(
        "Thresholds",
        "What counts as poor",
        *(cell for covariate in COVARIATES.values() for cell in _threshold(covariate)),
        side=Side.WATER,
    ),
]
