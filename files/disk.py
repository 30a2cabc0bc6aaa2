"""Reading a file within the size limit, and writing one whole or not at all."""

import codecs
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from ..engine.errors import InputError
from ..engine.text import quoted

MAX_BYTES = 50_000_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def as_path(typed: str | os.PathLike[str]) -> Path:
    return Path(os.path.expanduser(typed))


def read_bytes(path: Path) -> bytes:
    try:
        too_large = path.stat().st_size > MAX_BYTES
        with path.open("rb") as file:
            content = b"" if too_large else file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as fault:
        raise InputError(f"Cannot read {path}: {_cause(fault)}.") from None
    if too_large or len(content) > MAX_BYTES:
        raise InputError(f"{path} is over the limit of {MAX_BYTES // 10**6} MB.")
    if not content.strip():
        raise InputError(f"{path} is empty.")
    return content


def decode(content: bytes, name: str, encoding: str | None, notes: list[str]) -> str:
    """The text of a file, by its byte-order mark, else as UTF-8, else as Windows-1252."""
    head = content[:2000]
    encoding = next((codec for mark, codec in _MARKS if head.startswith(mark)), encoding)
    if not encoding and head.count(0) > len(head) // 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        try:
            text = content.decode(encoding or "utf-8")
        except UnicodeDecodeError:
            if encoding:
                raise
            text = content.decode("cp1252")
            notes.append(f"{name} is not UTF-8, so it was read as Windows-1252. Check any accents.")
    except LookupError:
        raise InputError(f"There is no text encoding called {quoted(encoding)}.") from None
    except UnicodeError:
        raise InputError(f"{name} is not text in a known encoding. Save it as UTF-8.") from None
    if "\0" in text:
        raise InputError(f"{name} is not a text file.")
    return text.lstrip("\ufeff").rstrip("\x1a")  # old DOS programs end a file with ^Z


@contextmanager
def whole_file(path: Path, sync: bool = True) -> Iterator[IO[bytes]]:
    """A file that takes the place of `path` only once it is complete."""
    try:
        if path.exists() and not path.is_file() and not path.is_dir():
            with path.open("wb") as device:  # such as /dev/stdout, which must not be replaced
                yield device
            return
        target = Path(os.path.realpath(path))
        if _is_database(target):
            raise InputError(f"{path} is a database, so it was not replaced. Choose another name.")
        partial = target.parent / f".{secrets.token_hex(6)}.partial"
        try:
            with partial.open("xb") as file:
                yield file
                file.flush()
                if sync:
                    os.fsync(file.fileno())
            os.replace(partial, target)
        finally:
            with suppress(OSError):
                partial.unlink()
    except OSError as fault:
        raise InputError(f"Cannot write {path}: {_cause(fault)}.") from None


def _is_database(path: Path) -> bool:
    with suppress(OSError), path.open("rb") as file:
        return file.read(15) == b"SQLite format 3"
    return False


def _cause(fault: Exception) -> str:
    return str(getattr(fault, "strerror", None) or fault).lower()
