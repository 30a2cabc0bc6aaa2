"""How long work reports its progress, and is cancelled."""

from collections.abc import Callable

Progress = Callable[[float], None]  # told the share done; it may raise to cancel the run


def quiet(done: float) -> None:
    """Ignore progress, for a run that nobody watches."""


def portion(progress: Progress, index: float, parts: float) -> Progress:
    """Scale `progress` to part `index` of a run of equal `parts`."""
    return lambda done: progress((index + done) / parts)
