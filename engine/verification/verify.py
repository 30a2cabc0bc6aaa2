"""Recomputes the published figures."""

from collections.abc import Callable, Iterable
from functools import cache

from ..progress import Progress, quiet
from . import breton, field_methods, haines_modde, natives
from .check import Check, Presets

Source = Callable[[Presets], Iterable[Check]]

SOURCES: tuple[Source, ...] = (
    breton.densities,
    breton.eradication,
    haines_modde.examples,
    haines_modde.densities,
    haines_modde.figure_5,
    haines_modde.winter_flows,
    haines_modde.table_a1,
    haines_modde.table_a2,
    field_methods.gill_nets,
    field_methods.estimates,
    field_methods.prey_eaten,
    natives.status_tables,
    natives.triploid_risks,
)


def verify(preset: Presets, progress: Progress = quiet) -> list[Check]:
    """Recompute every published figure, met or not. `preset` loads a preset by name."""
    checks: list[Check] = []
    for done, source in enumerate(SOURCES):
        progress(done / len(SOURCES))
        checks += _checks_of(source, preset)
    return checks


@cache  # the presets and their seeds are fixed, so asking again would give the same
def _checks_of(source: Source, preset: Presets) -> tuple[Check, ...]:
    return tuple(source(preset))
