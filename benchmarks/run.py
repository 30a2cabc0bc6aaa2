"""Measures speed, and how often intervals hold the truth. Needs the test extra, and POSIX.

python benchmarks/run.py [PART]...

With no part named, it runs all but the last three of PARTS, which take many minutes.
`release` needs git, a clone with its history, and pip.
"""

import os
import platform
import sys
import tempfile
from importlib import import_module
from pathlib import Path

# The made-up histories, and the pseudo-terminal.
sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "support"))


PARTS = {
    "engine": "engine_speed",
    "advice": "advice_speed",
    "app": "app_speed",
    "release": "release_speed",
    "files": "files_speed",
    "river": "river_speed",
    "allocation": "allocation_speed",
    "fit": "fit_speed",
    "update": "update_speed",
    "abundance": "abundance_intervals",
    "fit-intervals": "fit_intervals",
    "programs": "advice_programs",
}
ONLY_IF_NAMED = ("abundance", "fit-intervals", "programs")


def main(parts):
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the command does
    print(f"{platform.system()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| Work | Measured | Target | Met |\n|---|---|---|---|")
    for part in parts:
        with tempfile.TemporaryDirectory() as folder:
            os.environ["SMALLMOUTH_LIBRARY"] = f"{folder}/library.sqlite"
            for work, measured, target, met in import_module(PARTS[part]).measure(Path(folder)):
                print(f"| {work} | {measured} | {target} | {'yes' if met else 'no'} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:] or [part for part in PARTS if part not in ONLY_IF_NAMED])
