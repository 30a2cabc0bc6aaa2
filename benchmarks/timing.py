import subprocess
import sys
from statistics import median
from time import perf_counter

# A child inherits its parent's peak, so a small process stands between.
_PEAK_OF_A_CHILD = """
import resource, subprocess, sys
subprocess.run([sys.executable, "-c", *sys.argv[1:]], check=True)
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(peak / (1e6 if sys.platform == "darwin" else 1e3))
"""


def peak_megabytes(code, *arguments):
    """The most memory that this code takes, in a process of its own."""
    command = [sys.executable, "-c", _PEAK_OF_A_CHILD, code, *arguments]
    return float(subprocess.check_output(command))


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
