"""Find the width at which finite differences see f best, along each axis.

Takes f and a batch of points. Gives a ``Stencil`` for each point and variable: f's slope and
curvature there, and how far they can be believed. A width in proportion to |x| would depend on
the origin, and a fixed one on the units, so the width is searched for, and f alone judges it:
five values of f should lie on a parabola. In a stencil that is too wide, f's higher derivatives
spoil the parabola. In one that is too narrow, its noise does.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Array, Mask, Rows, some
from . import noise
from .differences import DOUBLE, SINGLE, RowFunction, exact

# A roughness that ends the search. The slope's truncation error is its fourth power.
SMOOTH = 1e-4
# From this roughness on, a stencil does not resolve f.
UNRESOLVED = 0.1
# Up to this one it still shows a slope, and so is better than a stencil that shows nothing.
SOME_SIGNAL = 0.3
# It suits variables of about unit scale. For others the search costs a few more stencils.
_FIRST_WIDTH = 2e-5
# The search widens by these factors: where it resolves f, where not, and where f is constant.
_WIDEN, _IF_LOST, _IF_CONSTANT = 10.0, 30.0, 100.0
# A search that has lost f starts again this much narrower. It tries at most so many widths.
_RESTART, _MOST_WIDTHS = 1e-12, 30
# Noise is the same at every width. A misfit that grows by this factor is truncation.
_GROWTH = 8.0
# A slope's error that grows by the first factor with the width is due neither to noise nor to a
# kink at x, but to a wall. That can fake a slope of the second number times the error.
_WALL, _FAKED = 1e3, 2.0
# A width stands until its roughness is the first number times what its search reached. That
# bound falls by the second at each point, since a better width may have become possible.
_WORSE, _RETRY = 3.0, 0.8
# Moving along every axis makes 4d points of d numbers. They are built in blocks of this size.
_BLOCK_FLOATS = 2**21


class Stencil(NamedTuple):
    """What five values of f along an axis show. The fields are arrays of one shape."""

    width: Array
    slope: Array
    curvature: Array
    third: Array  # The sizes of the next two terms of f's series, at one width.
    fourth: Array
    misfit: Array  # The values' distance from a parabola, in f's units.
    roughness: Array  # The misfit over the parabola's bend: width·|f‴/f″| + noise/(width²|f″|).


def first_guess(x: Array) -> Array:
    """Return widths to search from. They keep the sign of x, where a domain often ends."""
    # Zero may stand for a variable of any scale, and too narrow is the safer error.
    return np.where(np.abs(x) < DOUBLE**2, DOUBLE**0.5, np.minimum(_FIRST_WIDTH, np.abs(x) / 50))


def follow(
    function: RowFunction, x: Array, value: Array, guess: Array, reached: Array
) -> tuple[Stencil, Array, Array]:
    """Return the stencils at a run's next point, and ``guess`` and ``reached`` for the one after.

    ``reached`` is the roughness of the latest search. Under noise it stays above SMOOTH, and
    searching at every point would cost several times as much.
    """
    accepted = np.clip(np.where(reached < UNRESOLVED, _WORSE * reached, 0), SMOOTH, UNRESOLVED)
    stencil = search(function, x, value, guess, accepted)
    # A parabola fits at any width, but mixed differences need a narrow one.
    width = np.where(stencil.roughness < SMOOTH**2, stencil.width / _WIDEN, stencil.width)
    reached = np.where(stencil.roughness > accepted, stencil.roughness, _RETRY * accepted / _WORSE)
    return stencil, np.where(stencil.roughness < UNRESOLVED, width, guess), reached


def slope_error(
    function: RowFunction, x: Array, value: Array, moved: Array | float
) -> tuple[Array, Mask]:
    """Return the error of each slope at the points ``x``, and whether it is unresolved.

    Each variable has ``moved`` so far in its run, so f is known to bear a width of that size.
    """
    guess = np.maximum(first_guess(x), _FIRST_WIDTH * moved)
    stencil = search(function, x, value, guess, SMOOTH)
    resolved = stencil.roughness < UNRESOLVED
    # A resolved slope is of fourth order, so only the noise in the misfit harms it.
    measured = noise.along(function, x, value, stencil.width)[:, None]
    error = np.where(resolved, np.minimum(stencil.misfit, measured), stencil.misfit)
    if some(constant := stencil.roughness == np.inf):
        # Only the digits of f tell how coarsely it may be rounded. At a minimum they are often few.
        beside = function(x + moved / np.pi, np.arange(len(x)))
        single = (value.astype(np.float32) == value) & (beside.astype(np.float32) == beside)
        error = np.where(constant & single[:, None], SINGLE * np.abs(value)[:, None], error)
    return error / stencil.width, stencil.roughness >= SOME_SIGNAL


def search(
    function: RowFunction, x: Array, value: Array, guess: Array, accepted: Array | float
) -> Stencil:
    """Return the stencils at the points ``x``, of shape (S, d), where f is ``value``.

    A ``guess`` of the width stands if its roughness is at most ``accepted``. If not, the search
    starts below it and widens, so that it meets the finest feature of f first.
    """
    best = fit(function, x, value, np.arange(x.size), guess.ravel())
    first = Stencil(*best)
    enough = np.full(x.shape, accepted).ravel()
    pairs = (first.roughness > enough).nonzero()[0]
    if not len(pairs):
        return Stencil(*best.reshape(-1, *x.shape))
    width = _lowest_width(first, value.repeat(x.shape[1]))[pairs]
    last: Array = np.full(len(pairs), np.inf)  # The roughness of the previous trial.
    misfit: Array = np.zeros(len(pairs))
    growths = np.zeros(len(pairs), dtype=int)
    farthest = np.maximum(np.maximum(np.abs(x), 1), _WIDEN * guess).ravel()
    least_error = first.misfit / first.width
    for _ in range(_MOST_WIDTHS):
        # The noise that a narrower stencil showed is still there, even if chance hides it.
        fitted = fit(function, x, value, pairs, width, misfit)
        trial = Stencil(*fitted)
        # One growth may be a step of a rounded f. At a second begins f's coarse outline.
        growths = np.where((trial.misfit > _GROWTH * misfit) & (last < np.inf), growths + 1, 0)
        better = _is_better(trial, Stencil(*best[:, pairs])) & (growths < 2)
        best[:, pairs[better]] = fitted[:, better]
        least_error[pairs] = np.minimum(least_error[pairs], trial.misfit / trial.width)

        resolved, constant = trial.roughness < UNRESOLVED, trial.roughness == np.inf
        width = trial.width * np.where(resolved, _WIDEN, np.where(constant, _IF_CONSTANT, _IF_LOST))
        past_the_best = resolved & (trial.roughness >= last)
        going = (trial.roughness > enough[pairs]) & ~past_the_best
        going &= (growths < 2) & np.isfinite(trial.misfit)
        # f may ignore the variable altogether, so go far only on the strength of some signal.
        going &= (width <= farthest[pairs]) | (trial.roughness < SOME_SIGNAL)
        pairs, width, growths = pairs[going], width[going], growths[going]
        misfit, last = trial.misfit[going], trial.roughness[going]
        if not len(pairs):
            break
    # On a floor, the search ends at a distant wall, whose slope is not that of f here.
    found = Stencil(*best)
    error = found.misfit / found.width
    wall = (found.roughness > SMOOTH) & (error > _WALL * least_error)
    found.slope[wall & (np.abs(found.slope) <= _FAKED * error)] = 0
    return Stencil(*best.reshape(-1, *x.shape))


def _lowest_width(stencil: Stencil, value: Array) -> Array:
    """Return the width from which to search, given a stencil that was too rough."""
    if_truncated = np.where(
        stencil.roughness < UNRESOLVED, SMOOTH / stencil.roughness / 3, _RESTART
    )
    only_rounded = stencil.misfit <= _GROWTH * DOUBLE * np.abs(value)
    return stencil.width * np.where(only_rounded, _WIDEN, if_truncated)


def _is_better(new: Stencil, old: Stencil) -> Mask:
    """Compare by roughness or, if neither shows f, by the error of the slope."""
    shown = np.minimum(new.roughness, old.roughness) < SOME_SIGNAL
    surer = new.misfit / new.width < old.misfit / old.width
    return np.where(shown, new.roughness < old.roughness, surer)


def fit(
    function: RowFunction,
    x: Array,
    value: Array,
    pairs: Rows,
    width: Array,
    least_misfit: Array | float = 0.0,
) -> Array:
    """Return the fields of a ``Stencil`` as rows, for the entries ``pairs`` of x flattened."""
    point, axis = np.divmod(pairs, x.shape[1])
    centre = x.take(pairs)
    inner = exact(centre, width)
    outer = exact(centre, noise.RATIO * inner)
    moved = centre + np.array([-outer, -inner, inner, outer])
    values = np.empty_like(moved)
    block = max(1, _BLOCK_FLOATS // (4 * x.shape[1]))
    for first in range(0, len(point), block):
        part = slice(first, first + block)
        points = x.take(point[part], 0)[:, None].repeat(4, axis=1)
        points[np.arange(len(points)), :, axis[part]] = moved[:, part].T
        values[:, part] = function(points, point[part]).T
    rise, bend, third, fourth = noise.series(values, value[point], outer / inner)
    # fmin turns NaN into infinity.
    misfit = np.maximum(np.fmin(noise.misfit(third, fourth), np.inf), least_misfit)
    # Without a bend, a straight line will do. The cube root asks as much of it as of a parabola.
    curved, straight = misfit / np.abs(noise.RATIO**2 * bend), np.cbrt(misfit / np.abs(rise))
    roughness = np.fmin(np.fmin(curved, straight), np.inf)
    return np.array([inner, rise / inner, 2 * bend / inner**2, third, fourth, misfit, roughness])
