"""What a reader looks for. Its flags, questions, preview and reference follow from these."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from ..tables.reading import words
from .cells import anything

Answers = Mapping[str, str]  # by setting name, such as {"length_column": "TL"}
NO_COLUMN = "none"


@dataclass(frozen=True)
class Setting:
    """One thing that a user can say about a file."""

    name: str
    label: str
    help: str
    choices: tuple[str, ...] = ()  # empty where they come from the file
    metavar: str = "NAME"
    remembered: bool = True  # it describes the file's form, and is no filter on this download

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_", "-")


ENCODING = Setting("encoding", "Encoding", "The file's encoding, such as cp1252.")
DECIMAL = Setting("decimal", "Decimal mark", "The file's decimal mark.", (".", ","))
SHEET = Setting("sheet", "Sheet", "The workbook's sheet.", remembered=False)
DIALECT = (ENCODING, DECIMAL, SHEET)


@dataclass(frozen=True, eq=False)
class Role:
    """A column that a reader looks for.

    The patterns are searched for in a heading's words: 'TotalLength_mm' is 'total length mm'.
    """

    name: str
    label: str  # in lower case, to follow "the"
    help: str
    names: str  # usual headings: taken without asking, if the values fit
    fits: Callable[[str], bool] = anything  # could this filled cell be one of its values?
    required: bool = False
    hints: str = ""  # headings that may be it: asked about, if the values fit
    unlike: str = ""  # headings that are something else, though they match
    # Whether a column's distinct values give it away under any heading. It is then asked about.
    betrayed_by: Callable[[Sequence[str]], bool] | None = None
    units: Mapping[str, str] = field(default_factory=dict)  # each with its pattern in a heading
    meanings: tuple[str, ...] = ()  # what its codes can stand for

    @property
    def column(self) -> Setting:
        otherwise = "" if self.required else f" '{NO_COLUMN}' for no column."
        label = f"{self.label.capitalize()} column"
        return Setting(f"{self.name}_column", label, self.help + otherwise, metavar="C")

    @property
    def unit(self) -> Setting:
        label = f"{self.label.capitalize()} unit"
        return Setting(f"{self.name}_unit", label, "Where the file does not say.", (*self.units,))

    @property
    def codes(self) -> Setting:
        example = ",".join(f"{code}={to}" for code, to in zip("AB", self.meanings, strict=False))
        label = f"{self.label.capitalize()} codes"
        about = f"What the codes mean, such as {example}."
        return Setting(f"{self.label}_codes".replace(" ", "_"), label, about, metavar="CODES")

    @property
    def settings(self) -> list[Setting]:
        found = [self.column]
        if self.units:
            found.append(self.unit)
        if self.meanings:
            found.append(self.codes)
        return found

    def is_named(self, heading: str) -> bool:
        return says(self.names, heading) and not says(self.unlike, heading)

    def is_hinted(self, heading: str) -> bool:
        return says(self.hints, heading) and not says(self.unlike, heading)

    def unit_in(self, heading: str) -> str | None:
        """The one unit that a heading names."""
        named = [unit for unit, pattern in self.units.items() if says(pattern, heading)]
        return named[0] if len(named) == 1 else None


def says(pattern: str, heading: str) -> bool:
    """Whether the pattern matches whole words of the heading."""
    return bool(pattern and re.search(rf"\b(?:{pattern})\b", " ".join(words(heading))))
