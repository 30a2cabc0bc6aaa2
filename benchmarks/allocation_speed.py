"""The CPU time of spreading a budget over a river."""

from time import process_time

from smallmouth import load, optimize

OPTIONS = {"passes": 60, "current_passes": 8, "years": 20}


def six_reaches():
    yampa = load("Yampa_River")
    reaches = yampa.reaches[:6]
    names = {reach.name for reach in reaches}
    links = [link for link in yampa.links if {link.source, link.target} <= names]
    return yampa.with_reaches(reaches, links)


def measure(folder):
    river = six_reaches()
    for objective in ("final_biomass", "mean_biomass"):
        started = process_time()
        optimize(river, objective=objective, **OPTIONS)
        time = process_time() - started
        yield f"Six reaches over 20 years, {objective}, CPU", f"{time:.1f} s", "15 s", time < 15
