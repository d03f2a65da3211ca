"""When ask-trust stops, and whether that is success. This module is the only one that decides.

A run succeeds in one of two ways. Either its gradient is small and Newton's step would gain a
negligible share of what the run has lately gained. Or no step works any more, and what the model
promises is mere noise, or negligible too. Both compare one change of f with another, so neither
depends on an origin or a unit.
"""

import numpy as np

from ...core.arrays import Array, Mask, Rows, largest, some
from ...core.derivatives import widths
from ...core.derivatives.differences import DOUBLE
from ...core.field import Field
from ...core.method import State
from ...core.outcome import Outcome
from . import plateaus, scales
from .agreement import BEYOND_NOISE, POOR
from .linear_flow import VISIBLE

# A gain of this share of the recent descent leaves x right to 10⁻⁷ of the way that it has come.
_NEGLIGIBLE = 1e-14
# The recent descent fades by this factor per move, so that a far start is forgotten. It must
# fade more slowly than the gains on a flat tail do, which is by 1/e.
_FADING = 0.6
# Along the softest curvatures, the gradient's noise alone can promise a gain. So after this many
# steps in vain, curvatures count as no less than the second number times the largest.
_REFUTED, _FIRM = 6, 1e-2
# A run has stalled after this many steps in vain.
_PATIENCE = 20


def start(state: State) -> None:
    """Add what the tests need to ``state``."""
    state.origin, state.descent = state.x, np.zeros(len(state.x))
    state.measured_at = state.value.copy()  # f where the scales were last measured
    state.in_vain = np.zeros(len(state.x), dtype=int)


def negligible(state: State) -> Array:
    """Return the gain that is not worth another step."""
    return _NEGLIGIBLE * state.descent


def after_step(field: Field, state: State, taken: Mask, hidden: Mask, gain: Array) -> None:
    """End the runs that cannot go on. Their step promised ``gain``, which noise may have hidden."""
    gained, poor, before = gain * state.agreement, state.agreement <= POOR, state.descent
    state.descent = np.maximum(_FADING * before, gained)
    if not (some(poor) or np.count_nonzero(state.in_vain)):
        return
    state.descent[poor] = before[poor]
    floor = BEYOND_NOISE * np.maximum(state.noise, negligible(state))
    state.in_vain[taken & ~hidden & (gained > floor)] = 0
    # Along all firm curvatures, the slope promises next to nothing.
    level = False if state.tol_is_given else state.model.gain(state, _FIRM) <= floor
    if not some(in_vain := poor & (hidden | ~(gain > floor) | level)):
        return
    state.in_vain += in_vain
    if some(stalled := state.in_vain > _PATIENCE):
        state.fail(stalled, Outcome.STALLED)
    if not state.tol_is_given:
        refuted = state.in_vain >= _REFUTED
        blocked = hidden & (state.model.gain(state, VISIBLE) <= BEYOND_NOISE * state.noise)
        near = ~taken & ~state.carried & (blocked | (level & refuted))
        near = _confirmed(field, state, near, floor)
        if some(near) and some(done := plateaus.review(field, state, near)):
            state.fail(done, Outcome.ROUNDED)


def with_small_gradient(field: Field, state: State, rows: Mask) -> Mask:
    """Say which of the runs ``rows``, whose gradient meets tol, may stop there."""
    if state.tol_is_given:
        return state.model.is_convex(field, state, rows)
    near = rows & (state.model.gain(state, DOUBLE) <= negligible(state))
    if not some(near):
        return near
    return plateaus.review(field, state, state.model.is_convex(field, state, near))


def _confirmed(field: Field, state: State, near: Mask, floor: Array) -> Mask:
    """Keep the runs ``near`` a minimum whose Hessian can be believed. Others get fresh scales."""
    if field.has_gradient and len(rows := (near & state.u.any(axis=1)).nonzero()[0]):
        near[rows] = ~_at_a_kink(field, state, rows)
    # Scales from where f was higher may give differences that show only noise.
    if len(rows := (near & (state.measured_at - state.value > floor)).nonzero()[0]):
        near[rows], state.measured_at[rows] = False, state.value[rows]
        state.model.restart(field, state, rows)
    return near


def _at_a_kink(field: Field, state: State, rows: Rows) -> Mask:
    """Say where f is no parabola along the gradient, at any width.

    Differences across a kink give a huge curvature, which makes any slope look like noise.
    Without jac, the loop makes this test on every axis.
    """
    direction = (state.u / state.weights**2)[rows]
    direction /= largest(np.abs(direction))[:, None]
    line, t = scales.on_a_line(field.probe_for(rows), state.x[rows], direction)
    stencil = widths.search(line, t, state.value[rows], widths.first_guess(t), widths.UNRESOLVED)
    roughness = stencil.roughness[:, 0]
    return (roughness >= widths.SOME_SIGNAL) & (roughness < np.inf)
