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
