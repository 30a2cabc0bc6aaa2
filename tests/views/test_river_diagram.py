from smallmouth import load
from smallmouth.engine.scenario.links import Link
from smallmouth.engine.scenario.river import River
from smallmouth.views.text.palette import to_ascii
from smallmouth.views.text.river_diagram import Diagram


def test_every_link_is_drawn_once_the_right_way_and_long_names_fit():
    names = [f"A very long name for a reach of the river, number {n}" for n in range(3)]
    ends = {(0, 1): 0.01, (1, 0): 0.02, (2, 1): 0.03, (2, 0): 0.04}
    links = [Link(names[a], names[b], share) for (a, b), share in ends.items()]
    river = River.of("R", [load().described(name) for name in names], links)
    _, rows = Diagram(river, "ha", None).lines(80, 1)
    lines = [to_ascii(row.text.plain) for row in rows]
    assert [row.place for row in rows] == [0, 0, 1, 1, 2, 2]
    assert (lines[1], lines[3]) == ("  | v 1%   ^ 2%", "  | ^ 3%")
    assert lines[5] == f"    ^ 4% to {names[0]}"
    assert lines[2].startswith("> O") and max(map(len, lines)) <= 80
