"""An analysis's questions, as its declaration gives them."""

from typing import Any

from ...catalogue.declaration import Analysis, Values
from ...catalogue.options import Argument
from ...engine.scenario.changes import full_label
from ...engine.scenario.river import River
from ...engine.scenario.scenario import split_address
from ..dialogs.form import Answers, Ask, Form
from ..dialogs.picker import Option
from ..workspace import Workspace
from .editing import pick_parameter, pick_reaches


async def ask_values(
    workspace: Workspace, analysis: Analysis[Any], subject: object, reads_file: bool = False
) -> Values | None:
    """The values of its options, already checked, or None if the user backs out."""
    unit = workspace.session.unit
    picked = await _pick_parameters(workspace, analysis, subject)
    if picked is None:
        return None
    typed = [
        argument
        for argument in analysis.arguments
        if argument.option.in_form and not argument.option.is_file and argument.name not in picked
    ]
    if not typed:
        return analysis.read_form(picked, unit)
    places = {argument.name: _place(analysis, argument, picked, unit) for argument in typed}

    def accept(answers: Answers) -> Values:
        values = analysis.read_form(picked | answers, unit)
        if not reads_file:  # that is too slow to do between keys
            analysis.check(subject, values)
        workspace.last_answers |= {places[name]: text for name, text in answers.items()}
        return values

    asks = []
    for argument in typed:
        option = argument.option
        answer = workspace.last_answers.get(places[argument.name], argument.first_answer)
        label = _label(argument, picked, unit)
        asks.append(Ask(argument.name, label, answer, list(option.choices.values()), option.blank))
    return await workspace.ask(Form(_title(analysis, picked), asks, accept, analysis.intro))


async def _pick_parameters(
    workspace: Workspace, analysis: Analysis[Any], subject: object
) -> Answers | None:
    picked = {}
    for argument in analysis.arguments:
        if choice := argument.option.parameter:
            first = [Option(key, label, key) for key, label in choice.first.items()]
            key = await pick_parameter(
                workspace, argument.option.label, choice.allowed, first=first
            )
            if key and isinstance(subject, River):
                key = await pick_reaches(workspace, analysis.title, key)
            if key is None:
                return None
            picked[argument.name] = key
    return picked


def _place(analysis: Analysis[Any], argument: Argument, picked: Answers, unit: str) -> str:
    """Where an answer is remembered. One parameter's value is no answer for another, or in
    another unit.
    """
    place = f"{analysis.name} {argument.name}"
    if key := picked.get(argument.option.value_of):
        place += f" {key} {unit}"
    return place


def _label(argument: Argument, picked: Answers, unit: str) -> str:
    if argument.is_density(picked):
        return f"{argument.option.label}, fish/{unit}"
    return argument.option.label


def _title(analysis: Analysis[Any], picked: Answers) -> str:
    names = []
    for argument in analysis.arguments:
        if choice := argument.option.parameter:
            reach, key = split_address(picked[argument.name])
            name = choice.first.get(key) or full_label(key)
            names.append(f"{name}, in {reach}" if reach else name)
    return f"{analysis.title}: {', '.join(names) or analysis.question}"
