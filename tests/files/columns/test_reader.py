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
        READER.read(file("Survey\nsite,z,bed\nA,deep,R\n"), {})
    reading = asked.value.reading
    assert (asked.value.option, asked.value.choices) == ("depth_column", ["site", "z"])
    assert (reading.first_rows, reading.headings) == ([["A", "deep", "R"]], {"bed": "bed"})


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
