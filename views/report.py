"""The report: one HTML page that needs no network, no scripts and no other file."""

from base64 import b64encode
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from importlib.metadata import version
from importlib.resources import files
from statistics import fmean

import numpy as np

from ..engine.analyses.fit.age_structured import WARNING
from ..engine.analyses.fit.fitting import Fit
from ..engine.analyses.fit.hindcast import Hindcast
from ..engine.analyses.fit.priors import Interval
from ..engine.parameters import AGE_VECTORS, AGES, PARAMETERS
from ..engine.parameters.declaration import MULTIPLIER, SHARE
from ..engine.results import FileRead, Sampling, Table
from ..engine.scenario.census import Census
from ..engine.scenario.changes import Change, changes, full_label, in_its_reach
from ..engine.scenario.river import River
from ..engine.scenario.scenario import Scenario
from ..engine.text import count, figure, plain, printable
from ..engine.version import VERSION
from . import figures
from .analyses.fit import SIMULATED, about, limits
from .chart import Chart, Line
from .listings import LINKS_NOTE, link_table, reach_table
from .text.layout import cell_text
from .view import View, sentences, thinned

# Tables with their numbers rounded for reading.


_MOST_ROWS = 100
_SHORT_ROWS = 11  # of a table by year, which its figure shows whole


@dataclass(frozen=True)
class Grid:
    caption: str
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]
    note: str = ""

    @property
    def wordy(self) -> list[bool]:
        """For each column, whether it is set to the left."""
        return [fmean(map(_is_words, column)) > 0.25 for column in zip(*self.rows, strict=True)]


def _is_words(cell: str) -> bool:
    return cell[:1].isalpha() or len(cell) > 22


def rounded(caption: str, table: Table, short: bool = False) -> Grid:
    """`short` says that a sample of the rows will do."""
    rows = list(table.rows)
    most = _SHORT_ROWS if short else _MOST_ROWS
    shown = thinned(rows, most) if len(rows) > 2 * most else rows
    note = f"{len(shown)} of {len(rows):,} rows, evenly spaced." if len(shown) < len(rows) else ""
    return Grid(caption, table.columns, [list(map(cell_text, row)) for row in shown], note)


# What went into a result: the scenario's main values, and where it departs from others.


_MAIN = (
    "management.goal",
    "management.hold_years",
    "management.removal_timing",
    "effort.method",
    "effort.spring",
    "effort.fall",
    "adjust.start",
    "adjust.spring_exploitation",
    "adjust.fall_exploitation",
    "adjust.immigrants",
    "environment.source",
)
_BY_AGE = ("start", "immigrants", "length", "breeds", "exploited", "exploitation", "catchability")
_DIGITS = 4


def _unit_of(key: str, unit: str) -> str:
    declared = PARAMETERS[key]
    return f"fish/{unit}" if declared.is_density else declared.unit


def with_unit(text: str, key: str, unit: str) -> str:
    words = _unit_of(key, unit)
    if words == MULTIPLIER:
        return f"\N{MULTIPLICATION SIGN} {text}"
    return text if words in ("", SHARE) else f"{text} {words}"


def _number(scenario: Scenario, key: str, value: float, unit: str, digits: int = _DIGITS) -> str:
    return plain(value * scenario.factor(key, unit), digits)


def _bare(scenario: Scenario, key: str, unit: str, digits: int = _DIGITS) -> str:
    value, declared = scenario[key], PARAMETERS[key]
    if declared.is_flag:
        return "yes" if value else "no"
    if isinstance(value, float):
        return _number(scenario, key, value, unit, digits)
    return str(value).replace("_", " ") if declared.choices else str(value)


def _schedule(scenario: Scenario, key: str, unit: str) -> str:
    schedule = scenario.schedules[key]
    values = ", ".join(_number(scenario, key, value, unit) for value in schedule.values)
    endings = {
        "hold": "then the last of these",
        "repeat": "repeated",
        "base": f"then {_bare(scenario, key, unit)}",
    }
    start = scenario["simulation.start_year"]
    return f"by year from {start}: {with_unit(values, key, unit)}, {endings[schedule.then]}"


