"""Finding and loading what the library holds."""

from ..engine.errors import InputError, nearest
from ..engine.scenario.changes import name_after_changes
from ..engine.scenario.scenario import Scenario, ScenarioSet
from ..engine.text import fold, quoted
from ..files.scenarios.documents import from_document, to_document
from .connection import Connection
from .entries import Entry, Version
from .records import LAST_DELETED_FIRST, Records

MAX_SEARCH_WORDS = 50


class LibraryReader:
    def __init__(self, file: Connection) -> None:
        self.file = file
        self.records = Records(file)

    def entries(self, search: str = "", *, in_bin: bool = False) -> list[Entry]:
        """Those with every word of the search in their name, notes or tags."""
        words = fold(search).split()[:MAX_SEARCH_WORDS]
        conditions = ["deleted_at IS NOT NULL" if in_bin else "deleted_at IS NULL"]
        conditions += ["instr(folded_text, ?)" for _ in words]
        order = LAST_DELETED_FIRST if in_bin else "ORDER BY preset, folded_name"
        return self.records.select(f"{' AND '.join(conditions)} {order}", *words)

    def river_ids(self) -> set[int]:
        """The entries that are rivers. The library keeps them as it keeps any scenario."""
        query = """SELECT entries.id FROM entries
            JOIN versions ON entry_id = entries.id AND versions.version = entries.version
            WHERE CASE WHEN instr(document, '"reaches":') AND json_valid(document)
                THEN json_type(document, '$.reaches') = 'array' END"""
        with self.file.reading() as db:
            return {row[0] for row in db.execute(query)}

    def lookup(self, name: str) -> Entry | None:
        return self.records.first("folded_name = ? AND deleted_at IS NULL", fold(name))

    def entry(self, name: str) -> Entry:
        if found := self.lookup(name):
            return found
        raise self.nothing_called(name)

    def nothing_called(self, name: str) -> InputError:
        if self.in_bin(name):
            hint = " It is in the bin, and can be restored."
        else:
            hint = nearest(name, (entry.name for entry in self.entries()))
        return InputError(f"The library has nothing called {quoted(name)}.{hint}")

    def in_bin(self, name: str) -> Entry | None:
        """The one of this name that was deleted last."""
        where = f"folded_name = ? AND deleted_at IS NOT NULL {LAST_DELETED_FIRST}"
        return self.records.first(where, fold(name))

    def by_id(self, entry_id: int) -> Entry:
        """For an id just read from this library. For an entry held longer, use `find_again`."""
        return self.records.by_id(entry_id)

    def find_again(self, entry: Entry) -> Entry | None:
        """That very entry as it now stands, in the bin or not; None if it is not held here."""
        return self.records.find_again(entry)

    def load(self, entry: Entry, version: int | None = None) -> Scenario | ScenarioSet:
        """The entry under its present name; an earlier version has the notes it had then."""
        with self.file.reading():
            document = self.records.document(entry, version or entry.version)
            if not entry.is_set:
                return from_document(document, f"The library's {entry.name}").described(entry.name)
            members = tuple(
                self.scenario(self.by_id(member["id"]), member["version"])
                for member in document["members"]
            )
        return ScenarioSet(entry.name, members, document["notes"], tuple(document["tags"]))

    def scenario(self, entry: Entry, version: int | None = None) -> Scenario:
        loaded = self.load(entry, version)
        if isinstance(loaded, ScenarioSet):
            raise InputError(f"{quoted(entry.name)} is a set, not a scenario.")
        return loaded

    def holds(self, entry: Entry, scenario: Scenario) -> bool:
        """Whether loading the entry would give this scenario, mostly without the cost of it."""
        if entry.is_set:
            return False
        stored = self.records.document(entry) | {"name": entry.name}
        wanted = to_document(scenario)
        same_parts = stored.keys() == wanted.keys() and stored["format"] == wanted["format"]
        if same_parts and "values" in wanted and set(stored["values"]) == set(wanted["values"]):
            return stored == wanted
        # It is a river, or an older release saved it, with fewer parameters.
        return self.load(entry) == scenario

    def history(self, entry: Entry) -> list[Version]:
        versions = []
        before = None
        with self.file.reading():
            for number, saved_at, program_version in self.records.saves(entry):
                after = self.load(entry, number)
                changes = _what_changed(before, after)
                versions.append(Version(number, saved_at, program_version, changes))
                before = after
        return versions


def _what_changed(before: Scenario | ScenarioSet | None, after: Scenario | ScenarioSet) -> str:
    if isinstance(after, ScenarioSet):
        return ", ".join(member.name for member in after.members)
    if not isinstance(before, Scenario):
        return "First saved"
    if before.same_model(after):
        return "No change" if before == after else "Notes or tags"
    return name_after_changes(before, after)
