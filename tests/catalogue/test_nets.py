import pytest

from smallmouth import InputError, Scenario, nets
from smallmouth.catalogue.analyses import ANALYSES
from smallmouth.engine.verification.field_methods import KOKANEE
from smallmouth.views.field import nets as views
from smallmouth.views.view import Context

CONTEXT = Context(Scenario())
NETTING = "stratum,area_ha,catch\nshallow,100,8\nshallow,100,12\ndeep,300,1\ndeep,300,3\n"


@pytest.fixture
def netting(tmp_path):
    path = tmp_path / "index.csv"
    path.write_text(NETTING)
    return path


def test_a_table_of_meshes_gives_curves_and_a_corrected_catch(tmp_path):
    rows = [("length_mm", *KOKANEE), *zip(range(110, 500, 20), *KOKANEE.values(), strict=True)]
    rows.append((50, 0, 0, 0, 0, 0, 0))
    path = tmp_path / "meshes.csv"
    path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
    result = nets(path)
    summary = result.summary()
    best = summary["models"][0]
    assert (best["name"], best["tangle"], round(best["deviance"], 1)) == (
        "normal_scale",
        True,
        239.1,
    )
    assert summary["lengths"][0]["corrected"] is None
    assert summary["lengths"][12] == {
        "length": 330,
        "catch": 109,
        "retention": pytest.approx(1),
        "corrected": pytest.approx(109),
    }
    sentence = str(views.catch(result, CONTEXT).answer)
    assert "150 mm only 33% as well" in sentence
    assert "Not corrected: At 50 mm" in sentence
    assert "4.72 times as long" in views.curves(result, CONTEXT).answer.verdict
    with pytest.raises(InputError, match="no density to store"):
        ANALYSES["nets"].apply(result, Scenario())


def test_a_borrowed_catchability_is_called_so_in_the_part_that_always_shows(netting):
    result = nets(netting, catchability="spin")
    assert result.summary()["abundance"]["estimate"] == pytest.approx(4 * 4.86 * 400)
    assert "calibrated on lake trout" in views.catch(result, CONTEXT).answer.warnings[0]
    assert "as exact" in views.catch(nets(netting, catchability=0.5), CONTEXT).answer.warnings[0]


def test_a_density_is_stored_with_the_fish_that_it_counts(netting):
    apply = ANALYSES["nets"].apply
    with pytest.raises(InputError, match="--year"):
        apply(nets(netting, catchability=0.5, min_length=200), Scenario())
    with pytest.raises(InputError, match="--min-length"):
        apply(nets(netting, catchability=0.5, year=2024), Scenario())
    result = nets(netting, catchability=0.5, catchability_cv=0.2, year=2024, min_length=200)
    stored = apply(result, Scenario().with_estimates({2020: 3})).scenario
    assert stored.estimates == {2020: 3, 2024: 8}
    assert stored.history["min_length"] == {2024: 200}
    sampling = (0.25**2 * 10 / 2 + 0.75**2 * 2 / 2) / 4**2
    assert stored.history["cv"] == {2024: pytest.approx(((1 + sampling) * 1.04 - 1) ** 0.5)}
