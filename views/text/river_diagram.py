"""A river as lines of text: a row for each reach, and under it the fish that move."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from rich.cells import cell_len, set_cell_size
from rich.text import Text

from ...engine.projections.level import Level
from ...engine.scenario.links import Link
from ...engine.scenario.river import River
from ...engine.scenario.units import KM_PER_MILE, Reach
from ...engine.text import figure, one_line, percent, plain
from ..wording import effort_in_brief
from . import palette
from .layout import shorten, tell_apart

_GAP = 2
_MARGIN = 4  # for the cursor and the river's line
_LEAST_NAME = 8
_BAR = 24
_UNKNOWN = "..."


class DiagramRow(NamedTuple):
    place: int  # of the reach that it is about, or under
    text: Text


@dataclass(frozen=True)
class Diagram:
    river: River
    unit: str
    level: Level | None  # of these reaches and links; None until they are projected
    roles: Sequence[str] = ()  # source or sink, by reach

    def lines(self, width: int, cursor: int) -> tuple[Text, list[DiagramRow]]:
        """The header, and the rows under it."""
        header, *reaches = self._table(width - _MARGIN)
        rows = []
        for place, line in enumerate(reaches):
            row = Text.assemble("> " if place == cursor else "  ", ("●", palette.BLUE), " ", line)
            rows.append(DiagramRow(place, Text(row.plain, "reverse") if place == cursor else row))
            rows += [DiagramRow(place, text) for text in self._movement(place, width)]
        return Text(" " * _MARGIN + header.plain, "bold"), rows

    def _table(self, width: int) -> list[Text]:
        reaches = self.river.reaches
        columns = [
            _column("Size", [self._size(reach.reach) for reach in reaches], least=6),
            self._against_goal(),
            _column("Held", self._held()),
            _column("Effort", [effort_in_brief(reach) for reach in reaches], left=True),
            _column("Role", self.roles or [_UNKNOWN for _ in reaches], left=True, least=6),
        ]
        names = [one_line(reach.name) for reach in reaches]
        room = max(width - sum(column[0].cell_len + _GAP for column in columns), _LEAST_NAME)
        columns.insert(0, _column("Reach", tell_apart(names, room), left=True))
        if self.level and room - max(map(cell_len, names)) >= _BAR + _GAP:
            columns.insert(3, _bars(self.level, self.unit))
        return [Text(" " * _GAP).join(cells) for cells in zip(*columns, strict=True)]

    def _size(self, reach: Reach) -> str:
        if not reach.has_length:
            return f"{figure(reach.factor('reach'))} ha"
        km = reach.length_rkm
        return f"{figure(km)} km" if self.unit == "rkm" else f"{figure(km / KM_PER_MILE)} mi"

    def _against_goal(self) -> list[Text]:
        """The mean density in the last year, as in '12.3 > 1.50'."""
        ends, goals = [], []
        for place, reach in enumerate(self.river.reaches):
            unit = reach.reach.shown_unit(self.unit)
            goal, factor = reach["management.goal"], reach.reach.factor(unit)
            goals.append(figure(goal * factor) + ("" if unit == self.unit else f"/{unit}"))
            if self.level:
                end = self.level.members[place].mean[-1]
                ends.append(f"{figure(end * factor)} {'>' if end > goal else '<'}")
            else:
                ends.append(f"{_UNKNOWN}  ")
        year = self.river.calendar_years[-1]
        halves = _column(f"In {year}  ", ends), _column("Goal", goals, left=True)
        return [Text(" ").join(cells) for cells in zip(*halves, strict=True)]

    def _held(self) -> list[str]:
        if not self.level:
            return [_UNKNOWN for _ in self.river.reaches]
        return [percent(share) for share in self.level.held_by_reach]

    def _movement(self, place: int, width: int) -> list[Text]:
        """The links with the next reach, on one line, and then those that leave for others."""
        between, far = [], []
        for index, link in enumerate(self.river.links):
            source, target = self._places[link.source], self._places[link.target]
            words = f"{'↓' if target > source else '↑'} {self._moved(index, link)}"
            if {source, target} == {place, place + 1}:
                between.append((source, words))
            elif source == place and target != place - 1:
                name = shorten(one_line(link.target), max(width - len(words) - 8, _LEAST_NAME))
                far.append(f"{words} to {name}")
        rail = "│" if between else " "
        lines = [*far, "   ".join(words for _, words in sorted(between))]
        if not between and (far or place == len(self.river.reaches) - 1):
            lines.pop()  # a blank line only parts reaches that have nothing else between them
        return [Text.assemble("  ", (rail, palette.BLUE), " ", (line, "dim")) for line in lines]

    @cached_property
    def _places(self) -> dict[str, int]:
        return {reach.name: place for place, reach in enumerate(self.river.reaches)}

    def _moved(self, index: int, link: Link) -> str:
        share = share_words(link)
        if not self.level or self.river["simulation.years"] == 1:
            return share
        fish = self.level.moved[index, 1:].mean()  # links first act in year 2
        return f"{fish:,.0f} a year ({share})"


def share_words(link: Link) -> str:
    share = "by year" if link.schedule else f"{plain(100 * link.share, 3)}%"
    ages = "" if link.from_age == 1 else f", age {link.from_age}+"
    return f"{share}{ages}{', screened' if link.stopped else ''}"


def _column(title: str, cells: Sequence[str], left: bool = False, least: int = 0) -> list[Text]:
    texts = [title, *cells]
    width = max(least, *map(cell_len, texts))
    return [Text(set_cell_size(text, width) if left else text.rjust(width)) for text in texts]


def _bars(level: Level, unit: str) -> list[Text]:
    """Densities on one scale, each with its goal."""
    pairs = []
    if any(reach.scenario.reach.shown_unit(unit) != unit for reach in level.members):
        unit = "ha"
    for reach in level.members:
        factor = reach.scenario.reach.factor(unit)
        pairs.append((reach.mean[-1] * factor, reach.scenario["management.goal"] * factor))
    most = max(map(max, pairs)) or 1
    bars = [Text("Density, | at the goal".ljust(_BAR))]
    for end, goal in pairs:
        bar = ("█" * round(end / most * _BAR)).ljust(_BAR)
        mark = min(round(goal / most * _BAR), _BAR - 1)
        bars.append(Text.assemble(bar[:mark], ("|", palette.GOAL), bar[mark + 1 :]))
    return bars
