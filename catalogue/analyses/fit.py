"""The fit analysis: a model fitted to a river's counts and removals."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Annotated

from ...engine.analyses.fit.age_structured import fit_ages
from ...engine.analyses.fit.fitting import Fit
from ...engine.analyses.fit.logistic import KEYS, StoredLogisticFit, fit_logistic
from ...engine.analyses.fit.saving import fitted_scenario
from ...engine.errors import InputError
from ...engine.parsing import read_number, read_whole
from ...engine.progress import Progress, quiet
from ...engine.results import Sampling
from ...engine.scenario.scenario import Scenario
from ...engine.scenario.validation import MAX_NAME, as_list
from ...engine.text import fold, quoted
from ...files.field.history import READER
from ...views.analyses.fit import fish, forecasts, removal, residuals, values, warning
from ..declaration import Analysis, NamedView, Stage, Takes, recorded
from ..histories import HistoryFile, history_of, with_file_history
from ..options import Option

Ranges = Mapping[str, Iterable[object] | None]  # (low, high); None sets a stored range aside

_ENDING = " fitted"
_LOGISTIC = {"model": "logistic"}


def _read_fish(text: str) -> float:
    return read_number(text, ".")  # 1,283 fish is never a fraction


_MODEL = Option(
    "Model",
    "The scenario's own, by ages; or the logistic, which needs only counts and no scenario.",
    choices={"ages": "by ages", "logistic": "logistic"},
)
_RANGES = Option(
    "Ranges",
    "A value to fit, and the range in which it may lie.",
    metavar="KEY=LOW:HIGH",
    blank="the scenario's, or a few that the fit chooses",
    is_ranges=True,
)
_HOLD = Option(
    "Fish to hold",
    "For the logistic: find the removal that holds this many fish in the reach.",
    _read_fish,
    "FISH",
    blank="as many as in the last year",
    only_with=_LOGISTIC,
    unit="fish in the reach",
)
_START = Option(
    "The first year's fish",
    "For the logistic: fit the first year's fish, or put them at K.",
    choices={"fitted": "fitted", "capacity": "at carrying capacity"},
    only_with=_LOGISTIC,
)
_SEED = Option(
    "Seed", "The random seed.", read_whole, blank="the scenario's", setting="simulation.seed"
)
IMMIGRATION = Option(
    "Immigration",
    "By ages: weigh a reach with immigrants against one without, or say which it is.",
    choices={
        "weighed": "as the counts suggest",
        "fitted": "fitted",
        "none": "none",
        "scenario": "as in the scenario",
    },
)
YEARLY_ERRORS = Option(
    "Size of the yearly errors",
    "By ages: fit how much recruitment and immigration vary from year to year.",
    choices={"fitted": "fitted", "none": "none", "scenario": "as in the scenario"},
)
FUTURE_REMOVAL = Option(
    "Future removal",
    "By ages: a saved fit goes on with the last recorded years' removal, or the scenario's.",
    choices={"recorded": "as last recorded", "scenario": "as in the scenario"},
)


@recorded
def fit(
    scenario: Scenario | None = None,
    *,
    history: HistoryFile = None,
    model: Annotated[str, _MODEL] = "ages",
    ranges: Annotated[Ranges | None, _RANGES] = None,
    hold: Annotated[float | None, _HOLD] = None,
    start: Annotated[str, _START] = "fitted",
    seed: Annotated[int | None, _SEED] = None,
    immigration: Annotated[str, IMMIGRATION] = "weighed",
    yearly_errors: Annotated[str, YEARLY_ERRORS] = "fitted",
    future_removal: Annotated[str, FUTURE_REMOVAL] = "recorded",
    progress: Progress = quiet,
    **answers: object,
) -> Fit:
    """Fit the model to the river's own counts and removals."""
    _check_choices(model, start, hold, immigration, yearly_errors, future_removal)
    seeded = scenario or Scenario()
    seed = seeded["simulation.seed"] if seed is None else int(seeded.read("simulation.seed", seed))
    result: Fit
    if model == "logistic":
        record, file = history_of(scenario, history, answers)
        others = {
            key: span for key, span in (ranges or {}).items() if not _is_start_at_k(key, span)
        }
        spans = logistic_ends(others)
        at_k = start == "capacity" or len(others) < len(ranges or {})
        result = fit_logistic(
            record, spans, start_at_k=at_k, hold=hold, seed=seed, progress=progress
        )
        if scenario and not file:
            result = StoredLogisticFit(**vars(result), source=scenario)
    elif scenario:
        record, file = history_of(scenario, history, answers)
        ranged = _with_ranges(
            with_file_history(scenario, record, file=file.name, notes=file.lines)
            if file
            else scenario,
            ranges or {},
        )
        result = fit_ages(
            ranged,
            record,
            immigration=immigration,
            yearly_errors=yearly_errors,
            seed=seed,
            progress=progress,
        )
        result = replace(result, future_removal=future_removal)
    else:
        raise InputError("A fit by ages needs a scenario. Name one, or use --model logistic.")
    years = range(min(result.years), max(result.years) + 1)
    draws = f"The fit has {len(result.draws):,} posterior draws."
    result = result.with_provenance(sampling=Sampling(None, years, seed, draws))
    return result.with_file(file) if file else result


