"""Settings that change a chart and no result."""

from .declaration import BRETON, Parameter, section
from .needs import FLOW

PARAMETERS = section(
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
)
