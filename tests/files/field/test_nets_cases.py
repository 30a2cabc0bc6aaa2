"""Netting files whose rows, columns or prose once changed the answer without a word."""

from pathlib import Path

import pytest

import smallmouth
from smallmouth.engine.text import Caution
from smallmouth.files.field.nets import READER

CASES = Path(__file__).with_name("cases")
TABLE = "TL,25,38\n110,5,1\n130,0,6\n"


@pytest.fixture
def read(tmp_path):
    def read(text, **answers):
        path = tmp_path / "nets.csv"
        path.write_text(text)
        found, reading = READER.read(path, answers)
        return found, " ".join(note for note in reading.notes if isinstance(note, Caution))

    return read


@pytest.mark.parametrize(
    ("name", "answers", "nets", "density", "hectares", "warnings"),
    [
        ("k1d_net_panels", {}, 4, 5.86, 430, 0),
        ("k1e_stratum_typo", {}, 6, 6.70, 1510, 0),
        ("k2d_net_nights", {"effort_column": "effort"}, 4, 4.90, 430, 0),
        ("k2d_net_nights", {}, 4, 4.90, 430, 1),
    ],
)
def test_the_density_is_that_worked_by_hand(name, answers, nets, density, hectares, warnings):
    result = smallmouth.nets(CASES / f"{name}.csv", catchability="fwin", **answers)
    netting = result.index.netting
    assert (netting.nets, round(result.index.density, 2), netting.area) == (nets, density, hectares)
    assert len(result.file_warnings) == warnings


@pytest.mark.parametrize(
    ("text", "catches", "warning"),
    [
        ("net,mesh,catch\n1,25,3\n,38,4\n2,25,0\n,38,1\n", [[7, 1]], ""),
        ("site,net,panel,catch\nA,1,a,3\nA,1,b,4\nB,1,a,0\nB,1,b,1\n", [[7, 1]], ""),
        ("net,panel,catch\n1,a,3\n1,b,4\n2,a,1\n", [[7, 1]], "from 1 to 2 panels"),
        ("net,date,catch\n1,2024-06-13,3\n1,2024-06-14,4\n", [[3, 4]], ""),
        ("net,part,catch\n1,a,3\n1,b,4\n", [[3, 4]], "Line 3 repeats '1'"),
        ("panel,catch\na,3\nb,4\n", [[3, 4]], "'panel' varies"),
        ("net,hours,Net nights,catch\n1,24,1,3\n2,48,2,4\n", [[3, 2]], ""),
        ("net,nights,catch\n1,,3\n2,2,4\n", [[3, 2]], "Line 2 has no 'nights'"),
        ("net,nights,catch per night\n1,1,3\n2,2,4\n", [[3, 4]], ""),
        ("net,effort (h),catch\n1,22,3\n2,25,4\n", [[3, 4]], ""),
        ("net,effort (h),catch\n1,1,3\n2,24,4\n", [[3, 4]], "runs from 1 to 24"),
        ("net,catch,weather\n1,3,average\n2,4,wet\nMean,3.5,\n", [[3, 4]], ""),
        ("net,catch\n1,3\n2,4\n,7\n", [[3, 4]], ""),
        ("net,zone,ha,catch\n1,2-5 m,9,3\n2,2 - 5m,9,4\n3,25 m,9,1\n", [[3, 4], [1]], ""),
        ("net,zone,ha,catch\n1,<5,9,3\n2,>5,9,4\n", [[3], [4]], ""),
        ("net,zone,ha,catch\n1,shallow,9,3\n2,shalow,9,4\n", [[3], [4]], "'shalow' have the same"),
        ("net,zone,ha,catch\n1,deep,9,3\n2,<b>deep</b>,9,4\n", [[3], [4]], "the same area"),
        ("net,zone,ha,catch\n1,east bay,9,3\n2,west bay,9,4\n", [[3], [4]], ""),
        ("net,catch,catchability\n1,3,spin\n2,4,\n", [[3, 4]], "is 'spin'; fwin is used"),
    ],
)
def test_each_net_counts_once_or_the_doubt_is_named(read, text, catches, warning):
    netting, warnings = read(text, catchability="fwin")
    assert [stratum.catches for stratum in netting.strata] == catches
    assert warning in warnings if warning else not warnings


@pytest.mark.parametrize(
    ("title", "factor"),
    [
        ("Barr Lake catch by mesh", 1),
        ("Catch by mesh at Sand Bar", 1),
        ("Mesh sizes in Bar Harbor", 1),
        ("Fish caught in each mesh", 1),
        ("Fish over 10 cm by mesh", 1),
        ("Upper stretch of the river: bar mesh", 2),
        ("Mesh sizes are bar measure", 2),
        ("Mesh (in)", 25.4),
        ("Length in mm by mesh size in inches", 25.4),
        ("Mesh size (cm; bar)", 20),
    ],
)
def test_a_title_gives_a_unit_only_where_it_states_one(read, title, factor):
    catch, warnings = read(f'"{title}",,\n{TABLE}')
    assert catch.meshes.tolist() == pytest.approx([25 * factor, 38 * factor])
    assert not warnings


@pytest.mark.parametrize(
    "text",
    [
        "TL,25,38,notes\n110,5,1,all released\n130,0,6,total of 2 nets\nAll,5,7,\n",
        "remark,TL,25,38\nnets torn,110,5,1\n,130,0,6\n",
        "crew,TL,25,38\nall hands,110,2,1\nAB,110,3,0\nAB,130,0,6\n",
        "site,TL,25,38\nA,110,2,1\nB,110,3,0\nAll sites,110,5,1\nA,130,0,6\nTotal,130,0,6\n",
    ],
)
def test_prose_makes_no_row_a_total_or_the_effort(read, text):
    catch, _ = read(text)
    assert catch.counts.tolist() == [[5, 1], [0, 6]]
    assert catch.effort_is_equal
