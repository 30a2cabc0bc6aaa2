"""How long work reports its progress, and is cancelled."""

from collections.abc import Callable

Progress = Callable[[float], None]  # told the share done; it may raise to cancel the run


def quiet(done: float) -> None:
    """The progress of a run that nobody watches."""


def portion(progress: Progress, index: float, parts: float) -> Progress:
    """The progress of one of several equal parts of a run."""
    return lambda done: progress((index + done) / parts)
