"""Convert a scenario to plain data and back. Every stored form passes through here."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import islice
from typing import Any, NamedTuple

from ...engine.errors import InputError, nearest, raise_faults
from ...engine.parameters import AGE_VECTORS, DEFAULTS, parameter
from ...engine.parsing import DecimalMark, read_number, split_list
from ...engine.scenario.history import ClassColumn, read_entry
from ...engine.scenario.links import Link
from ...engine.scenario.posterior import FittedYear, PosteriorDraws, centre, check_joint, read_draws
from ...engine.scenario.river import MAX_REACHES, River
from ...engine.scenario.scenario import Scenario, split_address
from ...engine.scenario.validation import contradictions, read_recorded, read_year, sets_reach
from ...engine.text import plain, quoted
from ..limits import MAX_FAULTS, MAX_KEY_LENGTH, MAX_KEYS, TooLargeError, check_limit

# A river's links as plain data, and back.


_REQUIRED_LINK_FIELDS = ("from", "to", "share")
_LINK_FIELDS = (*_REQUIRED_LINK_FIELDS, "from_age", "schedule", "stopped")


def link_document(link: Link) -> dict[str, Any]:
    document: dict[str, Any] = {
        "from": link.source,
        "to": link.target,
        "share": link.share,
        "from_age": link.from_age,
    }
    if link.schedule:
        document["schedule"] = {"values": list(link.schedule.values), "then": link.schedule.then}
    if link.stopped:
        by_year = {"values": list(link.stopped.values), "then": link.stopped.then}
        is_one_share = len(link.stopped.values) == 1 and link.stopped.then == "hold"
        document["stopped"] = link.stopped.values[0] if is_one_share else by_year
    return document


def link_entries(documents: Iterable[Mapping[str, Any]]) -> Iterator[tuple[str, Any]]:
    """Flatten the link `documents` under dotted keys, such as link.1.from."""
    for number, document in enumerate(documents, 1):
        for field, value in document.items():
            yield f"link.{number}.{field.strip().casefold()}", value


def read_link(fields: Mapping[str, Any], mark: DecimalMark | None = None) -> Link:
    """Parse a link from its `fields`. A list in place of the share is a schedule."""
    if unknown := [field for field in fields if field not in _LINK_FIELDS]:
        raise InputError(f"A link has no {quoted(unknown[0])}.{nearest(unknown[0], _LINK_FIELDS)}")
    if "schedule" not in fields and isinstance(fields.get("share"), list | dict):
        fields = {**fields, "schedule": fields["share"], "share": 0}
    if missing := [field for field in _REQUIRED_LINK_FIELDS if field not in fields]:
        raise InputError(f"A link needs from, to and share. This one has no '{missing[0]}'.")
    link = Link(str(fields["from"]), str(fields["to"]), 0).with_share(fields["share"], mark)
    link = link.with_age(fields.get("from_age", link.from_age))
    if "stopped" in fields:
        link = link.with_stopped(*_stopped_parts(fields["stopped"], mark))
    if "schedule" not in fields:
        return link
    return link.with_schedule(*schedule_parts(fields["schedule"]))


def _stopped_parts(found: Any, mark: DecimalMark | None) -> tuple[str | list[Any], str | None]:
    """Split a link's share stopped as a schedule. With a decimal comma, 0,5 is one share."""
    if mark == "," and isinstance(found, str) and ";" not in found:
        found = found.replace(",", ".")
    return schedule_parts(found)


def schedule_parts(found: Any) -> tuple[str | list[Any], str | None]:
    """Split the schedule `found` in a file into its values and its ending."""
    then = None
    if isinstance(found, dict):
        if unknown := set(found) - {"values", "then"}:
            raise InputError(f"A schedule has values and then, not {quoted(min(unknown))}.")
        found, then = found.get("values", []), str(found.get("then", "hold"))
    return (found if isinstance(found, str | list) else [found]), then


# A scenario as plain data, and back.


# A release refuses a format later than its own as too new.
FORMAT_0_1, FORMAT_0_2, FORMAT_0_3 = FORMATS = (1, 2, 3)

# Release 0.2.0 refuses these parameters, so they are stored only in format 3.
_ADDED_IN_0_3 = (
    "adjust.catchability",
    "cost.miles_covered",
    "effort.catchability_cv",
    "management.goal_year",
    "management.immigrants_stopped",
    "management.most_passes",
)

Finder = Callable[[str], Scenario]  # the scenario that a `base` names


