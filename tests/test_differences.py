"""Without jac, success must still mean that the true gradient is small."""

import math

import numpy as np
import pytest

import koopnotes as kn


def bowl(x):
    return np.sum((x - 1) ** 2)


@pytest.mark.parametrize("income", [5e3, 5e4])
def test_logistic_regression_on_raw_features(income):
    rng = np.random.default_rng(0)
    features = np.c_[np.ones(500), rng.normal(40, 10, 500), rng.normal(income, 0.4 * income, 500)]
    labels = rng.random(500) < 1 / (1 + np.exp(-features @ [-3, 0.03, 2 / income]))

    def loss(w):
        return np.mean(np.logaddexp(0, features @ w) - labels * (features @ w))

    result = kn.minimize(loss, [0, 0, 0])
    gradient = (1 / (1 + np.exp(-features @ result.x)) - labels) @ features / 500
    assert result.success and result.nit < 50 and np.linalg.norm(gradient) < 2e-6


@pytest.mark.parametrize(("centre", "width"), [(1e6, 1), (5e-7, 5e-8), (0, 1e-4)])
def test_a_well_narrower_than_the_usual_stencil(centre, width):
    result = kn.minimize(lambda x: -np.exp(-(((x[0] - centre) / width) ** 2)), [centre + width / 2])
    assert abs(result.x[0] - centre) < 1e-4 * width


@pytest.mark.parametrize(
    "coarse",
    [
        lambda x: float(np.float32(1000 + bowl(x))) / 10,
        lambda x: float(np.float32(1000 + bowl(x))) + 1e-8 * x @ x,
        lambda x: round(bowl(x), 4),
    ],
)
def test_a_coarsely_rounded_objective_is_still_minimized(coarse):
    np.testing.assert_allclose(kn.minimize(coarse, [1.3, 1.5]).x, 1, atol=0.02)


def test_a_start_near_the_edge_of_the_domain():
    def barrier(log):
        return lambda x: -log(x[0]) - log(1 - x[0])

    assert kn.minimize(barrier(math.log), [0.9995], maxiter=0).jac == pytest.approx(1999, rel=1e-3)
    assert kn.minimize(barrier(np.log), [0.999999]).x == pytest.approx([0.5])


def test_a_start_at_a_high_minimum_succeeds():
    assert kn.minimize(lambda x: 1e4 + bowl(x), [1, 1]).success


@pytest.mark.parametrize("origin", [0.5, -30])
def test_a_flat_floor_has_no_slope_though_f_is_a_bowl_from_afar(origin):
    def fun(x):
        return np.maximum(np.abs(x[0] - origin) - 1e-3, 0) ** 2

    points = origin + np.linspace(8.1e-4, 9e-4, 9)[:, None]
    assert not kn.multistart(fun, points, method="gd", step=1, maxiter=0).jac.any()


@pytest.mark.parametrize("origin", [0, 0.5, -30])
def test_a_kink_has_the_mean_of_its_two_slopes(origin):
    result = kn.minimize(
        lambda x: abs(x[0] - origin) + (x[0] - origin) / 8, [origin], method="gd", step=1, maxiter=0
    )
    assert result.jac == pytest.approx([1 / 8], rel=1e-3)
