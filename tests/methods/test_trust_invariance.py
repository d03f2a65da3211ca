"""The origin and the units of x and of f do not change what the default minimizer finds.

``python -m benchmarks invariance`` runs every problem in every frame. This is a quick slice.
"""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, special

import koopnotes as kn
from benchmarks.corpus import FRAMES, PROBLEMS, Frame, solve
from benchmarks.invariance import missed_peaks
from koopnotes.core.outcome import Outcome
from koopnotes.problems import ask

# f is constant along the axes of these starts, so nothing there shows the variables' units.
BLIND_STARTS = {"a matrix of rank one", "one unit from zeros"}
NAMED = {problem.name: problem for problem in PROBLEMS}


@pytest.mark.parametrize(("index", "problem"), list(enumerate(PROBLEMS)), ids=list(NAMED))
@pytest.mark.parametrize("exact", [True, False], ids=["jac", "differences"])
def test_every_problem_in_some_frame(index, problem, exact):
    frame = FRAMES[(index + 3 * exact) % len(FRAMES)]
    if problem.name in BLIND_STARTS:
        frame = Frame("moved", shift=1e3, offset=1e3)
    right, run = solve(problem, frame, exact)
    assert right and run.success, frame


@pytest.mark.parametrize("frame", FRAMES, ids=lambda frame: frame.name)
@pytest.mark.parametrize("name", ["a peak", "a decay from nothing", "GARCH"])
def test_some_problems_in_every_frame(name, frame):
    right, run = solve(NAMED[name], frame, exact=False, seed=1)
    assert right and run.success


@settings(max_examples=15)
@given(st.integers(0, 2**16), st.sampled_from(["a peak", "two decays", "a sine", "GARCH"]))
def test_even_the_path_is_the_same(seed, name):
    """The first scales are estimates, so a sensitive path, as on a mixture, may differ more."""

    def path(frame):
        fun, jac, start, natural = frame.pose(NAMED[name], seed)
        return natural(kn.minimize(fun, start, jac=jac, maxiter=4, record=True).path)

    moved = Frame("moved", shift=10, decades=6, offset=10)
    np.testing.assert_allclose(path(moved), path(FRAMES[0]), atol=0.01)


@pytest.mark.parametrize("centre", [50, 6563])
def test_a_peak_is_found_wherever_it_stands(centre):
    assert missed_peaks(centre) == 0


def test_faint_noise_from_zeros():
    rng = np.random.default_rng(0)
    runs = kn.multistart(
        lambda x: (x[0] - 1) ** 2 + (x[1] - 2) ** 2 + 1 + 1e-8 * rng.normal(size=x.shape[1:]),
        np.zeros((100, 2)),
        vectorized=True,
    )
    assert runs.success.all() and np.abs(runs.x - [1, 2]).max() < 1e-3


@pytest.mark.parametrize("name", ["two softplus units", "a rise", "points from distances"])
def test_noise_does_not_fake_a_minimum(name):
    for seed in range(20, 28):
        right, run = solve(NAMED[name], Frame("noisy", noise=1e-6), exact=False, seed=seed)
        assert right or not run.success


@pytest.mark.parametrize("offset", [0, 1])
def test_a_game_whose_value_is_zero(offset):
    payoff = np.array([[0, 1, -2], [-1, 0, 1], [2, -1, 0]])
    result = kn.minimax(
        lambda x, y: offset + special.softmax(x) @ payoff @ special.softmax(y), [0] * 3, [0] * 3
    )
    assert result.success
    assert special.softmax(result.x) == pytest.approx([0.25, 0.5, 0.25], abs=1e-4)


@pytest.mark.parametrize("unit", [1e-5, 1e5])
def test_one_column_of_a_hundred_in_other_units(unit):
    rng = np.random.default_rng(0)
    features = rng.standard_normal((500, 100))
    margins = (
        np.sign(features[:, :9].sum(axis=1) + 4 * rng.standard_normal(500))[:, None] * features
    )
    best, units = np.zeros(100), np.r_[unit, np.ones(99)]
    for _ in range(10):  # Newton's method
        wrong = special.expit(-margins @ best)
        best += np.linalg.solve(margins.T * wrong * (1 - wrong) @ margins, wrong @ margins)
    margins *= units
    result = kn.minimize(
        lambda w: np.logaddexp(0, -margins @ w).mean(),
        np.zeros(100),
        jac=lambda w: -special.expit(-margins @ w) @ margins / 500,
    )
    assert result.success and result.x * units == pytest.approx(best, abs=1e-5)


@pytest.mark.parametrize("method", ["dgda", "ask-trust"])
def test_a_game_whose_solution_is_far_from_zeros(method):
    result = kn.minimax(
        lambda x, y: x @ x + y[0] * (x[0] + 2 * x[1] - 5000), [0, 0], [0], method=method
    )
    assert result.success and result.nit < 200 and result.x == pytest.approx([1000, 2000])


@pytest.mark.parametrize(
    "method",
    ["gd", "nesterov", "rk4", "energy", "steepest", "proximal", "newton", "control-newton"],
)
@pytest.mark.parametrize("exact", [True, False], ids=["jac", "differences"])
def test_other_methods_take_the_same_steps_from_any_origin(method, exact):
    def path(origin):
        def fun(x):
            return np.hypot(1, x - origin - [30, -5]).sum()

        def jac(x):
            return (x - origin - [30, -5]) / np.hypot(1, x - origin - [30, -5])

        call = {"method": method, "jac": exact and jac, "maxiter": 3, "record": True}
        return kn.minimize(fun, [origin, origin], **call).path - origin

    np.testing.assert_allclose(path(1e4), path(0), atol=0.05)


