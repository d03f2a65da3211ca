"""Array types, and row-wise operations on batches.

Takes arrays of shape (S, d): S runs, each of d variables. Gives one entry per run. Every method
works on such batches, and these helpers are quicker than NumPy's general forms on small ones.
"""

from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.floating[Any]]
# One boolean per running start. NumPy's stubs cannot tell that a reduction yields an array.
Mask = Any
# A boolean mask, or integer indices, into the running starts.
Rows = NDArray[Any]


class PerRun:
    """A record whose arrays have one row per running start."""

    def take(self, rows: Rows, axis: int = 0) -> Self:
        """Return a copy that holds only the runs with the indices ``rows``."""
        taken = object.__new__(type(self))
        taken.__dict__ = {
            name: entry.take(rows, axis) if type(entry) is np.ndarray else entry
            for name, entry in vars(self).items()
        }
        return taken


def pick(array: Array, rows: Rows | None) -> Array:
    """Return the rows with the indices ``rows``, or all if that is None."""
    return array if rows is None else array.take(rows, 0)  # Quicker than array[rows].


def largest(rows: Array) -> Array:
    """Return each row's largest entry."""
    # NumPy is slow along a short last axis, so a batch is turned first.
    return np.maximum.reduce(rows.T.copy() if len(rows) > 16 else rows.T)


def norm(rows: Array) -> Array:
    """Return the 2-norm along the last axis."""
    return np.sqrt(np.vecdot(rows, rows))


def size_of(x: Array) -> Array:
    """Return each row's largest magnitude, but at least 1."""
    return np.abs(x).max(axis=-1, initial=1.0)


# On the short masks of a typical step, these take a twentieth of the time of any() and all().
def some(mask: Mask) -> bool:
    return 1 in mask.tobytes()


def every(mask: Mask) -> bool:
    return 0 not in mask.tobytes()
