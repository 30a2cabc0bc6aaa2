"""The scenarios of a file, with those that are reaches joined into their rivers.

A scenario that carries river.* keys is the first reach of a river. The river runs for
river.reaches scenarios, or else up to the next river or the end of the file.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache, partial
from typing import Any, NoReturn

from ...engine.errors import InputError, raise_faults
from ...engine.parsing import DecimalMark
from ...engine.progress import Progress, quiet
from ...engine.scenario.links import Link, LinkError
from ...engine.scenario.river import MAX_REACHES, River
from ...engine.scenario.scenario import Scenario, split_address
from ...engine.text import fold, quoted
from ..limits import MAX_FAULTS
from .documents import DocumentItem, Finder, build, read_link, schedule_parts

_ABOUT = ("name", "notes", "tags")


def is_of_river(item: DocumentItem) -> bool:
    return item.key.startswith(("river.", "link."))


def assemble(
    members: Sequence[list[DocumentItem]],
    source: str,
    name: str,
    find: Finder,
    mark: DecimalMark | None = None,
    progress: Progress = quiet,
) -> list[tuple[Scenario, str]]:
    """Build each scenario or river in `members`, with its base's name, or report every error."""
    assembler = _Assembler(source, cache(find), mark)  # each look-up may open the library
    parts = list(assembler.parts(members))
    found = []
    faults: list[str] = []
    for index, part in enumerate(parts):
        if len(faults) > MAX_FAULTS:
            break
        progress(index / len(parts))
        try:
            found.append(assembler.add(part, name if len(parts) == 1 else f"{name} {index + 1}"))
        except InputError as fault:
            faults += str(fault).splitlines()
    if len(faults) > MAX_FAULTS:
        faults[MAX_FAULTS:] = [f"{source} has more faults than these {MAX_FAULTS}."]
    raise_faults(faults)
    return found


