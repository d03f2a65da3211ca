"""The scale of each variable, from f alone. This module is the only one that sets scales.

The box is a cube in the variables Dᵢxᵢ. D has the units of √f over those of xᵢ, so the cube does
not depend on the units of x, and its radius has those of √f. Near a minimum Dᵢ = √Hᵢᵢ will do.
Farther away the curvature may vanish, so the first D also asks how far f stays a parabola.
"""

from collections.abc import Callable

import numpy as np

from ...core.arrays import Array, Rows, largest, norm, some
from ...core.derivatives import widths
from ...core.derivatives.differences import RowFunction
from ...core.derivatives.hessians import Product
from ...core.derivatives.noise import misfit
from ...core.field import Field
from ...core.method import State

# The first box is a little larger than a parabola needs, so that rounding does not cut its step.
_ROOM = 1.01
# f has left its parabola where it is off by this share of the parabola's terms.
_DEPARTURE = 0.007
# The first stencil may be this rough, since wider ones follow.
_ROUGH = 5e-3
# The next stencil is this share of the length. So narrow, its width hardly affects the result.
_WITHIN = 1 / 8
# A stencil is widened by at most this factor, and at most so often.
_WIDEST, _MOST_ROUNDS = 1000.0, 24
# A term of the series that is this many times the noise is f's own.
_ABOVE_NOISE = 3.0
# The first step must change f by many times its noise, or f could not judge it.
_LEAST_GAIN = 1e5
# Variables are tried together at this share of their lengths, about as far as the first step goes.
# If f changes too much there, the lengths shrink by the second number.
_CORNER, _SHRINK = 0.1, 4.0
# D falls by at most this factor per Hessian, since curvature also vanishes at a mere inflection.
_DECAY = 0.95
# In many variables, rows of the Hessian that differ by the first factor are evened out to within
# the second. Less uneven rows cost Lanczos less than measuring them would.
_UNEVEN, _EVEN = 3e3, 30.0
# A sweep halves the logarithm of the spread. So many products give a row's norm to about 25%.
_MOST_SWEEPS, _SAMPLES = 8, 8


def measure(field: Field, state: State, rows: Rows) -> None:
    """Give the runs ``rows`` their scales, their noise and a first box."""
    if not state.scaled:
        return
    function, x, value = field.probe_for(rows), state.x.take(rows, 0), state.value[rows]
    weights, radius, state.noise[rows] = _along_axes(function, x, value)
    downhill = np.copysign(_CORNER * radius[:, None], state.u.take(rows, 0))

    if some(ignored := weights == 0):
        # One variable may hide another, as an amplitude of zero hides a rate. So look beside x.
        blind = ignored.any(axis=1).nonzero()[0]
        beside = (x + np.where(ignored, 0, downhill / weights))[blind]
        again = field.probe_for(rows[blind])
        there, reach, _ = _along_axes(again, beside, function(beside, blind))
        # Where f still shows nothing, only the user's unit is left.
        found = radius[blind, None] * np.where(there > 0, there / reach[:, None], 1)
        weights[ignored] = found[ignored[blind]]

    # Variables that f hardly feels one by one may act strongly together, as in a product. Their
    # parabolas alone would change f by about _CORNER · d · radius² at the corner.
    allowed, strong = (x.shape[1] / 2 * radius) ** 2, np.arange(len(x))
    for _ in range(_MOST_ROUNDS):
        change = function((x + downhill / weights).take(strong, 0), strong) - value[strong]
        if not len(strong := strong[np.abs(change) > allowed[strong]]):
            break
        weights[strong] *= _SHRINK
    state.weights[rows], state.radius[rows], state.stride[rows] = weights, _ROOM * radius, radius


def measure_many(field: Field, state: State, run: int, product: Callable[[], Product]) -> None:
    """Do the same for a run in many variables. ``product()`` multiplies by its scaled Hessian.

    The variables share one scale unless their units differ widely, since scales from a few random
    products are rough, and would slow Lanczos down.
    """
    if state.scaled:
        _along_the_gradient(field, state, run)
        if _equilibrate(state.weights[run], state.u[run], product):
            _along_the_gradient(field, state, run)


def _along_the_gradient(field: Field, state: State, run: int) -> None:
    """Find the common factor of one run's scales."""
    rows, weights = np.array([run]), state.weights[run]
    pull = state.u[run] / weights if state.u[run].any() else np.ones_like(weights)
    direction = pull / weights
    direction /= np.abs(direction).max()
    line = on_a_line(field.probe_for(rows), state.x[rows], direction[None])
    found, radius, state.noise[rows] = _along_axes(*line, state.value[rows])
    weights *= (found.item() or radius.item()) / norm(direction * weights)
    state.radius[run] = state.stride[run] = radius.item()


