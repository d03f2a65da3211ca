"""Tell a minimum from a plateau, on which f ignores a variable that it felt before.

A decay whose rate has grown huge, or a peak that has left the data, has no gradient and is no
minimum. Yet a hinge loss is also flat at its true minimum, and so is the tail of exp(-x). The way
back along the ignored variable tells them apart: f is lower somewhere on it, or else it is convex
there, so that nothing beyond can be lower, or else the run cannot tell.
"""

import numpy as np

from ...core.arrays import Array, Mask, some
from ...core.field import Field
from ...core.method import State
from ...core.outcome import Outcome
from .agreement import BEYOND_NOISE

# Shares of the way back to the start, and as far again. More of them crowd around the start,
# since one long step from there may have jumped a narrow valley.
_NEAR = np.geomspace(1e-4, 0.02, 10)
_WAY_BACK = np.sort(np.r_[np.linspace(0.025, 2, 80), 1 - _NEAR, 1 + _NEAR])
# f ignores a variable if it does not rise when that goes on by this share of its way.
_ONWARD = 0.1
# That move must be so long that the variable's scale predicts this many times the noise.
_FELT = 100.0
# Below the first share of its height lies 4% of a parabola's rim, but most of an exponential's.
_FAINT, _TAIL = 1e-3, 0.25


def review(field: Field, state: State, rows: Mask) -> Mask:
    """Return the runs ``rows`` that are on no plateau. The others go back, or fail."""
    rows, noise, back = rows.copy(), BEYOND_NOISE * state.noise, state.origin - state.x
    # By its scale, f would once have felt such a move.
    felt = (_ONWARD * back * state.weights) ** 2 > _FELT * noise[:, None]
    runs, axes = state.model.suspects(field, state, felt & rows[:, None]).nonzero()
    if len(runs):
        ways = np.where(np.arange(back.shape[1]) == axes[:, None], back[runs], 0)
        ignored = field.probe(state.x[runs] - _ONWARD * ways, runs) <= (state.value + noise)[runs]
        for run, way in zip(runs[ignored], ways[ignored], strict=True):
            rows[run] = rows[run] and _is_minimum_along(field, state, run, way, noise[run])
    return rows


def _is_minimum_along(field: Field, state: State, run: int, way: Array, noise: float) -> bool:
    row, points = np.array([run]), state.x[run] + _WAY_BACK[:, None] * way
    values = field.probe(points[None], row)[0]
    rise = np.where(np.isfinite(values), values - state.value[run], np.inf)
    if rise.min() < -noise:
        state.x, state.u, state.value = state.x.copy(), state.u.copy(), state.value.copy()
        state.x[run], state.value[run] = points[rise.argmin()], values[rise.argmin()]
        state.u[run] = field(state.x[row], row)[0]
        state.model.restart(field, state, row)
        return False
    if _is_convex(rise, noise) or _has_an_edge(rise, noise):
        return True
    state.fail(row, Outcome.FLAT)
    return False


def _is_convex(rise: Array, noise: float) -> bool:
    """Along a convex f, the slope of the chord from x grows with the chord's length."""
    chord = rise[1:] * _WAY_BACK[:-1] / _WAY_BACK[1:]
    return not some(rise[:-1] > chord * (1 + _FAINT) + noise)


def _has_an_edge(rise: Array, noise: float) -> bool:
    """Say whether f leaves its floor as a power does, and not by a long faint tail."""
    top = rise[np.isfinite(rise)].max(initial=0)
    rim = rise[(rise > noise) & (rise < top / 2)]
    return bool(np.sum(rim < _FAINT * top) <= max(1, _TAIL * len(rim)))
