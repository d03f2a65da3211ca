"""Backward Euler, which is the proximal point method.

``state.x`` and ``state.u`` hold the current points and u = -∇f, one row per run. The step
is implicit, so most of this file is the Newton iteration that solves its equation.
``state.fail`` ends runs at their last good point, with the outcome that it is given.
"""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from ...core.arrays import Array, Rows, norm
from ...core.field import Field
from ...core.inputs import memory
from ...core.method import Method, State
from ...core.outcome import Outcome
from ..stepping import estimate_curvature

_MOST_TRIALS = 300
# The residual to aim for, as a share of the gradient at x or of tol, whichever allows more.
_OF_GRADIENT, _OF_TOL = 1e-15, 1e-4
# If rounding stops the solver sooner, a step counts only with a residual below this share.
_WORST_RESIDUAL = 1e-3
# An old Hessian is kept for as long as each trial shrinks the residual by this factor.
_FAST = 0.1
# The line search: Armijo's constant, the relative error allowed in φ, and its shortest step.
_SUFFICIENT_DECREASE, _VALUE_NOISE, _SMALLEST_FRACTION = 1e-4, 1e-6, 1e-15
# A failed solve counts as divergence if it ended this far from x.
_DIVERGENCE = 1e12


@dataclass(frozen=True)
class Proximal(Method):
    """Backward Euler: x⁺ = x + h u(x⁺), so x⁺ minimizes φ(y) = f(y) + ‖y - x‖²/2h.

    A damped Newton iteration on φ solves the equation. If φ is not convex, it descends from x
    to a stationary point.

    Guarantee: on a convex f, every h > 0 gives f(x⁺) ≤ f(x) - ‖x⁺ - x‖²/2h. It has order 1.
    Source: A. Ang's slides, "Gradient flow 1" (2020).

    Parameters
    ----------
    step
        The step h. Any is stable on a convex function, so by default h starts at 1/L, for the
        curvature L at the start, and doubles after each step.

    Examples
    --------
    >>> import koopnotes as kn
    >>> kn.minimize(lambda x: x[0] ** 4 / 4, [10.0], method="proximal", step=1, maxiter=1).x
    array([2.])
    """

    step: float | None = None
    order: ClassVar[int] = 1
    limit: ClassVar[float] = math.inf
    remedy: ClassVar[str] = "try another step: larger is faster, and smaller is safer"
    breakdown: ClassVar[str] = (
        "its implicit equation could not be solved. Check that fun is smooth and finite nearby "
        "and that jac is its gradient, or try a smaller step. If rounding limits the gradient, "
        "raise tol"
    )

    def stability(self, zeta: ArrayLike) -> Array:
        """Return S(ζ): a step multiplies a mode of curvature λ by S(hλ)."""
        return 1 / (1 + np.asarray(zeta))

    def footprint(self, size: int) -> int:
        floats = 8 * size**2 + super().footprint(size)
        memory.require(
            floats, f"proximal's Hessian of {size:,} variables", "Try rkc, which needs none."
        )
        return floats

    def start(self, field: Field, state: State) -> None:
        if not field.is_gradient:
            raise ValueError("method proximal is only for minimization. Try extragradient.")
        count, size = state.x.shape
        if self.step is None:
            state.inverse_step = estimate_curvature(field, state.x, state.u)
        else:
            state.inverse_step = np.full(count, 1 / self.step)
        # f's Hessian is kept from step to step, and computed again where it is stale.
        state.eigenvalues = np.zeros((count, size))
        state.eigenvectors = np.zeros((count, size, size))
        state.stale = np.ones(count, dtype=bool)

    def advance(self, field: Field, state: State) -> tuple[Array, Array]:
        y, u, residual = _minimize_phi(field, state)  # The residual is ‖u(y) - (y - x)/h‖.
        solved = residual <= np.maximum(state.tol, _WORST_RESIDUAL * norm(state.u))
        if not solved.all():
            state.fail(~solved, Outcome.BREAKDOWN)
            state.fail(~solved & (norm(y - state.x) > _DIVERGENCE), Outcome.DIVERGED)
        if self.step is None:
            state.inverse_step = state.inverse_step / 2  # h doubles.
        return y, u


