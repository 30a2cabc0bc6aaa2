"""How often a fit's 90% intervals hold the truth."""

from statistics import fmean

from made_up_histories import held

HISTORIES = 200  # with 100, chance alone would put one share in ten outside the target


def measure(folder):
    trials = [held(seed) for seed in range(HISTORIES)]
    shares = {name: fmean(trial[name] for trial in trials) for name in trials[0]}
    converged = shares.pop("converged")
    yield f"Fits that converged, of {HISTORIES}", f"{converged:.1%}", "95%", converged >= 0.95
    for name, share in shares.items():
        yield f"90% intervals that hold {name}", f"{share:.1%}", "85-95%", 0.85 <= share <= 0.95
