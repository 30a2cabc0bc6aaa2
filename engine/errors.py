"""The one error that users are meant to see."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from difflib import get_close_matches


class InputError(ValueError):
    """Something the user can put right. The message names the cause."""


class BadAnswers(InputError):
    """Faults in several answers, which a form shows each by its field."""

    def __init__(self, message: str, by_name: Mapping[str, str] | None = None) -> None:
        super().__init__(message)
        self.by_name = dict(by_name or {})


class Faults:
    """A collector of the first fault in each answer, so that all are reported together."""

    def __init__(self) -> None:
        self.by_name: dict[str, str] = {}
        self._lines: list[str] = []

    def add(self, name: str, why: str, label: str = "") -> None:
        """Note `why` the answer `name` is refused. The message calls it `label`, or its name."""
        if name not in self.by_name:
            self.by_name[name] = why
            self._lines.append(f"{label or name.replace('_', ' ').capitalize()}: {why}")

    @contextmanager
    def of(self, name: str, label: str = "") -> Iterator[None]:
        """Catch an InputError as the fault of the answer `name`, and go on."""
        try:
            yield
        except InputError as fault:
            self.add(name, _without_heading(str(fault), name, label), label)

    def raise_any(self) -> None:
        if self.by_name:
            raise BadAnswers("\n".join(self._lines), self.by_name)


def _without_heading(message: str, name: str, label: str) -> str:
    """Drop from `message` the `name`, `label` or dotted key that it opens with."""
    heading, colon, why = message.partition(": ")
    is_key = "." in heading and " " not in heading
    return why if colon and (is_key or heading in (name, label)) else message


def nearest(word: str, known: Iterable[str]) -> str:
    """Suggest the name in `known` closest to `word`, as ' Did you mean ...?', or return ''."""
    spellings = {name.casefold(): name for name in known}
    wanted = word.casefold()[:200]
    matches = get_close_matches(wanted, spellings, n=1, cutoff=0.6)
    matches = matches or [name for name in spellings if wanted and wanted in name]
    return f" Did you mean {spellings[matches[0]]}?" if matches else ""


def raise_faults(faults: list[str], heading: str = "") -> None:
    """Report every fault at once, so that a file takes one round of corrections."""
    if faults:
        raise InputError("\n".join([heading, *faults] if heading else faults))
