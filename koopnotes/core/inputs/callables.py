"""Turn a user's function into one that maps a batch of points to a batch of values.

Takes a function of one point, or a vectorized one of columns. Gives a function from (n, d) to
(n, size) float64 arrays. Users return lists, columns or reused buffers, and may overwrite their
argument. None of that must reach a method.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ..arrays import Array

_FLOAT = np.dtype(float)


class Batched:
    """A user's callable, applied to the rows of an (n, d) array.

    The callable gets its own copy of the points, so it may overwrite them. The result has
    shape (n, size), and shares no buffer with the callable.
    """

    def __init__(
        self, name: str, function: Callable[[Array], Any], shape: tuple[int, ...], vectorized: bool
    ) -> None:
        self.name = name
        self.function = function
        self.shape = shape
        self.size = math.prod(shape)
        self.vectorized = vectorized

    def __call__(self, points: Array) -> Array:
        if self.vectorized and len(points):
            return self._at_all(points)
        values, own = np.empty((len(points), self.size)), points.copy()
        for row in range(len(points)):
            values[row] = self.at_one(own[row])
        return values

    def at_one(self, point: Array) -> Any:
        """Return the value at a ``point`` that the callable may overwrite, as a float or vector."""
        value = self.function(point)
        if self.size == 1 and isinstance(value, float):
            return value
        value = as_real(self.name, value)
        if value.size != self.size:
            raise self._wrong_shape(value.shape, self.shape)
        return value if value.ndim == 1 else value.reshape(-1)

    def _at_all(self, points: Array) -> Array:
        count = len(points)
        values = as_real(self.name, self.function(points.T.copy()))
        wanted = (*self.shape, count)
        if values.shape != wanted:
            if self.shape and values.shape == self.shape:  # A constant derivative.
                values = np.broadcast_to(values[..., None], wanted)
            elif values.squeeze().shape != tuple(n for n in wanted if n != 1):
                raise self._wrong_shape(values.shape, wanted)
        return values.reshape(self.size, count).T.copy()

    def _wrong_shape(self, found: tuple[int, ...], wanted: tuple[int, ...]) -> ValueError:
        what = f"shape {wanted}" if wanted else "one number"
        message = f"{self.name} must return {what}, but returned shape {found}."
        if self.vectorized:
            message += " With vectorized=True, the points are the columns of its argument."
        return ValueError(message)


def as_real(name: str, value: Any) -> Array:
    """Return what the callable ``name`` returned as a float64 array."""
    if type(value) is np.ndarray and value.dtype is _FLOAT:
        return value
    try:
        array = np.asarray(value)
    except ValueError:
        array = _from_ragged(name, value)
    if array.dtype.kind in "fiub":
        return array.astype(float, copy=False)
    if array.dtype.kind == "O":  # Fractions, or SymPy's numbers.
        try:
            return np.array([float(entry) for entry in array.flat]).reshape(array.shape)
        except (TypeError, ValueError):
            pass
    found = "complex numbers" if array.dtype.kind == "c" else type(value).__name__
    raise TypeError(f"{name} must return real numbers, not {found}.")


def _from_ragged(name: str, entries: Any) -> Array:
    """Accept ``[2 * x[0], 1.0]``, where one entry varies over the batch and one does not."""
    hint = " If it returns (value, gradient), pass jac=True." if name == "fun" else ""
    refusal = ValueError(f"{name} returned entries of different lengths.{hint}")
    if name == "fun":
        raise refusal
    parts = [as_real(name, entry) for entry in entries]
    depth = max(part.ndim for part in parts)
    parts = [part.reshape(part.shape + (1,) * (depth - part.ndim)) for part in parts]
    try:
        return np.stack(np.broadcast_arrays(*parts))
    except ValueError:
        raise refusal from None


class ValueAndGradient:
    """Split a function that returns both, as ``jac=True`` declares, without calling it twice."""

    def __init__(self, function: Callable[[Array], Any]) -> None:
        self.function = function
        self._point = b""
        self._pair: Any = None

    def _at(self, x: Array) -> Any:
        point = x.tobytes()
        if point != self._point:
            pair = self.function(x)
            if not isinstance(pair, tuple | list) or len(pair) != 2:
                raise TypeError("With jac=True, fun must return the pair (value, gradient).")
            self._point, self._pair = point, pair
        return self._pair

    def value(self, x: Array) -> Any:
        return self._at(x)[0]

    def gradient(self, x: Array) -> Any:
        return self._at(x)[1]


class Number(np.ndarray):
    """A vector of length 1 that ``math`` accepts, so a scalar start suits either style."""

    def __float__(self) -> float:
        return float(self.item())

    def __round__(self, digits: int | None = None) -> Any:
        return round(float(self), digits)
