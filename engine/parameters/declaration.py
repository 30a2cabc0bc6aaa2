"""How a parameter is declared, when it is in use, and how its values are checked."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from numbers import Real
from typing import Any

from ..errors import InputError, nearest
from ..parsing import DecimalMark, read_flag, read_number, read_share
from ..text import one_line, plain, quoted

Value = bool | int | float | str
Values = Mapping[str, Any]

AGES = range(11)
DENSITY = "fish/ha"
SHARE = "share"
MULTIPLIER = "multiplier"

DENSITY_WORDS = {"ha": "a hectare", "rkm": "a km", "rmi": "a mile", "reach": "in the reach"}
_UNIT_WORDS = {SHARE: "", MULTIPLIER: "", "rkm": "km", "ha/rkm": "hectares a km"}

BRETON = "Breton et al. 2015"
HAINES = "Haines and Modde 2007"
PETERSON = "Peterson and Kwak 1999, in Breton et al. 2015"


class Side(StrEnum):
    """The part of a scenario that a parameter belongs to."""

    WATER = "water"  # what is so, whatever the crews do
    PLAN = "plan"  # what the crews do
    QUESTION = "question"  # how the outcome is judged


@dataclass(frozen=True)
class Need:
    """A condition without which a parameter has no effect."""

    met: Callable[[Values], object]
    otherwise: str  # completes "No effect when ..."


def switched_on(key: str, otherwise: str) -> Need:
    return Need(lambda values: values[key], otherwise)


def set_to(key: str, choice: str, otherwise: str) -> Need:
    return Need(lambda values: values[key] == choice, otherwise)


@dataclass(frozen=True)
class Parameter:
    """One value of a scenario. Its type is the type of its default."""

    key: str
    label: str
    default: Value
    help: str
    source: str = ""
    symbol: str = ""  # in the Access tool
    formula: str = ""
    unit: str = ""
    low: float = 0
    high: float = 1
    step: float = 0.05  # one nudge
    # Each choice as it is stored, with its words on the screen.
    choice_words: Mapping[str, str] = field(default_factory=dict, hash=False)
    methods: tuple[str, ...] = ()  # for an effort: the methods of removal that give its unit
    needs: tuple[Need, ...] = ()
    yearly: bool = True  # false for a number that is read once, and so takes no schedule
    shapes_population: bool = True  # false for what only sets up or reports a run
    side: Side | None = None  # that of its section, unless it gives its own
    tab: str = ""
    section: str = ""
    row: str = ""  # with column, its place in a grid
    column: str = ""

    @property
    def choices(self) -> tuple[str, ...]:
        """The choices, as they are stored."""
        return tuple(self.choice_words)

    @property
    def is_flag(self) -> bool:
        return type(self.default) is bool

    @property
    def is_whole(self) -> bool:
        return type(self.default) is int

    @property
    def is_number(self) -> bool:
        return type(self.default) in (int, float)

    @property
    def is_density(self) -> bool:
        return self.unit == DENSITY

    @property
    def is_model_number(self) -> bool:
        return type(self.default) is float and self.shapes_population

    @property
    def takes_schedule(self) -> bool:
        return self.is_model_number and self.yearly

    @property
    def allowed(self) -> str:
        if self.is_flag:
            return "yes or no"
        if self.choices:
            return ", ".join(self.choices)
        if not self.is_number:
            return "text of up to 200 characters"
        span = f"{plain(self.low)} to {plain(self.high)}"
        if self.is_whole:
            return f"a whole number from {span}"
        return span if self.unit in ("", SHARE, MULTIPLIER) else f"{span} {self.unit}"

    def unit_words(self, values: Values, density_unit: str = "ha") -> str:
        """Name the unit for the screen: an effort's by `values`, a density's by `density_unit`."""
        if self.is_density:
            return f"fish {DENSITY_WORDS[density_unit]}"
        if self.methods:
            return values["effort.method"] if values["effort.method"] in self.methods else ""
        return _UNIT_WORDS.get(self.unit, self.unit)

    def per(self, unit: str, factor: float) -> "Parameter":
        """Convert a density's declaration to `unit`, which is `factor` times fish/ha."""
        return replace(self, unit=f"fish/{unit}", low=self.low * factor, high=self.high * factor)

    def no_effect(self, values: Values) -> str:
        """Say why this parameter does nothing under `values`, or return ''."""
        return next((need.otherwise for need in self.needs if not need.met(values)), "")

    def check(self, found: object, mark: DecimalMark | None = None) -> Value:
        """Parse and check `found`, a value or text, and return it in its stored type."""
        try:
            if self.is_number:
                return self._number(found, mark)
            return self._flag(found) if self.is_flag else self._word(found)
        except InputError as fault:
            raise InputError(f"{self.key}: {fault} Allowed: {self.allowed}.") from None

    def _number(self, found: object, mark: DecimalMark | None) -> float:
        if isinstance(found, str):
            if self.unit in (SHARE, MULTIPLIER):
                number = read_share(found, mark)
            else:
                text = found.strip().removesuffix("%") if self.unit == "%" else found
                number = read_number(text, mark or ("." if self.is_whole else None))
        elif isinstance(found, Real) and not isinstance(found, bool):
            number = math.inf if isinstance(found, int) and abs(found) > 1e300 else float(found)
        else:
            raise InputError(f"{quoted(found)} is not a number.")
        if math.isnan(number):
            raise InputError("NaN is not a number.")
        if not self.low <= number <= self.high:
            meant = self.unit == SHARE and 2 <= number <= 100 and "%" not in str(found)
            hint = f" Did you mean {plain(number)}%?" if meant else ""
            raise InputError(f"{plain(number)} is out of range.{hint}")
        if self.is_whole and not number.is_integer():
            raise InputError(f"{plain(number)} is not a whole number.")
        return int(number) if self.is_whole else number + 0.0  # -0.0 becomes 0.0

    def _flag(self, found: object) -> bool:
        flag = read_flag(str(found))
        if flag is None:
            raise InputError(f"{quoted(found)} is neither yes nor no.")
        return flag

    def _word(self, found: object) -> str:
        if not isinstance(found, str) or len(one_line(found)) > 200:
            raise InputError(f"{quoted(found)} is not short text.")
        if not self.choices:
            return one_line(found)
        spellings = {_spelling(words): choice for choice, words in self.choice_words.items()}
        word = spellings.get(_spelling(found), _spelling(found))
        if word not in self.choices:
            raise InputError(f"{quoted(found)} is not a choice.{nearest(word, self.choices)}")
        return word