def _minimize_phi(field: Field, state: State) -> tuple[Array, Array, Array]:
    """Minimize φ by damped Newton steps from x. Return y, u(y) and the residual ‖∇φ(y)‖.

    ``rows`` are the runs that are still iterating. A trial goes a ``fraction`` of Newton's step.
    If it fails, the Hessian is computed again unless it is ``fresh``, and then the fraction falls.
    """
    x, inverse_step = state.x, state.inverse_step
    y, u, downhill = x.copy(), state.u.copy(), state.u.copy()  # downhill is -∇φ(y).
    phi, residual = state.value.copy(), norm(downhill)
    ceiling = phi + _VALUE_NOISE * (1 + np.abs(phi))
    target = np.maximum(_OF_GRADIENT * residual, _OF_TOL * state.tol)
    fraction, fresh = np.ones(len(x)), np.zeros(len(x), dtype=bool)
    rows = np.arange(len(x))
    for _ in range(_MOST_TRIALS):
        renewed = rows[state.stale[rows]]
        if len(renewed):
            _renew_hessian(field, state, y[renewed], u[renewed], renewed)
            fresh[renewed] = True
        move = fraction[rows, None] * _newton_move(state, downhill[rows], rows)
        trial = y[rows] + move
        value, u_trial, offset = field.value(trial, rows), field(trial, rows), trial - x[rows]
        new_phi = value + inverse_step[rows] / 2 * np.vecdot(offset, offset)
        new_downhill = u_trial - inverse_step[rows, None] * offset
        residual_ratio = norm(new_downhill) / residual[rows]

        lower = new_phi < phi[rows] - _SUFFICIENT_DECREASE * np.vecdot(downhill[rows], move)
        # Near the solution φ's decrease is lost in rounding, and only the residual can tell.
        closer = (residual_ratio < 0.5) & (new_phi <= ceiling[rows])
        accepted = (lower | closer) & np.isfinite(new_phi) & np.isfinite(residual_ratio)
        at_rounding = (residual[rows] <= state.tol) & ~closer
        state.stale[rows] = np.where(accepted, residual_ratio > _FAST, ~fresh[rows]) & ~at_rounding
        fraction[rows] = np.where(accepted | ~fresh[rows], 1.0, fraction[rows] / 4)

        moved = rows[accepted]
        y[moved], u[moved], state.value[moved] = trial[accepted], u_trial[accepted], value[accepted]
        downhill[moved], phi[moved], fresh[moved] = new_downhill[accepted], new_phi[accepted], False
        residual = norm(downhill)
        searching = (fraction[rows] > _SMALLEST_FRACTION) & ~at_rounding
        rows = rows[searching & (residual[rows] > target[rows])]
        if not len(rows):
            break
    return y, u, residual


def _renew_hessian(field: Field, state: State, y: Array, u: Array, rows: Rows) -> None:
    """Keep f's Hessian at ``y`` in diagonal form, which serves for every h."""
    half = np.nan_to_num(field.jacobian(y, u, rows), nan=0.0, posinf=0.0, neginf=0.0) / -2
    state.eigenvalues[rows], state.eigenvectors[rows] = np.linalg.eigh(half + half.mT)


def _newton_move(state: State, downhill: Array, rows: Rows) -> Array:
    """Return Newton's move on φ, with negative curvatures reflected so that it goes downhill."""
    axes, inverse_step = state.eigenvectors[rows], state.inverse_step[rows, None]
    curvatures = np.maximum(np.abs(state.eigenvalues[rows] + inverse_step), 1e-3 * inverse_step)
    return (axes @ (axes.mT @ downhill[..., None] / curvatures[..., None]))[..., 0]
