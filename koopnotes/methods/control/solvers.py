"""Two ways to improve a path, and the iteration that they share.

A solver's ``begin`` returns its first memory. Its ``improve`` takes one step on a batch of paths,
and returns the new paths, the new memory, and each row's failure (0 for none), or None if no row
failed. `solve` repeats that. It is apart from the package's main loop because its iterate is a
whole path, with a tolerance per row, inside one step of that loop.
"""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ...core.arrays import Array, Rows, norm
from ...core.inputs import memory
from ...core.loop import GRADIENT_GROWTH
from ...core.outcome import Outcome
from ..stepping import estimate_curvature
from . import newton
from .cost import Path, PathCost

# The limit on α × curvature. Gradient descent is stable up to 2, but slow close to that.
_STABLE = 1.5


def sum_gain(horizon: int) -> float:
    """Return Λ, the squared norm of the map from the controls to the states."""
    return 1 / (4 * np.sin(np.pi / (4 * horizon + 6)) ** 2)


def flat(array: Array) -> Array:
    """Return each path's numbers as one row."""
    return array.reshape(len(array), -1)


@dataclass(frozen=True)
class Sweep:
    """The forward-backward sweep of Xu et al.: vₖ ← vₖ - α (Rvₖ + pₖ₊₁).

    α is ``step``: one number, or one per problem. Without it, α begins as one over the curvature
    of J, and a sweep that proves unstable is undone and halves it. The solver's memory is α.
    """

    step: float | Array | None = None
    default_maxiter: ClassVar[int] = 100_000
    remedy: ClassVar[str] = "try a smaller step, a shorter horizon, or solver='newton'"

    def begin(self, cost: PathCost, path: Path) -> Array:
        if self.step is not None:
            return np.broadcast_to(self.step, len(path.u)).reshape(-1, 1, 1)
        curvature = estimate_curvature(cost.field, path.states[:, 0], path.u[:, 0])
        largest_weight = np.abs(cost.weight).sum(axis=1).max(axis=1)
        return 1 / (largest_weight + curvature * sum_gain(path.u.shape[1] - 1))[:, None, None]

    def improve(self, cost: PathCost, path: Path, step: Array) -> tuple[Path, Array, Rows | None]:
        new = cost.from_controls(path.controls - step * path.gradient)
        if self.step is not None:
            return new, step, None
        return self._halve_if_unstable(path, new, step)

    @staticmethod
    def _halve_if_unstable(path: Path, new: Path, step: Array) -> tuple[Path, Array, Rows | None]:
        # The controls moved by α‖g‖, so this ratio is α times the curvature that they met.
        ratio = norm(flat(new.gradient - path.gradient)) / norm(flat(path.gradient))
        stable = (ratio <= _STABLE)[:, None, None]
        if not stable.all():
            new = Path(*(np.where(stable, now, old) for now, old in zip(new, path, strict=True)))
        failure = None if ratio.all() else np.where(ratio == 0, Outcome.STALLED, 0)
        return new, np.where(stable, step, step / 2), failure

    @staticmethod
    def floats_per_state(size: int) -> int:
        return 24 * size


