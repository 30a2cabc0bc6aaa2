FITTED = """
name = "Fitted"
simulation.years = 5
[draws]
"adjust.immigrants" = "0.5 1 4"
"ages.start.0" = "0 0 0"
"ages.start.3" = "9 1 2"
[history]
removed.2012 = 300
"""


def test_the_library_keeps_draws_and_diff_tells_them_by_their_interval(cli, write):
    cli("import", write("fitted.toml", FITTED))
    cli("save", "Exact", "--from", "Fitted", "--set", "adjust.immigrants=1")
    assert "replaces the fitted draws of adjust.immigrants" in cli.err
    assert list(cli.json("show", "Exact")["draws"]) == ["ages.start.0", "ages.start.3"]
    assert "0.55 to 3.7" in cli("diff", "Fitted", "Exact")
    cli("save", "Screened", "--from", "Fitted", "--what-if", "screen", "--estimate", "2012=none")
    screened = cli.json("show", "Screened")
    assert screened["draws"]["adjust.immigrants"] == "0.5 1 4"
    assert screened["history"] == {"removed": {"2012": 300}}


def test_draws_keep_their_numbers_of_fish_in_a_longer_reach(cli, write):
    longer = ["--set", "reach.length_rkm=20", "--keep-per", "reach"]
    cli("save", "Long", "--from", write("f.toml", f"reach.length_rkm = 10\n{FITTED}"), *longer)
    assert "replaces" not in cli.err
    assert cli.json("show", "Long")["draws"]["ages.start.3"] == "4.5 0.5 1"


def test_save_keeps_a_history(cli, write):
    table = write("river.csv", "year,estimate,se\n2012,1000,100\n2013,800,160\n")
    cli("save", "River", "--from", "LYC_2010_Baseline", "--history", table)
    assert cli.json("show", "River")["history"]["cv"] == {"2012": 0.1, "2013": 0.2}


def test_a_catch_put_over_fitted_fish_says_that_their_draws_go(cli, write):
    catch = write("catch.csv", "length_mm\n120\n180\n240\n260\n310\n")
    cli("catch", catch, "--abundance", "900", "--into", write("fitted.toml", FITTED))
    assert "replaces the fitted draws of ages.start.0, ages.start.3" in cli.err