def _value(scenario: Scenario, key: str, unit: str) -> str:
    """The value in force, with its unit."""
    if key in scenario.schedules:
        return _schedule(scenario, key, unit)
    return with_unit(_bare(scenario, key, unit), key, unit)


def _range(scenario: Scenario, key: str, unit: str) -> str:
    if key not in scenario.uncertainty:
        return "none"
    ends = (_number(scenario, key, end, unit) for end in scenario.uncertainty[key])
    return with_unit(" to ".join(ends), key, unit)


def main_values(scenario: Scenario, sampling: Sampling, unit: str) -> Grid:
    reach = scenario.reach
    miles = reach.factor("reach") / reach.factor("rmi")
    size = f"{figure(reach.length_rkm)} river km ({figure(miles)} miles)"
    rows = [("Reach", f"{scenario['reach.name']}: {size}, {figure(reach.factor('reach'))} ha")]
    if years := sampling.years:
        rows.append(("Years", f"{years[0]} to {years[-1]}"))
    if sampling.replicates:
        rows.append(("Replicates", f"{sampling.replicates:,}"))
    rows.append(("Fish counted", str(Census.of(scenario))))
    in_use = (key for key in _MAIN if not scenario.unused(key))
    rows += [(full_label(key), _value(scenario, key, unit)) for key in in_use]
    return Grid(f"Main values of {scenario.name}", ("", "value"), rows)


def values_by_age(scenario: Scenario, unit: str) -> Grid:
    columns = {"age": [str(age) for age in AGES]}
    by_bounds = scenario["size.lengths_are"] == "lower_bounds"
    for name in _BY_AGE:
        keys = [f"ages.{name}.{age}" for age in AGES]
        if not all(map(scenario.unused, keys)):
            label = PARAMETERS[keys[0]].label.partition(",")[0].lower()
            if name == "length":
                label = "least length" if by_bounds else "mean length"
            heading = ", ".join(filter(None, (label, _unit_of(keys[0], unit))))
            columns[heading] = [_at_age(scenario, key, unit) for key in keys]
    note = "The adjustments above multiply these values. A dash marks one that has no effect."
    if by_bounds:
        note += (
            " The fish of an age run from its least length to the next age's, so a count by"
            " length can take in part of an age."
        )
    rows = list(zip(*columns.values(), strict=True))
    return Grid("By age, before adjustment", list(columns), rows, note)


def _at_age(scenario: Scenario, key: str, unit: str) -> str:
    if scenario.unused(key):
        return "-"
    return "by year" if key in scenario.schedules else _bare(scenario, key, unit)


def differences(caption: str, sides: Mapping[str, Scenario], unit: str) -> list[Grid]:
    """A table of how the second scenario departs from the first, if it does. By heading."""
    old, new = sides.values()
    rows = [(change.label, *_texts(change, old, new, unit)) for change in changes(old, new, unit)]
    return [Grid(caption, ("", *sides), rows)] if rows else []


def _texts(change: Change, old: Scenario, new: Scenario, unit: str) -> Sequence[str]:
    bare, old, new = in_its_reach(change, old, new)
    kind, _, key = bare.partition(".")
    if kind == "schedules":
        return [_value(side, key, unit) for side in (old, new)]
    if kind == "uncertainty":
        return [_range(side, key, unit) for side in (old, new)]
    if bare not in PARAMETERS:
        return change.old_text, change.new_text
    key = bare
    look_alike = _bare(old, key, unit) == _bare(new, key, unit)
    digits = 10 if look_alike else _DIGITS
    return [with_unit(_bare(side, key, unit, digits), key, unit) for side in (old, new)]


# What a report says of a scenario that came from a fit.


_STARTING = AGE_VECTORS["ages.start"]


