"""Project smallmouth bass populations under removal.

The public names are those in api.py. They are imported when first used, so that the command line
starts quickly.
"""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from .engine.version import VERSION

if TYPE_CHECKING:
    from .api import *  # noqa: F403

__version__ = VERSION


def __dir__() -> list[str]:
    return sorted([*import_module(".api", __name__).__all__, "__version__"])


def __getattr__(name: str) -> Any:
    if name == "__all__":
        return __dir__()
    # Python asks here before it imports a folder of ours, and that must not load the API.
    if name.startswith("_") or find_spec(f".{name}", __name__) or name not in __dir__():
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(".api", __name__), name)
