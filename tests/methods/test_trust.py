import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize
from scipy.linalg import expm

import koopnotes as kn
from benchmarks.suite import CASES
from koopnotes.core.outcome import Outcome
from koopnotes.methods.trust.eigen import eigenpairs
from koopnotes.methods.trust.linear_flow import exit_step
from koopnotes.problems import ask


@given(st.integers(0, 2**16), st.floats(0.01, 10))
def test_the_step_is_the_linear_flow_at_its_exit(seed, radius):
    curvatures, pull = np.random.default_rng(seed).uniform([[-1], [-2]], 3, (2, 4))
    affine = np.block([[-np.diag(curvatures), pull[:, None]], [np.zeros(5)]])

    def flow(t):
        return expm(t * affine)[:4, 4]

    with np.errstate(divide="ignore"):
        step = exit_step(curvatures[None], pull[None], np.array([[radius]]))[0]
    if (curvatures > 0).all() and np.abs(pull / curvatures).max() < radius:
        np.testing.assert_allclose(step, pull / curvatures)
    else:
        late = next(t for t in 2.0 ** np.arange(30) if np.abs(flow(t)).max() > radius)
        time = optimize.brentq(lambda t: np.abs(flow(t)).max() - radius, 0, late, xtol=1e-14)
        np.testing.assert_allclose(step, flow(time), rtol=1e-6)


@given(st.lists(st.integers(-3, 3), min_size=4, max_size=4), st.integers(-100, 100))
def test_the_formula_for_two_variables_diagonalises(entries, exponent):
    matrix, unit = np.reshape(entries, (2, 2)), 10.0**exponent
    (values,), (axes,) = eigenpairs(unit * matrix[None])
    symmetric = (matrix + matrix.T) / 2
    np.testing.assert_allclose(values / unit, np.linalg.eigvalsh(symmetric), atol=1e-14)
    np.testing.assert_allclose(axes * (values / unit) @ axes.T, symmetric, atol=1e-14)
    np.testing.assert_allclose(axes @ axes.T, np.eye(2), atol=1e-14)


@pytest.mark.parametrize("diagonal", [[0, 0], [1, 1], [2, 0], [0, 2], [1, -1]])
def test_a_diagonal_matrix_keeps_its_axes_exactly(diagonal):
    """Else a variable that f ignores would feel a pull, and the box would grow without end."""
    (values,), (axes,) = eigenpairs(np.diag(np.array(diagonal, dtype=float))[None])
    assert values.tolist() == sorted(diagonal) and np.count_nonzero(axes) == 2


@pytest.mark.parametrize("start", [1, -70, 1e4])
def test_the_second_length_is_exact_on_a_cubic(start):
    """Newton's steps only halve x, so they would need 11 or more."""
    result = kn.minimize(lambda x: abs(x[0]) ** 3, [start], jac=lambda x: 3 * x * abs(x), tol=1e-6)
    assert result.success and result.nit <= 5


@pytest.mark.parametrize("table", ask.TABLES)
@pytest.mark.parametrize("exact", [True, False], ids=["jac", "differences"])
def test_every_start_of_the_paper_converges(table, exact):
    problem = ask.TABLES[table]
    result = kn.multistart(
        problem.fun, problem.starts(100), jac=exact and problem.jac, vectorized=True
    )
    assert result.success.all()
    assert np.linalg.norm(problem.jac(result.x.T), axis=0).max() < 1.01e-6


@given(st.integers(0, 2**16))
def test_f_never_rises_beyond_rounding(seed):
    problem = ask.bohachevsky
    path = kn.minimize(problem.fun, problem.starts(1, seed)[0], jac=problem.jac, record=True).path
    assert np.diff(problem.fun(path.T)).max() < 1e-11


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_problems_from_outside_the_book(case):
    for start in case.starts(2):
        assert kn.minimize(case.fun, start, jac=case.jac).success


@pytest.mark.parametrize("start", [[0, 0], [2, 0], [1e-9, 1e-9]], ids=["on", "ridge", "beside"])
@pytest.mark.parametrize("radius", [None, 100])
def test_it_does_not_stop_at_a_saddle(start, radius):
    result = kn.minimize(
        lambda x: x[0] ** 2 * (1 + x[1] ** 2) - x[1] ** 2 + x[1] ** 4, start, radius=radius
    )
    assert result.success and result.fun == pytest.approx(-0.25)


def test_it_leaves_a_maximum():
    assert kn.minimize(lambda x: np.cos(x).sum(), [0, 0]).fun == pytest.approx(-2)


@pytest.mark.parametrize("start", [1e-7, 0.9, 5, 1e3])
@pytest.mark.parametrize("jac", [None, lambda x: 100 - 1 / x])
def test_it_backs_away_from_nan(start, jac):
    result = kn.minimize(lambda x: 100 * x[0] - np.log(x[0]), [start], jac=jac)
    assert result.success and result.x == pytest.approx([0.01])


def test_a_hessian_replaces_the_differences():
    result = kn.minimize(
        optimize.rosen, [-1.2, 1], jac=optimize.rosen_der, hess=optimize.rosen_hess
    )
    assert result.success and result.njev <= result.nit + 1 and result.nhev > 0


def test_a_wrong_gradient_is_not_followed_uphill():
    result = kn.minimize(lambda x: x @ x, [1.0, 2.0], jac=lambda x: -2 * x)
    assert result.status == Outcome.STALLED and "jac is the gradient" in result.message
    assert result.fun == pytest.approx(5)


def test_an_unreachable_tolerance_ends_soon():
    result = kn.minimize(ask.six_hump.fun, [1.0, 1.0], tol=1e-30)
    assert not result.success and result.nit < 200
    assert np.linalg.norm(ask.six_hump.jac(result.x)) < 1e-8


def test_an_exact_hessian_shows_faint_negative_curvature():
    result = kn.minimize(
        lambda x: 1e7 * x[0] ** 2 + (x[1] ** 2 - 1) ** 2,
        [1, 0],
        jac=lambda x: [2e7 * x[0], 4 * x[1] * (x[1] ** 2 - 1)],
        hess=lambda x: np.diag([2e7, 12 * x[1] ** 2 - 4]),
    )
    assert result.success and result.fun == pytest.approx(0)
