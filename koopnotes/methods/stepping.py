"""A step size for the methods that take one, when the user gives none.

It comes from the field alone, so it does not depend on where the origin of x lies.
"""

from dataclasses import dataclass

import numpy as np

from ..core.arrays import Array, norm
from ..core.field import Field
from ..core.method import Method, State

_POWER_ITERATIONS = 8
# A difference of the field must be this share of the field, to stand out from its rounding.
_RESOLVED = 1e-10
# A long first step is tried at the lengths 10, 100, ..., up to so many of them.
_MOST_DECADES = 12
# The field may change over that step by its own size. This leaves a tenth to spare.
_SLACK = 1.1


@dataclass(frozen=True)
class StepMethod(Method):
    """A method with a fixed ``step``.

    Without one, it takes ``safe_step(L)``, where L is the largest curvature seen so far: first
    at the start, then between successive iterates. That step can shrink, but never grows.
    """

    step: float | None = None

    def safe_step(self, curvature: Array) -> Array:
        """Return the default step for a field whose Lipschitz constant is ``curvature``."""
        return 1 / curvature

    def start(self, field: Field, state: State) -> None:
        if self.step is None:
            state.curvature = estimate_curvature(field, state.x, state.u)
            state.seen_x, state.seen_u = state.x, state.u
            state.shortest_secant = field.width(state.x, state.u).max(axis=1)

    def step_size(self, state: State) -> float | Array:
        """Return the step to take now: the user's, or a column of one per run."""
        if self.step is not None:
            return self.step
        moved = norm(state.x - state.seen_x)
        # A very short secant measures rounding, not curvature.
        telling = moved > state.shortest_secant
        secant = np.where(telling, norm(state.u - state.seen_u) / moved, 0.0)
        state.curvature = np.maximum(state.curvature, secant)
        state.seen_x, state.seen_u = state.x, state.u
        return self.safe_step(state.curvature)[:, None]


def estimate_curvature(field: Field, x: Array, u: Array) -> Array:
    """Estimate the norm of the field's Jacobian at ``x`` by power iteration on differences."""
    width = field.width(x, u).max(axis=1, keepdims=True)
    # Not u itself, which can lie along a soft direction and stay there.
    direction = np.broadcast_to(np.cos(np.arange(x.shape[1]) ** 2 + 0.5), x.shape)
    curvature = np.full(len(x), np.finfo(float).tiny)
    for _ in range(_POWER_ITERATIONS):
        image = (field(x + width * direction / norm(direction)[:, None]) - u) / width
        stretch = norm(image)
        unresolved = stretch * width[:, 0] <= _RESOLVED * norm(u)
        width = np.where(unresolved[:, None], np.minimum(100 * width, 1), width)
        usable = np.isfinite(stretch) & (stretch > 0) & (~unresolved | (width[:, 0] == 1))
        curvature = np.where(usable, np.maximum(curvature, stretch), curvature)
        direction = np.where(usable[:, None], image, direction)
    return np.maximum(curvature, norm(u) / steady_length(field, x, u, u, norm(u) / curvature))


def steady_length(
    field: Field, x: Array, u: Array, heading: Array, wanted: Array, check_domain: bool = False
) -> Array:
    """Return how far along ``heading`` the field ``u`` changes by no more than its own size.

    On nearly flat ground the curvature at x would allow a huge step. The answer is at least 1,
    and is infinite if the field is steady for all the ``wanted`` length. With ``check_domain``,
    the field is evaluated only where f is finite, since a user's gradient may raise elsewhere.
    """
    steady, rows = np.ones(len(x)), (wanted > 1).nonzero()[0]
    for _ in range(_MOST_DECADES):
        if not len(rows):
            break
        length = np.minimum(10 * steady, wanted)
        points = x + (length / norm(heading))[:, None] * heading
        if check_domain and not len(rows := rows[np.isfinite(field.probe(points[rows], rows))]):
            break
        rows = rows[norm(field(points[rows], rows) - u[rows]) <= _SLACK * norm(u[rows])]
        steady[rows] = np.where(length < wanted, length, np.inf)[rows]
        rows = rows[length[rows] < wanted[rows]]
    return steady
