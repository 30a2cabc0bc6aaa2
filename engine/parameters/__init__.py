"""Every parameter, by key, in the order that the app shows them."""

from ..errors import InputError, nearest
from ..text import quoted
from . import density, environment, management, prey, recruitment, survival
from .declaration import AGES, Parameter, Side, Value
from .environment import COVARIATES
from .management import CHART_SETTINGS
from .survival import STAGES

__all__ = [
    "AGES",
    "AGE_VECTORS",
    "COVARIATES",
    "DEFAULTS",
    "PARAMETERS",
    "STAGES",
    "TABS",
    "Parameter",
    "Side",
    "Value",
    "expand",
    "parameter",
]

PARAMETERS = {
    declared.key: declared
    for declared in (
        *density.PARAMETERS,
        *recruitment.PARAMETERS,
        *CHART_SETTINGS,
        *survival.BY_STAGE,
        *environment.WEATHER,
        *survival.WINTER_MODELS,
        *environment.THRESHOLDS,
        *management.PARAMETERS,
        *prey.PARAMETERS,
    )
}
DEFAULTS = {key: declared.default for key, declared in PARAMETERS.items()}
TABS = tuple(dict.fromkeys(declared.tab for declared in PARAMETERS.values()))
AGE_VECTORS = {
    key[:-2]: tuple(f"{key[:-2]}.{age}" for age in AGES) for key in PARAMETERS if key.endswith(".0")
}
_MULTIPLIERS = {
    f"ages.{name}": f"adjust.{name}"
    for name in ("catchability", "immigrants", "emigrants", "start")
}


def parameter(key: str) -> Parameter:
    """Look up the declaration of `key`, or raise an InputError that suggests another."""
    spelled = str(key).strip().casefold()
    if spelled in PARAMETERS:
        return PARAMETERS[spelled]
    if spelled in _MULTIPLIERS:
        raise InputError(
            f"{spelled} has a value for each age. Use {_MULTIPLIERS[spelled]}, which multiplies "
            f"them all (1 = no change), or name one, as in {spelled}.3."
        )
    if spelled in AGE_VECTORS:
        raise InputError(f"{spelled} has a value for each age. Name one, as in {spelled}.3.")
    if spelled.rpartition(".")[0] in AGE_VECTORS:
        raise InputError(f"There is no parameter {quoted(key)}. Ages run from 0 to 10.")
    hint = nearest(spelled, [*AGE_VECTORS, *PARAMETERS])
    raise InputError(f"There is no parameter {quoted(key)}.{hint}")


def expand(key: str) -> tuple[str, ...]:
    """List the single keys that `key` stands for: eleven for an age vector, else one."""
    return AGE_VECTORS.get(str(key).strip().casefold()) or (parameter(key).key,)
