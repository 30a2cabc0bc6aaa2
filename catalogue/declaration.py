"""The declaration of an analysis, from which its command, form, menu entry and charts follow."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from functools import cached_property, partial, wraps
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, ParamSpec, TypeVar, get_type_hints

from ..engine.errors import Faults
from ..engine.progress import Progress
from ..engine.results import Projection, Result
from ..engine.scenario.river import River
from ..engine.scenario.scenario import MAX_WARNINGS, WARNING_SOURCES, Scenario
from ..engine.scenario.validation import MAX_NOTES
from ..engine.text import one_line
from ..files.scenarios.presets import without_preset_notes
from ..views.view import Context, View
from .options import Argument, arguments_of

if TYPE_CHECKING:
    from ..files.columns.reader import Reader
    from ..files.columns.roles import Setting

P = ParamSpec("P")
R = TypeVar("R", bound=Result)

Values = Mapping[str, Any]  # of the options, by name; one that is absent takes its default

_OWN_RUN = "own"  # `Analysis.charts` puts the analysis's name in its place


class Takes(Enum):
    """The function's first argument, if it has one."""

    SCENARIO = auto()
    PLANS = auto()  # a list: in the app, the open scenario and those picked to stand beside it
    ONE_OR_MORE_PLANS = auto()  # the same, but the open scenario may stand alone
    SCENARIO_OR_NONE = auto()  # the command may leave it out; the app gives the open one
    FILE = auto()  # the path of a field file, for the analysis's reader
    FILE_AND_SCENARIO = auto()  # the same, and as `scenario` the one that the answer is for
    FILES = auto()  # several paths; the function reads each kind of file through `memory`
    NOTHING = auto()

    @property
    def plans(self) -> bool:
        return self in (Takes.PLANS, Takes.ONE_OR_MORE_PLANS)

    @property
    def scenarios(self) -> bool:
        return not self.files and self is not Takes.NOTHING

    @property
    def files(self) -> bool:
        return self in (Takes.FILE, Takes.FILE_AND_SCENARIO, Takes.FILES)


class Stage(Enum):
    """The biologist's year, in order. Each value is a heading of --help."""

    SURVEY = "Survey"
    FIT = "Fit"
    PLAN = "Plan"
    REPORT = "Report"
    NATIVE_FISH = "Native fish"

    @property
    def menu(self) -> str:
        """The key that opens its menu in the app."""
        return "i" if self is Stage.SURVEY else "a"


@dataclass(frozen=True)
class NamedView(Generic[R]):
    name: str  # as --chart takes it
    title: str
    build: Callable[[R, Context], View]
    printed: bool = False  # whether the command prints it unasked; it always prints the first
    run: str = _OWN_RUN  # or 'decrement', or '' if it needs no result
    of_reach: bool = True  # whether a lone reach has this chart
    of_river: bool = True

    def suits(self, scenario: Scenario) -> bool:
        return self.of_river if isinstance(scenario, River) else self.of_reach


class Shortcut(NamedTuple):
    """A menu entry that runs the analysis with these values, and no form."""

    key: str
    label: str
    values: Values


class Applied(NamedTuple):
    """A scenario with an answer put into it."""

    scenario: Scenario
    key: str  # the parameter to show
    message: str
    hints: tuple[str, ...] = ()  # for the command to add


def recorded(function: Callable[P, R]) -> Callable[P, R]:
    """Make an analysis's `function` put its name, options and scenario in its result's provenance.

    What the function has put there itself stands, such as an option whose default it worked out.
    """
    signature = inspect.signature(function)
    options = [argument.name for argument in arguments_of(function)]

    @wraps(function)
    def run(*args: P.args, **kwargs: P.kwargs) -> R:
        """Call the function on `subject`, its first argument, with the options in `values`."""
        result = function(*args, **kwargs)
        given, own = signature.bind(*args, **kwargs).arguments, result.provenance
        # Copied, since the caller may change a list or a dict for its next run.
        arguments = {name: copy(given[name]) for name in options if given.get(name) is not None}
        return result.with_provenance(
            analysis=own.analysis or function.__name__,
            arguments={**arguments, **own.arguments},
            scenario=own.scenario or given.get("scenario"),
        )

    return run


class _Checked(Exception):
    """The signal that stops a run whose arguments have passed their checks."""


def _stop(done: float) -> None:
    raise _Checked


def _as_given(values: Values, ranges_given: bool) -> Values:
    return values


def _no_warning(result: Result) -> str:
    return ""


