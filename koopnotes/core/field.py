"""The vector field that every method follows.

Takes the user's ``Objective`` and a batch of starts. Gives the field, f and their derivatives at
any points, from the user's functions or else by finite differences, and counts each run's
evaluations. So a method need not know which derivatives were given, or whether it plays a game.
"""

import contextlib
from dataclasses import dataclass

import numpy as np

from .arrays import Array, Mask, PerRun, Rows, some
from .counts import GRADIENT, HESSIAN, VALUE, Counts
from .derivatives import differences, widths
from .derivatives.differences import DOUBLE, SINGLE, RowFunction
from .derivatives.hessians import Product
from .inputs import mixing
from .inputs.objective import Objective


@dataclass
class _Memory(PerRun):
    """What each run's differences have learnt."""

    width: Array  # Without jac: each variable's width in the latest gradient,
    roughness: Array  # and the roughness that its latest search reached.
    single: Mask  # With jac: whether every gradient so far has been exactly a float32.


class Field:
    """The field u = -∇f of a minimization, or u = (-∇ₓf, +∇_y f) of a min-max problem.

    Points come in batches of shape (S, d) or (S, m, d), where the first axis runs over the
    starts still running. To evaluate for some starts only, pass their ``rows`` too, so that
    the right runs are charged: ``field(x[rows], rows)``.
    """

    def __init__(self, objective: Objective, starts: Array) -> None:
        self._fun, self._jac, self._hess = objective.batched()
        self.is_gradient = len(objective.sizes) == 1
        self.has_gradient, self.has_hessian = self._jac is not None, self._hess is not None
        self.sign = np.ones((1, starts.shape[1]))
        self.sign[:, : objective.sizes[0]] = -1.0
        self._flip = -1.0 if self.is_gradient else self.sign  # A number multiplies quicker.
        self._counts = Counts(len(starts))
        if self._jac is None and objective.vectorized:
            mixing.require_separate("fun", self.value, starts)
        elif self._jac is not None and objective.vectorized:
            mixing.require_separate_near(starts[:1], self._fun, self._jac)
        width = widths.first_guess(starts[:, :0] if self.has_gradient else starts)
        self.memory = _Memory(width, np.zeros_like(width), np.ones(len(starts), dtype=bool))

    def __call__(self, x: Array, rows: Rows | None = None) -> Array:
        """Return u at the points ``x``, in their shape."""
        if self._jac is not None and rows is None and x.ndim == 2:  # The usual call, made quick.
            self._counts.shared[GRADIENT] += 1
            return self._jac(x) * self._flip
        if self._jac is None:
            return (self._stencil(x, rows).slope * self.sign).reshape(x.shape)
        return (self._jac(self._counts.charge(GRADIENT, x, rows)) * self._flip).reshape(x.shape)

    def value(self, x: Array, rows: Rows | None = None) -> Array:
        """Return f at the points ``x``."""
        return self._fun(self._counts.charge(VALUE, x, rows)).reshape(x.shape[:-1])

    def probe(self, x: Array, rows: Rows) -> Array:
        """Return f at points that only explore it, with NaN where ``math.log`` or the like raises.

        A run can do without any such point. An error that has another cause recurs in ``value``.
        """
        points = self._counts.charge(VALUE, x, rows)
        try:
            return self._fun(points).reshape(x.shape[:-1])
        except (ValueError, ArithmeticError):
            values = np.full(len(points), np.nan)
        for index, point in enumerate(points):
            with contextlib.suppress(ValueError, ArithmeticError):
                values[index] = self._fun(point[None]).item()
        return values.reshape(x.shape[:-1])

    def probe_for(self, rows: Rows) -> RowFunction:
        """Return ``probe`` for a smaller batch, which consists of the runs ``rows``."""
        return lambda x, among: self.probe(x, rows[among])

    def jacobian(
        self,
        x: Array,
        u: Array,
        rows: Rows | None = None,
        *,
        central: bool = False,
        width: Array | None = None,
    ) -> Array:
        """Return ∂uᵢ/∂xⱼ at the points ``x``, where the field is ``u``, with shape (S, d, d).

        Without ``hess`` it costs d gradients, or 2d for the more accurate ``central`` differences.
        """
        if self._hess is not None:
            calls = x[:, None].repeat(x.shape[1], axis=1) if self._hess.by_products else x
            self._counts.charge(HESSIAN, calls, rows)
            return self._hess.matrices(x) * self.sign.T
        width = differences.exact(x, self.width(x, u, rows) if width is None else width)
        if central:
            return differences.central(lambda points: self(points, rows), x, width)
        return differences.forward(lambda points: self(points, rows), x, u, width)

    def hessian_product(
        self, x: Array, u: Array, run: int, units: Array | float, width: float
    ) -> Product:
        """Return p ↦ UHUp, with U = diag(``units``), at the point ``x`` of one ``run``.

        Without ``hess``, each costs one gradient, at a distance of ``width`` units.
        """
        spent, rows = self._counts.own[run], np.array([run])

        def gradient(point: Array) -> Array:
            if self._jac is None or self._jac.vectorized:
                return -self(point[None], rows)[0]
            spent[GRADIENT] += 1
            return self._jac.at_one(point)  # The quickest way. It may overwrite the point.

        if self._hess is None:
            return differences.directional(gradient, x, -u, units, width)
        product, each = self._hess.at(x), int(self._hess.by_products)
        spent[HESSIAN] += 1 - each

        def counted(p: Array) -> Array:
            spent[HESSIAN] += each
            return units * product(units * p)

        return counted

    def width(
        self, x: Array, u: Array, rows: Rows | None = None, length: Array | float = 1.0
    ) -> Array:
        """Return each variable's width for a forward difference of the field ``u``.

        Without ``jac`` it is that of the gradient's own differences. With it, it balances the
        truncation error, width/``length``, against the rounding of u and x.
        """
        index, memory = slice(None) if rows is None else rows, self.memory
        if self._jac is None:
            return np.maximum(memory.width[index], DOUBLE**0.5 * length)
        precision: Array | float = DOUBLE
        if some(memory.single):
            memory.single[index] &= (u.astype(np.float32) == u).all(axis=1)
            precision = np.where(memory.single[index], SINGLE, DOUBLE)[:, None]
        return np.sqrt(precision * length * (length + np.abs(x)))

    def resolution(
        self, x: Array, rows: Rows | None = None, moved: Array | float = 0.0
    ) -> tuple[Array, Mask]:
        """Return the error of each slope by differences, and whether they fail to resolve f."""
        if self._jac is not None:
            return np.zeros(x.shape), np.zeros(x.shape, dtype=bool)
        return widths.slope_error(
            self.probe_for(self._indices(rows)), x, self.value(x, rows), moved
        )

    def counts(self) -> Rows:
        """Return each run's evaluations of f, its gradient and its Hessian, shape (S, 3)."""
        return self._counts.own + self._counts.shared

    def fork(self, rows: Rows) -> "Field":
        """Return this field for the runs ``rows``, which may repeat, counting from zero."""
        forked = object.__new__(type(self))
        vars(forked).update(vars(self))
        forked.memory = self.memory.take(self._indices(rows))
        forked._counts = Counts(len(forked.memory.width))
        return forked

    def credit(self, rows: Rows, counts: Rows) -> None:
        """Add the ``counts`` of a fork to the runs ``rows`` that it came from."""
        np.add.at(self._counts.own, rows, counts)

    def keep(self, rows: Rows) -> None:
        """Forget all runs but those with the indices ``rows``."""
        self._counts.own, self.memory = self._counts.own.take(rows, 0), self.memory.take(rows)

    def _indices(self, rows: Rows | None) -> Rows:
        everyone = np.arange(len(self._counts.own))
        return everyone if rows is None else everyone[rows]

    def _stencil(self, x: Array, rows: Rows | None) -> widths.Stencil:
        """Take the gradient's differences, with one point per row, and remember their widths."""
        points = self._counts.charge(GRADIENT, x, rows)
        runs = self._indices(rows).repeat(x.shape[1] if x.ndim == 3 else 1)
        guess, reached = self.memory.width[runs], self.memory.roughness[runs]
        value = self.value(points, runs)
        stencil, guess, reached = widths.follow(self.probe_for(runs), points, value, guess, reached)
        self.memory.width[runs], self.memory.roughness[runs] = guess, reached
        return stencil
