"""Published figures for the abundance estimators, gill nets and prey."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from ..field.estimators import Estimate, Passes, abundance
from ..field.nets import FWIN, SPIN, MeshCatch, fit_retention
from ..model.conditions import Conditions
from ..model.counting import Counter
from ..model.cycle import annual_cycle
from ..model.draws import Array
from ..model.simulation import simulate
from ..parameters import DEFAULTS
from ..projections.consumption import full_ration, yearly_food
from .check import REPLICATES, Check, Presets, Span, within

# The textbooks' estimates of abundance, from their own counts.


TEXTBOOKS = "Textbook estimates of abundance: fish"

THREE_PASSES = Passes([38, 26, 12])
FIVE_PASSES = Passes([72, 56, 46, 30, 24])
TWO_SAMPLES = Passes([421, 332], recaptured=[0, 88])
# Smallmouth bass in Little Silver Lake, Ontario (Ricker 1975).
BASS = Passes([131, 69, 99, 78, 56, 76, 49, 42, 63, 47], effort=[7] * 10)
# Sunfish in an Indiana lake (Krebs 1989).
SUNFISH = Passes(
    [10, 27, 17, 7, 1, 5, 6, 15, 9, 18, 16, 5, 7, 19],
    recaptured=[0, 0, 0, 0, 0, 0, 2, 1, 5, 5, 4, 2, 2, 3],
    marked=[10, 27, 17, 7, 1, 5, 6, 15, 9, 18, 14, 5, 6, 0],
)


def _by_method(passes: Passes, ricker: bool = False) -> dict[str, Estimate]:
    return {each.method: each for each in abundance(passes, ricker).estimates}


def estimates(preset: Presets) -> Iterator[Check]:
    """Check that each estimator rounds to the textbook's figure."""
    three, five = (_by_method(each)["carle_strub"] for each in (THREE_PASSES, FIVE_PASSES))
    bass, corrected = _by_method(BASS), _by_method(BASS, ricker=True)
    chapman, sunfish = _by_method(TWO_SAMPLES)["chapman"], _by_method(SUNFISH)
    for case, published, computed in (
        ("Carle-Strub of 38, 26, 12", 91, three.estimate),
        ("Carle-Strub of 38, 26, 12, SE", 9.7, three.se),
        ("Carle-Strub of 72, 56, 46, 30, 24", 298, five.estimate),
        ("Leslie, Ricker's (1975) bass", 1060.3, bass["leslie"].estimate),
        ("DeLury, Ricker's (1975) bass", 1098.5, bass["delury"].estimate),
        ("Leslie with Ricker's correction", 1078, corrected["leslie"].estimate),
        ("DeLury with Ricker's correction", 1150, corrected["delury"].estimate),
        ("Chapman of 421, 332, 88", 1578, chapman.estimate),
        ("Chapman, lower limit", 1330, chapman.low),
        ("Chapman, upper limit", 1826, chapman.high),
        ("Schnabel, Krebs's (1989) sunfish", 447.5, sunfish["schnabel"].estimate),
        ("Schumacher, Krebs's (1989) sunfish", 423, sunfish["schumacher"].estimate),
        ("Schumacher, lower limit", 300, sunfish["schumacher"].low),
        ("Schumacher, upper limit", 719, sunfish["schumacher"].high),
    ):
        rounding = 0.5 if isinstance(published, int) else 0.05
        span = published - rounding, published + rounding
        yield Check(case, published, computed, *span, source=TEXTBOOKS)


# The gill-net retention curves and the index-netting densities of Hansen (2020).


NET_TOLERANCE = 0.005
OVERDISPERSION = 4.74  # the report divides each deviance by this

