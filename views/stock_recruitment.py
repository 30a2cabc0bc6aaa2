"""The stock-recruitment curve."""

from ..engine.model import curves
from ..engine.model.draws import Array
from ..engine.scenario.scenario import Scenario
from ..engine.text import figure
from .chart import Chart, Guide, Line, Mark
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
    differential = scenario["chart.flow_differential"]
    if differential and not scenario.unused("chart.flow_differential"):
        other_june = curves.stock_recruitment(scenario, most_stock, differential)[1] * factor
        marks.append(Line(f"June {differential:+,g} cfs", stock.tolist(), other_june.tolist()))
    counted = "thousand eggs" if scenario["recruitment.stock"] == "biomass" else "breeders"
    return curve_view(
        context,
        sentences(
            text,
            _differential_text(scenario),
            "Kept projections are overlaid where their curves differ.",
        ),
        Chart(marks, f"recruits/{unit}", f"stock, {counted}/{unit}"),
    )


def _differential_text(scenario: Scenario) -> str:
    differential = scenario["chart.flow_differential"]
    if not differential:
        return ""
    if unused := scenario.unused("chart.flow_differential"):
        return f"The spring flow differential is not drawn, because {unused}."
    times = curves.weather_factor(scenario, differential) / curves.weather_factor(scenario)
    side = "above" if differential > 0 else "below"
    before = ", before predators" if scenario["depensation.enabled"] else ""
    return (
        f"A June flow {abs(differential):,g} cfs {side} its mean gives "
        f"{figure(times)} times the recruits{before}."
    )
