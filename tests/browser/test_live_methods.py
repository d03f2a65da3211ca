"""The page's iterates are the package's, also at settings other than those that were traced."""

import math
from dataclasses import dataclass

import numpy as np
import pytest
from scipy.linalg import expm

import koopnotes as kn
from koopnotes import show
from koopnotes.methods.energy import Flight
from koopnotes.problems import Problem, quadratic
from koopnotes.problems.control import f5
from koopnotes.problems.dgda import random_convex_concave
from koopnotes.problems.flow import valley
from tests.browser import live

pytestmark = pytest.mark.browser
STEPS = 40
WORDS = {"caption": "A caption.", "alt": "What is seen."}


@dataclass(frozen=True)
class Adam(kn.Method):
    """A lecturer's own method, with memory, the iteration count and a branch."""

    step: float = 0.05
    momentum: float = 0.9

    def start(self, field, state):
        state.mean = state.square = np.zeros_like(state.x)

    def advance(self, field, state):
        k = state.iteration + 1
        u = np.clip(state.u, -2, 2) if k % 3 else state.u
        state.mean = self.momentum * state.mean + (1 - self.momentum) * u
        state.square = 0.99 * state.square + 0.01 * u**2
        mean, square = state.mean / (1 - self.momentum**k), state.square / (1 - 0.99**k)
        return state.x + self.step * mean / (np.sqrt(square) + 1e-8)


def hessian(x):
    sine, cosine = np.sin(x[0]), np.cos(x[0])
    return np.array([[1 + 4 * cosine**2 + 4 * (x[1] - sine) * sine, -4 * cosine], [-4 * cosine, 4]])


class Game:
    def fun(self, x, y):
        return x * y + np.cosh(x) / 4 - y**4 / 8

    def jac(self, x, y):
        return y + np.sinh(x) / 4, x - y**3 / 2


VALLEY = Problem("valley", valley.fun, valley.jac, valley.box, hess=hessian)
PLAIN = ["gd", "extragradient", "heun", "rk4", "nesterov", "nesterov-restart", "energy", "proximal"]
MINIMIZERS = [
    *((name, {"step": 0.11}) for name in PLAIN),
    ("rkc", {"step": 0.7, "stages": 4}),
    ("heavy-ball", {"step": 0.11, "momentum": 0.6}),
    ("nesterov", {"step": 0.11, "momentum": 0.6}),
    ("energy", {"step": 0.3, "integrator": "verlet"}),
    (Flight(velocity=[0.5, 0]), {"step": 0.11}),
    ("newton", {}),
    ("newton", {"damped": False}),
    ("ask", {"radius": 0.23, "horizon": 7.0}),
    ("ask", {"radius": 0.23, "level": 2, "horizon": 1.0}),
    (Adam(), {"step": 0.11, "momentum": 0.6}),
]
PLAYERS = [
    *((name, {"step": 0.11}) for name in ["gda", "extragradient", "ogda", "nesterov"]),
    ("heavy-ball", {"step": 0.11, "momentum": 0.2}),
    ("dgda", {"step": 0.4, "damping": 0.3}),
    ("ask", {"radius": 0.23, "horizon": 1.0}),
    ("ask-dissipative", {"radius": 0.23, "horizon": 2.0, "damping": 0.4}),
]


@pytest.fixture
def in_page(browser, tmp_path):
    """Show a figure, move its controls and its start, and give its runs."""

    def run(function, start, methods, moved_start, **settings):
        targets, traced = [], []
        for method, options in methods:
            controls = {name: control_for(name, value) for name, value in options.items()}
            targets += [target for _, target in controls.values() if target is not None]
            traced.append((method, {name: control for name, (control, _) in controls.items()}))
        address = live.page_of(
            lambda: show.live(function, start, traced, steps=STEPS, **settings, **WORDS), tmp_path
        )
        with live.opened(browser, address) as tab:
            figure = tab.locator(live.FIGURE)
            assert figure.evaluate("({ figure }) => figure.scene.controls.length") == len(targets)
            figure.evaluate(
                """({ figure }, [start, values]) => {
                    figure.setting.start = start;
                    values.forEach((value, index) => figure.set(index, value));
                }""",
                [moved_start, targets],
            )
            return live.runs_of(figure)

    return run