class DocumentItem(NamedTuple):
    key: str
    value: Any
    line: int = 0


class Contents(NamedTuple):
    about: list[DocumentItem]  # the file as a whole
    scenarios: list[list[DocumentItem]]


def format_of(scenario: Scenario) -> int:
    """Return 3 if release 0.2.0 cannot hold `scenario`, and else the format that it gave."""
    if any(link.stopped for link in scenario.links):
        return FORMAT_0_3
    if scenario.members:
        return max(FORMAT_0_2, *map(format_of, scenario.members))
    has_later_history = any(
        name == "immigrants_stopped" or ClassColumn.named(name) for name in scenario.history
    )
    has_later_key = any(_uses(scenario, key) for key in _ADDED_IN_0_3)
    is_later = has_later_history or has_later_key or scenario.warnings or scenario.fitted
    return FORMAT_0_3 if is_later else FORMAT_0_1


def _uses(scenario: Scenario, key: str) -> bool:
    """Tell whether `scenario` would change if `key` were left out, and so took its default."""
    return (
        scenario[key] != DEFAULTS[key]
        or key in (*scenario.schedules, *scenario.uncertainty, *scenario.draws)
        or key == split_address(scenario["decrement.key"])[1]
    )


def to_document(scenario: Scenario, at_least: int = FORMAT_0_1) -> dict[str, Any]:
    """Convert `scenario` to plain data, in its own format or else `at_least`."""
    number = max(at_least, format_of(scenario))
    about = {"name": scenario.name, "notes": scenario.notes, "tags": list(scenario.tags)}
    if isinstance(scenario, River):
        return {
            "format": number,
            **about,
            "reaches": [to_document(reach, at_least) for reach in scenario.members],
            "links": list(map(link_document, scenario.links)),
        }
    document: dict[str, Any] = {
        "format": number,
        **about,
        "values": {
            key: value
            for key, value in scenario.values.items()
            if number == FORMAT_0_3 or key not in _ADDED_IN_0_3
        },
        "schedules": {
            key: {"values": list(schedule.values), "then": schedule.then}
            for key, schedule in scenario.schedules.items()
        },
        "record": {name: _by_year(years) for name, years in scenario.record.items()},
        "estimates": _by_year(scenario.estimates),
        "uncertainty": {key: list(span) for key, span in scenario.uncertainty.items()},
        "history": {column: _by_year(years) for column, years in scenario.history.items()},
    }
    if scenario.draws:
        document["draws"] = {key: draws.text for key, draws in scenario.draws.items()}
    if scenario.fitted:
        document["fitted"] = {str(year): each.text for year, each in scenario.fitted.items()}
    if scenario.warnings:
        document["warnings"] = {source: list(own) for source, own in scenario.warnings.items()}
    return document


def json_document(scenario: Scenario) -> dict[str, Any]:
    """Convert `scenario` for JSON output, whose reader finds every parameter whatever its value."""
    document = to_document(scenario)
    for part, reach in zip(document.get("reaches", [document]), scenario.reaches, strict=True):
        part["values"] = dict(reach.values)
    return document


def format_of_file(scenarios: Iterable[Scenario]) -> int:
    """Return the oldest format that holds all of `scenarios`."""
    return max(map(format_of, scenarios), default=FORMAT_0_1)


def _by_year(values: Mapping[int, Any]) -> dict[str, Any]:
    return {str(year): value for year, value in values.items()}


def from_document(document: object, source: str) -> Scenario:
    if not isinstance(document, dict):
        raise InputError(f"{source} does not hold a scenario.")
    if "reaches" in document:
        return _river_from(document, source)
    return build(items_of(document, source), source, "Untitled", no_base)


def _river_from(document: dict[str, Any], source: str) -> River:
    about = {key: value for key, value in document.items() if key not in ("reaches", "links")}
    heading = from_document(about, source)
    reaches, links = document["reaches"], document.get("links", [])
    if not (are_tables(reaches) and are_tables(links)):
        raise InputError(f"{source} does not hold a river.")
    check_limit(source, len(reaches), MAX_REACHES, "reaches")
    members = [from_document(reach, source) for reach in reaches]
    try:
        river = River.of(heading.name, members, map(read_link, links))
    except InputError as fault:
        raise InputError(f"{source}: {fault}") from None
    return river.described(notes=heading.notes, tags=heading.tags)


def are_tables(found: object) -> bool:
    return isinstance(found, list) and all(isinstance(each, dict) for each in found)


