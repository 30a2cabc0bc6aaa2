"""Reading a file within the size limit, and writing one whole or not at all."""

import codecs
import getpass
import os
import re
import secrets
import shlex
import stat
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from ..engine.errors import InputError
from ..engine.text import quoted

MAX_BYTES = 50_000_000

_WINDOWS = os.name == "nt"
_DEVICE = re.compile(r"(con|prn|aux|nul|(com|lpt)[0-9\u00b9\u00b2\u00b3])(?=\.|$)", re.I)
_PARTIAL = re.compile(r"\.smallmouth-[0-9a-f]{12}\.partial")
_ABANDONED_AFTER_SECONDS = 24 * 3600  # far beyond any write, or any drift of a server's clock
_being_written: dict[Path, IO[bytes] | None] = {}

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)

_SAVE_AS = "Save it as .xlsx or .csv."
_EXPORT = "Export the table as CSV."
# Formats that cannot be read, by how their files start.
_OTHER_FORMATS = (
    (rb"\xd0\xcf\x11\xe0", f"an old (.xls) or protected Excel file. {_SAVE_AS}"),
    (rb"\x09[\0\x02\x04\x08][\x04-\x10]\0", f"an old (.xls) Excel file. {_SAVE_AS}"),
    (rb"PK\x03\x04.{26}mimetype.{0,80}opendocument", f"an OpenDocument file. {_SAVE_AS}"),
    (rb"\0\x01\0\0Standard (Jet|ACE) DB", f"an Access database. {_EXPORT}"),
    (rb"SQLite format 3\0", f"an SQLite database. {_EXPORT}"),
    (
        rb"[\x03-\x05\x30-\x32\x83\x8b\xf5].[\x01-\x0c][\x01-\x1f].{3}\0.{4}\0\0",
        "a dBase table (.dbf). Open it in Excel or your GIS, and export it as CSV.",
    ),
)


def as_path(typed: str | os.PathLike[str]) -> Path:
    return Path(os.path.expanduser(typed))


def file_name(name: str, suffix: str) -> str:
    """Turn `name` and `suffix` into a file name that every system accepts."""
    stem = re.sub(r"[^\w.+-]+", "_", name).strip("._-")[:60]
    if device := _DEVICE.match(stem):  # Windows reserves these, whatever follows the dot
        stem = f"{device[0]}_{stem[device.end() :]}"
    return f"{stem or 'scenario'}.{suffix}"


def written_message(path: Path, hint: str = "") -> str:
    """Say that `path` was written and, over SSH, how to fetch it, on a line of its own."""
    whole = Path(os.path.abspath(path))
    command = fetch_command(path)
    if not command:
        return f"Wrote {whole}"
    advice = f"To fetch it, run on your own computer {hint}".strip()
    return f"Wrote {whole}\n{advice}:\n{command}"


def fetch_command(path: Path) -> str:
    """Make the scp command that copies `path` to the user's own computer, or '' without SSH."""
    connection = os.environ.get("SSH_CONNECTION", "").split()
    if len(connection) != 4 or not os.path.isfile(path):
        return ""
    address, port = connection[2:]
    path = Path(os.path.abspath(path))
    host = f"[{address}]" if ":" in address else address
    with suppress(OSError, KeyError):  # an account may have no name
        host = f"{getpass.getuser()}@{host}"
    with suppress(RuntimeError, ValueError):  # scp starts in the home folder
        path = path.relative_to(Path.home())
    port_option = "" if port == "22" else f"-P {port} "
    return f"scp {port_option}{_shell_word(f'{host}:{path.as_posix()}')} ."


def _shell_word(text: str) -> str:
    """Quote `text` for a shell, in double quotes if they will do, since Windows knows no others."""
    if shlex.quote(text) == text:
        return text
    return shlex.quote(text) if re.search(r'["$`\\!]', text) else f'"{text}"'


def read_bytes(path: Path) -> bytes:
    try:
        size = path.stat().st_size
        with path.open("rb") as file:
            content = b"" if size > MAX_BYTES else file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as fault:
        raise InputError(f"Cannot read {path}: {_cause(fault, path)}.") from None
    check_size(str(path), max(size, len(content)))  # a pipe has no size
    if not content.strip():
        raise InputError(f"{path} is empty.")
    return content


def check_size(name: str, size: int) -> None:
    """Refuse the file `name` if its `size` in bytes is more than can be read."""
    if size > MAX_BYTES:
        raise InputError(f"{name} is over the limit of {MAX_BYTES // 10**6} MB.")


