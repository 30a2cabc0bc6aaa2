"""A command for each analysis, made from its declaration."""

from collections.abc import Callable
from typing import Any

import click

from ..catalogue.analyses import ANALYSES
from ..catalogue.declaration import Analysis, Takes, Values
from ..catalogue.options import Argument
from ..engine.results import Result
from ..engine.scenario.scenario import Scenario
from ..files.scenarios.formats import members_of
from ..files.scenarios.presets import without_preset_notes
from . import options
from .console import progress, remark
from .editing import asked, edited, keys_set
from .finding import find
from .options import Given
from .output import check_output, with_print
from .results import Question, chart_option, emit_result
from .storing import store


def _flag(argument: Argument) -> Callable[[Any], Any]:
    option = argument.option
    default = argument.default_text or option.blank
    return click.option(
        argument.flag,
        argument.name,
        type=options.Typed(argument.name, argument.read),
        required=argument.required,
        metavar="|".join(option.choices) or option.metavar,
        help=f"{option.help} Default: {default}." if default else option.help,
    )


def _values(analysis: Analysis[Any], scenario: Scenario, given: Given) -> Values:
    """The options that the command line gives, by a flag of their own or by a setting."""
    values = {}
    for argument in analysis.arguments:
        setting = argument.option.setting
        if setting in keys_set(given):
            values[argument.name] = scenario[setting]
        elif not setting and given[argument.name] is not None:
            values[argument.name] = given[argument.name]
    remark(*(why for key, why in analysis.ignores.items() if key in keys_set(given)))
    return analysis.settle_flags(values, bool(given["uncertain"]))


def _save(analysis: Analysis[Any], result: Result, scenario: Scenario, name: str) -> None:
    if analysis.plan:
        store(analysis.plan(result).described(name), scenario.name)
    elif analysis.apply:
        applied = analysis.apply(result, scenario)
        remark(applied.message)
        store(without_preset_notes(applied.scenario).described(name), scenario.name)


def _run(analysis: Analysis[Any], given: Given) -> None:
    subject: Scenario | list[Scenario]
    saved: Scenario | None
    if analysis.takes is Takes.SCENARIO:
        found = asked(given["name"], given)
        subject = first = found.scenario
        saved = unedited = found.saved
    else:
        check_output(given, *given["names"])
        plans = members_of([find(name).subject for name in given["names"]])
        subject = [edited(plan, given) for plan in plans]
        first, saved, unedited = subject[0], None, plans[0]
    values = _values(analysis, first, given)
    with progress() as show:
        result = analysis.run(subject, values, show)
    if given.get("save") is not None:
        _save(analysis, result, first, given["save"])
    main, *others = analysis.views
    printed = [main.name, *(view.name for view in others if view.printed)]
    emit_result(given, result, printed, saved, Question(first, unedited, values))


def _command(analysis: Analysis[Any]) -> click.Command:
    decorators = [options.scenario if analysis.takes is Takes.SCENARIO else options.scenarios]
    decorators += [_flag(each) for each in analysis.arguments if not each.option.setting]
    if analysis.plan or analysis.apply:
        decorators.append(
            click.option("--save", metavar="NAME", help="Save the answer as a scenario.")
        )
    decorators.append(options.running)
    if len(analysis.views) > 1:
        decorators.append(chart_option(analysis.name))

    @click.command(analysis.name, help=analysis.summary)
    @options.together(*decorators)
    def command(**given: Any) -> None:
        _run(analysis, with_print(given))

    return command


COMMANDS = [_command(analysis) for analysis in ANALYSES.values()]