def control_for(name, value):
    """Return a control that begins elsewhere, and the setting at which it gives ``value``."""
    if name == "integrator":
        return show.Slider.among(["euler", "verlet"]), ["euler", "verlet"].index(value)
    if name in ("level", "damped"):
        return value, None
    if isinstance(value, int):
        return show.Slider(1, 2 * value, 2, whole=True), value
    return show.Slider(value / 4, value, value / 2), value


def assert_same(run, points, label):
    found = np.array(run["x"])
    shared = min(len(found), len(points))
    assert shared > 3 and not run["outcome"], label
    np.testing.assert_allclose(found[:shared], points[:shared], rtol=0, atol=1e-10, err_msg=label)
    np.testing.assert_allclose(found[-1], points[-1], rtol=0, atol=1e-10, err_msg=label)


def check_methods(runs, methods, solve):
    for run, (method, options) in zip(runs, methods, strict=True):
        settings = {"method": method, "tol": 1e-12, **options}
        assert_same(run, solve(maxiter=STEPS, record=True, **settings).path, f"{method} {options}")
        if method != "proximal":  # The package also counts the gradient at the start.
            assert run["gradients"] == solve(maxiter=len(run["x"]) - 1, **settings).njev - 1


def test_minimizers(in_page):
    runs = in_page(VALLEY, [-2.0, 1.0], MINIMIZERS, [-1.1, 0.4])

    def solve(**options):
        return kn.minimize(valley.fun, [-1.1, 0.4], jac=valley.jac, hess=hessian, **options)

    check_methods(runs, MINIMIZERS, solve)


@pytest.mark.parametrize("start", [7.3, 937.0], ids=["nearly flat", "flat"])
def test_newton_on_flat_ground(in_page, start):
    ramp = Problem(
        "ramp",
        lambda x: np.logaddexp(x[0], -x[0]),
        np.tanh,
        [(-9.0, 9.0)],
        hess=lambda x: np.cosh(x)[None] ** -2.0,
    )
    (run,) = in_page(ramp, [1.0], [("newton", {})], [start])
    given = {"jac": ramp.jac, "hess": ramp.hess, "tol": 1e-12, "maxiter": STEPS, "record": True}
    assert_same(run, kn.minimize(ramp.fun, [start], method="newton", **given).path, "newton")


def test_players(in_page):
    game = Game()
    runs = in_page(game, [1.0], PLAYERS, [0.8, -0.6], y0=[1.0])
    check_methods(runs, PLAYERS, lambda **o: kn.minimax(game.fun, [0.8], [-0.6], jac=game.jac, **o))


def test_a_game_of_many_variables(in_page):
    game, z = random_convex_concave(4, 3, condition=5), np.linspace(-1, 1, 7)
    methods = [("dgda", {"step": 0.15})]
    runs = in_page(game, np.ones(4), methods, z.tolist(), y0=np.ones(3))
    check_methods(runs, methods, lambda **o: kn.minimax(game.fun, z[:4], z[4:], jac=game.jac, **o))


@pytest.mark.parametrize(("problem", "start"), [(VALLEY, [-1.1, 0.4]), (f5, [0.3])])
def test_planned_paths(in_page, problem, start):
    shape = {"weight": 3.0, "horizon": 12}
    methods = [("optimal-path", shape), ("sweep", shape | {"step": 1e-3, "sweeps": 90})]
    runs = in_page(problem, np.ones(len(start)), methods, start)
    given = {"jac": problem.jac, "hess": problem.hess, "tol": 1e-12, **shape}
    sweep = {"solver": "sweep", "step": 1e-3, "maxiter": 90}
    for run, solver in zip(runs, [{}, sweep], strict=True):
        assert_same(run, kn.optimal_path(problem.fun, start, **given, **solver).states, run["name"])


