"""The gill-net retention curves and the index-netting densities of Hansen (2020)."""

from collections.abc import Iterator
from functools import partial

from ..field.nets.index import FWIN, SPIN
from ..field.nets.mesh_catch import MeshCatch
from ..field.nets.retention import fit_retention
from .check import Check, Presets, Span, within

TOLERANCE = 0.005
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
DIFFERENCES = {
    "normal scale": "our k1 and k2 are the report's, but Table 1 gives them a higher deviance",
    "alpha": "our gamma curve with tangling fits Table 1 slightly better than the report's",
}
SPIN_SURVEYS = {"Blue Mesa 2011": (2.29, 11.14), "Lake Granby 2014": (11.78, 57.26)}


def kokanee() -> MeshCatch:
    rows = list(zip(*KOKANEE.values(), strict=True))
    return MeshCatch.of_table(range(110, 500, 20), list(KOKANEE), rows)


def checks(preset: Presets) -> Iterator[Check]:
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
    span = within(46.077, TOLERANCE)
    yield check("Gamma with tangling, alpha", 46.077, alpha, *span, DIFFERENCES["alpha"])
    check = partial(Check, source="Hansen (2020), gill nets, Table 3: deviance over 4.74")
    for title, published in TABLE_3_DEVIANCES.items():
        ours = models[title].deviance / OVERDISPERSION
        case = title[0].upper() + title[1:]
        yield check(
            case, published, ours, *within(published, TOLERANCE), DIFFERENCES.get(title, "")
        )


def _index_netting() -> Iterator[Check]:
    check = partial(Check, source="Hansen (2020), index netting: fish/ha")
    yield check("FWIN, Pueblo, 27.91 a net", 26.73, FWIN.density(27.91), 26.725, 26.735)
    for survey, (catch, published) in SPIN_SURVEYS.items():
        yield check(
            f"SPIN, {survey}",
            published,
            SPIN.density(catch),
            *within(published, TOLERANCE),
            calibrated="SPIN's 4.86 fish/ha for each fish a net",
        )
