"""Finite differences for Jacobians and Hessians, at widths that the caller has chosen.

Takes a function of batches, points of shape (S, d) and widths of that shape. Gives matrices of
shape (S, d, d), or products with them. Gradients, and the choice of widths, are in ``widths``.
"""

from collections.abc import Callable

import numpy as np
from scipy.linalg.blas import daxpy, ddot, dscal

from ..arrays import Array, Rows

DOUBLE = float(np.finfo(np.float64).eps)
SINGLE = float(np.finfo(np.float32).eps)
# A width is at least this share of |x|, which is several units in its last place.
_LEAST_WIDTH = 8 * DOUBLE

# A function of points of shape (n, m, d), and of the n rows of the batch that they belong to.
RowFunction = Callable[[Array, Rows], Array]


def exact(x: Array, width: Array) -> Array:
    """Round the positive increments ``width`` so that ``x ± width`` is exact, and is not x."""
    size = np.abs(x)
    return (size + np.maximum(width, _LEAST_WIDTH * size)) - size


def along_axes(function: Callable[[Array], Array], x: Array, width: Array) -> Array:
    """Evaluate at ``x + width[i] * e_i`` for every axis i, which becomes axis 1."""
    count, size = x.shape
    points = x[:, None].repeat(size, axis=1)
    points.reshape(count, -1)[:, :: size + 1] = x + width
    return function(points)


def central(function: Callable[[Array], Array], x: Array, width: Array) -> Array:
    """Return the Jacobian of a vector function, to second order."""
    across = along_axes(function, x, width) - along_axes(function, x, -width)
    return across.mT / (2 * width[:, None])


def forward(function: Callable[[Array], Array], x: Array, value: Array, width: Array) -> Array:
    """Return the Jacobian of a vector function, whose ``value`` at x is known."""
    return (along_axes(function, x, width) - value[:, None]).mT / width[:, None]


def directional(
    function: Callable[[Array], Array], x: Array, value: Array, units: Array | float, width: float
) -> Callable[[Array], Array]:
    """Return p ↦ the derivative along p, from a step of length ``width``, all in ``units``."""

    def times(number: float, vector: Array) -> Array:
        # In many variables, BLAS saves NumPy's temporary arrays.
        if isinstance(units, float):
            return dscal(number * units, vector)
        return dscal(number, vector * units)

    def derivative(p: Array) -> Array:
        step = width / (ddot(p, p) ** 0.5 or 1.0)
        return times(1 / step, function(daxpy(x, times(step, p.copy()))) - value)

    return derivative


def second(function: Callable[[Array], Array], x: Array, value: Array, width: Array) -> Array:
    """Return a scalar function's Hessian to second order, from d(d + 1) more of its values."""
    count, size = x.shape
    bends = np.empty((count, size, size))
    for i in range(size):
        # Second differences along axis i, and along its diagonal with each earlier axis.
        shifts = np.eye(i + 1, size) * width[:, None]
        shifts[:, :, i] = width[:, i, None]
        ahead, behind = function(x[:, None] + shifts), function(x[:, None] - shifts)
        bend = (ahead - value[:, None]) + (behind - value[:, None])
        bends[:, i, i] = bend[:, i]
        mixed = (bend[:, :i] - bend[:, i:] - bends.diagonal(0, 1, 2)[:, :i]) / 2
        bends[:, i, :i] = bends[:, :i, i] = mixed
    return bends / width[:, None] / width[..., None]
