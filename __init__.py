"""Project smallmouth bass populations under removal.

The names in `__all__` are the public API. Each is imported when first used, so that the
command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .engine.version import VERSION as __version__

if TYPE_CHECKING:
    from .db.sources import load
    from .engine.errors import InputError
    from .engine.projections.levels import Decrement
    from .engine.projections.p0 import p0
    from .engine.projections.pmg import pmg
    from .engine.scenario.scenario import Scenario

__all__ = ["Decrement", "InputError", "Scenario", "__version__", "load", "p0", "pmg"]

_HOMES = {
    "Decrement": ".engine.projections.levels",
    "InputError": ".engine.errors",
    "Scenario": ".engine.scenario.scenario",
    "load": ".db.sources",
    "p0": ".engine.projections.p0",
    "pmg": ".engine.projections.pmg",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name], __name__), name)


def __dir__() -> list[str]:
    return __all__
