"""Try a step, and judge it by how well f agrees with the model, also where f is noisy.

The agreement is f's decrease over the predicted one. After the start, this module alone updates
``state.noise``.
"""

from typing import NamedTuple

import numpy as np

from ...core.arrays import Array, Mask, every, norm, some
from ...core.cliffs import beyond_a_cliff
from ...core.derivatives import noise
from ...core.derivatives.differences import DOUBLE
from ...core.field import Field
from ...core.method import State

# A step is taken if its agreement passes the first, and shrinks the box unless it passes both.
ENOUGH, POOR = 1e-4, 0.25
# On |x|ᵖ with p ≥ 3, Newton's step has an agreement above the first number, and covers at most
# half the way. It is stretched by the second. At 2, a parabola would give all its gain back.
_TOO_SHORT, _STRETCH = 1.1, 1.75
# A poor step is also tried at this share of its length, about that of the next box.
_SHORTEN = 0.35
# Measuring the noise costs four values of f. It is worth that once a poor step has promised less
# than this share of |f| or of the recent descent. A shrinking box always gets there.
_SUSPECT = 1e-5
# A change of f is hidden unless it is this many times the noise.
_MARGIN = 10.0
# A run's verdict allows ten times more, as its one measurement may be low.
BEYOND_NOISE = 10 * _MARGIN
# One measurement may be far too low by chance, so the noise falls no faster than the box does.
_SLOWEST_FALL = 0.3


class Trial(NamedTuple):
    """Where each run's step leads. The field ``u`` is new only where the step may be taken."""

    x: Array
    value: Array
    u: Array
    square: Array  # |u|²
    agreement: Array  # It is 0 for a point outside the domain of f.
    hidden: Mask  # Where the change of f is mere noise.


def of_step(field: Field, state: State, step: Array, reach: Array, predicted: Array) -> Trial:
    """Try the steps. Where one changes its length, so does ``reach``."""
    x = state.x + step
    value = field.value(x)
    if state.scaled:
        _try_another_length(field, state, step, x, value, reach, predicted)
    ratio: Array = (state.value - value) / predicted
    hidden = doubtful = ~((ratio > POOR) & (predicted > state.noise))
    if some(doubtful):
        hidden, u = _hidden_by_noise(field, state, x, value, predicted, doubtful), state.u.copy()
        if len(rows := ((ratio > ENOUGH) | hidden).nonzero()[0]):
            u[rows] = field(x.take(rows, 0), rows)
    else:
        u = field(x)
    if some(hidden):
        # The trapezoid rule on the gradients gives the change that f cannot show. It is believed
        # only while they shrink, or a wrong jac would creep uphill for ever.
        trapezoid = 0.5 * np.vecdot(state.u + u, x - state.x) / predicted
        shrinks = norm(u / state.weights) < norm(state.u / state.weights)
        ratio = np.where(hidden, np.where(shrinks, trapezoid, 0.0), ratio)
    square = np.vecdot(u, u)
    ratio = _unless_outside(field, state, x, value, square, ratio)
    return Trial(x, value, u, square, ratio, hidden)


def carry_noise(state: State, value: Array) -> None:
    """Update the noise for a move to where f is ``value``, without measuring it.

    Rounding errors shrink with |f|. If others remain, a poor step will measure them again.
    """
    size = np.abs(value)
    share = np.fmin(size / np.abs(state.value), 1.0)
    state.noise = np.fmax(share * state.noise, DOUBLE * size)


def _try_another_length(
    field: Field, state: State, step: Array, x: Array, value: Array, reach: Array, predicted: Array
) -> None:
    """Stretch or shorten the steps that were far off, if f is lower there.

    Updates ``x``, ``value`` and ``reach``. A shortened step also cuts the box to its reach.
    """
    ratio = (state.value - value) / predicted
    good, too_short = ratio > POOR, (ratio > _TOO_SHORT) & (_STRETCH * reach <= state.radius)
    if not len(rows := (too_short | ~good).nonzero()[0]):
        return
    factor = np.where(good, _STRETCH, _SHORTEN)
    other = (state.x + factor[:, None] * step).take(rows, 0)
    there = field.probe(other, rows)
    lower = there < np.fmin(value, state.value - BEYOND_NOISE * state.noise)[rows]
    rows = rows[lower]
    x[rows], value[rows] = other.compress(lower, 0), there[lower]
    reach[rows] *= factor[rows]
    shortened = rows[~good[rows]]
    state.radius[shortened] = reach[shortened]


def _unless_outside(
    field: Field, state: State, x: Array, value: Array, square: Array, ratio: Array
) -> Array:
    """Set the ratio to 0 where ``x`` lies outside the function's domain. ``square`` is |u|²."""
    # The logarithm is finite unless the slope is zero, infinite or NaN.
    if every(np.isfinite(ratio + np.log(square))):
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
    state.noise[rows] = np.maximum(measured, _SLOWEST_FALL * state.noise[rows])
    return suspect & (change <= _MARGIN * state.noise)
