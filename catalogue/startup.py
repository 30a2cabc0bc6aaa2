"""Keep other libraries from importing what the program never uses.

Only the commands and the app call these, so a user's own Python is left as it is.
"""

import sys
from importlib import import_module
from types import ModuleType
from typing import Any


class _Deferred(ModuleType):
    """A stand-in that imports the real module when it is first used."""

    def __getattr__(self, name: str) -> Any:
        return getattr(import_module(self.__name__), name)


def import_numpy_lightly() -> None:
    """Defer numpy's Fortran and test tools, which scipy loads by copying all of numpy's names."""
    names = vars(import_module("numpy"))
    for name in ("f2py", "testing"):
        names.setdefault(name, _Deferred(f"numpy.{name}"))


def import_sqlite_utils_alone() -> None:
    """Import it without numpy, which it would load only for column types that we do not store."""
    if "numpy" not in sys.modules:
        sys.modules["numpy"] = None  # type: ignore[assignment]
        try:
            import_module("sqlite_utils")
        finally:
            del sys.modules["numpy"]