def standing(scenario: Scenario) -> str:
    """What a reader must know before any of its numbers, or ''."""
    is_simulated = SIMULATED in scenario.tags
    if not scenario.draws:
        return f"The counts stored with {scenario.name} are simulated." if is_simulated else ""
    record = "simulated counts" if is_simulated else "the river's own counts"
    return sentences(
        f"{scenario.name} has values fitted to {record}, and its projections carry their doubt.",
        *(line for line in scenario.notes.split("\n") if line.startswith(WARNING)),
    )


def fitted_values(scenario: Scenario, unit: str) -> Grid:
    rows = []
    if any(key in scenario.draws for key in _STARTING[1:]):
        by_age = (np.array(scenario.draws.get(key, scenario[key])) for key in _STARTING[1:])
        fish = Interval.of(np.asarray(sum(by_age)) * scenario.reach.factor("reach"))
        label = f"Starting fish of {scenario['simulation.start_year']} in the reach, ages 1 and up"
        rows.append((label, about(fish.median), limits(fish)))
    for key, draws in scenario.draws.items():
        if key not in _STARTING:
            value = Interval.of(np.array(draws) * scenario.factor(key, unit))
            rows.append((full_label(key), with_unit(about(value.median), key, unit), limits(value)))
    number = len(next(iter(scenario.draws.values())))
    note = f"Replicates take {number:,} joint draws of these in turn."
    if rows and _STARTING[1] in scenario.draws:
        note += f" The starting fish are those {_opening(scenario)} that year's spring removal."
    return Grid(f"Fitted values of {scenario.name}", ("", "median", "90% interval"), rows, note)


def _opening(scenario: Scenario) -> str:
    return "before" if scenario["management.removal_timing"] == "after_spawning" else "left by"


# What a report says that a river is: its reaches and links, and what each reach assumes.


def assumed(scenario: Scenario, sampling: Sampling, unit: str) -> list[Grid]:
    grids = _outline(scenario) if isinstance(scenario, River) else []
    by_age: list[Grid] = []
    for reach in scenario.reaches:
        grids.append(main_values(reach, sampling, unit))
        ages = values_by_age(reach, unit)
        if not any((ages.columns, ages.rows) == (each.columns, each.rows) for each in by_age):
            by_age.append(ages)
            caption = ages.caption + _sharing(scenario, ages, unit)
            grids.append(Grid(caption, ages.columns, ages.rows, ages.note))
        caption = f"Where {reach.name} departs from the defaults"
        grids += differences(caption, {"default": Scenario(), "here": reach}, unit)
    return grids


def _sharing(scenario: Scenario, ages: Grid, unit: str) -> str:
    """The reaches that a table by age is true of."""
    if not isinstance(scenario, River):
        return ""
    names = [r.name for r in scenario.members if values_by_age(r, unit) == ages]
    return ", in every reach" if len(names) == len(scenario.members) else f": {', '.join(names)}"


def _outline(river: River) -> list[Grid]:
    reaches, links = reach_table(river), link_table(river)
    grids = [Grid(f"The reaches of {river.name}", reaches.columns, list(reaches.rows))]
    if river.links:
        grids.append(Grid("Links", links.columns, list(links.rows), LINKS_NOTE))
    return grids


# What a report holds, and its HTML. It needs no network, no scripts and no other file.


_DPI = 170  # sharp on paper, yet small enough to send by email
_UNIT_WORDS = {
    "ha": "per hectare",
    "rkm": "per river kilometre",
    "rmi": "per river mile",
    "reach": "in the whole reach",
}


@dataclass(frozen=True)
class Recipe:
    """How to get the same numbers again."""

    commands: Mapping[str, str]  # by where each is typed; under '' if one does for every shell
    file_name: str = ""  # of the scenario file that the command reads, if it reads one
    file_text: str = ""

    @property
    def file_address(self) -> str:
        return _address("application/toml", self.file_text.encode())


