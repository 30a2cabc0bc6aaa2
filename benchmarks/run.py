"""Measures speed, and how often intervals hold the truth. Needs the test extra, and POSIX.

python benchmarks/run.py [engine] [app] [files] [abundance] [fit] [river]
"""

import os
import platform
import sys
import tempfile
from importlib import import_module
from pathlib import Path

# The plain model, and the pseudo-terminal.
sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "support"))


PARTS = {
    "engine": "engine_speed",
    "app": "app_speed",
    "files": "files_speed",
    "abundance": "abundance_intervals",
    "fit": "fit_speed",
    "river": "river_speed",
}


def main(parts):
    print(f"{platform.system()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| Work | Measured | Target | Met |\n|---|---|---|---|")
    for part in parts:
        with tempfile.TemporaryDirectory() as folder:
            os.environ["SMALLMOUTH_LIBRARY"] = f"{folder}/library.sqlite"
            for work, measured, target, met in import_module(PARTS[part]).measure(Path(folder)):
                print(f"| {work} | {measured} | {target} | {'yes' if met else 'no'} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:] or PARTS)
