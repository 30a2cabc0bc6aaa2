"""The answer that every analysis gives: a verdict, warnings, a table and details.

Views fill these parts, and never join them into a paragraph. The app, the commands, the workbook
and the report each lay them out in one place.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ..engine.results import Table

MAX_WORDS = 40  # in a verdict
WHAT_IF = "What-if"  # labels the detail that says what unsaved changes did
SHOWN_WARNINGS = 2  # the screen counts the rest


@dataclass(frozen=True)
class Answer:
    """An answer for people to read. Empty warnings and details are dropped, as are repeats.

    verdict: one or two sentences that answer the question, and are true alone.
    warnings: only what could change the decision, gravest first, each with what to do about it.
    table: the few columns that a decision needs, within 80 characters.
    details: what was counted, the method, assumptions and lesser findings, by label.
    """

    verdict: str
    warnings: Sequence[str] = ()
    table: Table = field(default_factory=lambda: Table((), []))
    details: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        warnings = tuple(dict.fromkeys(filter(None, self.warnings)))
        details = {label: text for label, text in self.details.items() if text}
        object.__setattr__(self, "warnings", warnings)
        object.__setattr__(self, "details", details)

    def __str__(self) -> str:
        """Give every part but the table, a line each."""
        warnings = (f"Warning: {warning}" for warning in self.warnings)
        details = (f"{label}: {text}" for label, text in self.details.items())
        return "\n".join([self.verdict, *warnings, *details])

    def summary(self) -> dict[str, Any]:
        """Give the JSON fields. The result's own fields hold the table's numbers."""
        details = [{"label": label, "text": text} for label, text in self.details.items()]
        return {"verdict": self.verdict, "warnings": list(self.warnings), "details": details}
