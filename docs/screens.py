"""Makes the manual's screens by running the real program. docs/generate.py writes them in."""

import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parent.parent


def screen():
    """Show the real program at 80x24, after + is pressed twice."""
    sys.path.insert(0, str(ROOT / "tests" / "support"))
    from terminal import APP, Terminal

    with tempfile.TemporaryDirectory() as folder:
        settings = {"LC_ALL": "C.UTF-8", "TERM": "xterm-256color", "NO_COLOR": "1"}
        with Terminal(APP, SMALLMOUTH_LIBRARY=f"{folder}/library.sqlite", **settings) as terminal:
            terminal.wait_for("Mean")
            terminal.send("++")
            terminal.wait_for("(today 11)")
            terminal.drain()
            return ["```text", *map(str.rstrip, terminal.screen.display), "```"]


# Each function gives the lines between `<!-- generated: NAME -->` and `<!-- end -->`, on any page.
SCREENS = {"screen": screen}
