"""Project smallmouth bass populations under removal.

The public names are those in api.py. Each is imported when it is first used, so that a script or a
command loads only what it needs.
"""

from functools import cache
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .engine.version import VERSION

if TYPE_CHECKING:
    from .api import *  # noqa: F403

__version__ = VERSION


@cache
def _module_of() -> dict[str, str]:
    """Find each public name's module in the imports of api.py, without running them."""
    import ast

    lines = ast.parse(Path(__file__).with_name("api.py").read_text("utf-8")).body
    imports = (line for line in lines if isinstance(line, ast.ImportFrom))
    return {alias.name: f".{line.module}" for line in imports for alias in line.names}


def __dir__() -> list[str]:
    return sorted([*_module_of(), "__version__"])


def __getattr__(name: str) -> Any:
    if name == "__all__":
        return __dir__()
    if name.startswith("_") or name not in _module_of():
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_module_of()[name], __name__), name)