def no_base(name: str) -> Scenario:
    raise InputError("A stored scenario cannot have a base.")


def items_of(document: Mapping[str, Any], source: str) -> list[DocumentItem]:
    """Flatten `document`, and refuse it if it is over the limits of one scenario."""
    try:
        items = list(islice(flatten(document), MAX_KEYS + 1))
    except TooLargeError as fault:
        raise TooLargeError(f"{source}: {fault}") from None
    check_limit(source, len(items), MAX_KEYS, "keys in a scenario")
    return items


def check_key(key: str) -> None:
    if len(key) > MAX_KEY_LENGTH:
        raise TooLargeError(
            f"The key {quoted(key)} is over the limit of {MAX_KEY_LENGTH} characters."
        )


def flatten(document: Mapping[str, Any], prefix: str = "") -> Iterator[DocumentItem]:
    """Flatten the tables of `document` into dotted keys. A schedule's own table stays whole."""
    for name, value in document.items():
        key = prefix + name.strip().casefold()
        check_key(key)
        if isinstance(value, dict) and not (key.startswith("schedules.") and "values" in value):
            yield from flatten(value, f"{key}.")
        else:
            yield DocumentItem(key, value)


def check_format(found: object) -> None:
    number = read_number(str(found))
    if number > FORMATS[-1]:
        raise InputError(
            f"This is format {found}, from a newer smallmouth; this one reads up to format "
            f"{FORMATS[-1]}."
        )
    if number not in FORMATS:
        raise InputError(f"There is no format {quoted(found)}; write {FORMAT_0_1}.")


def build(
    items: Iterable[DocumentItem],
    source: str,
    name: str,
    find: Finder,
    mark: DecimalMark | None = None,
) -> Scenario:
    """Build the scenario that `items` describe, or report every error with its line."""
    builder = _Builder(source, name, find, mark)
    return builder.finish(list(items))


