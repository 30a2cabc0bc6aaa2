import re
import shlex
from dataclasses import replace

import openpyxl
import pytest

import smallmouth
from smallmouth.catalogue.analyses import fit as declared
from smallmouth.engine.analyses.fit.age_structured import fit_ages

COUNTS = "year,estimate,cv,removed\n2018,4100,.1,900\n2019,3350,.1,900\n2020,3050,.1,800\n"
LOGISTIC = ("fit", "--model", "logistic")


@pytest.fixture
def counts(write):
    return write("counts.csv", COUNTS)


@pytest.fixture
def unconverged(monkeypatch, no_extra_rounds):
    def hurried(*arguments, **options):
        return replace(fit_ages(*arguments, particles=200, **options), r_hat=1.3)

    monkeypatch.setattr(declared, "fit_ages", hurried)


def test_the_logistic_takes_ranges_and_a_seed_with_no_scenario(cli, counts):
    flags = ("--history", counts, "--range", "r=0.05:1", "--range", "k=4,000:9000", "--seed", 3)
    found = cli.json(*LOGISTIC, *flags)
    ranges = {each["key"]: (each["range_low"], each["range_high"]) for each in found["parameters"]}
    assert (ranges["r"], ranges["K"], found["seed"]) == ((0.05, 1), (4000, 9000), 3)
    spans = {"r": (0.05, 1), "K": (4000, 9000)}
    same = smallmouth.fit(history=counts, model="logistic", ranges=spans, seed=3).summary()
    assert found["years"] == same["years"] and found["converged"]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("fit", "needs a scenario"),
        ("fit --model logistic", "no history to work on"),
        ("fit LYC_2010_Baseline", "has no stored history"),
        ("hindcast LYC_2010_Baseline", "has no stored history"),
        ("fit Simulated_River --range r=0:1", "for --model logistic"),
        ("fit Simulated_River --range adjust.start=2", "KEY=LOW:HIGH"),
        ("fit Simulated_River --model logistic --immigration fitted", "for a fit by ages"),
        ("fit Simulated_River --hold 500", "for --model logistic"),
        ("fit Simulated_River --model logistic --range r=a:1", "The range of r"),
        ("fit Simulated_River --model logistic --range r=1:0.5", "lower number to a higher"),
        ("fit --model logistic --set adjust.start=1", "changes a scenario"),
    ],
)
def test_a_mistake_is_named(cli, flags, cause):
    assert cause in cli.error(*flags.split())


def test_an_unconverged_fit_warns_when_shown_saved_and_reported(cli, counts, unconverged, tmp_path):
    flags = ("--history", counts, "--range", "adjust.start=0.1:3", "--save", "Today")
    printed = cli("fit", "Simulated_River", *flags)
    assert printed.startswith("The fit did not converge")
    assert "Warning: The fit did not converge" in printed and "Saved Today" in cli.err
    today = smallmouth.load("Today")
    assert today["simulation.start_year"] == 2020 and today.draws and not today.uncertainty
    assert "SIMULATED" not in today.notes and not today.tags  # the file's counts took their place

    cli("report", "Today", "--output", tmp_path / "today.html")
    page = (tmp_path / "today.html").read_text()
    assert "did not converge" in page.partition("<img")[0]
    assert "the spring removal of 2020" in page and "90% interval" in page


def test_numbers_alone_come_with_the_warning(cli, write):
    wild = write("wild.csv", "year,estimate,cv\n2018,4000,.05\n2019,400,.05\n2020,4000,.05\n")
    flags = (*LOGISTIC, "--history", wild, "--range", "count_error=0:0", "--range", "r=0:1")
    assert not cli.json(*flags)["follows_data"]
    cli(*flags, "--format", "csv")
    assert "Warning: " in cli.err and "cannot follow the counts" in cli.err


@pytest.mark.usefixtures("few_runs")
def test_the_report_of_a_stored_history_repeats_and_the_workbook_opens(cli, tmp_path, write):
    flags = (*LOGISTIC, "Simulated_River", "--range", "r=0.1:1", "--seed", 4)
    cli(*flags, "--output", tmp_path / "fit.html")
    page = (tmp_path / "fit.html").read_text()
    assert page.count("<img") == 5 and "Simulated data" in page and "100% cap" not in page
    _, *again = shlex.split(re.search('class="command">(.*?)<', page)[1])
    cli("export", "Simulated_River", "--output", tmp_path / "Simulated_River.toml")
    again[1] = tmp_path / again[1]
    assert cli.json(*again)["years"] == cli.json(*flags)["years"]
    cli(*flags, "--output", tmp_path / "fit.xlsx")
    assert {"summary", "Fitted values"} <= set(openpyxl.open(tmp_path / "fit.xlsx").sheetnames)


def test_saving_a_file_keeps_other_years_and_says_what_it_replaces(cli, counts, write, unconverged):
    old = write("old.csv", "year,estimate,cv\n2015,5200,.2\n2018,4400,.2\n")
    cli("save", "Mine", "--from", "LYC_2010_Baseline", "--history", old)
    for command in (("fit", "Mine", "--save", "New"), ("save", "New", "--from", "Mine")):
        cli(*command, "--history", counts)
        assert re.search("Replaces 2018: was 4,400 fish.* becomes 4,100 fish", cli.err)
        change = smallmouth.history_change(smallmouth.load("Mine"), smallmouth.load("New"))
        assert [row.year for row in change.kept] == [2015]
    cli("save", "New", "--from", "Mine", "--history", counts, "--replace-history")
    assert "Drops 2015: 5,200 fish" in cli.err
    cli("fit", "Simulated_River", "--history", counts, "--save", "New")
    assert list(smallmouth.load("New").estimates) == [2018, 2019, 2020]
