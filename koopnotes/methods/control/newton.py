"""Newton's method, and the parts of a damped Newton step that the control solver shares.

``state.x``, ``state.u`` and ``state.value`` hold the current points, u = -∇f and f, one row per
run. Matrices are stored by their bands, because the Hessian of a path's cost is banded.
``state.fail`` ends runs at their last good point, with the outcome that it is given.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy.linalg import lapack

from ...core.arrays import Array, Mask, Rows, norm, some
from ...core.field import Field
from ...core.inputs import memory
from ...core.method import Method, State
from ...core.outcome import Outcome
from ..stepping import steady_length

BREAKDOWN = "the Hessian is NaN or infinite; check hess, or use a method that needs none"
# A step must lower f by this fraction of what its slope predicts.
_ARMIJO = 1e-4
# Where f is nearly flat the full step is huge. These halvings span all floating-point numbers.
_MOST_HALVINGS = 1100
# If it fails, Newton's method next tries this many times the distance over which the slope holds.
_BEYOND_STEADY = 10.0
# The first shift is this share of the curvature. It is raised at most so many times.
_FIRST_SHIFT, _MOST_SHIFTS = 1e-3, 40
# The relative error of a sum of a few terms.
_ROUNDING = 2e-15


@dataclass(frozen=True)
class Newton(Method):
    """Newton's method: x⁺ = x + H⁻¹u(x), where H is the Hessian of f at x.

    Guarantee: it converges quadratically near a minimiser where H is positive definite and
    Lipschitz. Source: a textbook method, and the baseline of Xu et al. (2023).

    Parameters
    ----------
    damped
        If true, H is shifted until it is positive definite, and the step is halved until f
        falls. Otherwise it is the textbook step, which seeks maxima and saddles as well.

    Examples
    --------
    >>> import koopnotes as kn
    >>> kn.minimize(lambda x: x[0] ** 2 + 9 * x[1] ** 2, [3, 1], method="newton", tol=1e-3).nit
    1
    """

    damped: bool = True
    default_maxiter: ClassVar[int] = 1000
    remedy: ClassVar[str] = "start nearer to a minimiser, and keep damped=True"
    breakdown: ClassVar[str] = (
        "the Hessian is not finite, or is singular; check hess, and keep damped=True"
    )

    def __post_init__(self) -> None:
        if not isinstance(self.damped, bool | np.bool_):
            raise TypeError(f"damped must be True or False, not {self.damped!r}.")

    def advance(self, field: Field, state: State) -> Array | tuple[Array, Array]:
        x, u = state.x, state.u
        hessian = -field.jacobian(x, u)
        if self.damped:
            return _damped_step(field, state, hessian)
        singular = ~np.isfinite(np.linalg.slogdet(hessian).logabsdet)
        state.fail(singular, Outcome.BREAKDOWN)
        hessian[singular] = np.eye(x.shape[1])  # Those runs have ended, and must not stop the rest.
        return x + np.linalg.solve(hessian, u[..., None])[..., 0]

    def footprint(self, size: int) -> int:
        floats = 8 * size * size + 16 * size
        memory.require(
            floats,
            f"Newton's method in {size:,} variables",
            "Use a method without a Hessian, such as method='nesterov-restart'.",
        )
        return floats


def _damped_step(field: Field, state: State, hessian: Array) -> tuple[Array, Array]:
    """Solve (H + τI) s = u with τ large enough, and halve s until f falls by Armijo's rule."""
    x, u = state.x, state.u
    bands = banded(hessian[:, None], np.zeros(()), x.shape[1])
    curvature = np.abs(hessian).max(axis=(1, 2))
    if some(flat := curvature == 0):  # Then the shift sends the step as far as the slope holds.
        length = steady_length(field, x, u, u, np.where(flat, np.inf, 0), check_domain=True)
        curvature[flat] = (norm(u) / length / _FIRST_SHIFT)[flat]
    direction = descent_directions(bands, u, curvature)
    ceiling = state.value + rounding_of(state.value, x, bands[..., 0])

    def second_try(failed: Mask) -> Array:
        size = np.abs(direction).max(axis=1)
        wanted = np.where(failed & (size > 2 * _BEYOND_STEADY), np.inf, 0)
        steady = steady_length(field, x, u, direction, wanted, check_domain=True)
        return np.minimum(0.5, _BEYOND_STEADY * steady / size)

    new_x, value = backtrack(field.value, x, direction, u, ceiling, second_try)
    new_u = field(new_x)
    state.fail(~progressed(value, state.value, norm(new_u), norm(u)), Outcome.STALLED)
    state.fail(~np.isfinite(direction.sum(axis=1)), Outcome.BREAKDOWN)
    state.value = value
    return new_x, new_u


