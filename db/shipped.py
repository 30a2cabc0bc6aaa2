"""Keeps the library's copies of the presets in step with those that ship with the program."""

import re
from hashlib import sha256
from pathlib import Path

from .. import presets as preset_files
from ..engine.errors import InputError
from ..engine.scenario.scenario import Scenario, ScenarioSet
from ..engine.version import VERSION
from ..files.scenarios import presets
from ..files.scenarios.documents import to_document
from .entries import Entry
from .names import FreeNames
from .reader import LibraryReader
from .records import Document, set_document

_FOLDER = Path(preset_files.__file__).parent


def update_presets(library: LibraryReader) -> None:
    """Add the new presets, and give each corrected one a new version."""
    edition = _edition()
    if _is_up_to_date(library, edition):
        return
    try:
        with library.file.writing() as db:
            for name in presets.all_names():  # the scenarios come before the sets of them
                shipped = presets.find(name)
                if isinstance(shipped, ScenarioSet):
                    _update_set(library, shipped)
                elif shipped:
                    _update_scenario(library, shipped)
            db.execute("DELETE FROM preset_edition")
            db.execute("INSERT INTO preset_edition VALUES (?, ?)", [edition, VERSION])
    except InputError:
        if not library.entries():  # one that cannot be written is still worth reading
            raise


def _edition() -> str:
    """Changes whenever a preset may have, and is far quicker than building them all."""
    digest = sha256(VERSION.encode())
    for path in sorted(_FOLDER.glob("*.toml")):
        digest.update(path.name.encode() + path.read_bytes())
    return digest.hexdigest()


def _is_up_to_date(library: LibraryReader, edition: str) -> bool:
    """An older release that shares the library must not undo a newer one's corrections."""
    with library.file.reading() as db:
        row = db.execute("SELECT digest, program_version FROM preset_edition").fetchone()
    if not row:
        return False
    stored_edition, written_by = row
    return stored_edition == edition or _release(written_by) > _release(VERSION)


def _release(version: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", version)[:3]]


def _update_scenario(library: LibraryReader, shipped: Scenario) -> None:
    copy = _copy_of(library, shipped.name)
    if not copy:
        _add(library, "scenario", to_document(shipped))
    elif not library.holds(copy, shipped.described(copy.name)):
        library.records.add_version(copy, to_document(shipped))


def _update_set(library: LibraryReader, shipped: ScenarioSet) -> None:
    members = [copy for member in shipped.members if (copy := _copy_of(library, member.name))]
    document = set_document(shipped.name, members, shipped.notes, shipped.tags)
    copy = _copy_of(library, shipped.name)
    if not copy:
        _add(library, "set", document)
    elif library.records.document(copy) | {"name": shipped.name} != document:
        library.records.add_version(copy, document)


def _copy_of(library: LibraryReader, preset_name: str) -> Entry | None:
    return library.records.first("preset_name = ?", preset_name)


def _add(library: LibraryReader, kind: str, document: Document) -> None:
    name = preset_name = document["name"]
    if library.lookup(name):  # the user had the name first
        name = FreeNames(library).like(f"{name} (preset)")
    entry = library.records.insert(kind, document | {"name": name})
    library.records.update(entry, archived=True, preset=True, preset_name=preset_name)
