"""Imports run one way, and nothing slow stands before --help or the first frame."""

import ast
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
LAYERS = ["engine", "files", "db", "views", "tui", "cli"]
BARRED = {
    "engine": {
        "textual",
        "rich",
        "plotext",
        "click",
        "sqlite3",
        "sqlite_utils",
        "pathlib",
        "os",
        "io",
    },
    "files": {"textual", "rich", "plotext", "click", "sqlite3", "sqlite_utils"},
    "db": {"textual", "rich", "plotext", "click"},
    "views": {"textual", "click", "sqlite3", "sqlite_utils", "scipy"},
    "tui": {"click", "sqlite3", "sqlite_utils", "scipy"},
    "cli": {"textual", "sqlite3", "sqlite_utils", "numpy", "scipy"},
}


def imported_by(path):
    package = path.relative_to(ROOT).parts[:-1]
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            start = package[: len(package) - node.level + 1] if node.level else ()
            yield [*start, *(node.module or node.names[0].name).split(".")][0]


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_run_one_way(layer):
    barred = {*LAYERS[LAYERS.index(layer) + 1 :], *BARRED[layer], "smallmouth"}
    paths = list((ROOT / layer).rglob("*.py"))
    assert paths
    assert [
        (path.name, name) for path in paths for name in imported_by(path) if name in barred
    ] == []


@pytest.mark.parametrize(
    ("module", "slow"),
    [
        ("cli.main", {"numpy", "textual", "rich"}),
        ("tui.app, smallmouth.db.sources", {"numpy", "sqlite_utils", "plotext", "openpyxl"}),
        (
            "views.analyses, smallmouth.views.curves, smallmouth.views.listings",
            {"textual", "pandas"},
        ),
    ],
)
def test_slow_libraries_load_only_when_needed(module, slow):
    code = f"import sys, smallmouth.{module}; print(*sys.modules)"
    assert not slow & set(subprocess.check_output([sys.executable, "-c", code], text=True).split())


def test_every_package_is_listed_for_the_wheel():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    found = [
        path.parent.relative_to(ROOT)
        for top in (*LAYERS, "presets")
        for path in (ROOT / top).rglob("__init__.py")
    ]
    assert set(listed) == {"smallmouth", *(".".join(("smallmouth", *path.parts)) for path in found)}
