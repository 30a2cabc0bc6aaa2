"""How the cost of a river grows with its reaches, and the work behind a redraw."""

from itertools import pairwise

from timing import ms, seconds

from smallmouth import load, p0
from smallmouth.engine.projections.level import project
from smallmouth.engine.scenario.links import Link
from smallmouth.engine.scenario.river import River
from smallmouth.views.projections.p0 import density
from smallmouth.views.view import Context


def chain(reaches, replicates=50):
    """Reaches that differ in size, removal and recruitment, each linked both ways to the next."""
    baseline = load().with_values({"simulation.replicates": replicates})
    members = [
        baseline.with_values(
            {
                "reach.length_rkm": 10 + place,
                "adjust.spring_exploitation": place % 3 / 2,
                "recruitment.alpha": baseline["recruitment.alpha"] * (1 + place / 100),
            }
        ).described(f"Reach {place}")
        for place in range(reaches)
    ]
    links = [
        link
        for upper, lower in pairwise(member.name for member in members)
        for link in (Link(upper, lower, 0.05), Link(lower, upper, 0.02))
    ]
    return River.of("Chain", members, links)


def measure(folder):
    for replicates in (50, 1000):
        rivers = chain(5, replicates), chain(50, replicates)
        few, many = (seconds(lambda river=river: p0(river), 3) for river in rivers)
        measured = f"{ms(many)}; 5 reaches {ms(few)}; {many / few:.1f} times"
        yield f"50 reaches, {replicates:,} replicates", measured, "12 times", many / few <= 12

    saved = chain(6)
    (saved_run,) = project([saved])

    def what_if():
        now = saved.with_values({"Reach 2:adjust.spring_exploitation": 1.2})
        density(p0(now), Context(now, "ha", saved, saved_run))

    nudge = seconds(what_if, 11)
    yield "A what-if on six reaches, before it is drawn", ms(nudge), "75 ms", nudge < 0.075