@dataclass(frozen=True)
class Page:
    title: str
    question: str
    views: Sequence[tuple[str, View]]  # with their titles; the first gives the answer
    assumed: Sequence[Grid]
    recipe: Recipe
    sampling: Sampling
    unit: str
    scenarios: Sequence[Scenario] = ()
    cautions: Sequence[str] = ()
    changed: Sequence[Grid] = ()
    saved_recipe: Recipe | None = None  # of the saved scenario, where its numbers are shown too
    tries_values: bool = False  # false where the scenarios are run just as they stand
    file: FileRead | None = None

    @property
    def heading(self) -> str:
        """The title, with the reach if there is only one and the title does not name it."""
        reach, *others = {plan["reach.name"] for plan in self.scenarios} or {""}
        return self.title if others or reach in self.title else f"{self.title}, {reach}"

    @property
    def draws(self) -> str:
        """The replicates, years and seed that were used, in words; '' if nothing was drawn."""
        replicates, years, seed, note = self.sampling
        if seed is None:
            return ""
        size = f"{count(replicates, 'replicate')} of " if replicates else ""
        span = f"the years {years[0]} to {years[-1]} and " if years else ""
        return sentences(f"The numbers come from {size}{span}random seed {seed}.", note)

    @property
    def looks_back(self) -> bool:
        """Whether it is of the recorded years, and so projects nothing."""
        return isinstance(self.views[0][1].result, Fit | Hindcast)

    @property
    def _reaches(self) -> list[Scenario]:
        """Plans for one river may share a reach, which is then given once."""
        reaches = [reach for plan in self.scenarios for reach in plan.reaches]
        return [reach for place, reach in enumerate(reaches) if reach not in reaches[:place]]

    @property
    def standings(self) -> list[str]:
        return [] if self.looks_back else list(filter(None, map(standing, self._reaches)))

    @property
    def fitted(self) -> list[Grid]:
        plans = [] if self.looks_back else self._reaches
        return [fitted_values(plan, self.unit) for plan in plans if plan.draws]

    @property
    def notes(self) -> dict[str, str]:
        """Each text once, with the first plan that has it. Plans inherit their parent's notes."""
        names: dict[str, str] = {}
        for plan in (*self.scenarios, *self._reaches):
            if plan.notes:
                names.setdefault(plan.notes, plan.name)
        return names


@dataclass(frozen=True)
class _Section:
    title: str
    sentence: str
    picture: str  # the address of its figure, or ''
    table: Grid | None


def html(page: Page) -> str:
    import jinja2

    environment = jinja2.Environment(
        autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined
    )
    template = files(__package__).joinpath("report.html").read_text(encoding="utf-8")
    text = environment.from_string(template).render(
        page=page,
        answer=page.views[0][1].answer.verdict,
        sections=_sections(page.views),
        unit_words=_UNIT_WORDS[page.unit],
        version=VERSION,
        libraries=" and ".join(f"{name} {version(name)}" for name in ("numpy", "scipy")),
        today=date.today().isoformat(),
    )
    return printable(text)


def _sections(views: Sequence[tuple[str, View]]) -> list[_Section]:
    """Views of one result may share a sentence or a table, which is then given once."""
    said = [views[0][1].answer.verdict]
    tabled: list[object] = []
    sections = []
    for title, view in views:
        grid = rounded(title, view.answer.table, view.short)
        is_new = bool(grid.rows) and (grid.columns, grid.rows) not in tabled
        picture, all_zero = "", _flat_at_zero(view.chart)
        if view.chart.marks and not all_zero:
            picture = _address("image/png", figures.image(view.chart, "", "png", _DPI))
        sentence = "" if view.answer.verdict in said else view.answer.verdict
        if all_zero:
            nothing = f"There is no figure, since it would be 0 throughout ({view.chart.y_label})."
            sentence = sentences(sentence, nothing)
        sections.append(_Section(title, sentence, picture, grid if is_new else None))
        said.append(view.answer.verdict)
        tabled.append((grid.columns, grid.rows))
    return sections


def _flat_at_zero(chart: Chart) -> bool:
    only_zeros = [isinstance(mark, Line) and not any(mark.y) for mark in chart.marks]
    return bool(only_zeros) and all(only_zeros)


def _address(media_type: str, content: bytes) -> str:
    return f"data:{media_type};base64,{b64encode(content).decode()}"
