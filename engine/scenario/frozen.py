"""A mapping that cannot be changed."""

from typing import Any, NoReturn, TypeVar

K = TypeVar("K")


V = TypeVar("V")


class Frozen(dict[K, V]):
    """A dict that refuses changes, yet copies and pickles as a mapping proxy does not."""

    def _refuse(self, *args: object, **kwargs: object) -> NoReturn:
        raise TypeError("A scenario cannot be changed in place; use with_values().")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (dict(self),)
