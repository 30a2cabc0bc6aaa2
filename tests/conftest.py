import asyncio
import gc
import inspect
import json
import os

import pytest
from hypothesis import HealthCheck, settings

from smallmouth.cli.main import run
from smallmouth.db.library import Library

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # for the workers, as the command does

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def library_path(tmp_path, monkeypatch):
    """Each test works in a folder of its own, with its own library."""
    path = tmp_path / "library.sqlite"
    monkeypatch.chdir(tmp_path)
    for name, value in {
        "SMALLMOUTH_LIBRARY": path,
        "SMALLMOUTH_DEBUG": 1,
        "XDG_STATE_HOME": tmp_path / "state",
        "LC_ALL": "C.UTF-8",
        "TERM": "xterm-256color",
    }.items():
        monkeypatch.setenv(name, str(value))
    monkeypatch.delenv("NO_COLOR", raising=False)
    return path


@pytest.fixture
def library(library_path):
    with Library(library_path) as opened:
        yield opened


@pytest.fixture
def cli(capsys):
    class Commands:
        def __call__(self, *arguments, status=0):
            found = run([str(argument) for argument in arguments])
            out, self.err = capsys.readouterr()
            assert found == status, self.err
            return out

        def json(self, *arguments):
            return json.loads(self(*arguments, "--format", "json"), parse_constant=pytest.fail)

        def error(self, *arguments):
            self(*arguments, status=2)
            return self.err

    return Commands()


@pytest.fixture
def write(tmp_path):
    def write(name, content):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.hookimpl(tryfirst=True)
def pytest_pyfunc_call(pyfuncitem):
    if not inspect.iscoroutinefunction(pyfuncitem.obj):
        return None
    names = inspect.signature(pyfuncitem.obj).parameters
    asyncio.run(pyfuncitem.obj(**{name: pyfuncitem.funcargs[name] for name in names}))
    return True


def pytest_collection_finish():
    """Spare the garbage collector all that has been imported, as the app does."""
    gc.freeze()
    gc.set_threshold(20_000)
