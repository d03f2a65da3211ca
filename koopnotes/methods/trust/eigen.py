"""Diagonalise a batch of small matrices."""

import numpy as np

from ...core.arrays import Array
from .linear_flow import TINY

# Linear maps of a 2 × 2 matrix's entries, and of (cos, sin). Each saves several of NumPy's calls.
_TO_MEAN = np.array([[0.5, 0.5], [0, 0], [0, 0], [0.5, 0.5]])
_TO_Z = np.array([[-0.5, 0], [0, 0.5], [0, 0.5], [0.5, 0]])
_TO_ROTATION = np.array([[1.0, 0, 0, 1], [0, 1, -1, 0]])
_SIGNS = np.array([-1.0, 1])


def eigenpairs(matrices: Array) -> tuple[Array, Array]:
    """Return the rising eigenvalues and the eigenvectors of the ``matrices``' symmetric parts.

    In two variables a formula is several times quicker than LAPACK. [[a, b], [b, c]] has the
    eigenvalues (a + c)/2 ∓ |z|, where z = (c - a)/2 + ib, and its axes are turned by half the angle
    of z. Unlike cos and sin of that angle, √z leaves the axes of a diagonal matrix exact.
    """
    if matrices.shape[1] != 2:
        return np.linalg.eigh((matrices + matrices.mT) / 2)
    entries = matrices.reshape(-1, 4)
    z = entries.dot(_TO_Z).view(complex)
    axes = np.sqrt(np.sign(z + TINY)).view(float).dot(_TO_ROTATION)
    return entries.dot(_TO_MEAN) + np.abs(z) * _SIGNS, axes.reshape(-1, 2, 2)
