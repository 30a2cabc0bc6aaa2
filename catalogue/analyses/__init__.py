"""The analyses. Each file here, named as its command is, declares one as ANALYSIS."""

from collections import UserDict
from collections.abc import Iterator
from importlib import import_module
from pkgutil import iter_modules
from typing import Any

from ..declaration import Analysis


class _Analyses(UserDict[str, Analysis[Any]]):
    """The analyses by name. Asking for one imports only its file; listing them imports them all."""

    def __getitem__(self, name: str) -> Analysis[Any]:
        if self.data[name] is None:
            self.data[name] = import_module(f"{__name__}.{name}").ANALYSIS
        return self.data[name]

    def __iter__(self) -> Iterator[str]:
        return iter(sorted(self.data, key=lambda name: self[name].place))

    def likeliest_first(self) -> Iterator[Analysis[Any]]:
        """Yield those already imported, then P0, then the rest, so that a search imports few."""
        names = sorted(self.data, key=lambda name: (self.data[name] is None, name != "p0"))
        return (self[name] for name in names)


ANALYSES = _Analyses(dict.fromkeys(found.name for found in iter_modules(__path__)))  # type: ignore[arg-type]
