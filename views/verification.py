"""The published figures beside ours, as lines of text."""

import textwrap
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import groupby
from string import ascii_lowercase, digits

from ..engine.results import Table
from ..engine.text import count
from ..engine.verification.check import MET, MISSED, NOT_COMPUTABLE, Check, Settings, settings_text
from .text.layout import table_lines

WIDTH = 78  # what a page of the app shows at 80 columns
COLUMNS = ("case", "report", "ours", "diff", "met", "see")
KEY = (
    "Under 'see', * marks a figure that we calibrated on, and a letter points to inputs that we "
    "changed from the preset or to the reason for a miss. The report's own inputs and each "
    "tolerance are in: smallmouth verify --all --format csv"
)


def verification_lines(checks: Sequence[Check]) -> list[str]:
    lines = [*_wrapped(headline(checks)), "", *_wrapped(KEY)]
    for source, of_source in groupby(checks, lambda check: check.source):
        lines += ["", *_wrapped(source), *_section(list(of_source))]
    return lines


def headline(checks: Sequence[Check]) -> str:
    outcomes = Counter(check.outcome for check in checks)
    met = [check for check in checks if check.ok]
    calibrated = sum(bool(check.calibrated) for check in met)
    changed = sum(bool(check.changed) for check in met)
    neither = sum(not (check.calibrated or check.changed) for check in met)
    text = (
        f"Of {count(len(checks), 'check')}: {outcomes[MET]} met, {outcomes[MISSED]} missed, "
        f"{outcomes[NOT_COMPUTABLE]} not computable. Of those met, we calibrated on {calibrated} "
        f"and changed inputs for {changed}; {neither} had neither help."
    )
    if new := sum(check.is_new_miss for check in checks):
        return f"{text} Not known to be missed, and marked NO: {new}. Do not trust this install."
    return text


def _section(checks: Sequence[Check]) -> list[str]:
    """A source's table, then its notes."""
    notes = dict.fromkeys(note for check in checks for note in _notes(check))
    letters = dict(zip(notes, ascii_lowercase, strict=False))
    rows = []
    for check in checks:
        star = "*" if check.calibrated else ""
        marks = "".join(letters[note] for note in _notes(check)) + star
        difference = None if check.difference is None else f"{check.difference:+z.0%}"
        figures = float(check.published or 0), check.computed, difference
        rows.append((check.case, *figures, _met(check), marks))
    lines = table_lines(Table(COLUMNS, rows))
    if fitted := dict.fromkeys(check.calibrated for check in checks if check.calibrated):
        lines += _note("*", f"Fitted to these figures: {'; '.join(fitted)}.")
    for note, letter in letters.items():
        lines += _note(letter, note)
    return lines


def _met(check: Check) -> str:
    if check.is_new_miss:
        return "NO"
    return {MET: "yes", MISSED: "no", NOT_COMPUTABLE: "-"}[check.outcome]


def _notes(check: Check) -> Iterable[str]:
    if check.changed:
        yield f"We set {_changes_text(check.changed)}"
    if check.known_unmet:
        yield f"{check.outcome.capitalize()}: {check.reason}."


def _changes_text(changed: Settings) -> str:
    """Neighbouring ages that share a value are named together: ages.start.4-10=0."""
    together = {}
    for (_, value), keys in groupby(changed, lambda key: (key.rstrip(digits), changed[key])):
        first, *others = keys
        last_age = f"-{others[-1].rpartition('.')[2]}" if others else ""
        together[first + last_age] = value
    return settings_text(together)


def _note(mark: str, text: str) -> list[str]:
    return textwrap.wrap(text, WIDTH, initial_indent=f"{mark}  ", subsequent_indent="   ")


def _wrapped(text: str) -> list[str]:
    return textwrap.wrap(text, WIDTH)
