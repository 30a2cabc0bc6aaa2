"""The analyses. Each file here declares one as ANALYSIS, and needs no mention anywhere else."""

from importlib import import_module
from pkgutil import iter_modules
from typing import Any

from ..declaration import Analysis


def _declared() -> list[Analysis[Any]]:
    modules = (import_module(f"{__name__}.{found.name}") for found in iter_modules(__path__))
    return sorted((module.ANALYSIS for module in modules), key=lambda analysis: analysis.place)


ANALYSES = {analysis.name: analysis for analysis in _declared()}
