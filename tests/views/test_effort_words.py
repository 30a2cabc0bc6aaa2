import pytest

from smallmouth import load
from smallmouth.views.wording import effort_in_brief

SPRING = "adjust.spring_exploitation"


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"ages.exploitation": 0.4, SPRING: 1.5}, "up to 60%"),
        ({"ages.exploitation": 0.4, SPRING: 3}, "up to 100%"),
        ({SPRING: 0, "adjust.fall_exploitation": 0}, "none"),
        ({SPRING: 0, "ages.exploited.0": True, "ages.exploitation.0": 0.1}, "fall only"),
        ({"effort.method": "passes", "effort.spring": 1}, "1 pass"),
        ({"effort.method": "passes", "effort.spring": 0, "effort.surge": 3}, "3 passes"),
        ({"effort.method": "hours", "effort.spring": 1500, SPRING: 2}, "1,500 hours x2"),
    ],
)
def test_removal_is_put_in_its_own_terms(values, words):
    assert effort_in_brief(load().with_values(values)) == words