# Table 1: the kokanee of Blue Mesa Reservoir in each stretch mesh, in classes of 20 mm from 110.
KOKANEE = {
    25: (5, 6, 1, 0, 3, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 1, 0, 0, 0),
    38: (1, 0, 1, 16, 17, 6, 1, 1, 0, 2, 0, 0, 0, 3, 4, 1, 2, 0, 0, 0),
    51: (0, 0, 0, 0, 0, 11, 51, 64, 15, 7, 5, 2, 2, 5, 4, 3, 2, 1, 0, 0),
    64: (0, 0, 0, 0, 1, 1, 3, 21, 42, 53, 54, 41, 12, 12, 15, 11, 7, 2, 0, 0),
    76: (1, 0, 0, 0, 0, 0, 0, 2, 2, 12, 36, 63, 29, 31, 37, 28, 6, 4, 0, 1),
    102: (0, 0, 0, 0, 0, 0, 2, 0, 0, 1, 2, 3, 3, 4, 23, 21, 23, 6, 4, 0),
}
TABLE_3_DEVIANCES = {
    "normal scale with tangling": 50.50,
    "gamma with tangling": 55.49,
    "lognormal with tangling": 59.78,
    "inverse Gaussian with tangling": 61.82,
    "normal location with tangling": 76.88,
    "lognormal": 96.76,
    "inverse Gaussian": 100.02,
    "normal location": 105.36,
    "gamma": 112.70,
    "normal scale": 157.82,
}
# Each with half of its last printed digit.
TABLE_3_BEST = {"k1": (4.72, 0.005), "k2_squared": (0.38, 0.005), "omega": (0.0403, 0.00005)}
NET_DIFFERENCES = {
    "normal scale": "our k1 and k2 are the report's, but Table 1 gives them a higher deviance",
    "alpha": "our gamma curve with tangling fits Table 1 slightly better than the report's",
}
SPIN_SURVEYS = {"Blue Mesa 2011": (2.29, 11.14), "Lake Granby 2014": (11.78, 57.26)}


def kokanee() -> MeshCatch:
    rows = list(zip(*KOKANEE.values(), strict=True))
    return MeshCatch.of_table(range(110, 500, 20), list(KOKANEE), rows)


def gill_nets(preset: Presets) -> Iterator[Check]:
    yield from _retention()
    yield from _index_netting()


def _retention() -> Iterator[Check]:
    retention = fit_retention(kokanee())
    models = {model.title: model for model in retention.models}
    check = partial(Check, source="Hansen (2020), gill nets, Table 3: parameters")
    for name, (published, rounding) in TABLE_3_BEST.items():
        span = Span(published - rounding, published + rounding)
        yield check(f"Best curve, {name}", published, retention.best.parameters.get(name), *span)
    alpha = models["gamma with tangling"].parameters["alpha"]
    span = within(46.077, NET_TOLERANCE)
    yield check("Gamma with tangling, alpha", 46.077, alpha, *span, NET_DIFFERENCES["alpha"])
    check = partial(Check, source="Hansen (2020), gill nets, Table 3: deviance over 4.74")
    for title, published in TABLE_3_DEVIANCES.items():
        ours = models[title].deviance / OVERDISPERSION
        case = title[0].upper() + title[1:]
        yield check(
            case, published, ours, *within(published, NET_TOLERANCE), NET_DIFFERENCES.get(title, "")
        )


def _index_netting() -> Iterator[Check]:
    check = partial(Check, source="Hansen (2020), index netting: fish/ha")
    yield check("FWIN, Pueblo, 27.91 a net", 26.73, FWIN.density(27.91), 26.725, 26.735)
    for survey, (catch, published) in SPIN_SURVEYS.items():
        yield check(
            f"SPIN, {survey}",
            published,
            SPIN.density(catch),
            *within(published, NET_TOLERANCE),
            calibrated="SPIN's 4.86 fish/ha for each fish a net",
        )


# What a bass eats, beside the consumption model's worked value and the Yampa's yearly total.


PREY_SOURCE = "Whitledge et al. (2003) and Johnson et al. (2008): grams eaten"
ROUNDING_OF_P = 0.005 / float(DEFAULTS["prey.p"])  # p is given to two places


def prey_eaten(preset: Presets) -> Iterator[Check]:
    daily = float(full_ration(100, 19.8))
    yield Check("A day: 100 g, 19.8 C, p = 1", 7.5198, daily, 7.51975, 7.51985, source=PREY_SOURCE)
    yearly = Check(
        "A year: 150 mm and over, p = 0.46",
        949,
        None,
        *within(949, ROUNDING_OF_P),
        preset="LYC_2010_Baseline",
        changed={"census.min_length": 150, "census.before_removal": True},
        calibrated="prey.p",
        source=PREY_SOURCE,
    )
    run = yearly.scenario(preset).with_values({"simulation.replicates": REPLICATES})
    ((food, bass),) = simulate([run], _food_and_bass)
    yield replace(yearly, computed=float(np.nansum(food) / np.nansum(bass)))


def _food_and_bass(conditions: Conditions) -> Array:
    """Compute the food eaten and the bass by year, for the fish that the census counts."""
    counter = Counter(conditions)
    bass = np.array([counter.by_age(year, t) for t, year in enumerate(annual_cycle(conditions))])
    return np.array([(bass * yearly_food(conditions)).sum(axis=1), bass.sum(axis=1)])
