import html
import re
import shlex
from base64 import b64decode

import numpy as np
import pytest
from made_up_season import TRUTH, captures_of, season_file
from pytest import approx

from smallmouth import InputError, Scenario, load
from smallmouth.catalogue.analyses.catch import ANALYSIS, catch
from smallmouth.catalogue.analyses.estimate import estimate
from smallmouth.catalogue.analyses.gauge import read_gauge
from smallmouth.views.field.catch import catch_answer
from smallmouth.views.field.estimate import methods
from smallmouth.views.field.gauge import gauge_answer
from smallmouth.views.view import Context

INTO = ("--into", "LYC_2010_Baseline")
SEASON = season_file(captures_of(Scenario(), 1))


def densities(found):
    return np.array([row["density"] or 0 for row in found["ages"]])


def test_a_seasons_file_becomes_a_scenario(cli, write):
    path = write("season.csv", SEASON)
    said = " ".join(cli("catch", path, *INTO, "--details").split())
    assert "pass 'pass'" in said and "95% interval" in said and "What would change" in said
    assert "Columns of" not in cli("catch", path, *INTO)
    found = cli.json("catch", path, *INTO, "--save", "Mine")
    assert found["abundance_low"] < sum(TRUTH) < found["abundance_high"]
    assert (found["selectivity"], found["columns"]["tag"]) == ("classes", "tag")
    assert load("Mine").same_model(catch(path).apply())
    assert load("Mine")["simulation.start_year"] == 2024


def test_a_typed_abundance_is_shared_by_the_files_classes_unless_told_otherwise(cli, write):
    asked = ("catch", write("season.csv", SEASON), "--abundance", sum(TRUTH), "--unit", "reach")
    own = densities(cli.json(*asked[:2]))
    assert densities(cli.json(*asked)) == approx(own / own.sum() * sum(TRUTH), rel=0.01)
    flat = cli.json(*asked, "--selectivity", "none")
    assert densities(flat)[1] < 0.7 * TRUTH[1]
    assert "not corrected" in flat["notes"][0] and "--selectivity" in flat["notes"][0]


def test_passes_that_cannot_be_used_stop_only_what_needs_them(cli, write):
    path = write("years.csv", SEASON + "2025,1,200,X1,released\n")
    said = cli("catch", path, "--abundance", 9000, "--details")
    assert "passes of several years" in " ".join(said.split())
    assert "--year" in cli.error("catch", path, *INTO)
    assert cli.json("catch", path, "--year", 2024)["selectivity"] == "classes"


def test_a_nets_retention_undoes_its_selectivity(cli, write):
    """Every length is as common in the lake, and the meshes hold the longer ones better."""
    meshes, lengths = np.array([38, 51, 64, 76]), np.arange(150, 400, 10)
    held = np.exp(-(np.log(lengths[:, None] / (4.5 * meshes)) ** 2) / (2 * 0.15**2))
    table = (200 * held).round().astype(int)
    rows = [",".join(map(str, [mm, *row])) for mm, row in zip(lengths, table, strict=True)]
    net = write("net.csv", "\n".join(["length_mm,38 mm,51 mm,64 mm,76 mm", *rows]))
    rows = [f"{mm},{sum(row)}" for mm, row in zip(lengths, table, strict=True)]
    path = write("catch.csv", "\n".join(["length_mm,count", *rows]))
    found = cli.json(
        "catch",
        path,
        "--abundance",
        25_000,
        "--net",
        net,
        "--unit",
        "reach",
    )
    assert found["selectivity"] == "net"
    assert densities(found)[2:8] == approx(np.array([3, 7, 4, 6, 3, 1]) * 1000, rel=0.03)


def test_a_doubtful_curve_is_applied_only_when_asked(cli, write):
    rows = "20,0.3\n24,0.3\n28,0.3\n32,0.3\n40,0.6\n50,1.3\n"
    path = write("catch.csv", "length_mm,weight_g\n" + rows)
    said = cli("catch", path, *INTO)
    assert "doubtful" in said and "Nothing would change" in said
    cli("catch", path, *INTO, "--use-weights", "--save", "Mine")
    assert load("Mine")["size.weight_b"] == approx(1.58, abs=0.01)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (("--selectivity", "classes"), "The file has no passes"),
        (("--selectivity", "net"), "--net FILE"),
        (("--marked", 100, "--caught", 50, "--recaptured", 0), "No marked fish were recaptured"),
    ],
)
def test_what_cannot_be_done_is_refused(cli, write, flags, message):
    assert message in cli.error("catch", write("catch.csv", "length_mm\n200\n"), *flags)


def test_a_page_is_html_and_its_command_gives_the_same_fish(cli, write, tmp_path):
    asked = ("catch", write("season.csv", SEASON), "--into", "LYC_Surge_10", "--abundance", 9000)
    cli(*asked, "--use-weights", "--output", "c.html")
    page = html.unescape((tmp_path / "c.html").read_text("utf-8"))
    assert page.lower().startswith("<!doctype html>") and "data:image/png" in page
    assert "hold 9,000 fish" in page
    write("LYC_Surge_10.toml", b64decode(re.search(r"application/toml;base64,([^\"]+)", page)[1]))
    command = shlex.split(re.search(r"smallmouth (catch [^<]+)", page)[1])
    assert cli.json(*command) == cli.json(*asked, "--use-weights")


def test_a_catch_and_a_gauge_have_figures_and_a_gauge_a_page(cli, write, tmp_path):
    cli("catch", write("season.csv", SEASON), "--output", "c.svg")
    assert "Catch: fish by age" in (tmp_path / "c.svg").read_text("utf-8")
    days = "".join(f"2020-06-{day:02},{100 * day}\n" for day in range(1, 31))
    cli("gauge", write("june.csv", "date,flow_cfs\n" + days), "--output", "g.html")
    page = (tmp_path / "g.html").read_text("utf-8")
    assert "smallmouth gauge june.csv" in page and "1,550" in page and "data:image/png" in page


def test_a_catch_goes_only_into_the_scenario_that_aged_it(write):
    found = catch(write("season.csv", SEASON), load())
    assert ANALYSIS.apply(found, load().described("Mine")).scenario.name == "Mine"
    with pytest.raises(InputError, match="Read it again"):
        ANALYSIS.apply(found, load("LYC_Surge_10"))


def test_a_doubt_is_a_warning_and_a_lesser_note_a_detail(write):
    path = write("season.csv", SEASON)
    sound = catch_answer(catch(path), "rmi")
    assert "separate estimates" in " ".join(sound.details.values())
    assert "selectivity" not in " ".join(sound.warnings) and "bass a mile" in sound.table.columns
    flat = catch_answer(catch(path, abundance=9000, selectivity="none"), "ha")
    assert "not corrected" in flat.warnings[0]
    days = "".join(f"2020-06-{day:02},{100 * day}\n" for day in range(1, 31))
    assert (
        "names no unit"
        in gauge_answer(read_gauge(write("g.csv", "date,flow\n" + days))).warnings[0]
    )
    few = estimate(write("marks.csv", "marked,caught,recaptured\n50,40,3\n"))
    assert "tends to be low" in methods(few, Context(Scenario())).answer.warnings[0]
