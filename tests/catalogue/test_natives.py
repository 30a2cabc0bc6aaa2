import pytest

from smallmouth import InputError, Scenario, status, triploids
from smallmouth.views.analyses import triploids as views
from smallmouth.views.view import Context

TABLE = """Year,Adult estimate,95% CI,YOY CPE,YOY SE,400-450,45-50 cm
1999,,,0.1,--,,
2000,600,250,0.3,--,3,1
2001,200,,0.9,0.1,,2
"""


def test_a_table_in_a_biologists_words_is_judged_with_its_lengths(cli, write):
    path = write("fish.csv", TABLE)
    years = cli.json("status", path, "--baseline", "2000")["years"]
    assert [(y["year"], y["adults"], y["young"], y["exceeds"]) for y in years] == [
        (1999, None, None, None),
        (2000, None, None, None),
        (2001, "negative", None, True),
    ]
    assert [year["mean_length"] for year in years] == [None, 437.5, 475]
    for chart, words in {
        "status": "presumed negative. Adults are negative (200 in 2001), and young",
        "status-young": "The young cannot be judged until 2010.",
        "status-lengths": "In 2001, 2 fish in 1 length class averaged 475 mm.",
    }.items():
        assert words in " ".join(cli("status", path, "--baseline=2000", "--chart", chart).split())


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("200,,", "2OO,,", "Line 4: '2OO' under 'Adult estimate' is not a number"),
        ("YOY CPE", "CPE", "--yoy-cpe-column"),
        ("45-50 cm", "40-45 cm", "twice"),
    ],
)
def test_a_doubtful_table_is_not_guessed_at(write, old, new, message):
    with pytest.raises(InputError, match=message):
        status(write("fish.csv", TABLE.replace(old, new)), 2000)


def test_triploids_says_that_survival_is_calibrated_unless_it_was_given(cli):
    command = "triploids", "--induction=93%", "--replicates=1000"
    assert 0.02 < cli.json(*command)["persistence"] < 0.06
    context = Context(Scenario())
    (warning,) = views.risk(triploids(replicates=1000), context).answer.warnings
    assert warning.startswith("Walleye survival is not measured, but calibrated")
    given = views.numbers(triploids(survival=0.6, replicates=1000), context).answer
    assert not given.warnings and given.details["Survival"].startswith("Your 60% a year")
