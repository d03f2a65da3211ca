"""Judge a step by how well f agrees with the model, also where f is noisy.

The agreement is f's decrease over the predicted one. After the start, this module alone updates
``state.noise``.
"""

import math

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
# One measurement may be far too low by chance, so the noise falls no faster than the box does.
_SLOWEST_FALL = 0.3


def of_step(
    field: Field, state: State, x: Array, value: Array, predicted: Array
) -> tuple[Array, Array, Mask]:
    """Judge the steps to ``x``, where f is ``value``.

    Returns their agreements, which are 0 outside the domain of f; the field u, which is new only
    where a step may be taken; and where the change of f is mere noise.
    """
    ratio: Array = (state.value - value) / predicted
    if every(clear := (ratio > POOR) & (predicted > state.noise)):
        hidden, u = ~clear, field(x)
    else:
        hidden, u = _hidden_by_noise(field, state, x, value, predicted, ~clear), state.u.copy()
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
    size = np.abs(value)
    share = np.fmin(size / np.abs(state.value), 1.0)
    state.noise = np.fmax(share * state.noise, DOUBLE * size)


def _unless_outside(
    field: Field, state: State, x: Array, value: Array, u: Array, ratio: Array
) -> Array:
    """Set the ratio to 0 where ``x`` lies outside the function's domain."""
    square = np.vecdot(u, u)
    # The logarithm is finite unless the slope is zero, infinite or NaN.
    if math.isfinite(ratio.dot(np.log(square))):
        return ratio
    inside = np.isfinite(ratio + square)
    if len(rows := (square == 0).nonzero()[0]):
        ends = state.x[rows], state.value[rows], x[rows], value[rows]
        inside[rows] &= ~beyond_a_cliff(field, rows, *ends)
    return np.where(inside, ratio, 0.0)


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
    measured = np.where(measured < np.inf, measured, np.maximum(predicted, state.noise)[rows])
    # Noise is the same on any line. A measurement far from the step's change shows the shape of f.
    alike = np.maximum(measured / change[rows], change[rows] / measured) <= BEYOND_NOISE
    ceiling = np.where(alike, np.inf, state.noise[rows])
    state.noise[rows] = np.clip(measured, _SLOWEST_FALL * state.noise[rows], ceiling)
    return suspect & (change <= _MARGIN * state.noise)
