"""The report: a first page that stands alone, then an appendix.

It is one HTML file that needs no network, no scripts and no other file.
"""

import re
from base64 import b64encode
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from importlib.metadata import version
from importlib.resources import files

import numpy as np

from ..engine.analyses.fit.fitting import Fit
from ..engine.analyses.fit.hindcast import Hindcast
from ..engine.analyses.fit.priors import Interval
from ..engine.parameters import AGE_VECTORS, AGES, PARAMETERS
from ..engine.parameters.declaration import MULTIPLIER
from ..engine.projections.cost import cost_of, priced_alike
from ..engine.projections.level import Level
from ..engine.results import FileRead, Sampling, Table
from ..engine.scenario.basics import STOPPED
from ..engine.scenario.census import density_unit
from ..engine.scenario.changes import (
    DENSITY_DIGITS,
    Change,
    changes,
    full_label,
    in_its_reach,
    value_words,
)
from ..engine.scenario.effort import has_costs
from ..engine.scenario.river import River
from ..engine.scenario.scenario import Scenario
from ..engine.text import MOST_NAMED, count, figure, join_and, plain, printable
from ..engine.version import VERSION
from . import figures
from .analyses.fit import SIMULATED, about, limits
from .analyses.plans import plan_table
from .answer import WHAT_IF, Answer
from .chart import Chart, Line
from .listings import LINKS_NOTE, link_table, reach_table
from .text.layout import cell_text
from .view import Context, View, sentences, thinned
from .warnings import UNRELIABLE
from .wording import goal_phrase, held_years

# Tables with their numbers rounded for reading.


Rows = Sequence[Sequence[str]]

_MOST_ROWS = 100
_SHORT_ROWS = 11  # of a table by year, which its figure shows whole


@dataclass(frozen=True)
class Grid:
    """A table as it is printed."""

    caption: str
    columns: Sequence[str]
    rows: Rows
    note: str = ""

    @property
    def wordy(self) -> list[bool]:
        """For each column, whether it is set to the left."""
        columns = ([cell for cell in column if cell] for column in zip(*self.rows, strict=True))
        return [sum(map(_is_words, column)) > len(column) / 4 for column in columns]


def _is_words(cell: str) -> bool:
    """Tell words from numbers. A yes or no may stand in a column of either."""
    return cell not in ("yes", "no") and bool(re.search(r"^[^\W\d]|[a-z]{3}", cell))


def rounded(caption: str, table: Table, short: bool = False) -> Grid:
    """Round the numbers of `table`. `short` says that a sample of its rows will do."""
    rows = list(table.rows)
    most = _SHORT_ROWS if short else _MOST_ROWS
    shown = thinned(rows, most) if len(rows) > 2 * most else rows
    note = f"{len(shown)} of {len(rows):,} rows, evenly spaced." if len(shown) < len(rows) else ""
    return Grid(caption, table.columns, [list(map(cell_text, row)) for row in shown], note)


def plan_grid(levels: Sequence[Level], context: Context) -> Grid:
    """Tabulate the plans that `levels` project, with a note on how to read the table."""
    plans = [level.scenario for level in levels]
    goal = _shared((goal_phrase(plan, context.unit) for plan in plans), "its own goal")
    years = _shared(map(held_years, plans), "its last years")
    note = (
        f"A plan reaches {goal} in the year by which half of the model's runs have done so. "
        f"To hold it is to stay there through {years}. The final count is those years' mean."
    )
    if any(map(has_costs, plans)) and any(any(cost_of(p).unpriced) for p in priced_alike(plans)):
        note += " Some of the work has no price, and the costs leave it out."
    grid = rounded("", plan_table(levels, context))
    # Paper has room for fuller headings than a terminal.
    fish = _shared((f"final {density_unit(plan, context.unit)}" for plan in plans), "final count")
    columns = (
        "plan",
        "effort",
        fish,
        "year goal is reached",
        "chance of holding it",
        "cost a year",
    )
    return replace(grid, columns=columns[: len(grid.columns)], note=note)


