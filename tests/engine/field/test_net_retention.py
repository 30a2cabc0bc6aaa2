import numpy as np
import pytest
from scipy import stats

from smallmouth.engine.errors import InputError
from smallmouth.engine.field.nets import MeshCatch, fit_retention
from smallmouth.engine.verification import field_methods

MESHES = np.array([25, 38, 51, 64, 76.0])
LENGTHS = np.arange(90, 400, 20.0)


@pytest.fixture(scope="module")
def kokanee():
    return fit_retention(field_methods.kokanee())


def lognormal_catch(effort=1, lengths=LENGTHS):
    held = np.exp(-0.5 * (np.log(lengths[:, None] / (4 * MESHES)) / 0.15) ** 2)
    return 500 * held * effort


def test_the_published_figures_are_met_but_for_two_with_reasons():
    checks = list(field_methods.gill_nets(None))
    assert field_methods.kokanee().fish == 863
    assert [check.case for check in checks if not check.ok] == [
        "Gamma with tangling, alpha",
        "Normal scale",
    ]
    assert not any(check.is_new_miss for check in checks)


def test_the_models_come_in_the_reports_order(kokanee):
    assert [model.title for model in kokanee.models] == list(field_methods.TABLE_3_DEVIANCES)
    assert [model.title for model in kokanee.rivals] == ["gamma with tangling"]


def density_of(name, first, second, mesh):
    """Table 2's curves are these distributions, scaled to a peak of 1."""
    return {
        "normal_location": lambda: stats.norm(first * mesh, second**0.5),
        "normal_scale": lambda: stats.norm(first * mesh, second**0.5 * mesh),
        "lognormal": lambda: stats.lognorm(second**0.5, scale=np.exp(first) * mesh / 25),
        "gamma": lambda: stats.gamma(first, scale=second * mesh),
        "inverse_gaussian": lambda: stats.invgauss(first**0.5 / second, scale=second * mesh),
    }[name]().pdf


def test_the_parameters_given_describe_the_curves_drawn(kokanee):
    lengths = np.arange(50, 700, 0.1)
    for model in kokanee.models:
        first, second, *omega = model.parameters.values()
        curve = density_of(model.curve.name, first, second, 64)(lengths)
        curve /= curve.max()
        beyond = slice(curve.argmax(), None)
        curve[beyond] = np.maximum(curve[beyond], omega or 0)
        assert model.by_mesh(lengths)[:, 3] == pytest.approx(curve, abs=1e-5)


def test_the_lognormal_fit_is_millar_and_holsts_log_linear_model(kokanee):
    catch = kokanee.catch
    log_length, log_mesh = np.meshgrid(
        np.log(catch.lengths), np.log(catch.meshes / 25), indexing="ij"
    )
    terms = [(log_length * log_mesh - log_mesh**2 / 2).ravel(), log_mesh.ravel()]
    design = np.column_stack([*terms, np.repeat(np.eye(20), 6, axis=0)])
    counts = catch.counts.ravel()
    fitted = counts + 0.5
    for _ in range(30):
        working = np.log(fitted) + (counts - fitted) / fitted
        beta = np.linalg.solve(design.T * fitted @ design, design.T * fitted @ working)
        fitted = np.exp(design @ beta)
    ours = next(model for model in kokanee.models if model.title == "lognormal")
    expected = {"mu": (1 - beta[1]) / beta[0], "sigma_squared": 1 / beta[0]}
    assert ours.parameters == pytest.approx(expected, rel=1e-4)
    log_ratio = stats.poisson.logpmf(counts, counts) - stats.poisson.logpmf(counts, fitted)
    assert ours.deviance == pytest.approx(2 * log_ratio.sum())


def test_unequal_effort_is_allowed_for_and_an_even_population_comes_back():
    effort = np.array([1, 3, 1, 0.5, 2])
    backwards = slice(None, None, -1)
    counts = lognormal_catch(effort)[:, backwards]
    found = fit_retention(MeshCatch.of_table(LENGTHS, MESHES[backwards], counts, effort[backwards]))
    assert (found.best.title, found.best.peak) == ("lognormal", pytest.approx(4, rel=1e-4))
    corrected = [row["corrected"] for row in found.length_rows()]
    assert corrected == pytest.approx([counts.sum(axis=1).max()] * len(LENGTHS), rel=1e-3)


def test_a_length_that_is_hardly_held_gets_no_corrected_number():
    lengths = np.arange(50, 500, 20.0)
    found = fit_retention(MeshCatch.of_table(lengths, MESHES, lognormal_catch(lengths=lengths)))
    unknown = [row["length"] for row in found.length_rows() if row["corrected"] is None]
    assert unknown == [50, 70, 410, 430, 450, 470, 490]


def test_fish_are_counted_into_classes():
    catch = MeshCatch.of_fish([100, 119.9, 120, 125], [38, 38, 25, 38], [1, 1, 4, 1])
    assert catch.lengths.tolist() == [110, 130]
    assert catch.counts.tolist() == [[0, 2], [4, 1]]


@pytest.mark.parametrize(
    ("counts", "reason"),
    [
        ([[0, 0]] * 4, "0 fish are too few"),
        ([[20, 0]] * 4, "one mesh"),
        ([[20, 5], [5, 20], [0, 0], [0, 0]], "only 2 length classes"),
        ([[20, 0], [20, 0], [0, 20], [0, 20]], "two meshes"),
        ([[20, 20]] * 4, "did not clearly catch longer fish"),
        ([[1, 40], [10, 30], [30, 10], [40, 1]], "did not clearly catch longer fish"),
        ([[20, -1]] * 4, "A count of fish"),
    ],
)
def test_a_catch_that_cannot_give_a_curve_gets_the_reason(counts, reason):
    with pytest.raises(InputError, match=reason):
        fit_retention(MeshCatch.of_table([150, 170, 190, 210], [38, 51], counts))
