"""Redraws the README's picture of an advice sheet: python docs/sheet.py

It needs chromium and pdftoppm. The picture's bytes vary with them, so no test remakes it.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

GUIDE = Path(__file__).resolve().parent / "guide"
REACH = "Heron Bend"
NEW = [
    *("--length", "12 mi", "--width", "40 m", "--fish", "1,400 adults", "--before-removal"),
    *("--goal", "30/mile", "--by", "2032", "--most-passes", "8"),
    *("--immigrants", "base", "--passes", "4", "--start-year", "2022"),
]
OFFLINE = [
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
]


def draw(folder: Path) -> None:
    """Take the guide's example through its yearly round in `folder`, and picture page one."""

    def run(*command):
        subprocess.run(command, cwd=folder, check=True)

    def smallmouth(*arguments):
        run(sys.executable, "-m", "smallmouth", *arguments, "--library", "library.sqlite")

    season, history = GUIDE / "example" / "season-2026.csv", GUIDE / "example" / "history.csv"
    smallmouth("new", REACH, *NEW)
    smallmouth("update", REACH, season, "--history", history)
    smallmouth("advise", REACH, "--output", "advice.html")

    # Chromium will not start as root inside its sandbox.
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    printing = ["--no-pdf-header-footer", "--print-to-pdf=advice.pdf", "advice.html"]
    run("chromium", *OFFLINE, *as_root, f"--user-data-dir={folder / 'profile'}", *printing)
    run("pdftoppm", "-png", "-singlefile", "-r", "80", "advice.pdf", GUIDE / "advice-sheet")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        draw(Path(scratch))
