import pytest

from smallmouth.engine.errors import InputError
from smallmouth.files.field.nets import READER

FISH = "species,length_mm,mesh_mm\nSMB,105,25\nSMB,119,25\nSMB,130,38\nWAE,400,38\n"
NETS = "net,stratum,area_ha,catch\n1,Shallow,100,4\n2,shallow,,0\n3,Deep,300,9\n4,Deep,300,\n"


@pytest.fixture
def read(tmp_path):
    def read(text, **answers):
        path = tmp_path / "nets.csv"
        path.write_text(text)
        return READER.read(path, answers)

    return read


@pytest.mark.parametrize(
    ("text", "answers", "meshes"),
    [
        ("length,25,38\n110,5,1\n130,0,6\n", {}, [25, 38]),
        ("Size class,38 mm,25 mm,Total\n100-120,1,5,6\n120-140,6,,6\nTotal,7,5,12\n", {}, [25, 38]),
        ("length_cm;mesh_25;mesh_38\n11,0;5;1\n13,0;0;6\n", {}, [25, 38]),
        ("TL,1/2 in bar,1 1/2 in bar\n110,5,1\n130,0,6\n", {}, [25.4, 76.2]),
        (",Mesh size (bar),\nTL,25,38\n110,5,1\n130,0,6\n", {}, [50, 76]),
        ("TL,1,1.5\n110,5,1\n130,0,6\n", {"mesh_unit": "in"}, [25.4, 38.1]),
        ("year,TL,25,38\n2020,110,2,1\n2021,110,3,0\n2021,130,0,6\n", {}, [25, 38]),
        ("TL,mesh,count\n100,25,5\n119,38,1\n120,38,6\n", {"mesh_measure": "bar"}, [50, 76]),
    ],
)
def test_a_catch_reads_alike_however_it_is_laid_out(read, text, answers, meshes):
    catch, _ = read(text, **answers)
    assert catch.lengths.tolist() == [110, 130]
    assert catch.counts.tolist() == [[5, 1], [0, 6]]
    assert catch.meshes.tolist() == pytest.approx(meshes)


@pytest.mark.parametrize(
    ("text", "answers"),
    [
        ("TL,38,25\n110,5,1\nEffort,3,1\n", {}),
        ("TL,38,25\n110,5,1\n", {"mesh_effort": "1,3"}),
        ("TL,mesh,panels\n110,38,3\n110,25,1\n130,38,3\n", {}),
    ],
)
def test_effort_follows_its_mesh(read, text, answers):
    assert read(text, **answers)[0].effort.tolist() == [1, 3]


def test_one_species_is_counted_and_the_measure_assumed_is_said(read):
    catch, reading = read(FISH, species="smb")
    assert catch.counts.tolist() == [[2, 0], [0, 1]]
    assert reading.left_out == {"another species": 1}
    assert "Meshes: 25, 38 mm, taken as stretch." in reading.notes


def test_the_mesh_columns_are_named_among_those_read(read):
    _, reading = read("TL,X25,X38\n110,5,1\n")
    assert reading.headings == {"length": "TL", "mesh 25": "X25", "mesh 38": "X38"}


def test_an_empty_net_counts_and_a_blank_one_does_not(read):
    netting, reading = read(NETS.replace("area_ha", "area (km2)"), catchability="FWIN")
    strata = [(each.name, each.area, each.catches) for each in netting.strata]
    assert strata == [("Shallow", 10_000, [4, 0]), ("Deep", 30_000, [9])]
    assert reading.left_out == {"no catch, not even 0": 1}


@pytest.mark.parametrize(
    ("text", "answers", "message"),
    [
        ("TL,1,1.5\n110,5,1\n", {}, "--mesh-unit"),
        ("TL,25,38\n11,5,1\n", {}, "--length-unit"),
        ("TL,25,38,5l\n110,5,1,2\n", {}, "'5l' .* is not a mesh size"),
        ("TL,25,38,\n110,5,1,2\n", {}, "'#4' .* is not a mesh size"),
        (",25,38,51\n110,5,1,2\n", {}, "--length-column"),
        ("TL,mesh\n110 mm,25\n120 mm,38\n", {}, "'TL' holds '110 mm'"),
        ("TL,25 mm,1.5 in\n110,5,1\n", {}, "both in and mm"),
        ("TL,25 bar,38 bar\n110,5,1\n", {"mesh_measure": "stretch"}, "both bar and stretch"),
        ("TL,25,38\n110,5,1\n", {"species": "SMB"}, "--species-column"),
        ("TL,25,38\n110,5,1\n", {"class_width": "10"}, "does not apply"),
        ("TL,mesh,panels\n110,38,3\n110,38,1\n", {}, "--effort-column"),
        ("TL,stratum,catch\n110,a,1\n", {}, "--layout"),
        (NETS, {}, "--catchability"),
        (NETS, {"catchability": "spin", "catchability_cv": "0.1"}, "has its own"),
        (FISH, {}, "several species"),
        (NETS.replace("300,9", "200,9"), {}, "'Deep' has areas from 200 to 300"),
        (NETS.replace("shallow", ""), {}, "line 3 names no stratum"),
        ("year,catch\n2020,1\n2021,4\n", {}, "several years"),
        ("species,catch\nSMB,1\nWAE,4\nWAE,2\n", {"species": "SMB"}, "caught none"),
    ],
)
def test_a_doubt_is_a_question_and_not_a_guess(read, text, answers, message):
    with pytest.raises(InputError, match=message):
        read(text, **answers)
