"""Where the library is."""

import os
from pathlib import Path

from platformdirs import user_data_path

from ..files.disk import as_path

VARIABLE = "SMALLMOUTH_LIBRARY"


def library_path(given: str | os.PathLike[str] | None = None) -> Path:
    if chosen := given or os.environ.get(VARIABLE):
        return as_path(chosen)
    return user_data_path("smallmouth", appauthor=False) / "library.sqlite"
