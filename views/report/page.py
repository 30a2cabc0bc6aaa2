"""What a report holds, and its HTML. It needs no network, no scripts and no other file."""

from base64 import b64encode
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from importlib.resources import files

from ...engine.analyses.fit.fitting import Fit
from ...engine.analyses.fit.hindcast import Hindcast
from ...engine.results import FileRead
from ...engine.scenario.scenario import Scenario
from ...engine.text import printable
from ...engine.version import VERSION
from ..chart import Chart, Line
from ..figure import drawing
from ..view import View, sentences
from .fitted import fitted_values, standing
from .tables import Grid, rounded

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

    command: str
    file_name: str = ""  # of the scenario file that the command reads, if it reads one
    file_text: str = ""
    complete: bool = True  # false where the analysis's options are not known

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
    template = files(__package__).joinpath("page.html").read_text(encoding="utf-8")
    text = environment.from_string(template).render(
        page=page,
        answer=page.views[0][1].sentence,
        sections=_sections(page.views),
        unit_words=_UNIT_WORDS[page.unit],
        version=VERSION,
        today=date.today().isoformat(),
    )
    return printable(text)


def _sections(views: Sequence[tuple[str, View]]) -> list[_Section]:
    """Views of one result may share a sentence or a table, which is then given once."""
    said = [views[0][1].sentence]
    tabled: list[object] = []
    sections = []
    for title, view in views:
        grid = rounded(title, view.table, view.short)
        is_new = bool(grid.rows) and (grid.columns, grid.rows) not in tabled
        picture, all_zero = "", _flat_at_zero(view.chart)
        if view.chart.marks and not all_zero:
            picture = _address("image/png", drawing.image(view.chart, "", "png", _DPI))
        sentence = "" if view.sentence in said else view.sentence
        if all_zero:
            nothing = f"There is no figure, since it would be 0 throughout ({view.chart.y_label})."
            sentence = sentences(sentence, nothing)
        sections.append(_Section(title, sentence, picture, grid if is_new else None))
        said.append(view.sentence)
        tabled.append((grid.columns, grid.rows))
    return sections


def _flat_at_zero(chart: Chart) -> bool:
    only_zeros = [isinstance(mark, Line) and not any(mark.y) for mark in chart.marks]
    return bool(only_zeros) and all(only_zeros)


def _address(media_type: str, content: bytes) -> str:
    return f"data:{media_type};base64,{b64encode(content).decode()}"
