"""How much a file may hold. The checks come before parsing, which is what spends the memory."""

import re

from ..engine.errors import InputError

MAX_ROWS = 2_000_000  # 57 years of readings every 15 minutes
MAX_COLUMNS = 16_384  # Excel's own
MAX_CELLS = 10_000_000
MAX_WORKBOOK_ELEMENTS = 5_000_000  # more than 50 MB of filled cells has
MAX_SCENARIOS = 1000
MAX_KEYS = 20_000  # in one scenario
MAX_KEY_LENGTH = 200
MAX_FAULTS = 200  # each costs a search for the key that was meant
MAX_DEPTH = 20
MAX_GROUPS = 500_000  # the tables and lists of a TOML or JSON file
MAX_TOML_VALUES = 2_000_000

# Closing quotes are optional and nothing backtracks, so that a broken file is as quick to scan.
_QUOTED = r'"(?:[^"\\\n]++|\\.)*+"?'
_JSON_TEXT = re.compile(_QUOTED)
_TOML_TEXT = re.compile(
    r'"""(?:[^"\\]++|\\[\s\S]|"(?!""))*+"{0,5}'
    r"|'''(?:[^']++|'(?!''))*+'{0,5}"
    rf"|{_QUOTED}"
    r"|'[^'\n]*+'?"
    r"|#.*"
)
_FRACTION = re.compile(r"\.\d[\d_eE+-]*+(?=[ \t_]*+(?:[,\]}\n]|$))")
_TOO_MANY_PARTS = re.compile(rf"\.(?:[\w \t-]++\.){{{MAX_DEPTH - 1}}}")
_BRACKET = re.compile(r"[\[\]{}]")


class TooLargeError(InputError):
    """A file is past one of the stated limits."""


def check_limit(source: str, found: int, limit: int, things: str) -> None:
    if found > limit:
        raise TooLargeError(f"{source} is over the limit of {limit:,} {things}.")


def check_table(text: str, source: str, delimiters: str) -> None:
    lines = _count_lines(text)
    check_limit(source, lines, MAX_ROWS, "rows")
    check_limit(source, lines + max(map(text.count, delimiters)), MAX_CELLS, "cells")


def check_json(text: str, source: str) -> None:
    check_limit(source, text.count('"') // 2, MAX_CELLS, "values")
    outline = _JSON_TEXT.sub("_", text)
    check_limit(source, outline.count(","), MAX_CELLS, "values")
    check_limit(source, _count_openings(outline), MAX_GROUPS, "tables and lists")
    _check_nesting(outline, source)


def check_toml(text: str, source: str) -> None:
    check_limit(source, _count_lines(text), MAX_ROWS, "lines")
    outline, texts = _TOML_TEXT.subn("_", text, count=MAX_TOML_VALUES + 1)
    values = max(texts, outline.count("=") + outline.count(","))
    check_limit(source, values, MAX_TOML_VALUES, "values")
    if _TOO_MANY_PARTS.search(outline):
        raise TooLargeError(f"{source} is over the limit of {MAX_DEPTH} dotted parts in a key.")
    dots_in_keys = _FRACTION.sub("", outline, count=MAX_TOML_VALUES).count(".")  # each is a table
    check_limit(source, _count_openings(outline) + dots_in_keys, MAX_GROUPS, "tables and lists")
    _check_nesting(outline, source)


def _count_lines(text: str) -> int:
    """Count the lines of `text`, which end in LF, CR, CRLF or a careless script's CRCRLF."""
    return text.count("\n") + text.count("\r") - text.count("\r\n") - text.count("\r\r\n")


def _count_openings(outline: str) -> int:
    return outline.count("[") + outline.count("{")


def _check_nesting(outline: str, source: str) -> None:
    depth = 0
    for bracket in _BRACKET.finditer(outline):
        depth += 1 if bracket[0] in "[{" else -1
        if depth < 0:
            return  # the parser stops here too, and says why
        check_limit(source, depth, MAX_DEPTH, "levels of brackets")