def _shared(texts: Iterable[str], otherwise: str) -> str:
    """Return the one text that all of `texts` are, or else `otherwise`."""
    first, *others = set(texts)
    return otherwise if others else first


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
_MOST_COLUMNS = 6  # of values, in a table with a row for each reach
_TABLED = {  # given among the main values, by age or with the way to repeat the run
    *_MAIN,
    *(f"ages.{name}.{age}" for name in _BY_AGE for age in AGES),
    *(key for key in PARAMETERS if key.startswith("reach.")),
    *(f"simulation.{name}" for name in ("years", "start_year", "replicates", "seed")),
}


def _unit_of(scenario: Scenario, key: str, unit: str) -> str:
    declared = PARAMETERS[key]
    if not declared.is_density:
        return declared.unit_words(scenario.values)
    is_of_census = key.startswith(("management.", "rule."))
    return density_unit(scenario if is_of_census else Scenario(), unit)


def _with_unit(text: str, scenario: Scenario, key: str, unit: str) -> str:
    words = _unit_of(scenario, key, unit)
    if PARAMETERS[key].unit == MULTIPLIER:
        return f"\N{MULTIPLICATION SIGN} {text}"
    if (text, words) == ("1", "passes"):
        return "1 pass"
    return f"{text} {words}".rstrip()


def _number(scenario: Scenario, key: str, value: float, unit: str, digits: int = 0) -> str:
    """Format `value` of `key`. By default a density is rounded as in the results."""
    usual = DENSITY_DIGITS if PARAMETERS[key].is_density else _DIGITS
    return plain(value * scenario.factor(key, unit), digits or usual)


def _bare(scenario: Scenario, key: str, unit: str, digits: int = 0) -> str:
    value = scenario[key]
    if isinstance(value, float):
        return _number(scenario, key, value, unit, digits)
    return value_words(scenario, key)


def _schedule(scenario: Scenario, key: str, unit: str) -> str:
    schedule = scenario.schedules[key]
    values = ", ".join(_number(scenario, key, value, unit) for value in schedule.values)
    endings = {
        "hold": "then the last of these",
        "repeat": "repeated",
        "base": f"then {_bare(scenario, key, unit)}",
    }
    start = scenario["simulation.start_year"]
    return (
        f"by year from {start}: {_with_unit(values, scenario, key, unit)}, {endings[schedule.then]}"
    )


def _value(scenario: Scenario, key: str, unit: str) -> str:
    """Format the value or schedule of `key`, with its unit."""
    if key in scenario.schedules:
        return _schedule(scenario, key, unit)
    return _with_unit(_bare(scenario, key, unit), scenario, key, unit)


def _range(scenario: Scenario, key: str, unit: str) -> str:
    if key not in scenario.uncertainty:
        return "none"
    ends = (_number(scenario, key, end, unit) for end in scenario.uncertainty[key])
    return _with_unit(" to ".join(ends), scenario, key, unit)


def _main_values(scenario: Scenario, unit: str) -> dict[str, str]:
    in_use = (key for key in _MAIN if not scenario.unused(key))
    return {full_label(key): _value(scenario, key, unit) for key in in_use}


def _place(scenario: Scenario) -> str:
    reach = scenario.reach
    if not reach.has_length:
        return f"{scenario['reach.name']}: {figure(reach.hectares)} ha"
    miles = reach.hectares / reach.factor("rmi")
    size = f"{figure(reach.length_rkm)} river km ({figure(miles)} miles)"
    return f"{scenario['reach.name']}: {size}, {figure(reach.hectares)} ha"


def _values_by_age(scenario: Scenario, unit: str) -> Grid:
    columns = {"age": [str(age) for age in AGES]}
    by_bounds = scenario["size.lengths_are"] == "lower_bounds"
    for name in _BY_AGE:
        keys = [f"ages.{name}.{age}" for age in AGES]
        if not all(map(scenario.unused, keys)):
            label = PARAMETERS[keys[0]].label.partition(",")[0].lower()
            if name == "length":
                label = "least length" if by_bounds else "mean length"
            heading = ", ".join(filter(None, (label, _unit_of(scenario, keys[0], unit))))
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


def differences(
    old: Scenario, new: Scenario, unit: str, omit: Collection[str] = ()
) -> list[tuple[str, ...]]:
    """List the label and both values of each change from `old` to `new`, but for keys in `omit`."""
    found = (change for change in changes(old, new, unit) if change.key not in omit)
    return [(change.label, *_texts(change, old, new, unit)) for change in found]


