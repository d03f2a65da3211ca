"""The public call that plans a whole path at once."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult

from .core.arrays import Array, Rows
from .core.field import Field
from .core.inputs import checks
from .core.inputs.objective import Objective
from .core.loop import RESOLUTION_SLACK
from .core.outcome import Outcome, describe
from .methods.control.cost import PathCost, weight_for
from .methods.control.newton import BREAKDOWN
from .methods.control.solvers import BandedNewton, Sweep, require_memory, solve


def optimal_path(
    fun: Callable[..., Any],
    x0: ArrayLike,
    *,
    weight: ArrayLike,
    horizon: int,
    jac: Callable[..., Any] | bool | None = None,
    hess: Callable[..., Any] | None = None,
    solver: str = "newton",
    step: float | None = None,
    controls: ArrayLike | None = None,
    fixed: ArrayLike | None = None,
    args: Any = (),
    tol: float = 1e-6,
    maxiter: float | None = None,
    vectorized: bool = False,
) -> OptimizeResult:
    """Plan the moves vₖ = xₖ₊₁ - xₖ that minimize J = Σ f(xₖ₊₁) + ½ vₖᵀRvₖ, over k = 0, …, N.

    Both solvers are local: unless ``fun`` is convex, a cheaper path may exist. ``fun``, ``x0``,
    ``jac``, ``hess``, ``args`` and ``vectorized`` are as in :func:`minimize`. With
    ``vectorized=True`` one call evaluates a whole path, which is much faster.

    Parameters
    ----------
    weight
        R, the price of a move: a positive number, the d entries of a diagonal, or a symmetric
        positive definite matrix.
    horizon
        This is N, and the path makes N + 1 moves. Time per iteration and memory are linear in it.
    solver
        ``"newton"`` is damped Newton on the states, by banded Cholesky. ``"sweep"`` is
        Algorithm 1 of Xu et al. (2023), which is gradient descent on the controls. It needs no
        Hessian, but often thousands of times as many iterations.
    step
        The sweep's step. By default, one over the curvature of J, halved whenever it is unstable.
    controls
        The first guess, of shape (N + 1, d), or one move to repeat. By default, zero.
    fixed
        Coordinates that stay at their start, whatever ``controls`` says: indices, or d booleans.
    tol
        The solve succeeds when the 2-norm of J's gradient in the controls is at most this.
    maxiter
        The most iterations: by default 1,000 for Newton, and 100,000 sweeps.

    Returns
    -------
    scipy.optimize.OptimizeResult
        With ``states`` of shape (N + 2, d) from x₀ on, ``controls`` of shape (N + 1, d), the
        ``cost`` J, and the ``residual`` that is compared with ``tol``. ``x``, ``fun`` and ``jac``
        describe the last state, which only approximates a minimiser of ``fun``. ``success``,
        ``status``, ``message``, ``nit``, ``nfev``, ``njev`` and ``nhev`` describe the solve.
        A failed solve holds its last good path.

    Examples
    --------
    >>> import koopnotes as kn
    >>> plan = kn.optimal_path(lambda x: x[0] ** 2 / 2, 13.0, weight=1, horizon=2)
    >>> plan.success, plan.states.ravel().round(4), round(plan.cost, 4)
    (True, array([13.,  5.,  2.,  1.]), 52.0)
    """
    start = checks.point("x0", x0)
    size = len(start)
    objective = Objective(fun, (size,), jac, hess, args, vectorized, (np.ndim(x0) == 0,))
    chosen = _solver(solver, step)
    horizon = checks.count("horizon", horizon, 0)
    require_memory(type(chosen), horizon, size)
    weights, free = weight_for(weight, 1, size), _free(fixed, size)
    guess = _first_guess(controls, (horizon + 1, size), free)
    tol = checks.positive("tol", tol)
    budget = chosen.default_maxiter if maxiter is None else checks.count("maxiter", maxiter, 0)

    # Overflow and NaN are outcomes here, so NumPy's warnings about them are only noise.
    with np.errstate(all="ignore"):
        field = Field(objective, start[None])
        cost = PathCost(field, start[None, None], weights, free)
        path, (status,), (nit,) = solve(chosen, cost, guess, tol, budget)
        (total,) = cost.value(path.states)
        if not np.isfinite(total) and status != Outcome.BAD_START:
            # The path left f's domain while the gradient stayed finite. Repeat, checking f too.
            path, (status,), (nit,) = solve(chosen, cost, guess, tol, budget, watch_values=True)
            (total,) = cost.value(path.states)
        last = path.states[:, -1]
        value = field.value(last)
        unresolved = field.resolution(last)[0].max() > RESOLUTION_SLACK * tol
        residual = np.linalg.norm(path.gradient)
    if status == Outcome.CONVERGED and unresolved:
        status = Outcome.UNRESOLVED
    message = describe(status, chosen.remedy, BREAKDOWN)
    if status == Outcome.BAD_START and guess.any():
        message += " The path that the initial controls make must lie there too."
    nfev, njev, nhev = field.counts()[0].tolist()
    return OptimizeResult(
        message=message.replace("last good point", "last good path"),
        success=bool(status == Outcome.CONVERGED),
        status=int(status),
        states=np.vstack([start, path.states[0]]),
        controls=path.controls[0],
        cost=float(total),
        residual=float(residual),
        x=last[0].copy(),
        fun=float(value[0]),
        jac=-path.u[0, -1],
        nit=int(nit),
        nfev=nfev,
        njev=njev,
        nhev=nhev,
    )


def _solver(name: Any, step: Any) -> Sweep | BandedNewton:
    if checks.choice("solver", name, ("newton", "sweep")) == "sweep":
        return Sweep(None if step is None else checks.positive("step", step))
    if step is not None:
        raise ValueError("step belongs to solver='sweep'. Newton chooses its own steps.")
    return BandedNewton()


def _free(fixed: Any, size: int) -> Rows | None:
    """Return the mask of the coordinates that may move, or None if all may."""
    if fixed is None:
        return None
    free = np.ones(size, dtype=bool)
    try:
        if np.size(fixed):
            free[np.ravel(fixed)] = False
    except (IndexError, ValueError):
        raise ValueError(
            f"fixed must hold indices of x0, from 0 to {size - 1}, or one boolean for each, "
            f"not {fixed!r}."
        ) from None
    return free


def _first_guess(controls: Any, shape: tuple[int, int], free: Rows | None) -> Array:
    """Return the initial controls, as a batch of one."""
    given = np.zeros(()) if controls is None else checks.finite_array("controls", controls)
    if given.ndim == 1 and shape[1] == 1:
        given = given[:, None]
    if given.shape not in ((), shape[1:], (1, shape[1]), shape):
        raise ValueError(
            f"controls must have shape {shape}, which is (horizon + 1, d), or be one move to "
            f"repeat, not shape {np.shape(controls)}."
        )
    return np.where(True if free is None else free, np.broadcast_to(given, (1, *shape)), 0.0)
