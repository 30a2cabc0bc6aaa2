"""Names that nothing in the library has yet."""

from .reader import LibraryReader

STEM_LENGTH = 190  # leaves room in a name for a number


class FreeNames:
    """Remembers the numbers found taken, so that many names with one stem are each quick."""

    def __init__(self, library: LibraryReader) -> None:
        self._library = library
        self._lowest: dict[str, int] = {}

    def like(self, name: str) -> str:
        """The name, or the first of 'name 2', 'name 3' ... that nothing has."""
        if not self._library.lookup(name):
            return name
        stem = name[:STEM_LENGTH]
        number = self._lowest.get(stem, 2)
        while self._library.lookup(f"{stem} {number}"):
            number += 1
        self._lowest[stem] = number
        return f"{stem} {number}"