def plan_differences(plans: Sequence[Scenario], unit: str) -> list[Grid]:
    """Tabulate how `plans` differ from the first of them, if they do."""
    first, *others = plans
    found = [(plan.name, differences(first, plan, unit)) for plan in others]
    parts = _shared_then_own(found, "all the others")
    rows = [("" if at else name, *row) for name, part in parts for at, row in enumerate(part)]
    caption = f"How each plan differs from the first, {first.name}"
    return [Grid(caption, ("plan", "value", "first plan", "this plan"), rows)] if rows else []


def _shared_then_own(named: Sequence[tuple[str, Rows]], of_all: str) -> list[tuple[str, Rows]]:
    """Move the rows that all of `named` have to the front, under the name `of_all`."""
    rows = [own for _, own in named]
    shared = [row for row in rows[0] if all(row in own for own in rows)] if len(rows) > 1 else []
    rest = [(name, [row for row in own if row not in shared]) for name, own in named]
    return [(of_all, shared), *rest]


def _texts(change: Change, old: Scenario, new: Scenario, unit: str) -> Sequence[str]:
    """Format the values on both sides of `change`."""
    bare, old, new = in_its_reach(change, old, new)
    kind, _, key = bare.partition(".")
    if kind == "schedules":
        return [_value(side, key, unit) for side in (old, new)]
    if kind == "uncertainty":
        return [_range(side, key, unit) for side in (old, new)]
    if bare not in PARAMETERS:
        return change.old_text, change.new_text
    key = bare
    if bool(old.unused(key)) != bool(new.unused(key)):
        return [
            "not in use" if side.unused(key) else _value(side, key, unit) for side in (old, new)
        ]
    if key == STOPPED and key not in (*old.schedules, *new.schedules):
        return [f"{plain(100 * side[key])}%" for side in (old, new)]
    for digits in (0, 10):  # as many as tell them apart
        texts = [_with_unit(_bare(side, key, unit, digits), side, key, unit) for side in (old, new)]
        if texts[0] != texts[1]:
            break
    return texts


# What a report says of a scenario that came from a fit.


_STARTING = AGE_VECTORS["ages.start"]


def standing(scenario: Scenario) -> str:
    """Say whether `scenario` was fitted and whether its counts are simulated, or return ''."""
    is_simulated = SIMULATED in scenario.tags
    if not scenario.draws:
        return f"The counts stored with {scenario.name} are simulated." if is_simulated else ""
    record = "simulated counts" if is_simulated else "the river's own counts"
    return f"{scenario.name} is fitted to {record}. Growth, survival and weather are assumed."


def _fitted_values(scenario: Scenario, unit: str) -> Grid:
    rows = []
    if any(key in scenario.draws for key in _STARTING[1:]):
        by_age = (np.array(scenario.draws.get(key, scenario[key])) for key in _STARTING[1:])
        fish = Interval.of(np.asarray(sum(by_age)) * scenario.reach.hectares)
        year = scenario["simulation.start_year"]
        label = f"Fish of ages 1 and up {_opening(scenario)} the spring removal of {year}"
        rows.append((label, about(fish.median), limits(fish)))
    for key, draws in scenario.draws.items():
        if key not in _STARTING:
            value = Interval.of(np.array(draws) * scenario.factor(key, unit))
            median = _with_unit(about(value.median), scenario, key, unit)
            rows.append((full_label(key), median, limits(value)))
    number = len(next(iter(scenario.draws.values())))
    note = f"The runs take {number:,} likely sets of these in turn, and so carry their doubt."
    return Grid(f"Fitted values of {scenario.name}", ("", "median", "90% interval"), rows, note)


def _opening(scenario: Scenario) -> str:
    return "before" if scenario["management.removal_timing"] == "after_spawning" else "left by"


# What a report says that a river is: its reaches and links, and what each reach assumes.


def assumed(scenario: Scenario, unit: str) -> list[Grid]:
    """Tabulate the values of `scenario`. What a river's reaches share is given once."""
    if isinstance(scenario, River):
        main = [*_outline(scenario), *_main_by_reach(scenario, unit)]
    else:
        rows = [("Reach", _place(scenario)), *_main_values(scenario, unit).items()]
        main = [Grid(f"Main values of {scenario.name}", ("", "value"), rows)]
    others = {reach.name: _other_values(reach, unit) for reach in scenario.reaches}
    return [
        *main,
        *_ages_by_reach(scenario.reaches, unit),
        *_by_reach("Other values of", ("", "default", "here"), others),
    ]