class _Builder:
    def __init__(self, source: str, name: str, find: Finder, mark: DecimalMark | None) -> None:
        self.source, self.find, self.mark = source, find, mark
        self.scenario = Scenario().described(name[:200].strip() or "Untitled")
        self.values: dict[str, Any] = {}
        self.lines: dict[str, int] = {}
        self.record: dict[str, dict[int, float]] = {}
        self.estimates: dict[int, float] = {}
        self.history: dict[str, dict[int, Any]] = {}
        self.draws: dict[str, PosteriorDraws] = {}
        self.fitted: dict[int, FittedYear] = {}
        self.ranged: set[str] = set()
        self.first_year: int | None = None
        self.faults: list[tuple[int, str]] = []

    def finish(self, items: list[DocumentItem]) -> Scenario:
        seen: dict[str, DocumentItem] = {}
        for item in sorted(items, key=_order):
            item = item._replace(key=item.key.removeprefix("values."))
            try:
                earlier = seen.setdefault(item.key, item)
                if earlier.value is not item.value and earlier.value != item.value:
                    raise InputError(
                        f"{item.key} is also on line {earlier.line}, with another value."
                    )
                self._take(item)
            except InputError as fault:
                self.faults.append((item.line, str(fault)))
                if item.key == "format":
                    break  # the rest of a newer file would only add noise
                if len(self.faults) > MAX_FAULTS:
                    break
        for keys, text in contradictions({**self.scenario.values, **self.values}).items():
            self.faults.append((max(self.lines.get(key, 0) for key in keys), text))
        self.faults.sort(key=lambda fault: fault[0])
        raise_faults([f"{self._where(line)}: {text}" for line, text in self.faults])
        base = self.scenario.values  # most values equal it, and need no second check
        changed = {key: value for key, value in self.values.items() if value != base[key]}
        scenario = self.scenario.with_values(changed)
        if self.draws:
            scenario = scenario.with_draws({**scenario.draws, **self.draws})
        return (
            scenario.with_record({**self.scenario.record, **self.record})
            .with_estimates({**self.scenario.estimates, **self.estimates})
            .with_history({**self.scenario.history, **self.history})
            .with_fitted({**self.scenario.fitted, **self.fitted})
        )

    def _where(self, line: int) -> str:
        return f"{self.source}, line {line}" if line else self.source

    def _take(self, item: DocumentItem) -> None:
        key, value, line = item
        group, _, rest = key.partition(".")
        if key in ("format", "base", "name", "notes", "tags"):
            self._take_heading(item)
        elif group == "schedules":
            self.scenario = self.scenario.with_schedule(rest, *schedule_parts(value))
        elif group == "record":
            self._take_record(rest, value)
        elif group == "estimates":
            self.estimates |= self.scenario.with_estimates({rest: self._number(value)}).estimates
        elif group == "history":
            self._take_history(rest, value)
        elif group in ("draws", "fitted"):
            self._take_of_fit(group, rest, value)
        elif group == "warnings":
            self.scenario = self.scenario.with_warnings(rest, _lines(item))
        elif group == "uncertainty":
            self.scenario = self.scenario.with_uncertainty(rest, self._list(item))
            self.ranged.add(parameter(rest).key)
        else:
            values = self.scenario.read_values(key, value, self.mark)
            self.values |= values
            self.lines |= dict.fromkeys(values, line)
            if sets_reach(key):  # densities typed per mile depend on it
                self.scenario = self.scenario.with_values(values)

    def _take_heading(self, item: DocumentItem) -> None:
        key, value, _ = item
        if key == "format":
            check_format(value)
        elif key == "base":
            base = self.find(_text(item))
            name, warnings = self.scenario.name, base.all_warnings  # some may be in its notes
            self.scenario = replace(base, name=name, notes="", tags=(), warnings=warnings)
        elif key == "tags":
            tags = map(str, value) if isinstance(value, list) else [_text(item)]
            self.scenario = self.scenario.described(tags=tags)
        else:
            self.scenario = self.scenario.described(**{key: _text(item)})

    def _take_history(self, key: str, value: Any) -> None:
        column, _, year = key.partition(".")
        if not year:
            raise InputError(f"Write history.{column}.YEAR.")
        entry = read_entry(column, read_year(year), self._number(value))
        self.history.setdefault(column, {})[read_year(year)] = entry

    def _take_of_fit(self, group: str, key: str, value: Any) -> None:
        if group == "draws":
            self._take_draws(parameter(key).key, value)
        else:
            self.fitted |= self.scenario.with_fitted({key: value}).fitted

    def _take_draws(self, key: str, value: Any) -> None:
        """Parse the posterior draws of `key`, and refuse a value or range that contradicts them."""
        draws = read_draws(key, value)
        check_joint({**self.draws, key: draws})
        fitted = centre(key, draws)
        if not math.isclose(self.values.get(key, fitted), fitted, rel_tol=1e-5):
            raise InputError(
                f"{key} is {plain(self.values[key])}, but its fitted draws make it "
                f"{plain(fitted)}. To set it by hand, delete draws.{key}."
            )
        if key in self.ranged:
            raise InputError(f"{key} has both a range and fitted draws. Delete one of them.")
        self.draws[key] = draws

    def _take_record(self, key: str, value: Any) -> None:
        name, _, year = key.partition(".")
        if key == "first_year":
            self.first_year = read_year(value)
            return
        if year:
            entries: Iterable[tuple[object, Any]] = [(year, value)]
        elif self.first_year and isinstance(value, list):
            entries = enumerate(value, self.first_year)
        else:
            raise InputError(f"Write record.{name}.YEAR, or a list under a record.first_year.")
        checked = dict(read_recorded(name, year, self._number(found)) for year, found in entries)
        self.record.setdefault(name, {}).update(checked)

    def _number(self, value: Any) -> Any:
        """Parse `value` with the file's decimal mark if it is a bare number, or else leave it."""
        try:
            return read_number(value, self.mark) if isinstance(value, str) else value
        except InputError:
            return value

    def _list(self, item: DocumentItem) -> list[Any]:
        return item.value if isinstance(item.value, list) else split_list(str(item.value))


def _order(item: DocumentItem) -> int:
    """Rank `item`: what others depend on first, an age vector before its ages, and draws last."""
    key = item.key.removeprefix("values.")
    if key.startswith("draws."):
        return 4
    first = {"format": 0, "base": 1, "record.first_year": 2}
    return first.get(key, 2 if sets_reach(key) or key in AGE_VECTORS else 3)


def _lines(item: DocumentItem) -> list[str]:
    """Read `item` as a list of texts, or as a text with one on each line."""
    if isinstance(item.value, list):
        return [_text(item._replace(value=each)) for each in item.value]
    return _text(item).splitlines()


def _text(item: DocumentItem) -> str:
    if isinstance(item.value, dict | list):
        raise InputError(f"{item.key} must be text, not {quoted(item.value)}.")
    return str(item.value)
