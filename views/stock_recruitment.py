"""The stock-recruitment curve."""

from ..engine.model import curves
from ..engine.model.draws import Array
from ..engine.scenario.scenario import Scenario
from ..engine.text import figure
from .chart import Chart, Guide, Mark
from .curves import curve_view, overlaid
from .view import Context, View, sentences


def stock_recruitment(_: None, context: Context) -> View:
    scenario, unit = context.scenario, context.unit
    factor = scenario.reach.factor(unit)
    capacity = curves.carrying_capacity(scenario)
    most_stock = 2 * capacity if capacity else 100

    def recruits(each: Scenario) -> Array:
        return curves.stock_recruitment(each, most_stock)[1] * factor

    text = "This curve has no carrying capacity."
    marks: list[Mark] = []
    if capacity:
        text = (
            "Carrying capacity K, where the curve gives one recruit for each unit of stock, is "
            f"{figure(capacity * factor)}/{unit}."
        )
        marks.append(Guide("K", capacity * factor, upright=True))
    stock = curves.stock_recruitment(scenario, most_stock)[0] * factor
    marks += overlaid(context, stock, recruits)
    counted = "thousand eggs" if scenario["recruitment.stock"] == "biomass" else "breeders"
    return curve_view(
        context,
        sentences(text, "Kept projections are overlaid where their curves differ."),
        Chart(marks, f"recruits/{unit}", f"stock, {counted}/{unit}"),
    )
