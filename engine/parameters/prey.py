"""What a bass eats. These change the prey eaten, and no density."""

from functools import partial

from .declaration import SHARE, Parameter, Side, section

JOHNSON = "Johnson et al. 2008"
QUARTERS = {"Jan-Mar": 0.8, "Apr-Jun": 11.9, "Jul-Sep": 19.8, "Oct-Dec": 3.9}
TEMPERATURES = tuple(f"prey.temperature_q{quarter}" for quarter in range(1, 5))

_diet = partial(Parameter, shapes_population=False)

PARAMETERS = section(
    "Management",
    "Prey eaten",
    _diet(
        "prey.p",
        "Share of full ration",
        0.46,
        "What a bass eats, as a share of the most that it could. It is calibrated to the 949 g "
        "that a Yampa bass eats in a year. It scales the prey eaten, and changes no density.",
        f"Calibrated to {JOHNSON}",
        formula="grams a day = this x 0.339 x W^0.69 x f(T)",
        unit=SHARE,
        step=0.02,
    ),
    _diet(
        "prey.fish_share",
        "Fish in the diet",
        0.06,
        "The share of a bass's food, by weight, that is fish, native or not: 6% in the Yampa, "
        "or 67% where small fish are plentiful. It scales the prey eaten, and changes no density.",
        JOHNSON,
        unit=SHARE,
        step=0.01,
    ),
    *(
        _diet(
            key,
            f"Water in {months}",
            default,
            f"Mean water temperature in {months}, for prey eaten only. Bass eat most at 22 C, "
            "and nothing from 37 C up.",
            JOHNSON,
            unit="C",
            high=40,
            step=0.5,
        )
        for key, (months, default) in zip(TEMPERATURES, QUARTERS.items(), strict=True)
    ),
    side=Side.WATER,
)
