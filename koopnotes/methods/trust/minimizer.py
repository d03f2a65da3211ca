"""Trust-region Newton along the model's gradient flow, in a box that grows and shrinks."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ...core.arrays import Array, Mask, every, norm, some
from ...core.derivatives.differences import DOUBLE
from ...core.field import Field
from ...core.inputs import memory
from ...core.loop import LARGEST_POINT
from ...core.method import Method, State
from . import agreement, stopping
from .agreement import BEYOND_NOISE, ENOUGH, POOR
from .dense import DenseModel
from .krylov import KrylovModel
from .lanczos import KEPT
from .linear_flow import exit_step

__all__ = ["TrustASK", "exit_step"]

# In more variables than this, Lanczos is quicker than the whole Hessian.
DENSE_UP_TO = 50
# In so few, a fresh Hessian costs less than the step that an old one may lose.
_FRESH_UP_TO = 10
# The grades of agreement. For each, the next box holds the last step times its growth, and is
# at least the old box unless the step was poor.
_GRADES = np.array([POOR, 0.7, 0.999, 1.001])
_GROWTH = np.array([0.3, 1.0, 2.0, 8.0, 2.0])
_KEPT = np.array([0.0, 1.0, 1.0, 1.0, 1.0])
# Only a model of this grade serves beyond its own point.
_EXCELLENT = 3
# A step whose agreement lies outside the first two is also tried at another length. That is at
# least the third times its own, since f may have left the model long before the step's end.
_TOO_LONG, _TOO_SHORT, _SHORTEST = 0.7, 1.05, 0.25
# The stride is the longest recent step. It fades by this factor per move.
_FADING = 0.5


@dataclass(frozen=True)
class TrustASK(Method):
    """Follow the linearised flow exactly, until it leaves a box or comes to rest.

    With Hessian H = V diag(λ) Vᵀ, the step is s(t) = V diag((1 - exp(-λt))/λ) Vᵀ u, known as
    the exponential Rosenbrock-Euler step. It is a gradient step for small t, and Newton's for
    t = ∞. The box is aligned with V, so the time t of leaving it has a closed form. Its
    half-width follows how well the quadratic model predicts f.

    The box is a cube in scaled variables, whose scales come from the slopes and curvature of f.
    So the run does not depend on the origin or the units of x or of f. If ``radius`` is given,
    the box is a cube in the user's units, and that is its first half-width. In many variables,
    V spans a Lanczos subspace only.
    """

    radius: float | None = None

    default_maxiter: ClassVar[int] = 2_000
    judges_distance: ClassVar[bool] = True
    remedy: ClassVar[str] = "pass jac, or try another start"

    def footprint(self, size: int) -> int:
        if size <= DENSE_UP_TO:
            return 8 * size * (size + 4)
        floats = (2 * KEPT + 20) * size
        memory.require(floats, f"A Lanczos basis in {size:,} variables", "Choose method='gd'.")
        return floats

    def start(self, field: Field, state: State) -> None:
        count, size = state.x.shape
        state.scaled, state.weights = self.radius is None, np.ones((count, size))
        # The stride is in the box's units. A model is ``carried`` if it was built at another point.
        state.radius, state.stride = np.full((2, count), self.radius or np.nan)
        state.agreement, state.carried = np.zeros(count), np.zeros(count, dtype=bool)
        state.noise = DOUBLE * np.abs(state.value)
        stopping.start(state)
        state.model = DenseModel(state) if size <= DENSE_UP_TO else KrylovModel(state)
        state.model.restart(field, state, np.arange(count))
        # f only falls, so a growing gradient is no sign of divergence until it nears overflow.
        state.gradient_limit = np.maximum(state.gradient_limit, LARGEST_POINT)

    def advance(self, field: Field, state: State) -> tuple[Array, Array]:
        x, value, reach, predicted = _propose(field, state)
        state.agreement, u, hidden = agreement.of_step(field, state, x, value, predicted)
        grade, taken = _GRADES.searchsorted(state.agreement), state.agreement > ENOUGH
        state.radius = np.maximum(_GROWTH[grade] * reach, _KEPT[grade] * state.radius)
        stopping.after_step(field, state, taken, hidden, predicted)

        stride, carried = np.maximum(_FADING * state.stride, reach), state.carried
        if not state.scaled or x.shape[1] > _FRESH_UP_TO:
            # Only the curvature at its own point can tell a minimum from a saddle.
            carried = (grade == _EXCELLENT) & (norm(u) > state.tol)
        serves = carried  # Where the model need not be rebuilt.
        if not every(taken):
            stay, serves = (~taken).nonzero()[0], np.where(taken, carried, ~state.carried)
            x[stay], u[stay] = state.x.take(stay, 0), state.u.take(stay, 0)
            value[stay], stride[stay] = state.value[stay], state.stride[stay]
        agreement.carry_noise(state, value)
        state.x, state.u, state.value, state.stride, state.carried = x, u, value, stride, carried
        if not every(serves):
            state.model.refresh(field, state, (~serves).nonzero()[0] if some(serves) else None)
        return x, u

    def settled(self, field: Field, state: State, rows: Mask) -> Mask:
        """Refuse to stop at a saddle or, if no tol was given, while the minimum is far."""
        return stopping.with_small_gradient(field, state, rows)


def _propose(field: Field, state: State) -> tuple[Array, Array, Array, Array]:
    """Return where each run's step leads, f there, the step's reach and its promise.

    A step that was far off is stretched or shortened, if f is lower there. The box follows it.
    """
    step, reach, predicted = state.model.step(field, state)
    step /= state.weights
    x = state.x + step
    value = field.value(x)
    ratio = (state.value - value) / predicted
    # A stretch would magnify the errors that Lanczos leaves along the stiff curvatures.
    too_short = _TOO_SHORT if x.shape[1] <= DENSE_UP_TO else np.inf
    if not state.scaled or every(close := (ratio > _TOO_LONG) & (ratio < too_short)):
        return x, value, reach, predicted
    # If f leaves the model by a cubic term, it is lowest at this multiple of Newton's step.
    length = np.fmax(2 / (1 + np.sqrt(np.maximum(7 - 6 * ratio, 0))), _SHORTEST)
    rows = (~close).nonzero()[0]
    other, there = state.x + length[:, None] * step, value.copy()
    there[rows] = field.probe(other.take(rows, 0), rows)
    lower = there < np.fmin(value, state.value - BEYOND_NOISE * state.noise)
    length[~lower] = 1
    reach, predicted = length * reach, length * predicted
    state.radius = np.where(length < 1, reach, state.radius)
    return np.where(lower[:, None], other, x), np.where(lower, there, value), reach, predicted
