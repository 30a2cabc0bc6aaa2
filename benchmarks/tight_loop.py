"""The baseline in plain Python, written to be fast: the yardstick for the engine's speed.

It takes any numbers, but only the baseline's switches. Whatever is constant is worked out before
the loops, bins in which survival is flat are skipped, and its uniform draws come from numpy.
"""

from math import erfc, exp, sqrt
from statistics import NormalDist

from smallmouth.engine.model.draws import uniform

NORMAL = NormalDist()


def project(scenario):
    """The census by year, for each replicate."""
    v = scenario.values
    years, replicates = v["simulation.years"], range(v["simulation.replicates"])

    def draws(process):
        return uniform(v["simulation.seed"], process, years, replicates).T.ravel().tolist()

    summer, winter = draws("poor.summer"), draws("poor.winter")
    poor_summer = [u < v["poor.summer_probability"] for u in summer]
    poor_winter = [u < v["poor.winter_probability"] for u in winter]
    weather = zip(
        covariate(v, "high_flow_days", poor_summer, draws),
        covariate(v, "summer_temperature", [not poor for poor in poor_summer], draws),
        covariate(v, "starvation_days", poor_winter, draws),
        strict=True,
    )
    age1, age2 = (random_survival(v, f"winter.age{age}", draws) for age in (1, 2))
    winters = list(zip(cohort_survival(v, weather), age1, age2, strict=True))
    return cycle(v, [winters[r * years : (r + 1) * years] for r in replicates])


def covariate(v, name, above, draws):
    key, quantile = f"environment.{name}", NORMAL.inv_cdf
    mean, sd = v[f"{key}.mean"], v[f"{key}.sd"]
    z = (v[f"{key}.threshold"] - mean) / sd
    under, over = NORMAL.cdf(z), NORMAL.cdf(-z)
    drawn = [
        mean - sd * quantile((1 - u) * over) if is_above else mean + sd * quantile(u * under)
        for is_above, u in zip(above, draws(key), strict=True)
    ]
    return [value if value > 0 else 0.0 for value in drawn]


def random_survival(v, stage, draws):
    mean, sd, quantile = v[f"{stage}.mean"], v[f"{stage}.sd"], NORMAL.inv_cdf
    return [min(max(mean + sd * quantile(u), 0.0), 1.0) for u in draws(stage)]


def cohort_survival(v, weather):
    c = {key.removeprefix("cohorts."): v[key] for key in v if key.startswith("cohorts.")}
    base = c["growth_intercept"] + c["growth_per_day"] * c["hatch_intercept"]
    per_flow_day, per_degree = c["growth_per_day"] * c["hatch_slope"], c["growth_per_degree"]
    a20, b20, a80, b80 = (
        c[name] * c["length_factor"]
        for name in ("l20_intercept", "l20_slope", "l80_intercept", "l80_slope")
    )
    offset1, offset2, scale = c["offset1"], c["offset2"], 1 / (c["length_sd"] * sqrt(2))
    for flow_days, degrees, days in weather:
        length = base + per_flow_day * flow_days + per_degree * degrees
        early, middle, l20 = length + offset1, length + offset2, a20 + b20 * days
        slope = 0.6 / (a80 + b80 * days - l20)
        edge = min(max((l20 - 0.2 / slope) // 10 * 10, 0.0), 190.0)
        below = min(max(0.2 + slope * (edge - l20), 0.0), 1.0)
        total = 4 * below
        while below < 1 and edge < 190:
            edge += 10
            above = 0.2 + slope * (edge - l20)
            if above > 1:
                above = 1.0
            longer = erfc((edge - early) * scale) + erfc((edge - middle) * scale)
            total += (above - below) * longer
            below = above
        yield total / 6  # erfc is twice a share, and the third cohort dies


def by_age(v, name):
    return [v[f"ages.{name}.{age}"] for age in range(1, 11)]


def breeding_shares(v):
    lengths = by_age(v, "length")
    for age, (length, breeds) in enumerate(zip(lengths, by_age(v, "breeds"), strict=True)):
        width = lengths[min(age, 8) + 1] - lengths[min(age, 8)]
        too_short = NormalDist(length + width / 2, width / 6).cdf(v["size.breeding_length"])
        yield breeds * (1 - too_short) * v["recruitment.breeding_proportion"]


def cycle(v, winters_by_replicate):
    """The ages are spelled out, since local names are far quicker than lists."""
    start = [n * v["adjust.start"] for n in by_age(v, "start")]
    m1, m2, m3, m4, m5, m6, m7, m8, m9, m10 = (
        n * v["adjust.immigrants"] for n in by_age(v, "immigrants")
    )
    s1, s2, s3, s4, s5, s6, s7, s8, s9, s10 = (
        1 - min(rate * v["adjust.spring_exploitation"], 1) for rate in by_age(v, "exploitation")
    )
    _, _, b3, b4, b5, b6, b7, b8, b9, b10 = breeding_shares(v)
    fall_spared = 1 - v["ages.exploitation.0"] * v["adjust.fall_exploitation"]
    alpha, beta = v["recruitment.alpha"] * fall_spared, v["recruitment.beta"]
    w3, adult = v["winter.age3.mean"], v["winter.adult.mean"]
    censuses = []
    for winters in winters_by_replicate:
        n1, n2, n3, n4, n5, n6, n7, n8, n9, n10 = start
        census = []
        for w0, w1, w2 in winters:
            census.append(n1 + n2 + n3 + n4 + n5 + n6 + n7 + n8 + n9 + n10)
            stock = n3 * b3 + n4 * b4 + n5 * b5 + n6 * b6 + n7 * b7 + n8 * b8 + n9 * b9 + n10 * b10
            n10 = ((n9 + n10) * adult + m10) * s10
            n9 = (n8 * adult + m9) * s9
            n8 = (n7 * adult + m8) * s8
            n7 = (n6 * adult + m7) * s7
            n6 = (n5 * adult + m6) * s6
            n5 = (n4 * adult + m5) * s5
            n4 = (n3 * w3 + m4) * s4
            n3 = (n2 * w2 + m3) * s3
            n2 = (n1 * w1 + m2) * s2
            n1 = (alpha * stock * exp(-beta * stock) * w0 + m1) * s1
        censuses.append(census)
    return censuses