def _main_by_reach(river: River, unit: str) -> list[Grid]:
    """Tabulate the main values of `river`, with a row for each reach if the page is wide enough."""
    values = {reach.name: _main_values(reach, unit) for reach in river.members}
    labels = dict.fromkeys(label for own in values.values() for label in own)
    differing = [each for each in labels if len({own.get(each) for own in values.values()}) > 1]
    columns = differing if len(differing) <= _MOST_COLUMNS else []
    rest = {
        name: [row for row in own.items() if row[0] not in columns] for name, own in values.items()
    }
    grids = _by_reach("Main values of", ("", "value"), rest)
    if columns:
        rows = [(name, *(own.get(each, "-") for each in columns)) for name, own in values.items()]
        grids.append(Grid("Main values that differ by reach", ("reach", *columns), rows))
    return grids


def _other_values(reach: Scenario, unit: str) -> list[tuple[str, ...]]:
    """List the departures of `reach` from the defaults that no other table gives."""
    schedules = (f"schedules.{key}" for key in _MAIN)
    fitted = (f"{prefix}{key}" for key in reach.draws for prefix in ("", "draws."))
    return differences(Scenario(), reach, unit, omit={*_TABLED, *schedules, *fitted})


def _by_reach(caption: str, columns: Sequence[str], rows: Mapping[str, Rows]) -> list[Grid]:
    """Tabulate the `rows` that every reach has, and then each reach's own."""
    parts = _shared_then_own(list(rows.items()), "every reach")
    return [Grid(f"{caption} {name}", columns, part) for name, part in parts if part]


def _ages_by_reach(reaches: Sequence[Scenario], unit: str) -> Iterator[Grid]:
    """Tabulate the values by age, once for all the `reaches` that share them."""
    grids = {reach.name: _values_by_age(reach, unit) for reach in reaches}
    for name, grid in grids.items():
        names = [each for each in grids if grids[each] == grid]
        if name == names[0]:
            where = ", in every reach" if len(names) == len(grids) else f": {', '.join(names)}"
            yield replace(grid, caption=grid.caption + where) if len(grids) > 1 else grid


def _outline(river: River) -> list[Grid]:
    reaches, links = reach_table(river), link_table(river)
    grids = [Grid(f"The reaches of {river.name}", reaches.columns, list(reaches.rows))]
    if river.links:
        grids.append(Grid("Links", links.columns, list(links.rows), LINKS_NOTE))
    return grids


# What a report holds, and its HTML.


_DPI = 170  # sharp on paper, yet small enough to send by email
_PLOT_HEIGHT = 2.45  # inches; leaves room on the first page for warnings and nine options


@dataclass(frozen=True)
class Recipe:
    """How to get the same numbers again."""

    commands: Mapping[str, str]  # by where each is typed; under '' if one does for every shell
    files: Mapping[str, str] = field(default_factory=dict)  # the scenario files it reads, by name

    def address_of(self, name: str) -> str:
        return _address("application/toml", self.files[name].encode())


