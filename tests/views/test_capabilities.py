import os
import subprocess
import sys
from types import SimpleNamespace

import pytest

from smallmouth.views.text import palette
from smallmouth.views.text.palette import Capabilities, to_ascii

LOCALE = ("LC_ALL", "LC_CTYPE", "LANG", "PYTHONUTF8", "PYTHONIOENCODING", "TERM")


@pytest.mark.skipif(sys.platform != "linux", reason="needs the C.UTF-8 locale and /proc")
@pytest.mark.parametrize(
    ("settings", "ascii_only"),
    [
        ({"LC_CTYPE": "C.UTF-8", "PYTHONUTF8": "1"}, False),
        ({"LC_CTYPE": "C.UTF-8"}, False),
        ({"LANG": "C"}, True),
        ({"LANG": "C", "PYTHONUTF8": "1"}, True),
        ({"LC_ALL": "C", "LC_CTYPE": "C.UTF-8"}, True),
    ],
)
def test_ascii_follows_the_locale_that_the_user_set(settings, ascii_only):
    others = {name: value for name, value in os.environ.items() if name not in LOCALE}
    code = f"from {palette.__name__} import *; print(Capabilities.of_terminal().ascii)"
    said = subprocess.check_output([sys.executable, "-c", code], env=others | settings, text=True)
    assert said.strip() == str(ascii_only)


@pytest.mark.skipif(os.name == "nt", reason="Windows has no locale variables")
@pytest.mark.parametrize(("utf8_mode", "ascii_only"), [("1", False), ("", True)])
def test_with_no_record_of_the_start_asking_for_utf8_decides(
    monkeypatch, tmp_path, utf8_mode, ascii_only
):
    for name in LOCALE:
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("LC_CTYPE", "UTF-8")
    monkeypatch.setenv("PYTHONUTF8", utf8_mode)
    monkeypatch.setattr(palette, "sys", SimpleNamespace(flags=SimpleNamespace(utf8_mode=1)))
    monkeypatch.setattr(palette, "_STARTING_ENVIRONMENT", tmp_path / "missing")
    assert Capabilities.of_terminal().ascii is ascii_only


def test_ascii_keeps_the_width():
    assert to_ascii("Cañon ┤河…") == "Canon +??~"
