"""Kept projections, the original's Store and Purge. Dropping one only hides it."""

import json
from collections.abc import Sequence
from math import isnan
from typing import Any

from ..engine.errors import InputError
from ..engine.parsing import check_magnitude
from ..engine.scenario.scenario import Scenario
from ..engine.scenario.validation import check_name
from ..engine.text import quoted
from ..engine.version import VERSION
from ..files.scenarios.documents import from_document, to_document
from .entries import Kept, now
from .library import Library


def keep(library: Library, name: str, scenario: Scenario, mean: Sequence[float]) -> None:
    row = {
        "name": check_name(name),
        "kept_at": now(),
        "seed": scenario["simulation.seed"],
        "program_version": VERSION,
        "document": json.dumps(to_document(scenario), ensure_ascii=False),
        "mean": json.dumps([None if isnan(each) else each for each in mean], allow_nan=False),
    }
    with library.file.writing() as db:
        db.table("kept").insert(row)


def kept(library: Library) -> list[Kept]:
    with library.file.reading() as db:
        rows = list(db.table("kept").rows_where("dropped_at IS NULL", order_by="id"))
    try:
        return [_from_row(row) for row in rows]
    except ValueError:
        raise library.file.problem("has a damaged kept projection") from None


def _from_row(row: dict[str, Any]) -> Kept:
    scenario = from_document(json.loads(row["document"]), row["name"])
    mean = json.loads(row["mean"])
    return Kept(row["id"], row["name"], row["kept_at"], row["program_version"], scenario, mean)


def drop(library: Library, number: int | None = None) -> int:
    """Drop one by its number, or purge them all. Returns how many went."""
    check_magnitude(number or 0, quoted(number))
    with library.file.writing() as db:
        query = "UPDATE kept SET dropped_at = ? WHERE dropped_at IS NULL AND id = coalesce(?, id)"
        dropped: int = db.execute(query, [now(precise=True), number]).rowcount
    if number is not None and not dropped:
        raise InputError(f"There is no kept projection number {number}.")
    return dropped


def bring_back(library: Library) -> int:
    """Undo the last drop or purge. Returns how many came back."""
    with library.file.writing() as db:
        last = "SELECT max(dropped_at) FROM kept"
        back: int = db.execute(
            f"UPDATE kept SET dropped_at = NULL WHERE dropped_at = ({last})"
        ).rowcount
    return back
