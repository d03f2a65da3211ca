"""The default minimizer is right in any units, and its success means a minimum."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize

import koopnotes as kn
from koopnotes.core.outcome import Outcome
from koopnotes.problems import ask


def complex_step(fun):
    return lambda x: np.array([fun(x + 1e-40j * e).imag for e in np.eye(len(x))]) * 1e40


@pytest.fixture(params=["jac", "differences"])
def solve(request):
    def minimize(fun, start, **options):
        jac = complex_step(fun) if request.param == "jac" else None
        return kn.minimize(fun, start, jac=jac, **options)

    return minimize


def huge(x):
    return (x[0] / 3e9 - 1) ** 2


def test_a_small_gradient_far_from_the_minimum_is_not_success(solve):
    result = solve(huge, [1e9])
    assert result.success and result.x == pytest.approx([3e9], rel=1e-6)


def test_running_out_of_steps_with_a_small_gradient_is_not_success(solve):
    assert solve(lambda x: huge(x) ** 2, [1e9], maxiter=1).status == Outcome.MAXITER


def test_a_given_tol_tests_the_gradient_alone(solve):
    result = solve(huge, [1e9], tol=1e-6)
    assert result.success and result.nit == 0


def line_fit():
    rng = np.random.default_rng(0)
    x = rng.uniform(600, 4000, 200)
    y = 5e4 + 180 * x + 4e4 * rng.standard_normal(200)
    return lambda p: np.sum((p[0] + p[1] * x - y) ** 2), np.polyfit(x, y, 1)[::-1]


def test_a_minimum_where_only_rounding_keeps_the_gradient_large(solve):
    fun, best = line_fit()
    result = solve(fun, [0, 0])
    assert result.success and result.status == 0 and result.x == pytest.approx(best, rel=1e-6)
    assert solve(fun, result.x).success
    assert not solve(fun, [0, 0], tol=1e-13).success


def test_a_rate_in_nano_units(solve):
    t = np.linspace(0, 1, 50)

    def misfit(p):
        return np.sum((p[2] + p[1] * np.exp(-t * p[0] / 1e-9) - 4000 - 2500 * np.exp(-3 * t)) ** 2)

    result = solve(misfit, [2e-9, 2000, 4200])
    assert result.success and result.x == pytest.approx([3e-9, 2500, 4000], rel=1e-6, abs=0)
    assert result.nfev < 2000


@pytest.mark.parametrize("truth", [(0.5, 0.1), (0.14, 0.21), (1.2, 0.4), (0.15, 0.6)])
def test_the_first_steps_are_in_proportion_to_the_start(truth):
    t, trials = np.linspace(0, 20, 40), []

    def decay_chain(a, b):
        return np.r_[np.exp(-a * t), a / (b - a) * (np.exp(-a * t) - np.exp(-b * t))]

    def misfit(rates):
        trials.append(rates)
        return np.sum((decay_chain(*rates) - decay_chain(*truth)) ** 2)

    result = kn.minimize(misfit, [0.3, 0.2], record=True)
    assert result.success and result.x == pytest.approx(truth, rel=1e-6)
    assert np.min(trials) > 0 and np.abs(result.path[1] / [0.3, 0.2] - 1).max() < 0.3


SAMPLE = np.random.default_rng(0).normal(10, 2, 100)


def skipping_likelihood(p):
    return np.nansum(np.log(p[1]) + (SAMPLE - p[0]) ** 2 / (2 * p[1] ** 2))


@pytest.mark.parametrize("times", [2.5, 10, 100])
@pytest.mark.parametrize("radius", [None, 10])
def test_a_sum_that_skips_nan_does_not_lure_it_out_of_the_domain(times, radius):
    result = kn.minimize(skipping_likelihood, [10, 2 * times], radius=radius)
    assert result.success and result.x == pytest.approx([SAMPLE.mean(), SAMPLE.std()])


def test_another_method_that_is_lured_says_so():
    result = kn.minimize(skipping_likelihood, [10, 5], method="gd", step=1)
    assert result.x[1] < 0 and result.status == Outcome.FLAT and "flat" in result.message


@settings(max_examples=15)
@given(st.lists(st.integers(-12, 12), min_size=3, max_size=3), st.booleans())
def test_the_answer_does_not_depend_on_the_units(exponents, exact):
    height, *units = 10.0 ** np.array(exponents)
    result = kn.minimize(
        lambda x: height * (1 + optimize.rosen(x / units)),
        np.multiply([-1.2, 1], units),
        jac=exact and (lambda x: height * optimize.rosen_der(x / units) / units),
    )
    assert result.success and result.x / units == pytest.approx([1, 1], rel=1e-5)


@pytest.mark.parametrize("unit", [1e-12, 1, 1e12])
def test_an_offset_that_starts_at_zero_takes_the_data_s_units(solve, unit):
    t = np.linspace(0, 3, 30)
    data = unit * (0.4 + 2 * np.exp(-1.5 * t))
    result = solve(lambda p: np.sum((p[0] + p[1] * np.exp(-p[2] * t) - data) ** 2), [0, unit, 1])
    assert result.success and result.x / [unit, unit, 1] == pytest.approx([0.4, 2, 1.5], rel=1e-5)


@pytest.mark.parametrize("lifetime", [2e-3, 2e-9])
def test_an_amplitude_that_starts_at_zero_does_not_hide_a_lifetime(solve, lifetime):
    t = np.linspace(0, 5 * lifetime, 50)
    data = 4 * np.exp(-t / lifetime)
    result = solve(lambda p: np.sum((p[0] * np.exp(-t / p[1]) - data) ** 2), [0, lifetime / 2])
    assert result.success and result.x == pytest.approx([4, lifetime], rel=1e-5, abs=0)


@pytest.mark.parametrize(
    ("centre", "width"),
    [(6563, 0.02), (2_459_000, 0.1), (1.7e9, 60), (5e9, 100)],
    ids=["wavelength", "Julian date", "Unix time", "frequency"],
)
def test_a_narrow_peak_far_from_zero(solve, centre, width):
    t = centre + width * np.linspace(-5, 5, 50)

    def peak(p):
        return p[0] * np.exp(-(((t - p[1]) / p[2]) ** 2))

    data = peak([1, centre, width])
    result = solve(lambda p: np.sum((peak(p) - data) ** 2), [0.8, centre + width / 2, 1.4 * width])
    assert result.success and result.nit < 30
    assert (result.x - [0, centre, 0]) / [1, width, width] == pytest.approx([1, 0, 1], abs=1e-4)


@pytest.mark.parametrize("tiny", [1e-300, 1e-17, 1e-12, 1e-7, 1e-3])
@pytest.mark.parametrize(
    ("fun", "least"),
    [
        (ask.rosenbrock.fun, 0),
        (lambda x: np.cos(x).sum() - 2, -4),
        (lambda x: (x[0] * x[1] - 1) ** 2, 0),
        (lambda x: x[0] ** 2 - x[1] ** 2 + x[1] ** 4, -0.25),
    ],
)
def test_a_start_that_is_tiny_by_accident(solve, fun, least, tiny):
    result = solve(fun, [tiny, tiny])
    assert result.success and result.fun == pytest.approx(least, abs=1e-10)


@pytest.mark.parametrize(
    ("fun", "least"),
    [
        (lambda x: 1 + np.sum((x - 1) ** 4), 1),
        (lambda x: (x @ x - 2) ** 4, 0),
        (lambda x: (x.sum() - 1) ** 2 + 7, 7),
        (lambda x: np.sum(np.where(x.real > 0.2, x - 0.2, 0) ** 2), 0),
        (lambda x: np.exp(-x).sum(), 0),
        (lambda x: np.exp(-x[0]) + (x[1] - 1) ** 2, 0),
        (lambda x: 2 + 0 * x[0], 2),
    ],
    ids=["quartic", "ring", "redundant", "hinge", "tail", "one tail", "constant"],
)
def test_flat_and_degenerate_minima(solve, fun, least):
    result = solve(fun, [2.3, 0.9])
    assert result.success and result.fun == pytest.approx(least, abs=1e-9) and result.nit < 150


def test_a_start_at_an_exact_fit_whose_terms_cancel():
    result = kn.minimize(
        lambda x: np.sum(
            (5 - np.cos(x).sum() + np.arange(1, 6) * (1 - np.cos(x)) - np.sin(x)) ** 2
        ),
        np.zeros(5),
    )
    assert result.success and result.fun < 1e-30 and result.nit < 30


@pytest.mark.parametrize(
    ("fun", "box", "least"),
    [
        (lambda x: 30 * x.sum() - np.log(1 - x * x).sum(), (-0.99, 0.99), -78.82585),
        (lambda x: np.exp(np.log(x).sum()) + (1 / x).sum(), (0.01, 20), 4),
    ],
    ids=["barrier", "reciprocals"],
)
def test_float32_without_jac_near_the_edge_of_a_domain(fun, box, least):
    for start in np.random.default_rng(0).uniform(*box, (5, 3)):
        result = kn.minimize(lambda x: fun(x.astype(np.float32)), start)
        assert result.fun == pytest.approx(least, abs=1e-3)


def test_scales_from_high_on_a_wall_do_not_end_the_run():
    starts = np.random.default_rng(0).uniform([40, -70], [70, -30], (30, 2))
    runs = kn.multistart(lambda x: np.sum(np.exp(x) - x, axis=0), starts, vectorized=True)
    assert runs.success.all() and runs.fun == pytest.approx(2)


def test_a_minimum_whose_curvature_is_lost_in_rounding():
    starts = np.random.default_rng(0).uniform(-3, 3, (100, 2))
    runs = kn.multistart(lambda x: 1 + np.sum((x - 1) ** 4, axis=0), starts, vectorized=True)
    assert runs.success.all() and runs.fun.max() < 1 + 1e-12


@pytest.mark.parametrize("start", [3.0, 700.0, 1e4])
def test_waves_much_shorter_than_the_start(solve, start):
    result = solve(lambda x: np.sin(x).sum(), [start, -0.7 * start])
    assert result.success and result.fun == pytest.approx(-2, abs=1e-10)


def test_a_start_far_from_a_small_problem(solve):
    result = solve(lambda x: (x[0] ** 2 + x[1] - 11) ** 2 + (x[0] + x[1] ** 2 - 7) ** 2, [1e10, 2])
    assert result.success and result.fun < 1e-12


def test_a_kink_is_not_taken_for_a_minimum():
    for start in np.random.default_rng(0).uniform(-3, 3, (8, 2)):
        result = kn.minimize(
            lambda x: 10 * abs(x[0] - x[1] ** 2) + (x[1] - 1) ** 2, start, maxiter=70
        )
        assert not result.success or result.fun < 1e-8


@pytest.mark.parametrize("size", [1e-3, 1e-2])
def test_small_starts_of_unequal_effect_do_not_lead_up_another_valley(solve, size):
    def beale(x):
        return np.sum((np.array([1.5, 2.25, 2.625]) - x[0] * (1 - x[1] ** np.arange(1, 4))) ** 2)

    for start in size * np.random.default_rng(0).normal(size=(10, 2)):
        assert solve(beale, start, maxiter=60).x == pytest.approx([3, 0.5])


def test_a_start_next_to_a_line_of_exact_fits():
    t = np.arange(1, 11) / 10

    def box(x):
        misfit = np.exp(-t * x[0]) - np.exp(-t * x[1]) - x[2] * (np.exp(-t) - np.exp(-10 * t))
        return misfit @ misfit

    runs = kn.multistart(box, 1e-9 * np.random.default_rng(0).normal(size=(10, 3)))
    assert runs.success.all() and runs.fun.max() < 1e-24
