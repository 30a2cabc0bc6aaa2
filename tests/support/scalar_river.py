"""A river in plain loops over the scalar model, with fish moved as whole-reach numbers.

Each reach's `run` is the scalar model's own, unbroken. The years are settled one by one: a reach
is run up to the spring in question, with the fish that earlier springs were found to leave it.
"""

from functools import cache

from scalar_model import Replicate

from smallmouth.engine.model.draws import uniform


class SpringReachedError(Exception):
    pass


class Reach(Replicate):
    def __init__(self, scenario, draws, number, springs):
        super().__init__(scenario, draws, number)
        self.springs = springs  # the densities after links, by year

    def migrate(self, fish):
        if self.t not in self.springs:
            raise SpringReachedError(list(fish))
        fish[:] = self.springs[self.t]
        super().migrate(fish)


def project(river):
    """For each replicate: a list of years for each reach, and the fish on each link by year."""
    years, replicates = river["simulation.years"], range(river["simulation.replicates"])

    @cache
    def draws(process):
        return uniform(river["simulation.seed"], process, years, replicates).tolist()

    return [run(river, draws, number) for number in replicates]


def run(river, draws, number):
    reaches = {reach.name: reach for reach in river.reaches}
    area = {name: r["reach.length_rkm"] * r["reach.ha_per_rkm"] for name, r in reaches.items()}
    springs = {name: {} for name in reaches}
    moved = [[0] for _ in river.links]
    for t in range(1, river["simulation.years"]):
        before = {}
        for name, reach in reaches.items():
            try:
                Reach(reach, draws, number, springs[name]).run()
            except SpringReachedError as spring:
                before[name] = [density * area[name] for density in spring.args[0]]
        after = {name: list(fish) for name, fish in before.items()}
        for link, by_year in zip(river.links, moved, strict=True):
            by_year.append(0)
            for age in range(link.from_age, 11):
                movers = before[link.source][age] * in_year(link.schedule, link.share, t)
                movers -= movers * in_year(link.stopped, 0, t)
                after[link.source][age] -= movers
                after[link.target][age] += movers
                by_year[t] += movers
        for name, fish in after.items():
            springs[name][t] = [each / area[name] for each in fish]
    return [Reach(reaches[name], draws, number, springs[name]).run() for name in reaches], moved


def in_year(schedule, base, t):
    if schedule is None or (t >= len(schedule.values) and schedule.then == "base"):
        return base
    if schedule.then == "repeat":
        return schedule.values[t % len(schedule.values)]
    return schedule.values[min(t, len(schedule.values) - 1)]