def _spelling(words: str) -> str:
    """Spell `words` as a choice is stored."""
    return one_line(words).casefold().replace("-", "_").replace(" ", "_")


def section(tab: str, title: str, *parameters: Parameter, side: Side) -> list[Parameter]:
    """Put `parameters` under `title` on `tab`, and on `side` unless they give their own."""
    return [replace(each, tab=tab, section=title, side=each.side or side) for each in parameters]


def by_age(
    template: Parameter,
    defaults: Sequence[Value],
    needs: Callable[[int], tuple[Need, ...]] = lambda age: (),
) -> list[Parameter]:
    """Copy `template` for each age, with its own of `defaults`, as a column of a grid."""
    return [
        replace(
            template,
            key=f"{template.key}.{age}",
            label=f"{template.label}, age {age}",
            symbol=template.symbol.format(age=age),
            default=type(template.default)(default),
            row=f"Age {age}",
            needs=template.needs + needs(age),
        )
        for age, default in zip(AGES, defaults, strict=True)
    ]


# Conditions that parameters on more than one tab depend on.


COHORTS = set_to("winter.age0.mode", "cohorts", "age-0 winter survival is not by size")
LOGIT = set_to("winter.age0.mode", "logit", "age-0 winter survival is not by flow")
FLOW = switched_on("recruitment.use_flow", "the June flow effect is off")
TEMPERATURE = switched_on("recruitment.use_temperature", "the June temperature effect is off")
BY_RATES = Need(
    lambda values: values["effort.method"] in ("rates", "fish"), "removal is set by effort"
)
NOT_BY_RATES = Need(lambda values: values["effort.method"] != "rates", "removal is set by rates")
BY_EFFORT = (
    NOT_BY_RATES,
    Need(lambda values: values["effort.method"] != "fish", "removal is set by a number of fish"),
)
SPRING_REMOVAL = Need(
    lambda values: any(values[f"ages.exploited.{age}"] for age in range(1, 11)),
    "crews take no age from 1 up",
)
FALL_REMOVAL = switched_on("ages.exploited.0", "crews do not take age 0")
