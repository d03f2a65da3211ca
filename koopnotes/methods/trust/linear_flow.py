"""The gradient flow of a quadratic model, in the axes in which the model is diagonal."""

import numpy as np

from ...core.arrays import Array, largest, some
from ...core.derivatives.differences import DOUBLE

# A curvature from differences is believed from this share of the largest on.
VISIBLE = 1e-6
# Differences of the gradient are taken as if f varied on this many lengths of a recent step. That
# leaves room for a gradient with a few digits fewer than its type has.
STRIDES = 30.0
# It stands in for a curvature of zero, by which the formulas would divide.
TINY = 1e-150


def exit_step(curvatures: Array, pull: Array, radius: Array) -> Array:
    """Solve ṡ = pull - curvatures · s from s = 0 until some |sᵢ| reaches ``radius``."""
    rates = -curvatures
    if some(pull == 0):
        # On a ridge the pull across it is zero. The slightest push sends the flow off it.
        pull = np.where((pull == 0) & (rates > 0), DOUBLE * radius * rates, pull)
    # A mode that comes to rest inside the box has log1p(-1), and so an infinite time.
    minus_times = np.log1p(np.maximum(rates * radius / np.abs(pull), -1.0)) / curvatures
    return pull * np.expm1(curvatures * largest(minus_times)[:, None]) / rates


def follow(curvatures: Array, pull: Array, radius: Array) -> tuple[Array, Array, Array]:
    """Return the move to the box's edge or to rest, its reach, and the model's decrease."""
    move = exit_step(curvatures, pull, radius[:, None])
    return move, largest(np.abs(move)), np.vecdot(move, pull - 0.5 * curvatures * move)


def newton_gain(curvatures: Array, pull: Array, floor: float) -> Array:
    """Return the gain of Newton's step, with no curvature below ``floor`` of the largest."""
    sizes = np.abs(curvatures)
    return np.vecdot(pull, pull / np.maximum(sizes, floor * largest(sizes)[:, None])) / 2