def _check_choices(
    model: str, start: str, hold: float | None, immigration: str, yearly_errors: str, removal: str
) -> None:
    for name, value, option in (
        ("model", model, _MODEL),
        ("start", start, _START),
        ("immigration", immigration, IMMIGRATION),
        ("size of the yearly errors", yearly_errors, YEARLY_ERRORS),
        ("future removal", removal, FUTURE_REMOVAL),
    ):
        if value not in option.choices:
            raise InputError(f"The {name} is {' or '.join(option.choices)}, not {quoted(value)}.")
    if model != "logistic" and (hold is not None or start != "fitted"):
        raise InputError("--hold and --start are for --model logistic.")
    if model == "logistic" and immigration == "fitted":
        raise InputError("--immigration is for a fit by ages: the logistic model has none.")


def _is_start_at_k(key: str, span: object) -> bool:
    if fold(key) != "start" or span is None:
        return False
    return span in ("K", "k") or all(end in ("K", "k") for end in _ends(key, span))


def _with_ranges(scenario: Scenario, ranges: Ranges) -> Scenario:
    for key, span in ranges.items():
        if key in KEYS and key not in scenario:
            raise InputError(f"{key} is not a value of a scenario. It is for --model logistic.")
        scenario = scenario.with_uncertainty(key, None if span is None else _ends(key, span))
    return scenario


def logistic_ends(ranges: Ranges) -> dict[str, tuple[float, float]]:
    """Parse `ranges` into numbers, under the keys as the logistic model spells them."""
    spelled = {fold(key): key for key in KEYS}
    spans = {}
    for key, span in ranges.items():
        if span is not None:
            low, high = (_number(key, end) for end in _ends(key, span))
            spans[spelled.get(fold(key), key)] = (low, high)
    return spans


def _ends(key: str, span: object) -> list[object]:
    ends = span.split(":") if isinstance(span, str) else as_list(key, span)
    if len(ends) != 2:
        raise InputError(f"The range of {key} takes a low and a high value, not {quoted(span)}.")
    return list(ends)


def _number(key: str, end: object) -> float:
    read = _read_fish if fold(key) in ("k", "start") else read_number
    try:
        return float(end) if isinstance(end, int | float) else read(str(end))
    except InputError as fault:
        raise InputError(f"The range of {key}: {fault}") from None


def _plan(result: Fit) -> Scenario:
    scenario = fitted_scenario(result)
    name = scenario.name.removesuffix(_ENDING)[: MAX_NAME - len(_ENDING)]
    return scenario.described(name + _ENDING)


ANALYSIS = Analysis(
    fit,
    title="Fit",
    question="how many fish are there now, by the river's record?",
    key="f",
    place=82,
    of_one_reach=True,
    views=(
        NamedView("fit", "Fit: fish in the reach", fish),
        NamedView("fit-values", "Fit: values before and after", values),
        NamedView("fit-removal", "Fit: with no removal", removal),
        NamedView("fit-residuals", "Fit: residuals", residuals),
        NamedView("fit-forecast", "Fit: forecast test", forecasts),
    ),
    takes=Takes.SCENARIO_OR_NONE,
    afterwards="w saves it as a scenario; n shows its checks.",
    plan=_plan,
    warning=warning,
    stage=Stage.FIT,
    reader=READER,
)
