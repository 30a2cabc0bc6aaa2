"""The figures of Breton et al. (2015) and Haines and Modde (2007) to check results against."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Table3Row:
    """A parameter that Breton decremented, with the mean fish/ha at each end of its range."""

    key: str
    low: float
    high: float
    step: float
    at_low: float
    at_high: float
    settings: dict[str, str] = field(default_factory=dict)


def _winter(stage: str, at_low: float, at_high: float) -> Table3Row:
    constant = {f"winter.{stage}.mode": "constant"}
    return Table3Row(f"winter.{stage}.mean", 0, 1, 0.05, at_low, at_high, constant)


BASELINE_DENSITY = 9.14

TABLE_3 = (
    Table3Row("recruitment.breeding_proportion", 0, 1, 0.1, 4.14, 11.01),
    Table3Row("size.breeding_length", 150, 250, 5, 9.74, 7.25),
    Table3Row("recruitment.alpha", 1, 10, 1, 4.72, 11.78),
    Table3Row("recruitment.beta", 0, 0.1, 0.01, 9.68, 8.64),
    _winter("age1", 7.12, 19.29),
    _winter("age2", 6.92, 10.82),
    _winter("age3", 7.09, 9.41),
    _winter("adult", 7.89, 9.35),
    Table3Row("disturbance.cohort1", 0, 1, 0.1, 9.15, 5.78),
    Table3Row("disturbance.cohort2", 0, 1, 0.1, 9.18, 7.1),
    Table3Row("disturbance.cohort3", 0, 1, 0.1, 9.12, 9.09),
    Table3Row("adjust.immigrants", 0, 1, 0.1, 1.04, 9.18),
    Table3Row("adjust.spring_exploitation", 0, 3, 0.1, 79.52, 1.26),
    Table3Row("adjust.fall_exploitation", 0, 3, 0.1, 9.85, 7.91),
    Table3Row("poor.summer_probability", 0, 1, 0.1, 11.55, 8.58),
    Table3Row("poor.winter_probability", 0, 1, 0.1, 10.69, 8.71),
)

# Published as 74, 61 and 50 fish per river mile.
SURGES = {"LYC_Surge_10": 6.76, "LYC_Surge_20": 5.57, "LYC_Surge_30": 4.57}

# Table A1, kg/ha in year 21: no removal, equal effort on age 0 and 3+, on 3+ only, and optimal.
TABLE_A1 = {
    "Ricker 85": ("HM07_Figure_5", 7.82, 2.42, 0.79, 0.01),
    "B-H 75": ("HM07_BH75", 5.79, 0.71, 0.28, 0.01),
    "B-H 150": ("HM07_BH150", 12.80, 0.71, 0.17, 0.10),
}

# Breton's results in the text, published in whole fish per river mile and given here in fish/ha.
BY_IMMIGRATION = {0.2: 2.38, 0.4: 4.11, 0.6: 5.85, 0.8: 7.49}
AT_NINE_TENTHS_OF_SPRING_REMOVAL = 11.51
AT_AGE_1_SURVIVAL_OF_67_PERCENT = 13.8

# With no escapes from Elkhead Reservoir, at 1 to 7 times the escapes of its translocated adults.
ELKHEAD_ESCAPES_PER_MILE = 4.87
ELKHEAD = (8.5, 8.13, 7.49, 6.94, 6.4, 5.76, 5.21)
