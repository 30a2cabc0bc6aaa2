"""Options that several analyses take."""

from typing import Annotated

from ..engine.reading import read_share, read_whole
from .options import Option

Capture = Annotated[
    float, Option("Capture per pass", "Share caught by one pass.", read_share, "SHARE")
]
Replicates = Annotated[
    int | None,
    Option(
        "Replicates",
        "Replicates to run.",
        read_whole,
        blank="the scenario's, but at least 1,000",
        setting="simulation.replicates",
        in_form=False,  # the Simulation tab sets it
    ),
]
