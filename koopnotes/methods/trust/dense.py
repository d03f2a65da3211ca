"""The quadratic model of ask-trust in few variables: the whole Hessian, diagonalised."""

import math

import numpy as np

from ...core.arrays import Array, Mask, PerRun, Rows, pick, some
from ...core.derivatives import differences, widths
from ...core.derivatives.differences import DOUBLE
from ...core.field import Field
from ...core.method import State
from . import scales
from .eigen import eigenpairs
from .linear_flow import STRIDES, TINY, VISIBLE, follow, newton_gain

# With hess, negative curvature is visible from this share of the largest on.
_VISIBLE_IF_EXACT = 1e-13
# A second difference of f spans at most the first number times a stride, since the model must
# hold near x. It spans at least the second times the distance that noise hides, so that
# noise cannot fake a curvature firm enough for ``stopping`` to believe.
_OF_STRIDE, _ABOVE_NOISE = 0.05, 100.0


class DenseModel(PerRun):
    """Each run's Hessian in the scaled variables, as its ``curvatures`` and their ``axes``."""

    def __init__(self, state: State) -> None:
        self.curvatures: Array = np.zeros(state.x.shape)
        self.axes: Array = np.zeros(state.x.shape + state.x.shape[1:])

    def restart(self, field: Field, state: State, rows: Rows) -> None:
        """Measure the scales of the runs ``rows``, and build their models."""
        scales.measure(field, state, rows)
        self.refresh(field, state, rows if len(rows) < len(state.x) else None)

    def refresh(self, field: Field, state: State, rows: Rows | None) -> None:
        """Rebuild the models of the runs ``rows``, or of all, at their current points."""
        if rows is None:
            self.curvatures, self.axes = diagonalised(field, state, None)
        else:
            self.curvatures[rows], self.axes[rows] = diagonalised(field, state, rows)

    def step(self, field: Field, state: State) -> tuple[Array, Array, Array]:
        """Return the scaled step, its reach in the box, and the decrease that it promises."""
        move, reach, predicted = follow(self.curvatures, self._pull(state), state.radius)
        return np.vecdot(self.axes, move[:, None]), reach, predicted

    def is_convex(self, field: Field, state: State, rows: Mask) -> Mask:
        """Say which of the runs ``rows`` have no visibly negative curvature."""
        return rows & (self.curvatures[:, 0] > 0)

    def gain(self, state: State, floor: float) -> Array:
        """Return the gain of Newton's step, with no curvature below ``floor`` of the largest."""
        return newton_gain(self.curvatures, self._pull(state), floor)

    def suspects(self, field: Field, state: State, among: Mask) -> Mask:
        """Name those ``among`` the variables that f may have come to ignore: here, all."""
        return among

    def _pull(self, state: State) -> Array:
        return np.vecdot(self.axes.mT, (state.u / state.weights)[:, None])


def diagonalised(field: Field, state: State, rows: Rows | None) -> tuple[Array, Array]:
    """Update the scales of the runs ``rows``, and return their scaled Hessians' eigenpairs."""
    weights, u = pick(state.weights, rows), pick(state.u, rows)
    hessian = _hessian(field, state, rows, weights, u)
    if not math.isfinite(np.vdot(hessian, hessian)):
        # At the edge of a domain, the box alone limits the step.
        hessian = np.nan_to_num(hessian, nan=0.0, posinf=0.0, neginf=0.0)
    if state.scaled:
        weights = scales.update(state, rows, weights, hessian)
        hessian /= weights[:, None] * weights[..., None]
    curvatures, axes = eigenpairs(hessian)
    sizes = np.abs(curvatures)
    stiffest = np.maximum(sizes[:, :1], sizes[:, -1:])  # The eigenvalues come in order.
    if some(sizes <= VISIBLE * stiffest):
        # Negative curvature that is only error would send the run along a flat valley for ever.
        error = curvatures >= -(_VISIBLE_IF_EXACT if field.has_hessian else VISIBLE) * stiffest
        curvatures = np.where(error, np.maximum(sizes, TINY), curvatures)
        # Rounding must not move a variable that f ignores.
        axes *= (hessian.any(axis=1) | (u != 0))[..., None]
    return curvatures, axes


def _hessian(field: Field, state: State, rows: Rows | None, weights: Array, u: Array) -> Array:
    """Return the Hessian from the best source there is. Differences leave it a little skew."""
    x, stride = pick(state.x, rows), pick(state.stride, rows)[:, None] / weights
    # Over a shorter distance, the curvature changes f by less than its noise.
    least = np.sqrt(pick(state.noise, rows))[:, None] / weights if state.scaled else 0.0
    if field.has_gradient or field.has_hessian:
        width = np.maximum(field.width(x, u, rows, STRIDES * stride), least)
        jacobian = field.jacobian(x, u, rows, width=width)
        return -jacobian.mT  # The transpose is the one that lies in order in memory.
    # Second differences are best at the fourth root of the precision, not at the third.
    roughness = np.clip(pick(field.memory.roughness, rows), widths.SMOOTH, widths.UNRESOLVED)
    seen = pick(field.memory.width, rows)
    width = np.minimum(np.maximum(seen / roughness**0.25, roughness * stride), _OF_STRIDE * stride)
    width = differences.exact(x, np.maximum(width, _ABOVE_NOISE * least))
    value = pick(state.value, rows)
    hessian = differences.second(lambda points: field.value(points, rows), x, value, width)
    # A bend of zero may be one that rounding hides. Taken as zero, it would promise endless gain.
    diagonal = np.einsum("sii->si", hessian)
    diagonal += ((diagonal == 0) & (u != 0)) * DOUBLE * np.abs(value)[:, None] / width**2
    return hessian