def test_the_flow_of_a_quadratic_is_its_exponential(in_page):
    matrix = np.array([[5.0, -4.0], [-4.0, 4.0]])
    (run,) = in_page(quadratic(matrix), [1.0, 1.0], [("flow", {"step": 0.3})], [-1.1, 0.4])
    exact = [expm(-0.3 * k * matrix) @ [-1.1, 0.4] for k in range(STEPS + 1)]
    assert_same(run, np.array(exact), "flow")


def test_a_plain_function_with_a_branch_and_every_kind_of_operation(in_page):
    def function(x):
        a, b = x
        terms = math.sin(a) * np.cos(b) + np.tan(a / 3) + np.tanh(a * b) + np.sinh(b) / np.cosh(a)
        terms += np.arcsin(a / 9) * np.arccos(b / 9) + np.arctan(a) + np.arctan2(a, b + 5)
        terms += np.log1p(a * a) + np.expm1(b / 4) + np.log10(3 + b) + (a + 4) ** (b / 3) - b**3 / 9
        terms += np.hypot(a, 2) + np.logaddexp(a, b) + abs(1 / (2 + 1j * a)) + np.minimum(a, b) / 4
        return terms + (2 * a * a if a > 0 else 3 * a * a) + np.maximum(b, 0.2) ** 2 + 2 * b * b

    sweeps = {"weight": 3.0, "horizon": 5, "step": 0.005}
    methods = [("gd", {"step": 0.05}), ("sweep", sweeps | {"sweeps": 40})]
    run, swept = in_page(function, [1.0, 1.0], methods, [0.9, 0.7])
    # The package has only differences here, which are good to about nine digits.
    options = {"method": "gd", "step": 0.05, "tol": 1e-12, "maxiter": STEPS, "record": True}
    path = kn.minimize(function, [0.9, 0.7], **options).path
    assert path[:, 0].min() < 0 < path[0, 0]
    np.testing.assert_allclose(run["x"], path, rtol=0, atol=1e-8)
    # The sweeps evaluate all points of their path at once.
    states = kn.optimal_path(function, [0.9, 0.7], solver="sweep", maxiter=40, **sweeps).states
    assert states[:, 0].min() < 0
    np.testing.assert_allclose(swept["x"], states, rtol=0, atol=1e-8)


def test_a_step_too_long_diverges_where_the_package_says_so(in_page):
    bowl = quadratic([[4.0, 0], [0, 1.0]])
    (run,) = in_page(bowl, [1.0, 1.0], [("gd", {"step": 2.0})], [1.0, 0.5])
    result = kn.minimize(bowl.fun, [1.0, 0.5], jac=bowl.jac, method="gd", step=2.0)
    assert run["outcome"] == "diverges" and not result.success
    np.testing.assert_allclose(run["x"][-1], result.x, rtol=1e-12)


def test_labels_stay_text(browser, tmp_path):
    text = "</script><img src=x onerror='window.ran = 1'> & \"{}\" $x$"
    panel = show.Panel(text, text, title=text).note(text, lambda a: a)
    panel.curve(lambda t, a, b: (t, a * t * len(b)), (0, 1), label=text)
    sliders = {"a": show.Slider(0, 1, label=text), "b": [text, "other"]}
    address = live.page_of(
        lambda: show.live(panels=[panel], sliders=sliders, caption=text, alt=text), tmp_path
    )
    with live.opened(browser, address) as tab:
        live.picture_of(tab.locator(live.FIGURE))
        for part in ("figcaption", ".legend span", ".heading b", ".control span", "option"):
            assert tab.locator(part).first.text_content() == text
        assert tab.locator("img").count() == 1 and not tab.evaluate("window.ran")
