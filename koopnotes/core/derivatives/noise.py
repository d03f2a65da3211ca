"""Measure the noise of f: the part of its values that no smooth function explains.

Takes values of f at five close points on a line. Gives their distance from a parabola. The size
of f does not tell its noise, as f may be a difference of large terms, or come from float32
arithmetic, a rounded table or a simulation. So nothing here assumes a precision.
"""

import numpy as np

from ..arrays import Array
from .differences import DOUBLE, RowFunction

# The points lie at 0, ±h and ±RATIO·h. With even spacing, rounded values would often lie on a
# parabola by chance. The golden ratio is the number that fractions approximate worst.
RATIO = (1 + 5**0.5) / 2
_NODES = np.array([-RATIO, -1, 1, RATIO])
# Shares of a step. Over the first, a smooth f leaves its parabola by 10⁻⁹ of what it does over
# the step. The others are for an f so coarsely rounded that it is constant there.
_SHARES = (1e-3, 3e-2, 1.0, 30.0)


def series(values: Array, centre: Array, ratio: Array | float) -> tuple[Array, Array, Array, Array]:
    """Return h·f′, h²·f″/2, and the sizes of the next two terms, from the four ``values``.

    They lie at ±h and ±``ratio``·h beside ``centre``. The sizes include a double's rounding.
    """
    far_left, left, right, far_right = values - centre
    odd, even, square = right - left, right + left, ratio * ratio
    spread = 2 * (square - 1)
    third = ((far_right - far_left) / ratio - odd) / spread
    fourth = ((far_right + far_left) / square - even) / spread
    rounding = DOUBLE / 8 * (np.abs(centre) + np.abs(far_right))
    return odd / 2 - third, even / 2 - fourth, np.abs(third) + rounding, np.abs(fourth) + rounding


def misfit(third: Array, fourth: Array) -> Array:
    """Return the outer values' distance from a parabola through the inner ones."""
    return (RATIO**3 - RATIO) * third + (RATIO**4 - RATIO**2) * fourth


def along(function: RowFunction, x: Array, value: Array, step: Array) -> Array:
    """Return the noise of f at the points ``x``, on the shortest part of ``step`` that it feels.

    It is infinite if f is constant far beyond the step.
    """
    noise, rows = np.full(len(x), np.inf), np.arange(len(x))
    for share in _SHARES:
        values = function(x[rows, None] + share * _NODES[:, None] * step[rows, None], rows).T
        felt = (values != value[rows]).any(axis=0)
        found = misfit(*series(values, value[rows], RATIO)[2:])
        found = np.where(np.isfinite(found), found, DOUBLE * np.abs(value[rows]))
        noise[rows[felt]] = found[felt]
        if not len(rows := rows[~felt]):
            break
    return noise
