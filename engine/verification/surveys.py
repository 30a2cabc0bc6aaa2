"""The textbooks' estimates of abundance, from their own counts."""

from collections.abc import Iterator

from ..field.abundance.interval import Estimate
from ..field.abundance.methods import abundance
from ..field.abundance.passes import Passes
from .check import Check, Presets

SOURCE = "Textbook estimates of abundance: fish"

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
    """Each must round to the published figure."""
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
        yield Check(case, published, computed, *span, source=SOURCE)
