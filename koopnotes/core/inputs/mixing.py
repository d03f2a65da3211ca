"""Refuse a function that claims to be vectorized, but mixes its points.

Takes the function and a start, and compares its value there alone and in a batch of two. Raises
an error if they differ. A forgotten ``axis=0`` would otherwise give wrong derivatives in silence.
"""

import functools
from collections.abc import Callable

import numpy as np

from ..arrays import Array, every
from .callables import Batched

# The second point of the batch differs from the start by this share.
_BESIDE = 0.01
# Rounding may depend on the batch, and so may the steps of a solver inside the function. So the
# values may differ by these shares of their change between the two points, and of their size.
_OF_CHANGE, _OF_VALUE = 1e-3, 1e-6


def require_separate(name: str, function: Callable[[Array], Array], starts: Array) -> None:
    """Check that ``function``, of points (S, m, d), gives a point the same value in any batch."""
    alone = starts[:, None]
    beside = np.where(alone == 0, _BESIDE, (1 + _BESIDE) * alone)
    first = function(alone)[:, 0]
    pair = function(np.concatenate([alone, beside], axis=1))
    if every(pair[:, 0] == first):
        return
    allowed = _OF_CHANGE * np.abs(pair[:, 1] - pair[:, 0]) + _OF_VALUE * np.abs(first)
    if not (np.abs(pair[:, 0] - first) > np.fmax.reduce(allowed, axis=None)).any():
        return
    if np.array_equal(function(alone)[:, 0], first, equal_nan=True):  # If not, it is only noisy.
        raise ValueError(
            f"{name} mixes the points: its value at one depends on the others. With "
            "vectorized=True they are the columns of its argument, so reduce along axis=0, "
            "as in np.sum(x**2, axis=0). Or pass vectorized=False."
        )


def require_separate_near(start: Array, *functions: Batched) -> None:
    """Check vectorized ``functions`` at one ``start``, of shape (1, d). No run is charged."""
    point = np.where(start == 0, _BESIDE, start)  # A factor of zero would hide the mixing.
    for function in functions:
        require_separate(function.name, functools.partial(_for_one_run, function), point)


def _for_one_run(function: Batched, points: Array) -> Array:
    return function(points[0])[None]