@dataclass(frozen=True, eq=False)
class Analysis(Generic[R]):
    """The declaration of one analysis.

    `function` is the public Python function. Its name is the command's, the first line of its
    docstring is the command's help, and its annotated arguments are the options. It is `recorded`.

    With a `reader`, its other keywords are the reader's answers. It hands them to `read_file`,
    and returns its result `with_file`. The file is its first argument, or an option that `is_file`.
    """

    function: Callable[..., R]
    title: str
    question: str  # the menu entry is "title: question"
    key: str  # in its stage's menu
    place: int  # menus and lists are in this order
    views: tuple[NamedView[R], ...]
    takes: Takes = Takes.SCENARIO
    intro: str = ""  # above the form
    afterwards: str = ""  # what to press when it is done
    shortcuts: tuple[Shortcut, ...] = ()
    needs_ranges: bool = False  # the app first asks for a range of uncertainty, if there is none
    apply: Callable[[R, Scenario], Applied] | None = None  # w, and --save
    plan: Callable[[R], Scenario] | None = None  # a new scenario for w and --save
    ignores: Mapping[str, str] = field(default_factory=dict)  # why keys that start so are idle
    settle_flags: Callable[[Values, bool], Values] = _as_given  # told whether --range was given
    stage: Stage = Stage.PLAN
    in_menu: bool = True  # otherwise `key` is one of the main screen's
    command: str = ""  # where it is not the function's name
    bare_data: bool = False  # its CSV and JSON hold the result alone, as they were released
    reader: "Reader[Any] | None" = None
    warning: Callable[[R], str] = _no_warning  # what must be said before its answer is saved
    of_one_reach: bool = False  # of a river, the app gives it only the reach on show
    in_goal_unit: bool = False  # its command's words are in the goal's unit, unless told another
    also_uses: tuple[str, ...] = ()  # keys that count here, even if the scenario leaves them idle

    def __post_init__(self) -> None:
        if self.apply and self.takes.files:
            object.__setattr__(self, "apply", partial(self._apply_with_warnings, self.apply))

    def _apply_with_warnings(
        self, apply: Callable[[R, Scenario], Applied], result: R, scenario: Scenario
    ) -> Applied:
        """Call `apply`, and store the warnings of the file's `result` in the scenario it gives."""
        applied = apply(result, scenario)
        if self.name not in WARNING_SOURCES or applied.scenario.members:
            return applied
        warnings = self.views[0].build(result, Context(scenario)).answer.warnings[:MAX_WARNINGS]
        file = result.file.name if result.file else ""
        noted = with_reading(applied.scenario, self.name, result.file.lines if result.file else ())
        return applied._replace(scenario=noted.with_warnings(self.name, warnings, file))

    @property
    def takes_river(self) -> bool:
        return self.takes.scenarios and not self.of_one_reach

    @property
    def name(self) -> str:
        return self.command or self.function.__name__

    @property
    def keys(self) -> tuple[str, ...]:
        """The keys that run it from the app's main screen."""
        return (self.stage.menu, self.key) if self.in_menu else (self.key,)

    @cached_property
    def charts(self) -> dict[str, NamedView[R]]:
        """The views by name, each with its `run` filled in and its answer `completed`."""
        return {view.name: self._chart(view) for view in self.views}

    def _chart(self, view: NamedView[R]) -> NamedView[R]:
        run = self.name if view.run == _OWN_RUN else view.run

        @wraps(view.build)
        def build(result: R, context: Context) -> View:
            from ..views.warnings import completed  # listing the analyses needs no model

            built = view.build(result, context)
            shown = result if run else built.result
            if shown is None:
                return built
            return completed(built, shown, context, run, of_scenario=self.takes.scenarios)

        return replace(view, run=run, build=build)

    @property
    def is_projection(self) -> bool:
        return issubclass(self.result_type, Projection)

    @property
    def summary(self) -> str:
        return (self.function.__doc__ or "").partition("\n")[0]

    @cached_property
    def arguments(self) -> tuple[Argument, ...]:
        return arguments_of(self.function)

    @property
    def file_option(self) -> Argument | None:
        return next((each for each in self.arguments if each.option.is_file), None)

    @property
    def file_settings(self) -> "list[Setting]":
        """The reader's settings, less those for which the function has an option of its own."""
        own = {argument.flag for argument in self.arguments}
        settings = self.reader.all_settings if self.reader else []
        return [setting for setting in settings if setting.flag not in own]

    @property
    def ranges_option(self) -> Argument | None:
        return next((each for each in self.arguments if each.option.is_ranges), None)

    @cached_property
    def result_type(self) -> type[R]:
        returned: type[R] = get_type_hints(self.function)["return"]
        return returned

    def arguments_in_force(self, values: Values) -> list[Argument]:
        """List the options that have an effect, given the `values` of the others."""
        settled = {each.name: each.default for each in self.arguments} | dict(values)
        return [
            argument
            for argument in self.arguments
            if all(settled[name] == value for name, value in argument.option.only_with.items())
        ]

    def read_form(self, answers: Mapping[str, str], unit: str) -> Values:
        """Parse a form's `answers` into values by argument name. An empty one takes the default."""
        values, faults = {}, Faults()
        for argument in self.arguments:
            name, label = argument.name, argument.option.label
            if answers.get(name, "").strip():
                with faults.of(name, label):
                    values[name] = argument.read_answer(answers, unit)
            elif argument.required and not argument.option.is_file:
                faults.add(name, "This needs a value.", label)
        faults.raise_any()
        return values

    def run(self, subject: object, values: Values, progress: Progress) -> R:
        """Call the function on `subject`, its first argument, with the options in `values`."""
        if self.takes is Takes.NOTHING:
            return self.function(**values, progress=progress)
        if self.takes is Takes.FILES:
            assert isinstance(subject, list)
            return self.function(*subject, **values, progress=progress)
        return self.function(subject, **values, progress=progress)

    def check(self, subject: object, values: Values) -> None:
        """Raise what the run would refuse at its start, without running it."""
        with suppress(_Checked):
            self.run(subject, values, _stop)


def with_reading(scenario: Scenario, source: str, lines: Sequence[str]) -> Scenario:
    """Note in `scenario` the `lines` on how the file of `source` was read, in place of the last."""
    if not lines:
        return scenario
    scenario, start = without_preset_notes(scenario), f"From {source}: "
    others = [line for line in scenario.notes.splitlines() if not line.startswith(start)]
    notes = "\n".join([*others, start + one_line(" ".join(lines))])
    return scenario.described(notes=notes[:MAX_NOTES])