def check_format(content: bytes, name: str) -> None:
    """Refuse the file `name` if its `content` is in a known format that cannot be read."""
    for start, what in _OTHER_FORMATS:
        if re.match(start, content, re.DOTALL):
            raise InputError(f"{name} is {what}")


def decode(content: bytes, name: str, encoding: str | None, notes: list[str]) -> str:
    """Decode `content` as `encoding`, or by its byte-order mark, or as UTF-8 or Windows-1252."""
    head = content[:2000]
    encoding = _marked_encoding(head) or encoding or _unmarked_utf16(head)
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


def _marked_encoding(head: bytes) -> str | None:
    return next((codec for mark, codec in _MARKS if head.startswith(mark)), None)


def _unmarked_utf16(head: bytes) -> str | None:
    """Detect UTF-16 with no byte-order mark, in which every other byte of `head` is zero."""
    if head.count(0) <= len(head) // 4:
        return None
    return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"


@contextmanager
def whole_file(path: Path, sync: bool = True) -> Iterator[IO[bytes]]:
    """A file that takes the place of `path` only once it is complete."""
    try:
        if path.exists() and not path.is_file() and not path.is_dir():
            with path.open("wb") as device:  # such as /dev/stdout, which must not be replaced
                yield device
            return
        target = Path(os.path.realpath(path))
        if target.is_file():
            _check_replaceable(target, path)
        _remove_abandoned(target.parent)
        with _replacement(target) as file:
            yield file
            file.flush()
            if sync:
                os.fsync(file.fileno())
    except OSError as fault:
        raise InputError(f"Cannot write {path}: {_cause(fault, path)}.") from None


def remove_partial_files() -> None:
    """Remove what any thread has half written. For a signal handler, just before `os._exit`."""
    for partial, file in _being_written.copy().items():
        with suppress(OSError, RuntimeError):
            if _WINDOWS and file:
                file.close()  # Windows cannot remove an open file
            partial.unlink()


@contextmanager
def _replacement(target: Path) -> Iterator[IO[bytes]]:
    partial = target.parent / f".smallmouth-{secrets.token_hex(6)}.partial"
    _being_written[partial] = None  # first, so that a signal at any later moment finds it
    try:
        with _create_like(partial, target) as file:
            _being_written[partial] = file
            yield file
        os.replace(partial, target)
    finally:
        with suppress(OSError):
            partial.unlink()
        del _being_written[partial]


def _create_like(partial: Path, target: Path) -> IO[bytes]:
    """Create `partial` with the group and mode of `target`, if that exists."""
    if _WINDOWS or not target.is_file():
        return partial.open("xb")
    old = target.stat()
    mode = stat.S_IMODE(old.st_mode) & 0o777
    descriptor = os.open(partial, os.O_WRONLY | os.O_CREAT | os.O_EXCL, mode & 0o700)
    with suppress(OSError):  # we may not be in that group
        os.fchown(descriptor, -1, old.st_gid)
    with suppress(OSError):  # a memory stick has no modes
        os.fchmod(descriptor, mode)
    return os.fdopen(descriptor, "wb")


def _remove_abandoned(folder: Path) -> None:
    """Remove the partial files that a killed process or a power cut left."""
    with suppress(OSError):
        for name in filter(_PARTIAL.fullmatch, os.listdir(folder)):
            with suppress(OSError):
                if time.time() - (folder / name).lstat().st_mtime > _ABANDONED_AFTER_SECONDS:
                    (folder / name).unlink()


def _check_replaceable(target: Path, typed: Path) -> None:
    if _is_database(target):
        raise InputError(f"{typed} is a database, so it was not replaced. Choose another name.")
    if not (target.stat().st_mode & 0o222 and os.access(target, os.W_OK)):
        raise InputError(f"{typed} is read-only, so it was not replaced. Choose another name.")
    # Only Windows stops a write itself. Elsewhere Excel's next save would undo it unnoticed.
    owner_file = target.with_name(f"~${target.name}")
    if not _WINDOWS and os.path.exists(owner_file):
        raise InputError(
            f"{typed} is open in Excel, so it was not replaced. Close it, or choose another "
            f"name. If it is not open, delete {owner_file.name} beside it."
        )


def _is_database(path: Path) -> bool:
    with suppress(OSError), path.open("rb") as file:
        return file.read(15) == b"SQLite format 3"
    return False


def _cause(fault: Exception, path: Path) -> str:
    # Windows reports a file that another program holds as a denied permission.
    if _WINDOWS and isinstance(fault, PermissionError) and os.path.isfile(path):
        return "it is open in Excel or another program, or is protected. Close it and try again"
    return str(getattr(fault, "strerror", None) or fault).lower()