def banded(blocks: Array, below: Array, width: int) -> Array:
    """Return block-tridiagonal matrices as the first ``width`` entries from each diagonal down.

    ``blocks`` (S, n, d, d) lie on the diagonal, and ``below`` (S, 1, d, d) under each of them.
    """
    count, length, size, _ = blocks.shape
    stacked = np.zeros((count, length, size + width, size))
    stacked[:, :, :size] = (blocks + blocks.mT) / 2
    if length > 1:
        stacked[:, :, size : 2 * size] = below
    column = np.arange(size)[:, None]
    return stacked[:, :, column + np.arange(width), column].reshape(count, -1, width)


def descent_directions(bands: Array, downhill: Array, curvature: Array) -> Array:
    """Solve (M + τI) s = ``downhill`` by banded Cholesky, for each row's matrix M.

    τ is zero if M is positive definite, and otherwise grows from a small part of ``curvature``
    until the factorisation succeeds. A row whose matrix is not finite gets NaN.
    """
    directions = np.full_like(downhill, np.nan)
    for row in np.flatnonzero(np.isfinite(curvature)):
        band = bands[row].T
        shift = _FIRST_SHIFT * curvature[row]
        for _ in range(_MOST_SHIFTS):
            _, direction, failed = lapack.dpbsv(band, downhill[row], lower=1)
            if not failed:
                directions[row] = direction
                break
            band = np.vstack([bands[row, :, 0] + shift, band[1:]])
            shift *= 4
    return directions


def rounding_of(value: Array, x: Array, diagonal: Array) -> Array:
    """Estimate the rounding error in ``value``, whose terms may be far larger than their sum."""
    return _ROUNDING * (np.abs(value) + np.vecdot(np.abs(diagonal), x * x))


def backtrack(
    value_at: Callable[[Array, Rows | None], Array],
    x: Array,
    direction: Array,
    downhill: Array,
    ceiling: Array,
    second_try: Callable[[Mask], Array] | None = None,
) -> tuple[Array, Array]:
    """Halve each step until its value is enough below ``ceiling``, by Armijo's rule.

    Return the points and their values. A row that finds no such point stays, with the value NaN.
    ``second_try`` may give the share of each failed step to try next, in place of a half.
    """
    gain = _ARMIJO * np.vecdot(downhill, direction)
    usable = np.isfinite(gain)
    points = np.where(usable[:, None], x + direction, x)
    values = value_at(points, None)
    good = np.isfinite(values) & (values <= ceiling - gain)
    if good.all():
        return points, values
    points[~good], values[~good] = x[~good], np.nan
    rows = np.flatnonzero(usable & ~good)
    length = second_try(usable & ~good) if second_try else np.full(len(x), 0.5)
    for _ in range(_MOST_HALVINGS):
        if not len(rows):
            break
        trial = x[rows] + length[rows, None] * direction[rows]
        value = value_at(trial, rows)
        good = np.isfinite(value) & (value <= (ceiling - length * gain)[rows])
        points[rows[good]], values[rows[good]] = trial[good], value[good]
        rows, length = rows[~good], length / 2
    return points, values


def progressed(value: Array, last_value: Array, slope: Array, last_slope: Array) -> Mask:
    """Say where f fell, or the gradient's norm did: near a minimum, f's change rounds to 0."""
    return (value < last_value) | (slope < 0.9 * last_slope)