@pytest.mark.parametrize("origin", [0, -1e5, 1e7])
def test_newton_crosses_ground_with_no_curvature_from_any_origin(origin):
    result = kn.minimize(
        lambda x: special.huber(1, x - origin).sum(),
        [origin + 3e5],
        jac=lambda x: np.clip(x - origin, -1, 1),
        method="newton",
    )
    assert result.success and result.nit < 60 and abs(result.x[0] - origin) < 1e-6


@pytest.mark.parametrize("start", [50, 5e4])
def test_newton_asks_for_no_gradient_outside_the_domain(start):
    result = kn.minimize(
        lambda x: x[0] * math.log(x[0]) if x[0] > 0 else math.inf,
        [start],
        jac=lambda x: [math.log(x[0]) + 1],
        method="newton",
    )
    assert result.success and result.x == pytest.approx([1 / math.e])


@given(st.floats(-1e6, 1e6), st.integers(-8, 8))
def test_a_gradient_by_differences_is_accurate_in_any_frame(origin, exponent):
    unit = 10.0**exponent
    start = (origin + np.array([-1.2, 1])) * unit
    result = kn.minimize(lambda x: optimize.rosen(x / unit - origin), start, method="gd", maxiter=0)
    assert result.jac * unit == pytest.approx(optimize.rosen_der([-1.2, 1]), rel=1e-4)


def test_a_steep_function_is_not_taken_for_a_coarse_one():
    result = kn.minimize(lambda x: 1e6 * ask.rosenbrock.fun(x), [-1.2, 1], tol=1e-3)
    assert result.success and result.x == pytest.approx([1, 1])


def rise(p):
    t = np.arange(1, 7)
    return np.sum((p[0] * -np.expm1(-p[1] * t) - 200 * -np.expm1(-0.5 * t)) ** 2)


def test_it_goes_back_from_a_plateau():
    result = kn.minimize(rise, [1, 1], radius=1e3, record=True)
    assert result.path[:, 1].max() > 30  # There exp(-rate·t) is lost in rounding.
    assert result.success and result.x == pytest.approx([200, 0.5])


@pytest.mark.parametrize("offset", [0, 5])
def test_a_plateau_with_no_way_down_is_named(offset):
    result = kn.minimize(lambda x: offset + np.exp(-(x[0] ** 2)) + (x[1] - 1) ** 2, [0.5, 0])
    assert result.status == Outcome.FLAT and "ceased to matter" in result.message


@pytest.mark.parametrize("size", [60, 5000])
def test_a_plateau_is_named_among_many_variables(size):
    result = kn.minimize(
        lambda x: 5 + np.exp(-(x[0] ** 2)) + np.sum((x[1:] - 1) ** 2),
        np.r_[0.5, np.zeros(size - 1)],
        jac=lambda x: np.r_[-2 * x[0] * np.exp(-(x[0] ** 2)), 2 * (x[1:] - 1)],
    )
    assert result.status == Outcome.FLAT


@pytest.mark.parametrize("height", [1e-9, 1, 1e9])
def test_the_height_of_f_does_not_decide_between_a_hinge_and_a_kink(height):
    hinge = kn.minimize(lambda x: height * np.sum(np.maximum(x - 0.2, 0) ** 2), [2.3, 0.9])
    kink = kn.minimize(lambda x: height * (10 * abs(x[0] - x[1] ** 2) + (x[1] - 1) ** 2), [2, -2])
    assert hinge.success and not kink.success


def test_a_kink_is_not_taken_for_noise():
    def jac(x):
        side = 10 * np.sign(x[0] - x[1] ** 2)
        return [side, 2 * (x[1] - 1) - 2 * side * x[1]]

    starts = np.random.default_rng(0).uniform(-3, 3, (8, 2))
    runs = kn.multistart(lambda x: 10 * abs(x[0] - x[1] ** 2) + (x[1] - 1) ** 2, starts, jac=jac)
    assert (runs.status == Outcome.STALLED).all()


@pytest.mark.parametrize("size", [2, 5])
@pytest.mark.parametrize("unit", [1, 1e5])
def test_a_variable_that_f_ignores_stays_where_it_is(size, unit):
    def fun(x):
        return np.cosh(np.cumsum(np.delete(x, 1)) / unit - 1).sum()

    result = kn.minimize(fun, unit * np.linspace(3, 2, size))
    assert result.success and result.nit < 20 and result.x[1] == unit * np.linspace(3, 2, size)[1]


def test_a_wide_well_at_the_origin_is_resolved():
    result = kn.minimize(lambda x: 1000 - np.exp(-(x @ x) / 1e10), [2e5, 1e5])
    assert result.success and np.abs(result.x).max() < 1


def test_a_slope_is_not_lost_in_the_steps_of_a_rounded_function():
    def fun(x):
        return 1e6 * np.log(1 + np.exp(x[1] - 30 * x[0]))

    points = [0.64, 1.14] + 0.01 * np.random.default_rng(0).standard_normal((2000, 2))
    slopes = kn.multistart(fun, points, method="gd", step=1, maxiter=0, vectorized=True).jac
    truth = 1e6 * special.expit(points @ [-30, 1])[:, None] * [-30, 1]
    np.testing.assert_allclose(slopes, truth, rtol=0.01)


@pytest.mark.parametrize("start", [0.1, 0.9, 1.4])
def test_measuring_the_scales_survives_math_s_domain_errors(start):
    result = kn.minimize(lambda x: sum(p * math.log(p) for p in x), [start, 0.2])
    assert result.success and result.x == pytest.approx([1 / math.e] * 2)