def update(state: State, rows: Rows | None, weights: Array, hessian: Array) -> Array:
    """Adapt the ``weights`` of the runs ``rows`` to their new Hessians, and return them."""
    weights = np.maximum(_DECAY * weights, np.sqrt(np.abs(hessian.diagonal(0, 1, 2))))
    state.weights[slice(None) if rows is None else rows] = weights
    return weights


def _along_axes(function: RowFunction, x: Array, value: Array) -> tuple[Array, Array, Array]:
    """Return D, which is 0 where f shows nothing, √(2 × the best axis's gain), and the noise."""
    first = widths.search(function, x, value, widths.first_guess(x), _ROUGH)
    felt = first.roughness < widths.UNRESOLVED
    # The third term may be f's own, but in so narrow a stencil the fourth is noise.
    noise = largest(np.where(felt, misfit(first.fourth, first.fourth), 0))
    slope, curvature, length = np.abs(first.slope), first.curvature, _length(first)
    width, noisy, going = first.width.copy(), felt.copy(), felt
    for _ in range(_MOST_ROUNDS):
        # Noise makes a length too short, so look again with a wider stencil.
        pairs = going.ravel().nonzero()[0]
        width.put(
            pairs, np.minimum(np.maximum(_WITHIN * length, 2 * width), _WIDEST * width).take(pairs)
        )
        wider = widths.Stencil(*widths.fit(function, x, value, pairs, width.take(pairs)))
        length.put(pairs, np.fmax(_length(wider), first.width.take(pairs)))
        resolved = wider.roughness < widths.UNRESOLVED
        curvature.put(pairs[resolved], wider.curvature[resolved])
        # At the length, the third term weighs less against the fourth than it does in the stencil.
        limiting = wider.fourth + wider.third * wider.width / length.take(pairs)
        noisy.put(pairs, limiting < _ABOVE_NOISE * noise[pairs // x.shape[1]])

        way = np.fmin(length, slope / np.maximum(curvature, 0))
        gain = largest(np.where(felt, way * (slope - curvature * way / 2), 0))
        radius = np.sqrt(2 * np.maximum(gain, _LEAST_GAIN * noise))
        bound = radius[:, None] / length
        if not some(going := noisy & (bound * bound > curvature)):
            break
    weights = np.where(felt, np.maximum(np.sqrt(np.abs(curvature)), bound), 0)
    return weights, np.where(radius > 0, radius, 1), noise


def _length(stencil: widths.Stencil) -> Array:
    """Return where the third or the fourth term of f's series spoils its parabola."""
    line = _DEPARTURE * np.abs(stencil.slope) * stencil.width
    bend = _DEPARTURE / 2 * np.abs(stencil.curvature) * stencil.width**2
    cubic = np.maximum(np.sqrt(line / stencil.third), bend / stencil.third)
    quartic = np.maximum(np.cbrt(line / stencil.fourth), np.sqrt(bend / stencil.fourth))
    return stencil.width * np.minimum(cubic, quartic)


def on_a_line(function: RowFunction, x: Array, direction: Array) -> tuple[RowFunction, Array]:
    """Return f along ``direction`` as a function of one variable, and that variable at ``x``.

    The variable is as large as x, so that its widths respect the rounding of x.
    """
    start = (largest(np.abs(x)) / largest(np.abs(direction)))[:, None]

    def along(t: Array, rows: Rows) -> Array:
        moves = t.reshape(len(t), -1, 1) - start[rows, None]
        points = x[rows, None] + moves * direction[rows, None]
        return function(points, rows).reshape(t.shape[:-1])

    return along, start


def _equilibrate(weights: Array, u: Array, product: Callable[[], Product]) -> bool:
    """Even out the rows of the scaled Hessian by changing ``weights``. Say if that was needed.

    The root mean square of (Hz)ᵢ over random z is the norm of row i. Ruiz's iteration multiplies
    Dᵢ by the square root of that norm.
    """
    rng, common = np.random.default_rng(0), weights.copy()

    def squares(samples: int) -> Array:
        times = product()
        return np.nan_to_num(sum(times(rng.uniform(-1, 1, len(u))) ** 2 for _ in range(samples)))

    # The gradient's entries have the same units as the rows, and cost nothing.
    rows, pull = squares(2), (u / weights) ** 2
    rows = np.fmax(rows / rows.mean(), pull / pull.mean())
    if not rows.min() * _UNEVEN**2 < rows.max():
        return False
    for sweep in range(_MOST_SWEEPS):
        rows = np.sqrt(squares(_SAMPLES))
        if sweep == 0 and rows.min() * _UNEVEN >= rows.max():  # The first look erred by chance.
            return False
        # The largest row keeps its scale, so that no difference grows too wide for its variable.
        weights *= np.sqrt(np.fmax(rows / rows.max(), _UNEVEN**-2))
        if rows.min() * _EVEN >= rows.max():
            break
    # A variable that f ignores gets the common scale of the others.
    weights[rows == 0] = np.median(weights[rows > 0] if rows.any() else common)
    return True
