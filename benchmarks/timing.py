from statistics import median
from time import perf_counter


def seconds(work, repeats=5):
    """The median time of several calls."""
    times = []
    for _ in range(repeats):
        started = perf_counter()
        work()
        times.append(perf_counter() - started)
    return median(times)


def ms(time):
    return f"{time * 1000:,.{1 if time < 0.01 else 0}f} ms"
