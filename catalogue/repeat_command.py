"""The command line and scenario file that give a result again."""

import re
from collections.abc import Sequence
from typing import Any

from ..engine.analyses.fit.logistic import source_of
from ..engine.projections.level import Level
from ..engine.projections.p0 import P0Result
from ..engine.projections.pmg import PMGResult
from ..engine.results import Result
from ..engine.scenario.scenario import Scenario
from ..engine.scenario.validation import MAX_NAME
from ..engine.text import fold
from ..files.disk import file_name
from ..files.scenarios import as_toml
from ..views.report import Recipe
from .analyses import ANALYSES
from .charts import analysis_for, run_of
from .declaration import Takes, Values
from .options import Argument


def recipe(
    result: Result, scenarios: Sequence[Scenario], unit: str, options: Values | None
) -> Recipe:
    """`scenarios` are those that went in. `options` is None where they are not known."""
    run = run_of(result)
    analysis = analysis_for(run)
    complete = options is not None or analysis.is_projection or not analysis.arguments
    into = ["--into"] if analysis.takes is Takes.FILE_AND_SCENARIO else []
    if into:
        scenarios = [result.scenario]
    if not scenarios and (source := source_of(result)):
        scenarios = [source]
    if not scenarios:
        words = [run, *_file_words(result), *_option_flags(run, options or {})]
        return Recipe(" ".join(map(_quoted, ["smallmouth", *words])), complete=complete)
    name = file_name(scenarios[0].name if len(scenarios) == 1 else "plans", "toml")
    text = as_toml.write(_named_apart(scenarios), None)
    if isinstance(result, P0Result | PMGResult):
        words = [analysis.name, name, *_decrement_flags(result)]
    else:
        words = [run, *into, name, *_file_words(result), *_option_flags(run, options or {})]
    command = " ".join(map(_quoted, ["smallmouth", *words, "--unit", unit]))
    return Recipe(command, name, text, complete)


def saved_recipe(saved: Level, unit: str) -> Recipe:
    """For the saved scenario's projection, as it is set beside the edited one's."""
    scenario = saved.scenario
    again = recipe(P0Result(scenario, None, (saved,)), [scenario], unit, {})
    name = f"saved_{again.file_name}"
    return Recipe(again.command.replace(again.file_name, name), name, again.file_text)


def _named_apart(scenarios: Sequence[Scenario]) -> list[Scenario]:
    """Two versions of one scenario may be compared, but a file takes each name once."""
    by_name: dict[str, Scenario] = {}
    for scenario in scenarios:
        name, copy = scenario.name, 1
        while fold(name) in by_name:
            copy += 1
            ending = f" ({copy})"
            name = scenario.name[: MAX_NAME - len(ending)] + ending
        by_name[fold(name)] = scenario.described(name)
    return list(by_name.values())


def _decrement_flags(result: P0Result | PMGResult) -> list[str]:
    if result.key:
        values = ";".join(str(level.value) for level in result.levels)
        return ["--decrement", result.key, "--values", values]
    return ["--set", "decrement.enabled=no"] if result.scenario["decrement.enabled"] else []


def _file_words(result: Result) -> list[str]:
    """The field file and every answer that it was read with, even those that were remembered."""
    analysis, file = ANALYSES[run_of(result)], result.file
    if not (file and analysis.reader):
        return []
    words = [analysis.file_option.flag] if analysis.file_option else []
    words += getattr(result, "file_names", [file.name])
    for setting in analysis.file_settings:
        if setting.name in file.answers:
            words += [setting.flag, file.answers[setting.name]]
    return words


def _option_flags(run: str, options: Values) -> list[str]:
    words = []
    for argument in ANALYSES[run].arguments:
        value = options.get(argument.name)
        if value is not None and not argument.option.is_file:
            words += _flags(argument, value)
    return words


def _flags(argument: Argument, value: Any) -> list[str]:
    option = argument.option
    if argument.is_switch:
        return [argument.flag] if value else []
    if option.setting in ("", "simulation.seed"):  # --set would need a scenario; --seed does not
        return [word for text in argument.texts(value) for word in (argument.flag, text)]
    return ["--set", f"{option.setting}={value}"]


def _quoted(word: str) -> str:
    """Double quotes, which the shells of Windows and of Unix both take."""
    return word if re.fullmatch(r"[\w./=:+-]+", word) else f'"{word}"'
