"""Keys from a terminal that does not speak UTF-8."""

import codecs
import sys
from functools import partial

_FALLBACK = "smallmouth-western"


def _as_western(fault: UnicodeError) -> tuple[str, int]:
    assert isinstance(fault, UnicodeDecodeError)
    return fault.object[fault.start : fault.end].decode("cp1252", "replace"), fault.end


def accept_any_byte() -> None:
    """Read what is not UTF-8 as Windows-1252, which has all the letters of Latin-1.

    Textual decodes strictly, dies of such a byte and has no setting for it. Windows gives
    characters rather than bytes, so it needs nothing.
    """
    if sys.platform != "win32":
        from textual.drivers import linux_driver  # it cannot be imported on Windows

        codecs.register_error(_FALLBACK, _as_western)
        lenient = partial(codecs.getincrementaldecoder("utf-8"), _FALLBACK)
        vars(linux_driver)["getincrementaldecoder"] = lambda encoding: lenient