@dataclass(frozen=True)
class BandedNewton:
    """Damped Newton on the states, where J's Hessian is block tridiagonal. Its memory is J."""

    default_maxiter: ClassVar[int] = 1000
    remedy: ClassVar[str] = "try a larger weight, a shorter horizon, or other initial controls"

    def begin(self, cost: PathCost, path: Path) -> Array:
        return cost.value(path.states)

    def improve(self, cost: PathCost, path: Path, value: Array) -> tuple[Path, Array, Rows | None]:
        shape, x = path.states.shape[1:], flat(path.states)
        # xₖ₊₁ ends the move vₖ and begins vₖ₊₁, so -∂J/∂xₖ₊₁ = u - Rvₖ + Rvₖ₊₁.
        weighted_moves = cost.weighted(path.controls)
        downhill: Array = path.u - weighted_moves
        downhill[:, :-1] += weighted_moves[:, 1:]
        downhill = flat(downhill if cost.free is None else np.where(cost.free, downhill, 0.0))
        bands, curvature = self._hessian(cost, path)
        direction = newton.descent_directions(bands, downhill, curvature)

        def value_at(points: Array, rows: Rows | None) -> Array:
            return (cost if rows is None else cost.take(rows)).value(points.reshape(-1, *shape))

        ceiling = value + newton.rounding_of(value, x, bands[..., 0])
        x, new_value = newton.backtrack(value_at, x, direction, downhill, ceiling)
        new = cost.from_states(x.reshape(-1, *shape))
        if (new_value < value).all():
            return new, new_value, None
        slopes = norm(flat(new.gradient)), norm(flat(path.gradient))
        failure = np.where(newton.progressed(new_value, value, *slopes), 0, Outcome.STALLED)
        failure[~np.isfinite(direction).all(axis=1)] = Outcome.BREAKDOWN
        return new, new_value, failure

    @staticmethod
    def _hessian(cost: PathCost, path: Path) -> tuple[Array, Array]:
        """Return the bands of J's Hessian, and the largest second derivative of f."""
        size, blocks, weight = path.u.shape[2], cost.hessians(path), cost.weight[:, None]
        is_diagonal = weight.shape[2] == 1
        if is_diagonal:
            weight = weight * np.eye(size)
        if cost.free is not None:
            # Uncouple the fixed coordinates. Their right-hand side is zero, so they stay.
            both_free = np.outer(cost.free, cost.free)
            blocks = np.where(both_free, blocks, 0.0)
            weight = np.where(both_free, weight, np.eye(size))
        curvature = np.abs(flat(blocks)).max(axis=1)
        blocks += weight
        blocks[:, :-1] += weight
        return newton.banded(blocks, -weight, size + 1 if is_diagonal else 2 * size), curvature

    @staticmethod
    def floats_per_state(size: int) -> int:
        return 12 * size * size + 24 * size


def require_memory(solver: type[Sweep | BandedNewton], horizon: int, size: int) -> int:
    """Return about how many floats one path needs, or refuse it."""
    floats = (horizon + 1) * solver.floats_per_state(size)
    remedy = (
        "Lower horizon." if solver is Sweep or size == 1 else "Lower horizon, or use the sweep."
    )
    memory.require(floats, f"A path with horizon={horizon:,} in dimension {size:,}", remedy)
    return floats


def solve(
    solver: Sweep | BandedNewton,
    cost: PathCost,
    controls: Array,
    tol: float | Array,
    maxiter: int,
    watch_values: bool = False,
) -> tuple[Path, Rows, Rows]:
    """Improve each row of ``controls`` until the norm of J's gradient is at most ``tol``.

    Return the paths, their outcomes and their numbers of iterations. A row that fails keeps
    its last good path. The sweep never looks at f itself, unless told to ``watch_values``.
    """
    path = cost.from_controls(controls)
    count, slope = len(controls), norm(flat(path.gradient))
    ends, running = path.take(np.arange(count)), np.arange(count)
    status, nit = np.zeros(count, dtype=int), np.zeros(count, dtype=int)
    target, ceiling = np.broadcast_to(tol, count), GRADIENT_GROWTH * np.maximum(slope, 1.0)
    finite = np.isfinite(slope) & np.isfinite(cost.value(path.states))
    failure: Rows | None = np.where(finite, 0, Outcome.BAD_START)
    solver_memory, last = solver.begin(cost, path), path
    for iteration in range(maxiter + 1):
        going = (target < slope) & (slope < ceiling)
        if failure is not None or iteration == maxiter or np.count_nonzero(going) < len(going):
            outcome = _outcomes(slope, target, ceiling, failure)
            failed = outcome > Outcome.MAXITER
            going = (outcome == Outcome.MAXITER) & (iteration < maxiter)
            for end, now, before in zip(ends, path, last, strict=True):
                end[running[~going]], end[running[failed]] = now[~going], before[failed]
            status[running], nit[running] = outcome, np.maximum(iteration - failed, 0)
            if not going.any():
                break
            if not going.all():
                cost, path, solver_memory = cost.take(going), path.take(going), solver_memory[going]
                running, target, ceiling = running[going], target[going], ceiling[going]
        last = path
        path, solver_memory, failure = solver.improve(cost, path, solver_memory)
        slope = norm(flat(path.gradient))
        if watch_values:
            slope[~np.isfinite(cost.value(path.states))] = np.nan
    return ends, status, nit


def _outcomes(slope: Array, target: Array, ceiling: Array, failure: Rows | None) -> Rows:
    """Return the outcome that each row would have if it ended now."""
    outcome = np.where(slope <= target, Outcome.CONVERGED, Outcome.MAXITER)
    outcome[slope >= ceiling] = Outcome.DIVERGED
    outcome[~np.isfinite(slope)] = Outcome.NOT_FINITE
    return outcome if failure is None else np.where(failure > 0, failure, outcome)
