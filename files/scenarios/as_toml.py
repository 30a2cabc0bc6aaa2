"""Scenarios as TOML."""

import re
import tomllib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import tomli_w

from ...engine.errors import InputError
from ...engine.parameters import AGE_VECTORS
from ...engine.scenario.scenario import Scenario, ScenarioSet
from ..limits import MAX_KEY_LENGTH, MAX_SCENARIOS, check_limit, check_toml
from .documents import FORMAT, Contents, Item, items_of, to_document

_HEADER = re.compile(r"\s*\[(\[?)([^\]\[,]+)\]\]?\s*(#.*)?$")
_ASSIGNMENT = re.compile(r"""\s*+([\w"' .-]++)=""")


def read_items(text: str, source: str) -> Contents:
    check_toml(text, source)
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    try:
        document = tomllib.loads(text)
    except ValueError as fault:
        hint = " Text goes in plain double quotes, and numbers take a decimal point."
        raise InputError(f"{source} is not valid TOML: {fault}.{hint}") from None
    lines = dict(_key_lines(text))

    def located(table: dict[str, Any], index: int) -> list[Item]:
        items = items_of(table, source)
        return [Item(key, value, _line(lines, index, key)) for key, value, _ in items]

    members = document.pop("scenario", None)
    if members is None:
        return Contents([], [located(document, 0)])
    if not (isinstance(members, list) and members and all(isinstance(m, dict) for m in members)):
        raise InputError(f"{source}: start each scenario with [[scenario]], in double brackets.")
    check_limit(source, len(members), MAX_SCENARIOS, "scenarios")
    scenarios = [located(table, number) for number, table in enumerate(members, 1)]
    return Contents(located(document, 0), scenarios)


def _key_lines(text: str) -> Iterator[tuple[tuple[int, str], int]]:
    """Where each key stands, which tomllib does not say, by scenario number and dotted key."""
    index, table, in_text = 0, "", False
    for number, line in enumerate(text.split("\n"), 1):
        if not in_text and (header := _HEADER.match(line)):
            if header[1]:  # double brackets start the next scenario
                index += 1
            table = f"{_dotted(header[2])}.".removeprefix("scenario.")
            yield (index, table[:-1]), number
        elif not in_text and (assignment := _ASSIGNMENT.match(line)):
            yield (index, table + _dotted(assignment[1])), number
        triple_quotes = line.count('"""') + line.count("'''")
        if triple_quotes % 2:
            in_text = not in_text


def _dotted(key: str) -> str:
    return re.sub(r"""["'\s]""", "", key).casefold()[:MAX_KEY_LENGTH]


def _line(lines: dict[tuple[int, str], int], index: int, key: str) -> int:
    while key and (index, key) not in lines:
        key = key.rpartition(".")[0]
    return lines.get((index, key), 0)


def write(scenarios: Sequence[Scenario], group: ScenarioSet | None) -> str:
    lines = ["# smallmouth scenario file. Densities are fish/ha.", f"format = {FORMAT}"]
    if len(scenarios) == 1 and not group:
        return "\n".join([*lines, *_scenario_lines(scenarios[0], ""), ""])
    if group:
        lines += ["", "[set]", *_about(group)]
    for scenario in scenarios:
        lines += ["", "[[scenario]]", *_scenario_lines(scenario, "scenario.")]
    return "\n".join([*lines, ""])


def _about(subject: Scenario | ScenarioSet) -> list[str]:
    return [f"{key} = {_literal(getattr(subject, key))}" for key in ("name", "notes", "tags")]


def _scenario_lines(scenario: Scenario, prefix: str) -> Iterator[str]:
    tables: dict[str, dict[str, Any]] = defaultdict(dict)
    for key in scenario.values:
        vector = key.rpartition(".")[0]
        whole = vector if vector in AGE_VECTORS else key
        table, _, name = whole.partition(".")
        tables[table][name] = scenario[whole]
    document = to_document(scenario)
    for table in ("schedules", "uncertainty", "estimates", "draws"):
        tables[table] = {
            key if key.isdigit() else f'"{key}"': v for key, v in document.get(table, {}).items()
        }
    for table in ("record", "history"):
        tables |= {f"{table}.{name}": by_year for name, by_year in document[table].items()}
    yield from _about(scenario)
    for table, entries in tables.items():
        if entries:
            yield from ("", f"[{prefix}{table}]")
            yield from (f"{name} = {_literal(value)}" for name, value in entries.items())


def _literal(value: Any) -> str:
    """A TOML value on one line; tomli-w would give each age a line of its own."""
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_literal, value))}]"
    if isinstance(value, dict):
        pairs = ", ".join(f"{key} = {_literal(each)}" for key, each in value.items())
        return f"{{ {pairs} }}"
    return tomli_w.dumps({"v": value}).removeprefix("v = ").removesuffix("\n")