@dataclass
class _Assembler:
    source: str
    find_outside: Finder
    mark: DecimalMark | None
    by_name: dict[str, Scenario] = field(default_factory=dict)

    def parts(
        self, members: Sequence[list[DocumentItem]]
    ) -> Iterator[Sequence[list[DocumentItem]]]:
        """Group `members` into lone scenarios, and each river's run of reaches."""
        heads = [any(map(is_of_river, items)) for items in members] + [True]
        start = 0
        while start < len(members):
            room = heads.index(True, start + 1) - start
            size = self._size(members[start], room) if heads[start] else 1
            if size > MAX_REACHES:
                line = min((item.line for item in members[start + MAX_REACHES]), default=0)
                raise self._fault(line, f"A river takes 1 to {MAX_REACHES} reaches, not {size:,}.")
            yield members[start : start + size]
            start += size

    def _size(self, head: list[DocumentItem], room: int) -> int:
        size = room
        if stated := _item(head, "river.reaches"):
            if str(stated.value) not in map(str, range(1, room + 1)):
                raise self._fault(
                    stated.line, f"river.reaches must be 1 to {room}, not {quoted(stated.value)}."
                )
            size = int(stated.value)
        return size

    def add(self, part: Sequence[list[DocumentItem]], name: str) -> tuple[Scenario, str]:
        if any(map(is_of_river, part[0])):
            scenario: Scenario = self._river(part, name)
            base = None
        else:
            scenario, base = self._scenario(part[0], name), _item(part[0], "base")
        if fold(scenario.name) in self.by_name:
            raise InputError(f"{self.source} has two scenarios named {quoted(scenario.name)}.")
        self.by_name[fold(scenario.name)] = scenario
        return scenario, str(base.value) if base else ""

    def _find(self, name: str) -> Scenario:
        return self.by_name.get(fold(name)) or self.find_outside(name)

    def _scenario(self, items: list[DocumentItem], name: str) -> Scenario:
        base = _item(items, "base")
        find = self._find
        if base:
            try:
                found = find(str(base.value))
            except InputError as fault:
                find = partial(_refuse, fault)  # `build` lists it with the other faults
            else:
                if isinstance(found, River):
                    return self._changed_river(found, items, name)
        return build(items, self.source, name, find, self.mark)

    def _changed_river(self, river: River, items: list[DocumentItem], name: str) -> River:
        """Apply `items` to `river`: KEY to every reach, REACH:KEY to one, FROM>TO to a link."""
        about, changes = [], []
        for item in items:
            if item.key in ("format", *_ABOUT):
                about.append(item)
            elif item.key != "base":
                changes.append(item)
        own: list[dict[str, DocumentItem]] = [{} for _ in river.members]
        for item in sorted(changes, key=lambda item: ":" in item.key):
            with self._at(item.line):
                river = self._take_change(river, item, own)
        reaches = [
            self._changed_reach(reach, list(each.values()))
            for reach, each in zip(river.members, own, strict=True)
        ]
        return self._described(river.with_reaches(reaches), about, name)

    def _take_change(
        self, river: River, item: DocumentItem, own: list[dict[str, DocumentItem]]
    ) -> River:
        """Change a link at once, or put the item with the reaches that it is for."""
        address = item.key.removeprefix("schedules.")
        prefix = item.key.removesuffix(address)
        if link := river.link_at(address):
            if prefix:
                return river.with_link(link.with_schedule(*schedule_parts(item.value)))
            return river.with_link(link.with_share(item.value, self.mark))
        reach, key = split_address(address)
        for place in [river.place_of(reach)] if reach else range(len(own)):
            own[place][prefix + key] = item._replace(key=prefix + key)
        return river

    def _changed_reach(self, reach: Scenario, items: list[DocumentItem]) -> Scenario:
        items = [DocumentItem("base", reach.name), *items]
        bare = reach.described(notes="")  # it gets its notes back, with any warnings in them
        changed = build(items, self.source, reach.name, lambda _: bare, self.mark)
        return changed.described(notes=reach.notes, tags=reach.tags)

    def _river(self, part: Sequence[list[DocumentItem]], name: str) -> River:
        reaches = self._reaches(part)
        lines, links = self._links([item for item in part[0] if item.key.startswith("link.")])
        try:
            river = River.of("Untitled", reaches, links)
        except LinkError as fault:
            raise self._fault(lines[fault.index], str(fault)) from None
        about = []
        for key, value, line in part[0]:
            if key.startswith("river.") and key != "river.reaches":
                if key.removeprefix("river.") not in _ABOUT:
                    raise self._fault(line, f"A river has name, notes and tags, not {quoted(key)}.")
                about.append(DocumentItem(key.removeprefix("river."), value, line))
        return self._described(river, about, name)

    def _described(self, river: River, about: list[DocumentItem], name: str) -> River:
        heading = build(about, self.source, name, self._find)
        return river.described(heading.name, heading.notes, heading.tags)

    def _reaches(self, part: Sequence[list[DocumentItem]]) -> list[Scenario]:
        reaches: dict[str, Scenario] = {}

        def find(name: str) -> Scenario:
            base = reaches.get(fold(name)) or self._find(name)
            if isinstance(base, River):
                raise InputError(
                    f"{quoted(name)} is a river. Base a reach on one of its reaches, such as "
                    f"{quoted(f'{base.name}:{base.members[0].name}')}."
                )
            return base

        faults = []
        for number, items in enumerate(part, 1):
            own = [item for item in items if not is_of_river(item)]
            try:
                reach = build(own, self.source, f"Reach {number}", find, self.mark)
                if reaches.setdefault(fold(reach.name), reach) is not reach:
                    line = (_item(own, "name") or items[0]).line
                    raise self._fault(line, f"Two reaches are named {quoted(reach.name)}.")
            except InputError as fault:
                faults += str(fault).splitlines()
        raise_faults(faults)
        return list(reaches.values())

    def _links(self, items: list[DocumentItem]) -> tuple[list[int], list[Link]]:
        """Parse the links in `items`, with the line on which each starts."""
        fields: dict[str, dict[str, Any]] = {}
        lines: dict[str, int] = {}
        for key, value, line in items:
            number, _, name = key.removeprefix("link.").partition(".")
            if fields.setdefault(number, {}).setdefault(name, value) != value:
                raise self._fault(line, f"{key} is given twice, with two values.")
            lines.setdefault(number, line)
        links = []
        for number, each in fields.items():
            with self._at(lines[number]):
                links.append(read_link(each, self.mark))
        return list(lines.values()), links

    @contextmanager
    def _at(self, line: int) -> Iterator[None]:
        try:
            yield
        except InputError as fault:
            raise self._fault(line, str(fault)) from None

    def _fault(self, line: int, text: str) -> InputError:
        where = f"{self.source}, line {line}" if line else self.source
        return InputError(f"{where}: {text}")


def _refuse(fault: InputError, name: str) -> NoReturn:
    raise fault


def _item(items: Sequence[DocumentItem], key: str) -> DocumentItem | None:
    return next((item for item in items if item.key == key), None)
