"""Judge a step by how well f agrees with the model, also where noise makes f a poor judge.

After the start, this module alone updates ``state.noise``.
"""

import numpy as np

from ...core.arrays import Array, Mask, every, norm, some
from ...core.cliffs import beyond_a_cliff
from ...core.derivatives import noise
from ...core.derivatives.differences import DOUBLE
from ...core.field import Field
from ...core.method import State

# A step is taken if its agreement passes the first, and shrinks the box unless it passes both.
ENOUGH, POOR = 1e-4, 0.25
# Measuring the noise costs four values of f. It is worth that once a poor step has promised less
# than this share of |f| or of the recent descent. A shrinking box always gets there.
_SUSPECT = 1e-5
# A change of f is hidden unless it is this many times the noise.
_MARGIN = 10.0
# A run's verdict allows ten times more, as its one measurement may be low.
BEYOND_NOISE = 10 * _MARGIN


def of_step(
    field: Field, state: State, x: Array, value: Array, predicted: Array
) -> tuple[Array, Array, Mask]:
    """Return f's decrease over the ``predicted`` one, the field at ``x``, and where noise hid it.

    The ratio is 0 for a point that must not be taken, and the field is not evaluated there.
    """
    ratio: Array = (state.value - value) / predicted
    good = (ratio > POOR) & (predicted > state.noise)
    if every(good):
        u = field(x)
        return _unless_outside(field, state, x, value, u, ratio), u, ~good
    hidden, u = _hidden_by_noise(field, state, x, value, predicted, ~good), state.u.copy()
    if len(rows := ((ratio > ENOUGH) | hidden).nonzero()[0]):
        u[rows] = field(x.take(rows, 0), rows)
    if some(hidden):
        # The trapezoid rule on the gradients gives the change that f cannot show. It is believed
        # only while they shrink, or a wrong jac would creep uphill for ever.
        trapezoid = 0.5 * np.vecdot(state.u + u, x - state.x) / predicted
        shrinks = norm(u / state.weights) < norm(state.u / state.weights)
        ratio = np.where(hidden, np.where(shrinks, trapezoid, 0.0), ratio)
    return _unless_outside(field, state, x, value, u, ratio), u, hidden


def carry_noise(state: State, value: Array) -> None:
    """Update the noise for a move to where f is ``value``, without measuring it.

    Rounding errors shrink with |f|. If others remain, a poor step will measure them again.
    """
    fall = np.fmin(np.abs(value / state.value), 1.0)
    state.noise = np.fmax(fall * state.noise, DOUBLE * np.abs(value))


def _hidden_by_noise(
    field: Field, state: State, x: Array, value: Array, predicted: Array, poor: Mask
) -> Mask:
    """Say where both the actual and the predicted change of f are mere noise."""
    size = np.abs(state.value) + state.descent + state.noise / _SUSPECT**2
    suspect = poor & (predicted <= _SUSPECT * size)
    if not some(suspect):
        return suspect
    change = np.abs(state.value - value) + predicted
    rows = suspect.nonzero()[0]
    before, step = state.x[rows], (x - state.x)[rows]
    measured = noise.along(field.probe_for(rows), before, state.value[rows], step)
    # If f is constant along the step, its rounding is at least the change that it should show.
    at_least = np.maximum(predicted, state.noise)[rows]
    state.noise[rows] = np.where(measured < np.inf, measured, at_least)
    return suspect & (change <= _MARGIN * state.noise)


def _unless_outside(
    field: Field, state: State, x: Array, value: Array, u: Array, ratio: Array
) -> Array:
    """Set the ratio to 0 where ``x`` lies outside the function's domain."""
    # The logarithm is finite unless the slope is zero, infinite or NaN.
    slope = np.vecdot(u, u)
    if every(np.isfinite(ratio + np.log(slope))):
        return ratio
    inside = np.isfinite(ratio + slope)
    if some(level := slope == 0):
        rows = level.nonzero()[0]
        ends = state.x[rows], state.value[rows], x[rows], value[rows]
        inside[rows] &= ~beyond_a_cliff(field, rows, *ends)
    return np.where(inside, ratio, 0.0)
