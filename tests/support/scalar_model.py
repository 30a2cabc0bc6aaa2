"""The model in plain loops, one replicate and one year at a time, as the original ran it.

It shares nothing with the engine but the uniform random numbers. It checks the engine.
"""

import math
from functools import cache
from statistics import NormalDist

from smallmouth.engine.model.draws import uniform

STAGE = ["age0", "age1", "age2", "age3"] + ["adult"] * 7
WINTER_COVARIATES = ("starvation_days", "winter_flow_cv")
POOR_WHEN_LOW = ("june_temperature", "summer_temperature")
quantile = NormalDist().inv_cdf


def cdf(z):
    return math.erfc(-z / math.sqrt(2)) / 2


def project(scenario):
    """A list of years for each replicate; a year is a dict of measures."""
    years, replicates = scenario["simulation.years"], range(scenario["simulation.replicates"])

    @cache
    def draws(process):
        return uniform(scenario["simulation.seed"], process, years, replicates).tolist()

    return [Replicate(scenario, draws, replicate).run() for replicate in replicates]


class Replicate:
    def __init__(self, scenario, draws, number):
        self.scenario, self.draws, self.number, self.t = scenario, draws, number, 0
        self.times, self.is_low, self.last_count, self.poor_summers = 1, False, math.nan, []

    def v(self, key):
        schedule = self.scenario.schedules.get(key)
        if schedule is None:
            return self.scenario.values[key]
        if self.t < len(schedule.values) or schedule.then == "repeat":
            return schedule.values[self.t % len(schedule.values)]
        return schedule.values[-1] if schedule.then == "hold" else self.scenario.values[key]

    def uniform(self, process):
        return self.draws(process)[self.t][self.number]

    def error(self, process, sd):
        return math.exp(sd * quantile(self.uniform(process)) - sd * sd / 2)

    def run(self):
        v, years = self.v, []
        fish = [v(f"ages.start.{age}") * v("adjust.start") for age in range(11)]
        late = v("management.removal_timing") == "after_spawning"
        for t in range(v("simulation.years")):
            self.t, year = t, {"removed_spring": 0}
            self.times = year["effort_multiplier"] = self.by_the_rules()
            unfished = [math.nan] * 11
            if t > 0:
                self.migrate(fish)
                unfished = list(fish)
                if not late:
                    year["removed_spring"] = self.remove_in_spring(fish)
            if sum(fish[1:]) * v("reach.ha_per_rkm") * v("reach.length_rkm") < v(
                "simulation.extinction_fish"
            ):
                fish[1:] = [0] * 10
            year |= self.count(unfished if v("census.before_removal") and not late else fish)
            self.last_count, spawners = year["census"], list(fish)
            self.poor_summers.append(self.summer_is_poor())
            fish[0] = (self.recruits(fish, year) + fish[0]) * (1 - v("disturbance.all"))
            if late:
                year["removed_spring"] = self.remove_in_spring(fish)
            self.remove_after_census(fish, spawners, year)
            fish = self.summer_to_spring(fish, year)
            years.append(year)
        return years

    def by_the_rules(self):
        v, count, times = self.v, self.last_count, 1
        if count <= v("rule.low"):
            self.is_low = True
        elif count > v("rule.resume"):
            self.is_low = False
        if self.is_low:
            times *= v("rule.low_effort")
        if count > v("rule.high"):
            times *= v("rule.high_effort")
        if self.t >= v("rule.years_after"):
            poor = self.poor_summers[-v("rule.years_after")]
            if poor is not None:
                times *= v("rule.poor_effort" if poor else "rule.good_effort")
        return times

    def summer_is_poor(self):
        """None where nothing tells one summer from another."""
        v, cohorts = self.v, self.v("winter.age0.mode") == "cohorts"
        used = {
            "june_flow": v("recruitment.use_flow"),
            "june_temperature": v("recruitment.use_temperature"),
            "high_flow_days": cohorts,
            "summer_temperature": cohorts,
        }
        signs = []
        for name in used:
            if used[name] and v(f"environment.{name}.use_threshold"):
                excess = self.covariate(name) - v(f"environment.{name}.threshold")
                signs.append(excess <= 0 if name in POOR_WHEN_LOW else excess >= 0)
        return any(signs) if signs else None

    def remove_after_census(self, fish, spawners, year):
        year["removed_surge"] = year["removed_summer"] = 0
        if self.v("effort.method") not in ("passes", "hours"):
            return
        breeders = [self.breeders(spawners, age) for age in range(11)]
        for season in ("surge", "summer"):
            crowding = self.crowding(sum(fish[1:]))
            for age in range(1, 11):
                rate = self.rate(age, season, crowding)
                year[f"removed_{season}"] += fish[age] * rate
                fish[age] *= 1 - rate
            if season == "surge" and sum(breeders):
                taken = sum(
                    breeders[age] * self.rate(age, season, crowding) for age in range(1, 11)
                )
                fish[0] *= 1 - taken / sum(breeders) * self.v("effort.nest_failure")

    def crowding(self, density):
        relative = max(density / self.v("effort.reference_density"), 1e-50)
        return relative ** self.v("effort.density_power")

    def count(self, fish):
        least = self.v("census.min_length")
        counted = {
            age: fish[age] * self.share_from(age, least) if least else fish[age]
            for age in range(1, 11)
        }
        kg = sum(number * self.kg(age) for age, number in counted.items())
        return {"census": sum(counted.values()), "biomass_kg": kg}

    def share_from(self, age, length):
        mean, sd = self.length(age)
        return cdf((mean - length) / sd) if sd else mean >= length

    def tenths(self, switch):
        return math.ceil(self.uniform("poor.summer") * 10) / 10 if self.v(switch) else 1

    def migrate(self, fish):
        v, scale = self.v, self.tenths("poor.scales_migration")
        error = 1
        if v("immigration.use_error"):
            error = self.error("immigration.error", v("immigration.error_sd"))
        for age in range(11):
            arrive = v(f"ages.immigrants.{age}") * v("adjust.immigrants") * error
            arrive -= arrive * v("management.immigrants_stopped")
            leave = v(f"ages.emigrants.{age}") * v("adjust.emigrants")
            fish[age] = max(fish[age] + (arrive - leave) * scale, 0)

    def rate(self, age, season, crowding=1):
        v = self.v
        if not v(f"ages.exploited.{age}"):
            return 0
        rate = 1 - (1 - v(f"ages.exploitation.{age}")) ** v("adjust.catchability")
        if v("effort.method") in ("passes", "hours"):
            effort = v(f"effort.{season}") / (1000 if v("effort.method") == "hours" else 1)
            by_one = (1 - v(f"ages.catchability.{age}")) ** v("adjust.catchability")
            rate = 1 - self.escapes(by_one, effort * crowding)
        adjustment = v("adjust.spring_exploitation" if age else "adjust.fall_exploitation")
        return 1 - self.escapes(1 - min(rate * adjustment, 1), self.times)

    def escapes(self, once, n):
        c = self.v("effort.catchability_cv")
        if c == 0 or once == 0:
            return once**n
        return (1 + n * (once ** -(c * c) - 1)) ** (-1 / (c * c))

    def remove_in_spring(self, fish):
        density = sum(fish[1:])
        if density == 0:
            return 0
        if self.v("effort.method") == "fish":
            self.take_number(fish)
            return density - sum(fish[1:])
        crowding = self.crowding(density)
        for age in range(1, 11):
            fish[age] *= 1 - self.rate(age, "spring", crowding)
        return density - sum(fish[1:])

    def take_number(self, fish):
        v, least = self.v, self.v("census.min_length")
        escape = {
            age: max(1 - v(f"ages.exploitation.{age}"), 1e-6)
            for age in range(1, 11)
            if v(f"ages.exploited.{age}") and v(f"ages.exploitation.{age}")
        }
        counted = {age: fish[age] * (self.share_from(age, least) if least else 1) for age in escape}
        hectares = v("reach.ha_per_rkm") * v("reach.length_rkm")
        number = v("effort.spring") * v("adjust.spring_exploitation") * self.times
        wanted = min(number / hectares, 0.99 * sum(counted.values()))
        low, high = 0, 1e4
        for _ in range(60):
            k = (low + high) / 2
            taken = sum(counted[age] * (1 - escape[age] ** k) for age in escape)
            low, high = (k, high) if taken < wanted else (low, k)
        for age in escape:
            fish[age] *= escape[age] ** low

    def length(self, age):
        own = self.v(f"ages.length.{age}")
        if self.v("size.lengths_are") == "means":
            return own, 0
        lower = min(age, 9)
        width = self.v(f"ages.length.{lower + 1}") - self.v(f"ages.length.{lower}")
        return own + width / 2, width / 6

    def kg(self, age):
        return self.v("size.weight_a") * self.length(age)[0] ** self.v("size.weight_b") / 1000

    def breeders(self, fish, age):
        v = self.v
        breeders = fish[age] if v(f"ages.breeds.{age}") else 0
        if v("size.use_breeding_length"):
            breeders *= self.share_from(age, v("size.breeding_length"))
        by_weight = v("recruitment.stock") == "biomass"
        return breeders * self.kg(age) * v("recruitment.fecundity") if by_weight else breeders

    def recruits(self, fish, year):
        v, stock = self.v, sum(self.breeders(fish, age) for age in range(11))
        stock *= v("recruitment.breeding_proportion") * self.tenths("poor.scales_breeding")
        effect = 0
        if v("recruitment.use_flow"):
            effect -= v("recruitment.flow_effect") * self.departure("june_flow")
        if v("recruitment.use_temperature"):
            effect += v("recruitment.temperature_effect") * self.departure("june_temperature")
        recruits = v("recruitment.alpha") * stock * math.exp(effect)
        if v("recruitment.model") == "ricker":
            recruits *= math.exp(-v("recruitment.beta") * stock)
        elif v("recruitment.model") == "beverton_holt":
            recruits /= 1 + v("recruitment.beta") * stock
        year["stock"], year["curve_recruits"] = stock, recruits
        if v("depensation.enabled") and recruits > 0:
            appetite = v("depensation.predators") * v("depensation.max_eaten")
            recruits = max(
                recruits - appetite * recruits / (v("depensation.half_saturation") + recruits), 0
            )
        year["depensation_loss"] = year["curve_recruits"] - recruits
        if v("recruitment.use_error"):
            recruits *= self.error("recruitment.error", v("recruitment.error_sd"))
        return recruits * self.survival("summer.egg") * self.survival("summer.fry")

    def summer_to_spring(self, fish, year):
        v, cohorts = self.v, self.v("winter.age0.mode") == "cohorts"
        young = (
            [fish[0] / 3 * (1 - v(f"disturbance.cohort{c}")) for c in (1, 2, 3)]
            if cohorts
            else [fish[0]]
        )
        young = [number * self.survival("summer.age0") for number in young]
        year["removed_fall"] = sum(young) * self.rate(0, "fall")
        young = [number * (1 - self.rate(0, "fall")) for number in young]
        year["fall_recruits"] = sum(young)
        rates = self.cohort_survival() if cohorts else [self.survival("winter.age0")]
        survivors = sum(number * rate for number, rate in zip(young, rates, strict=True))
        older = [0, min(survivors * self.winter_error("age0"), sum(young))] + [0] * 9
        for age in range(1, 11):
            winter = min(self.survival(f"winter.{STAGE[age]}") * self.winter_error(STAGE[age]), 1)
            if age < 10 or v("ages.plus_group"):
                older[min(age + 1, 10)] += (
                    fish[age] * self.survival(f"summer.{STAGE[age]}") * winter
                )
        year["spring_recruits"] = older[1]
        return older

    def winter_error(self, stage):
        on = self.v(f"winter.{stage}.error")
        return self.error("winter.error", self.v("winter.error_sd")) if on else 1

    def survival(self, stage):
        v, mode = self.v, self.v(f"{stage}.mode")
        if mode == "logit":
            odds = v("winter.logit_intercept") + v("winter.logit_slope") * self.covariate(
                "winter_flow_cv"
            )
            return 1 / (1 + math.exp(-odds))
        noise = v(f"{stage}.sd") * quantile(self.uniform(stage)) if mode == "random" else 0
        return min(max(v(f"{stage}.mean") + noise, 0), 1)

    def cohort_survival(self):
        def c(name):
            return self.v(f"cohorts.{name}")

        hatch = c("hatch_intercept") + c("hatch_slope") * self.covariate("high_flow_days")
        growth = c("growth_per_day") * hatch + c("growth_per_degree") * self.covariate(
            "summer_temperature"
        )
        days = self.covariate("starvation_days")
        l20 = (c("l20_intercept") + c("l20_slope") * days) * c("length_factor")
        l80 = (c("l80_intercept") + c("l80_slope") * days) * c("length_factor")
        read_at, least, most = (5, 0.2, 0.8) if c("survival_rule") == "described" else (0, 0, 1)
        rates, sd = [0, 0, 0], c("length_sd")
        for cohort in range(3 if c("late_cohort_survives") else 2):
            mean, shorter = c("growth_intercept") + growth + c(f"offset{cohort + 1}"), 0
            for edge in range(0, 200, 10):
                up_to = cdf((edge + 10 - mean) / sd) if edge < 190 else 1
                line = 0.2 + 0.6 * (edge + read_at - l20) / max(l80 - l20, 1e-9)
                rates[cohort] += (up_to - shorter) * min(max(line, least), most)
                shorter = up_to
        return rates

    def departure(self, name):
        if self.v("recruitment.fixed_reference"):
            return self.covariate(name) - self.v(name.replace("june", "recruitment.reference"))
        return self.covariate(name) - self.v(f"environment.{name}.mean")

    def covariate(self, name):
        key, winter = f"environment.{name}", name in WINTER_COVARIATES
        by_year = self.scenario.record.get(name, {})
        if by_year and self.v("environment.source") != "random":
            year = self.recorded_year() + winter
            if year in by_year:
                return by_year[year]
        mean, sd, u = self.v(f"{key}.mean"), self.v(f"{key}.sd"), self.uniform(key)
        if sd == 0:
            return mean
        z = quantile(u)
        if self.v(f"{key}.use_threshold"):
            season = "winter" if winter else "summer"
            poor = self.uniform(f"poor.{season}") < self.v(f"poor.{season}_probability")
            cut = (self.v(f"{key}.threshold") - mean) / sd
            z = (
                quantile(u * cdf(cut))
                if poor == (name in POOR_WHEN_LOW)
                else -quantile((1 - u) * cdf(-cut))
            )
        return max(mean + sd * z, 0)

    def recorded_year(self):
        if self.v("environment.source") == "replay":
            return self.v("simulation.start_year") + self.t
        record = self.scenario.record
        summers = {
            year for name in record if name not in WINTER_COVARIATES for year in record[name]
        }
        winters = {
            year - 1 for name in record if name in WINTER_COVARIATES for year in record[name]
        }
        pool = sorted(summers & winters or summers | winters)
        return pool[int(self.uniform("environment.source") * len(pool))]
