"""Diagonalise a Hessian in a Lanczos subspace, from its products with vectors alone."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.linalg.blas import daxpy, ddot, dscal
from scipy.linalg.lapack import dstev

from ...core.arrays import Array
from ...core.derivatives.hessians import Product
from .linear_flow import TINY

# The Lanczos vectors that are stored. Later ones are merged into a single axis.
KEPT = 20


@dataclass(frozen=True)
class Subspace:
    """Axes ``rotation.T @ basis`` along which a model has these ``curvatures`` and ``pull``."""

    basis: Array
    rotation: Array
    curvatures: Array
    pull: Array
    products: int = 0

    def vector(self, move: Array) -> Array:
        """Return the point whose coordinates along the axes are ``move``."""
        return (self.rotation @ move) @ self.basis


def subspace(product: Product, u: Array, enough: float, radius: float, most: int) -> Subspace:
    """Grow the span of u, Hu, H²u, ... and return the model of Hs = u in it.

    It stops when Newton's step there has a residual of ``enough`` or is longer than ``radius``,
    at negative curvature, or after ``most`` products. The recurrence is that of conjugate
    gradients, whose residuals are the Lanczos vectors. What it adds to Newton's step after the
    first KEPT is conjugate to them, and so is one more axis of the diagonal model.
    """
    basis, diagonal, beside = np.empty((KEPT + 2, len(u))), [], []
    residual, direction, newton = u.copy(), u.copy(), np.zeros(len(u))
    square, carried, gain, extra = ddot(u, u), 0.0, 0.0, []
    for count in range(1, most + 1):
        image = product(direction)
        bend = ddot(direction, image) / square
        bend = bend if math.isfinite(bend) else 0.0
        if count <= KEPT:
            np.multiply(residual, square**-0.5, out=basis[count - 1])
            diagonal.append(bend + carried)
        if bend <= TINY:
            if count > KEPT:
                extra.append((direction, square, bend * square))
            break
        daxpy(direction, newton, a=1 / bend)
        daxpy(image, residual, a=-1 / bend)
        if count == KEPT:
            head = newton.copy()
        elif count > KEPT:
            gain += square / bend
        last, square = square, ddot(residual, residual)
        if not square > enough**2 or ddot(newton, newton) > radius**2:
            break
        carried = bend * square / last
        if count < KEPT:
            beside.append(-bend * (square / last) ** 0.5)
        daxpy(residual, dscal(square / last, direction))
    if gain > 0:
        extra.append((newton - head, gain, gain))
    return _diagonalised(basis, diagonal, beside, ddot(u, u) ** 0.5, extra, count)


def _diagonalised(
    basis: Array,
    diagonal: list[float],
    beside: list[float],
    slope: float,
    extra: list[tuple[Array, float, float]],
    products: int,
) -> Subspace:
    """Diagonalise the tridiagonal model, and append the ``extra`` axes (p, u·p, p·Hp)."""
    pull = [slope] + [0.0] * (len(diagonal) - 1)
    beside = beside[: len(diagonal) - 1] + [0.0] * len(extra)
    for axis, along, bend in extra:
        length = ddot(axis, axis) ** 0.5
        basis[len(pull)] = axis / length
        pull.append(along / length)
        diagonal.append(bend / length**2)
    curvatures, rotation, _ = dstev(diagonal, beside or [0.0])
    curvatures[np.abs(curvatures) < TINY] = TINY
    return Subspace(basis[: len(pull)], rotation, curvatures, np.dot(pull, rotation), products)
