from pathlib import Path

import pytest

from smallmouth.files.columns.findings import Stopped, Unclear
from smallmouth.files.columns.reader import Reader
from smallmouth.files.columns.roles import Role, is_number

DEPTH = Role("depth", "depth", "", "depth", is_number, True, units={"m": "m", "ft": "ft|feet"})
BED = Role("bed", "bed", "", "bed", meanings=("rock", "sand"))


def soundings(table):
    table.find(DEPTH, BED)
    table.unit(table.column(DEPTH))
    if bed := table.column(BED):
        table.codes(bed, lambda text: None)
    return list(map(table.numbers(table.column(DEPTH)), table.rows))


READER = Reader("soundings", (DEPTH, BED), (), soundings)


@pytest.fixture
def file(write):
    return lambda content: Path(write("soundings.csv", content))


def test_flags_follow_from_the_roles():
    flags = "--depth-column --depth-unit --bed-column --bed-codes --encoding --decimal --sheet"
    assert [setting.flag for setting in READER.all_settings] == flags.split()


def test_a_column_is_judged_by_its_values_too(file):
    depths, reading = READER.read(file("Depth crew,Depth (feet)\nAl,2\nJo,x\nAl,3\n"), {})
    assert depths == [2, None, 3]
    assert reading.headings == {"depth": "Depth (feet)"}
    assert reading.values == {
        "depth_column": "Depth (feet)",
        "depth_unit": "ft",
        "bed_column": "none",
    }
    assert reading.notes == ["Not a number in 'Depth (feet)', so read as blank: 'x' on line 3."]


def test_a_mostly_odd_column_is_a_question(file):
    with pytest.raises(Unclear, match=r"Most of 'depth'.*--depth-column"):
        READER.read(file("site,depth\n1,2\n2,deep\n3,deep\n"), {})


def test_a_question_carries_what_was_read(file):
    with pytest.raises(Unclear) as asked:
        READER.read(file("Survey\nsite,z,bed\n1,2,R\n"), {})
    reading = asked.value.reading
    assert (asked.value.option, asked.value.choices) == ("depth_column", ["site", "z"])
    assert (reading.first_rows, reading.headings) == ([["1", "2", "R"]], {"bed": "bed"})


def test_any_other_fault_carries_it_too(file):
    with pytest.raises(Stopped, match="CODE=MEANING") as stopped:
        READER.read(file("depth,bed\n2,R\n"), {"bed_codes": "R=mud"})
    assert stopped.value.reading.header == ["depth", "bed"]


def test_the_signature_is_the_headers_alone(file):
    path = file("site,z\nA,2\n")
    signature = READER.signature(path, {})
    assert READER.read(path, {"depth_column": "z"})[1].signature == signature
    assert READER.signature(file("Next year\nSite;Z\nB;3\nC;4\n"), {}) == signature
    assert READER.signature(file("z,site\n2,A\n"), {}) != signature


@pytest.mark.parametrize(
    "content",
    [
        '#,"Depth, m"\n1,2\n',
        '# depth, "roughly\nsite,depth\n# one, two\nA,2\n',
        "# site,depth\nA,2\n",
    ],
)
def test_a_header_may_start_like_a_comment(file, content):
    assert READER.read(file(content), {})[0] == [2]


def test_progress_is_reported(file):
    shares = []
    READER.read(file("depth\n2\n3"), {}, shares.append)
    assert shares == [1]


def test_all_questions_come_in_one_message(file):
    path = file("depth a,depth b,bed\n2,3,R\n")
    with pytest.raises(Unclear, match=r"(?s)2 questions.*--depth-column.*--bed-codes"):
        READER.read(path, {})
    assert READER.read(path, {"depth_column": "2", "bed_codes": "R=rock"})[0] == [3]


def test_a_lone_column_that_fits_is_taken(file):
    depths, reading = READER.read(file("crew,z\nAl,2\nAl,3\n"), {})
    assert depths == [2, 3]
    assert reading.notes == ["'z' is taken as the depth, since no other column could be."]


@pytest.mark.parametrize(
    ("heading", "cells", "is_named"),
    [
        ("lugar", "A A A B B B", True),
        ("qa", "1 1 1 1 1 2", True),
        ("notes", "- - - - dead -", True),
        ("lugar", "A a A A A A", False),
        ("sex", "M F M F M F", False),
        ("slope", "1.5 2.5 1.5 2.5 1.5 2.5", False),
    ],
)
def test_an_unread_column_is_named_if_it_could_matter(file, heading, cells, is_named):
    rows = "".join(f"2,{cell}\n" for cell in cells.split())
    notes = READER.read(file(f"depth,{heading}\n{rows}"), {})[1].notes
    assert (f"'{heading}' is not used" in " ".join(notes)) == is_named


def test_the_rest_of_a_heading_is_named(file):
    assert "'x1000'" in READER.read(file("depth (ft x1000)\n2\n"), {})[1].notes[0]
