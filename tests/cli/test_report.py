"""Figures and pages, and that a page's command gives its numbers again."""

import re
import shlex
from base64 import b64decode
from html import unescape
from pathlib import Path

import pytest

from smallmouth import InputError, compare, load, p0
from smallmouth.catalogue.report import report, save_chart
from smallmouth.views import figures

BASE = "LYC_2010_Baseline"
SMALL = ("--years", 8, "--replicates", 4, "--seed", 7, "--unit", "rmi")


@pytest.fixture
def drawn(monkeypatch):
    """The charts that were asked for. Drawing them is slow."""
    charts = []

    def image(chart, title, kind, dpi=0):
        charts.append((chart, title, kind))
        return b"picture"

    monkeypatch.setattr(figures, "image", image)
    return charts


def page():
    return Path("page.html").read_text(encoding="utf-8")


def commands_of(text):
    """Save the page's scenario files, as its reader would, and give its commands."""
    for content, name in re.findall(r'toml;base64,([^"]+)" download="([^"]+)"', text):
        Path(name).write_bytes(b64decode(content))
    return [shlex.split(unescape(line))[1:] for line in re.findall(r'"command">(.*?)<', text)]


def rows_of(text):
    rows = re.findall(r"<tr>(<td.*?)</tr>", text)
    return [list(map(unescape, re.findall(r">([^<]*)</td>", row))) for row in rows]


@pytest.mark.parametrize(
    "run",
    [
        ("p0", "LYC_Program_Goal", "--schedule", "adjust.immigrants=1,0.3,repeat"),
        ("p0", BASE, "--decrement", "management.goal", "--values", "20/rmi;40/rmi"),
        ("pmg", BASE, "--decrement", "adjust.immigrants", "--by", 50),
        ("compare", "LYC_Surges", "--set", "adjust.immigrants=0.5"),
        ("solve", BASE, "--key", "adjust.immigrants", "--within", 6, "--confidence", "70%"),
        ("sensitivity", BASE, "--range", "recruitment.alpha=4:10"),
        ("uncertainty", BASE, "LYC_Surge_10", "--range", "recruitment.alpha=4:10"),
        ("optimize", "HM07_BH75", "--passes", 3, "--max-per-year", 1),
    ],
    ids=lambda run: run[0],
)
def test_the_command_on_a_page_gives_the_same_numbers(cli, drawn, run):
    cli(*run, *SMALL, "--output", "page.html")
    assert cli.err.splitlines()[-1].startswith("Wrote ")
    assert cli.json(*commands_of(page())[0]) == cli.json(*run, *SMALL)


def test_a_page_gives_the_answer_the_changes_and_the_saved_numbers_again(cli, drawn):
    edits = ("--set", "management.goal=20/rmi", "--set", "adjust.spring_exploitation=1.5")
    cli("report", BASE, *edits, *SMALL, "--output", "page.html")
    answer = unescape(re.search(r'"answer">(.*?)</p>', page())[1])
    assert answer in " ".join(cli("p0", BASE, *edits, *SMALL).split())
    assert ["Management goal", "29.99 fish/rmi", "20 fish/rmi"] in rows_of(page())
    assert "<li>Removal hits the 100% cap" in page()
    assert f"{BASE}, with changes" in page()
    saved = next(mark for mark in drawn[0][0].marks if mark.label == "saved")
    years = cli.json(*commands_of(page())[1])["levels"][0]["years"]
    assert [year["mean"] for year in years] == pytest.approx(saved.y)


def test_plans_of_one_name_can_be_repeated(cli, drawn):
    cli("report", BASE, BASE, *SMALL, "--output", "page.html")
    assert f"{BASE} (2)" in cli(*commands_of(page())[0])


def test_a_page_keeps_text_as_text_and_needs_nothing_else(drawn):
    name = "<script>{{ 7 * 7 }}</script>"
    first = load(BASE).with_values({"simulation.years": 3}).described(name, "<img src=x>")
    report([first, first.with_values({"reach.name": "<b>"}).described("Two")], "page.html")
    assert "<script" not in page() and "<img src=x" not in page()
    assert ["Reach: name", "Little Yampa Canyon", "<b>"] in rows_of(page())
    assert rows_of(page())[0][0] == name
    assert set(re.findall(r'(?:src|href)="(\w+)', page())) == {"data"}


def test_a_figure_is_of_the_chart_and_unit_asked_for(cli, drawn):
    cli("p0", BASE, *SMALL, "--chart", "biomass", "--output", "a.SVG")
    cli("keep", BASE, "--years", 3)
    cli("kept", "--output", "b.pdf")
    (biomass, title, kind), (_, kept_title, kept_kind) = drawn
    assert biomass.y_label.startswith("kg/rmi")
    assert (title, kind) == (f"Biomass\n{BASE}, with changes", "svg")
    assert (kept_title, kept_kind) == ("Kept projections", "pdf")


def test_charts_are_saved_in_the_format_of_their_names():
    result = p0(load(BASE).with_values({"simulation.years": 2}))
    for name, start in {"a.png": b"\x89PNG", "a.pdf": b"%PDF"}.items():
        save_chart(result, name)
        assert Path(name).read_bytes().startswith(start)


def test_what_cannot_be_drawn_is_refused_and_writes_nothing(cli, tmp_path):
    assert "ends in .html" in cli.error("report", BASE, "--output", "a.docx")
    assert "no --format" in cli.error("p0", BASE, "--format", "csv", "--output", "a.png")
    assert "no name for" in cli.error("show", BASE, "--output", "a.png")
    assert "no chart to save" in cli.error("kept", "--output", "a.png")
    with pytest.raises(InputError, match="no chart 'ages'"):
        save_chart(compare([load(BASE), load("LYC_Surge_10")]), "a.png", chart="ages")
    with pytest.raises(InputError, match="at least one"):
        report([], "a.html")
    assert not list(tmp_path.glob("a.*"))
