"""A command for each analysis, made from its declaration."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import click

from ..catalogue.analyses import ANALYSES
from ..catalogue.declaration import Analysis, Stage, Takes, Values
from ..catalogue.options import Argument
from ..db.sources import Found
from ..engine.errors import InputError
from ..engine.results import Result
from ..engine.scenario.scenario import Scenario
from ..engine.text import fold, quoted
from ..files.columns.roles import Answers
from ..files.scenarios.formats import members_of
from ..files.scenarios.presets import without_preset_notes
from . import options
from .applying import applied, into_and_save, target_of
from .console import progress, remark, say
from .editing import asked, edited, keys_set
from .finding import find
from .options import Given
from .output import check_output, kind_of, with_print
from .reading import reader_flags, remembering
from .results import Question, chart_option, emit_result
from .storing import store

Decorator = Callable[[Any], Any]


def _flag(argument: Argument) -> Decorator:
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


class _Subject(NamedTuple):
    """What the command line gives an analysis to work on."""

    argument: object  # the function's first
    scenario: Scenario | None = None  # the first, where there are several
    saved: Scenario | None = None  # to set beside it
    unedited: Scenario | None = None


def _subject(analysis: Analysis[Any], given: Given) -> _Subject:
    if analysis.takes.plans:
        check_output(given, *given["names"])
        plans = members_of([find(name).subject for name in given["names"]])
        subject = [edited(plan, given) for plan in plans]
        return _Subject(subject, subject[0], None, plans[0])
    if not analysis.takes.scenarios:
        return _Subject(given.get("file"))
    if given["name"] is None:
        _refuse_editing(analysis, given)
        return _Subject(None)
    found = asked(given["name"], given)
    return _Subject(found.scenario, found.scenario, found.saved, found.saved)


def _refuse_editing(analysis: Analysis[Any], given: Given) -> None:
    """With no scenario, a flag that changes one would silently do nothing."""
    taken = {each.option.setting.rpartition(".")[2] for each in analysis.arguments}
    for name, flag in options.flags_of(options.editing).items():
        if given[name] not in (None, ()) and name not in taken:
            raise InputError(f"{flag} changes a scenario, so name one.")


def _values(analysis: Analysis[Any], scenario: Scenario | None, given: Given) -> Values:
    """The options that the command line gives, by a flag of their own or by a setting."""
    values = {}
    for argument in analysis.arguments:
        setting = argument.option.setting
        if setting in keys_set(given):
            values[argument.name] = (scenario or edited(Scenario(), given))[setting]
        elif argument.option.has_own_flag and given[argument.name] is not None:
            values[argument.name] = given[argument.name]
    remark(*(why for key, why in analysis.ignores.items() if key in keys_set(given)))
    return analysis.settle_flags(values, bool(given.get("uncertain")))


def _ranges(texts: Sequence[str]) -> dict[str, list[str] | None]:
    """The ends stay as typed, since only the analysis knows what its keys take."""
    ranges: dict[str, list[str] | None] = {}
    for text in texts:
        key, _, span = text.partition("=")
        set_aside = fold(span) == "none"
        if span.count(":") != 1 and not set_aside:
            raise InputError(f"--range takes KEY=LOW:HIGH, with no spaces, not {quoted(text)}.")
        ranges[key.strip()] = None if set_aside else span.split(":")
    return ranges


def _file(analysis: Analysis[Any], given: Given) -> str | None:
    file: str | None = given.get(analysis.file_option.name if analysis.file_option else "file")
    return file


def _result(analysis: Analysis[Any], subject: object, values: Values, given: Given) -> Result:
    def run(answers: Answers) -> Result:
        with progress() as show:
            result: Result = analysis.run(subject, {**values, **answers}, show)
        return result

    reader, file = analysis.reader, _file(analysis, given)
    if reader and file is not None:
        return remembering(reader, file, given, run)
    if reader and analysis.file_option and reader.answers_in(given):
        flag = next(each.flag for each in reader.all_settings if given[each.name])
        raise InputError(f"{flag} is about a file, so give {analysis.file_option.flag} FILE.")
    return run({})


def _save(analysis: Analysis[Any], result: Result, scenario: Scenario | None, name: str) -> None:
    if analysis.plan:
        store(analysis.plan(result).described(name), scenario.name if scenario else "")
    elif analysis.apply and scenario:
        changed = analysis.apply(result, scenario)
        remark(changed.message)
        store(without_preset_notes(changed.scenario).described(name), scenario.name)
    else:
        raise InputError("--save needs a scenario to put the answer in.")


def _warn(warning: str, given: Given) -> None:
    """A printed result opens with the warning, but a saved one or a file of numbers does not."""
    if warning and (given.get("save") is not None or kind_of(given) != "table"):
        say(f"Warning: {warning}", err=True)


def _put_into(analysis: Analysis[Any], result: Result, target: Found, given: Given) -> list[str]:
    """The lines that say what --into changes."""
    said = []

    def apply() -> Scenario:
        assert analysis.apply
        changed = analysis.apply(result, target.scenario)
        said.append(changed.message)
        return changed.scenario

    lines = applied(target, apply, given)
    return [*lines, *said]


def _run(analysis: Analysis[Any], given: Given) -> None:
    file = _file(analysis, given) or ""
    check_output(given, file)
    target = target_of(given, file) if "into" in given else None
    ranges: Values = {}
    if analysis.ranges_option and given["uncertain"]:
        ranges = {analysis.ranges_option.name: _ranges(given["uncertain"])}
        given = {**given, "uncertain": ()}
    subject = _subject(analysis, given)
    values = {**_values(analysis, subject.scenario, given), **ranges}
    result = _result(analysis, subject.argument, values, given)
    _warn(analysis.warning(result), given)
    lines = ["", *result.file.lines] if result.file else []
    if target:
        lines += _put_into(analysis, result, target, given)
    elif given.get("save") is not None:
        _save(analysis, result, subject.scenario, given["save"])
    main, *others = analysis.views
    printed = [main.name, *(view.name for view in others if view.printed)]
    question = Question(subject.scenario or Scenario(), subject.unedited, values)
    emit_result(given, result, printed, subject.saved, question, lines)


_ARGUMENTS: dict[Takes, list[Decorator]] = {
    Takes.SCENARIO: [options.scenario],
    Takes.PLANS: [options.scenarios],
    Takes.ONE_OR_MORE_PLANS: [options.scenarios],
    Takes.SCENARIO_OR_NONE: [click.argument("name", metavar="[SCENARIO]", required=False)],
    Takes.FILE: [click.argument("file")],
    Takes.NOTHING: [],
}


def _shared_flags(analysis: Analysis[Any]) -> Iterator[Decorator]:
    if analysis.reader:
        yield reader_flags(analysis.reader)
    if analysis.apply and not analysis.takes.scenarios:
        yield into_and_save
        yield options.unit
    elif analysis.plan or analysis.apply:
        yield click.option("--save", metavar="NAME", help="Save the answer as a scenario.")
    yield options.running if analysis.takes.scenarios else options.output
    if len(analysis.views) > 1:
        yield chart_option(analysis.name)


def _reword_range(command: click.Command, ranges: Argument) -> None:
    for flag in command.params:
        if isinstance(flag, click.Option) and ranges.flag in flag.opts:
            flag.help = f"{ranges.option.help} Repeatable. Default: {ranges.option.blank}."


def command_for(analysis: Analysis[Any]) -> click.Command:
    own = [_flag(each) for each in analysis.arguments if each.option.has_own_flag]

    @click.command(analysis.name, help=analysis.summary)
    @options.together(*_ARGUMENTS[analysis.takes], *own, *_shared_flags(analysis))
    def command(**given: Any) -> None:
        _run(analysis, with_print({"unit": "ha", "also_uses": analysis.also_uses, **given}))

    if analysis.ranges_option:
        _reword_range(command, analysis.ranges_option)
    return command


def commands_of(stage: Stage) -> list[click.Command]:
    return [command_for(analysis) for analysis in ANALYSES.values() if analysis.stage is stage]
