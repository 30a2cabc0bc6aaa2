"""Which gauge files are meant, and which of them are read alike."""

import glob
import os
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ...engine.errors import InputError
from ..columns.roles import ENCODING, SHEET, Answers
from ..disk import as_path
from ..tables.reading import Dialect, read_table
from .gauge.blocks import is_header
from .gauge.reader import answers_for

SUFFIXES = (".csv", ".rdb", ".txt", ".tsv", ".xlsx")


class Alike(NamedTuple):
    """Files with one header, and the answers that concern them."""

    paths: list[Path]
    answers: Answers


def paths_of(typed: Sequence[str]) -> list[Path]:
    """Files, the tables in folders, and whatever wildcards match."""
    found: list[Path] = []
    for path in map(as_path, typed):
        matches = (
            [path] if os.path.exists(path) else sorted(map(Path, glob.glob(str(path)))) or [path]
        )
        for match in matches:
            if not os.path.isdir(match):
                found.append(match)
            elif inside := sorted(p for p in match.glob("[!.~]*") if p.suffix.lower() in SUFFIXES):
                found += inside
            else:
                raise InputError(f"The folder {match} has no {', '.join(SUFFIXES)} file.")
    return list({os.path.realpath(path): path for path in found}.values())


def by_header(paths: Sequence[Path], answers: Answers) -> list[Alike]:
    if len(paths) == 1:
        return [Alike(list(paths), answers)]
    groups: dict[tuple[str, ...], list[Path]] = {}
    for path in paths:
        groups.setdefault(_header(path, answers), []).append(path)
    return [Alike(alike, answers_for(header, groups, answers)) for header, alike in groups.items()]


def _header(path: Path, answers: Answers) -> tuple[str, ...]:
    if not path.is_file():  # a pipe can be read only once
        return (str(path),)
    dialect = Dialect(answers.get(ENCODING.name), None, answers.get(SHEET.name))
    try:
        return tuple(read_table(path, is_header, "a date", dialect, most_rows=0).header.cells)
    except InputError:  # reading the file will say what is wrong
        return (str(path),)
