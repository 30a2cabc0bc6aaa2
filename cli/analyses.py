"""A command for each analysis, made from its declaration.

What only field files and sets need is imported late, so that a projection starts quickly.
"""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import click

from ..catalogue.analyses import ANALYSES
from ..catalogue.charts import run_of, scenario_of
from ..catalogue.declaration import Analysis, Takes, Values
from ..catalogue.options import Argument
from ..db.sources import Found
from ..engine.errors import InputError
from ..engine.field.history import history_change
from ..engine.results import Result
from ..engine.scenario.changes import changes
from ..engine.scenario.river import one_reach
from ..engine.scenario.scenario import Scenario, split_address
from ..engine.text import fold, quoted
from ..files.scenarios.presets import without_preset_notes
from . import options
from .console import progress, remark
from .editing import asked, edited, keys_set
from .lookup import OneReachCommand, find, store
from .options import Given
from .output import check_output, in_goal_unit, with_chart_output
from .results import emit_result

Decorator = Callable[[Any], Any]


def _flag(argument: Argument) -> Decorator:
    option = argument.option
    if argument.is_switch:
        return click.option(argument.flag, argument.name, is_flag=True, help=option.help)
    default = argument.default_text or option.blank
    return click.option(
        argument.flag,
        argument.name,
        type=options.ParsedType(argument.name, argument.read),
        required=argument.required,
        multiple=argument.is_repeatable,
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
        from ..files.scenarios.formats import members_of

        check_output(given, *given["names"])
        plans = members_of([find(name).subject for name in given["names"]])
        subject = [edited(plan, given) for plan in plans]
        return _Subject(subject, subject[0], None, None if given.get("on") else plans[0])
    if analysis.takes is Takes.FILES:
        from ..files.field.gauge import paths_of

        return _Subject(paths_of(given["files"]))
    if not analysis.takes.scenarios:
        return _Subject(given.get("file"))
    if given["name"] is None:
        _refuse_editing(analysis, given)
        return _Subject(None)
    found = asked(given["name"], given)
    return _Subject(found.scenario, found.scenario, found.saved, found.saved)


def _waters(given: Given) -> Values:
    """Load the scenario or set that --on names. The editing flags change it too."""
    if given.get("on") is None:
        return {}
    check_output(given, given["on"])
    found = find(given["on"]).subject
    if isinstance(found, Scenario):
        return {"on": edited(found, given)}
    return {"on": [edited(member, given) for member in found.members]}


def _own_plans(given: Given) -> Values:
    """Load the scenarios and sets that --plan names."""
    if not given.get("plans"):
        return {}
    from ..files.scenarios.formats import members_of

    check_output(given, *given["plans"])
    return {"plans": members_of([find(name).subject for name in given["plans"]])}


def _refuse_editing(analysis: Analysis[Any], given: Given) -> None:
    """Refuse the editing flags, which would silently do nothing with no scenario."""
    taken = {each.option.setting.rpartition(".")[2] for each in analysis.arguments}
    for name, flag in options.flags_of(options.editing).items():
        if given[name] not in (None, ()) and name not in taken:
            raise InputError(f"{flag} changes a scenario, so name one.")


def _values(analysis: Analysis[Any], scenario: Scenario | None, given: Given) -> Values:
    """Collect the options that the command line gives, by their own flag or by a setting."""
    values = {}
    for argument in analysis.arguments:
        setting = argument.option.setting
        if setting in keys_set(given):
            values[argument.name] = (scenario or edited(Scenario(), given))[setting]
        elif argument.option.has_own_flag and given[argument.name] is not None:
            values[argument.name] = given[argument.name]
    of_into = [each for each in analysis.arguments if each.option.needs_into]
    if any(values[each.name] for each in of_into) and given["into"] is None:
        raise InputError(f"{' and '.join(each.flag for each in of_into)} need --into SCENARIO.")
    return analysis.settle_flags(values, bool(given.get("uncertain")))


def _remark_on_idle_changes(analysis: Analysis[Any], subject: _Subject, given: Given) -> None:
    keys = set(keys_set(given))
    if analysis.ignores and subject.saved and subject.scenario:
        addresses = (change.key for change in changes(subject.saved, subject.scenario))
        keys |= {split_address(each)[1].removeprefix("schedules.") for each in addresses}
    idle = (why for start, why in analysis.ignores.items() for key in keys if key.startswith(start))
    remark(*dict.fromkeys(idle))


def _ranges(texts: Sequence[str]) -> dict[str, list[str] | None]:
    """Split each --range in `texts`. The ends stay text, for the analysis to parse."""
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


def _inputs(analysis: Analysis[Any], subject: _Subject, given: Given) -> list[str | Path]:
    """List the field files, which --output must not replace."""
    if isinstance(subject.argument, list) and analysis.takes is Takes.FILES:
        return subject.argument
    others = [given[each.name] for each in analysis.arguments if each.option.result_of]
    return [file for file in (_file(analysis, given), *others) if file]


def _result(analysis: Analysis[Any], subject: object, values: Values, given: Given) -> Result:
    """Run `analysis` on `subject`, reading any field file with its remembered answers."""

    def run(more: Values) -> Result:
        with progress() as show:
            result: Result = analysis.run(subject, {**values, **more}, show)
        return result

    reader, file = analysis.reader, _file(analysis, given)
    if not reader:
        return run({})
    from .field_files import remembering

    def memory(path: Path, answers: Values, work: Callable[[Values], object]) -> object:
        return remembering(reader, path, {**answers, "forget": given["forget"]}, work)

    if analysis.takes is Takes.FILES:
        return run({**reader.answers_in(given), "memory": memory})
    if file is not None:
        return remembering(reader, file, given, run)
    if analysis.file_option and reader.answers_in(given):
        flag = next(each.flag for each in reader.all_settings if given[each.name])
        raise InputError(f"{flag} is about a file, so give {analysis.file_option.flag} FILE.")
    return run({})


def _results_of_others(analysis: Analysis[Any], given: Given) -> Values:
    """Run the other analyses whose files the options name, with their remembered answers."""
    return {
        each.name: _result(ANALYSES[other], file, {}, {"file": file, "forget": False})
        for each in analysis.arguments
        if (other := each.option.result_of) and (file := given[each.name])
    }


def _save(analysis: Analysis[Any], result: Result, scenario: Scenario | None, name: str) -> None:
    if analysis.plan:
        plan = analysis.plan(result)
        if scenario:
            remark(*history_change(scenario, plan).lines)
        store(plan.described(name), scenario.name if scenario else "")
    elif analysis.apply and scenario:
        changed = analysis.apply(result, scenario)
        remark(changed.message)
        store(without_preset_notes(changed.scenario).described(name), scenario.name)
    else:
        raise InputError("--save needs a scenario to put the answer in.")


def _put_into(analysis: Analysis[Any], result: Result, target: Found, given: Given) -> list[str]:
    """Apply `result` to the --into `target`, and return lines that say what changes."""
    from .field_files import applied

    said: list[str] = []

    def apply() -> Scenario:
        assert analysis.apply
        changed = analysis.apply(result, target.scenario)
        said.extend(filter(None, [changed.message]))
        remark(*changed.hints)
        return changed.scenario

    lines = applied(target, apply, given)
    return [*lines, *said]


def _printed(analysis: Analysis[Any], result: Result, chosen: str | None) -> list[str]:
    """Name the charts to print, and refuse a `chosen` one that this result does not have."""
    run, scenario = run_of(result), scenario_of(result)
    if chosen and (view := analysis.charts[chosen]).run not in ("", run):
        needs = f"without --{run}" if view.run == analysis.name else f"with --{view.run}"
        raise InputError(f"The chart {chosen} is for a run {needs}.")
    if chosen and not view.of_river:
        one_reach(scenario, f"The chart {chosen}")
    main, *others = (view for view in analysis.charts.values() if view.run == run)
    return [main.name, *(view.name for view in others if view.printed and view.suits(scenario))]


def _run(analysis: Analysis[Any], given: Given) -> None:
    """Run `analysis` as the command line asks, then save, print or write its result."""
    ranges: Values = {}
    if analysis.ranges_option and given["uncertain"]:
        ranges = {analysis.ranges_option.name: _ranges(given["uncertain"])}
        given = {**given, "uncertain": ()}
    subject = _subject(analysis, given)
    inputs = _inputs(analysis, subject, given)
    check_output(given, *inputs)
    target = None
    if "into" in given:
        from .field_files import target_of

        target = target_of(given, *inputs)
    values = {**_values(analysis, subject.scenario, given), **ranges}
    values |= {**_results_of_others(analysis, given), **_waters(given), **_own_plans(given)}
    if target and given["into"] and analysis.takes is Takes.FILE_AND_SCENARIO:
        values["scenario"] = target.scenario
    _remark_on_idle_changes(analysis, subject, given)
    result = _result(analysis, subject.argument, values, given)
    printed = _printed(analysis, result, given.get("chart"))
    changed = _put_into(analysis, result, target, given) if target else []
    if not target and given.get("save") is not None:
        _save(analysis, result, subject.scenario, given["save"])
    if analysis.in_goal_unit and subject.scenario:
        given = in_goal_unit(given, subject.scenario)
    emit_result(
        given, result, printed, subject.saved, subject.unedited, changed, analysis.bare_data
    )


_ON = click.option(
    "--on",
    metavar="SCENARIO|SET",
    help="Run the plans on this scenario's fish, biology and goal. A set gives a decision table.",
)
_ARGUMENTS: dict[Takes, list[Decorator]] = {
    Takes.SCENARIO: [options.scenario],
    Takes.PLANS: [options.scenarios, _ON],
    Takes.ONE_OR_MORE_PLANS: [options.scenarios],
    Takes.SCENARIO_OR_NONE: [click.argument("name", metavar="[SCENARIO]", required=False)],
    Takes.FILE: [click.argument("file")],
    Takes.FILE_AND_SCENARIO: [click.argument("file")],
    Takes.FILES: [click.argument("files", metavar="FILE...", nargs=-1, required=True)],
    Takes.NOTHING: [],
}


def _shared_flags(analysis: Analysis[Any]) -> Iterator[Decorator]:
    if analysis.reader:
        from .field_files import reader_flags

        own = [each for each in analysis.reader.all_settings if each not in analysis.file_settings]
        yield reader_flags(analysis.reader, but={setting.name for setting in own})
    if analysis.apply and not analysis.takes.scenarios:
        from .field_files import into_and_save

        yield into_and_save
        yield options.unit
    elif analysis.plan or analysis.apply:
        yield click.option("--save", metavar="NAME", help="Save the answer as a scenario.")
    yield options.running if analysis.takes.scenarios else options.output
    yield options.details
    if analysis.is_projection:
        every = "Export every run, not the averages."
        yield click.option("--all-replicates", is_flag=True, help=every)
    if len(names := [name for name in analysis.charts if name != "kept"]) > 1:
        listed = f"One of {', '.join(names)}."
        yield click.option("--chart", type=options.choice(names), metavar="NAME", help=listed)


def _reword_range(command: click.Command, ranges: Argument) -> None:
    for flag in command.params:
        if isinstance(flag, click.Option) and ranges.flag in flag.opts:
            flag.help = f"{ranges.option.help} Repeatable. Default: {ranges.option.blank}."


def command_for(analysis: Analysis[Any]) -> click.Command:
    """Build the click command of `analysis` from its declaration."""
    own = [_flag(each) for each in analysis.arguments if each.option.has_own_flag]

    kind = click.Command if analysis.takes_river else OneReachCommand

    @click.command(analysis.name, kind, help=analysis.summary)
    @options.together(*_ARGUMENTS[analysis.takes], *own, *_shared_flags(analysis))
    def command(**given: Any) -> None:
        _run(analysis, with_chart_output({"unit": "ha", "also_uses": analysis.also_uses, **given}))

    if analysis.ranges_option:
        _reword_range(command, analysis.ranges_option)
    return command