@dataclass(frozen=True)
class Page:
    """Everything that a report says."""

    title: str
    question: str
    views: Sequence[tuple[str, View]]  # with their titles; the first gives the answer
    assumed: Sequence[Grid]
    recipe: Recipe
    sampling: Sampling
    unit: str
    scenarios: Sequence[Scenario] = ()
    plans: Grid | None = None  # takes the place of the answer's table on the first page
    changed: Sequence[Grid] = ()
    edits: Rows = ()  # the label, saved value and value here of each unsaved change
    saved_recipe: Recipe | None = None  # of the saved scenario, where its numbers are shown too
    tries_values: bool = False  # false where the scenarios are run just as they stand
    file: FileRead | None = None

    @property
    def answer(self) -> Answer:
        return self.views[0][1].answer

    @property
    def heading(self) -> str:
        """The title, with the reach if there is only one and the title does not name it."""
        reach, *others = {plan["reach.name"] for plan in self.scenarios} or {""}
        is_named = reach in self.title or reach in self.title.replace("_", " ")
        return self.title if others or is_named else f"{self.title}, {reach}"

    @property
    def what_if(self) -> str:
        """The unsaved changes in a sentence, since the first page must not pass for the saved."""
        edits = [f"{label} is {now} (in place of {saved})" for label, saved, now in self.edits]
        return f"{join_and(edits, MOST_NAMED)}." if edits else ""

    @property
    def effect(self) -> str:
        """What the changes would do, which then leads the page in place of the verdict."""
        return self.answer.details.get(WHAT_IF, "")

    @property
    def draws(self) -> str:
        """The runs, years and seed that were used, in words; '' if nothing was drawn."""
        replicates, years, seed, note = self.sampling
        if seed is None:
            return ""
        size = f"{count(replicates, 'run')} of " if replicates else ""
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
        return [_fitted_values(plan, self.unit) for plan in plans if plan.draws]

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
    """A view as it is printed, without what an earlier one has said."""

    title: str
    lead: str
    warnings: Sequence[str]
    picture: str  # the address of its figure, or ''
    caption: str
    table: Grid | None
    details: Mapping[str, str]
    with_table: Mapping[str, str]  # the details that stand on the first page


def html(page: Page) -> str:
    """Lay out `page` as HTML."""
    import jinja2

    environment = jinja2.Environment(
        autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined
    )
    template = files(__package__).joinpath("report.html").read_text(encoding="utf-8")
    main, *further = _sections(page)
    text = environment.from_string(template).render(
        page=page,
        main=main,
        further=further,
        version=VERSION,
        libraries=" and ".join(f"{name} {version(name)}" for name in ("numpy", "scipy")),
        today=date.today().isoformat(),
    )
    return printable(text)


def _sections(page: Page) -> Iterator[_Section]:
    """Lay out the views of `page`. What several of them share is given only the first time."""
    said: list[object] = [page.plans.rows] if page.plans else []

    elsewhere = ["Runs"] if page.draws else []  # given with the way to repeat them
    if page.plans:
        elsewhere += ["Final fish", "Year the goal is reached", "Options"]  # given under the table

    leads = [view.answer.verdict.removeprefix(UNRELIABLE) for _, view in page.views]

    def is_new(part: object) -> bool:
        if not part or part in said:
            return False
        said.append(part)
        return True

    for place, (title, view) in enumerate(page.views):
        answer, picture = view.answer, _picture(view.chart)
        lead = leads[place] if is_new(leads[place]) else ""
        if answer.verdict.startswith(UNRELIABLE) and is_new(UNRELIABLE):
            lead = answer.verdict
        if picture and not is_new(repr(view.chart)):
            picture = caption = ""
        elif not picture:
            caption = _why_no_figure(view.chart)
        elif is_new(view.caption):
            caption = view.caption
        elif place:
            lead, caption = "", lead or f"{title}."
        else:
            caption = leads[place]
        grid = rounded(title, answer.table, view.short)
        with_table = {label: answer.details[label] for label in view.with_table}
        said += with_table.values()
        with_table.pop(WHAT_IF, None)  # it stands at the head of the page
        yield _Section(
            title=title,
            lead=lead,
            warnings=list(filter(is_new, answer.warnings)),
            picture=picture,
            caption=caption,
            table=grid if is_new(grid.rows) else None,
            details={
                label: text
                for label, text in answer.details.items()
                if label not in elsewhere and text not in leads and is_new(text)
            },
            with_table=with_table,
        )


def _picture(chart: Chart) -> str:
    """Draw `chart` and return its address, or '' if it has nothing to show."""
    if not chart.marks or _flat_at_zero(chart):
        return ""
    return _address("image/png", figures.image(chart, "", "png", _DPI, _PLOT_HEIGHT))


def _why_no_figure(chart: Chart) -> str:
    if not chart.marks:
        return ""
    return f"There is no figure, since it would be 0 throughout ({chart.y_label})."


def _flat_at_zero(chart: Chart) -> bool:
    only_zeros = [isinstance(mark, Line) and not any(mark.y) for mark in chart.marks]
    return bool(only_zeros) and all(only_zeros)


def _address(media_type: str, content: bytes) -> str:
    return f"data:{media_type};base64,{b64encode(content).decode()}"
