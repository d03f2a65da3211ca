"""The quadratic model of ask-trust in many variables: a Lanczos subspace at each point."""

from dataclasses import replace
from functools import partial

import numpy as np

from ...core.arrays import Array, Mask, PerRun, Rows, every, norm
from ...core.derivatives.hessians import Product
from ...core.field import Field
from ...core.inputs import memory
from ...core.method import State
from . import dense, scales
from .lanczos import Subspace, subspace
from .linear_flow import STRIDES, VISIBLE, follow, newton_gain
from .stopping import negligible

# The bounds on a subspace's residual, as a share of the gradient.
_LOOSEST, _TIGHTEST = 0.3, 1e-7
# It may be this many times the relative error of the last model.
_LENIENCE = 3.0
# It aims at this share of what the stopping test needs.
_SURELY = 0.8
# The search for negative curvature gets a share of the products so far, or at least so many.
_PROBE_SHARE, _LEAST_PROBES = 0.1, 10
# Beyond this many variables, diagonalising a Hessian takes many seconds.
_LARGEST_DENSE = 3_000
# A variable is suspect if its row of the scaled Hessian is this small. At most so many are tried.
_FADED, _MOST_SUSPECTS = 1e-7, 20


class KrylovModel(PerRun):
    """The methods of ``DenseModel``, one run at a time and without a d × d matrix.

    A run whose subspace comes to cost as much as the ``whole`` Hessian changes to that.
    """

    def __init__(self, state: State) -> None:
        count, size = state.x.shape
        self.spaces = np.empty(count, dtype=object)
        self.whole, self.stale = np.zeros((2, count), dtype=bool)
        self.products, self.first_slope = np.zeros((2, count))
        # A whole Hessian and its eigenvectors cost about as much as this many products.
        self.most = int(size * min(max(size / 600, 1) ** 2, 20))
        fits = 8 * size**2 * count * memory.FLOAT_BYTES <= memory.allowance()
        self.may_be_whole = size <= _LARGEST_DENSE and fits

    def restart(self, field: Field, state: State, rows: Rows) -> None:
        for run in rows:
            scales.measure_many(field, state, run, partial(_product, field, state, run))
            self.first_slope[run], self.whole[run] = norm(_pull(state, run)), False
        self.refresh(field, state, rows)

    def refresh(self, field: Field, state: State, rows: Rows | None) -> None:
        for run in range(len(state.x)) if rows is None else rows:
            self.stale[run] = True
            if self.whole[run]:
                (curvatures,), (axes,) = dense.diagonalised(field, state, np.array([run]))
                self.spaces[run] = Subspace(axes.T, np.eye(len(axes)), curvatures, 0 * curvatures)

    def step(self, field: Field, state: State) -> tuple[Array, Array, Array]:
        step, (reach, predicted) = np.empty(state.x.shape), np.empty((2, len(state.x)))
        for run in range(len(step)):
            if not self._is_current(state, run):
                self._build(field, state, run)
            space, one = self._space(state, run), slice(run, run + 1)
            move, reach[one], predicted[one] = follow(
                space.curvatures[None], space.pull[None], state.radius[one]
            )
            step[run] = space.vector(move[0])
        return step, reach, predicted

    def is_convex(self, field: Field, state: State, rows: Mask) -> Mask:
        convex = rows.copy()
        for run in rows.nonzero()[0]:
            if self.whole[run]:
                convex[run] = self.spaces[run].curvatures[0] > 0
            else:
                convex[run] = self._probe(field, state, run)
        return convex

    def gain(self, state: State, floor: float) -> Array:
        return np.array([self._gain(state, run, floor) for run in range(len(state.x))])

    def suspects(self, field: Field, state: State, among: Mask) -> Mask:
        """Name those ``among`` the variables whose gradients hardly answer a random move."""
        suspect = np.zeros_like(among)
        for run in among.any(axis=1).nonzero()[0]:
            answer = _product(field, state, run)(_random(among.shape[1]))
            faded = among[run] & (np.abs(answer) < _FADED)
            suspect[run, faded.nonzero()[0][:_MOST_SUSPECTS]] = True
        return suspect

    def _build(self, field: Field, state: State, run: int) -> None:
        """Solve as accurately as the last model proved to be, and no more than tol needs."""
        pull = _pull(state, run)
        slope = float(norm(pull))
        share = min(
            _LENIENCE * abs(1 - state.agreement[run]), (slope / self.first_slope[run]) ** 0.5
        )
        needed = state.tol / norm(state.u[run])
        if not state.tol_is_given:  # The gain that is left falls as the square of the residual.
            needed = min(needed, (negligible(state)[run] / self._gain(state, run, VISIBLE)) ** 0.5)
        enough = slope * min(_LOOSEST, max(share, _TIGHTEST, _SURELY * needed))
        space = subspace(_product(field, state, run), pull, enough, state.radius[run], self.most)
        self._use(state, run, space)
        if self.may_be_whole and space.products >= self.most:
            rows = np.array([run])
            self.whole[run] = True
            scales.measure(field, state, rows)
            self.refresh(field, state, rows)

    def _probe(self, field: Field, state: State, run: int) -> bool:
        """Look for negative curvature from a random vector, as the gradient may never show it."""
        most = max(_LEAST_PROBES, int(_PROBE_SHARE * self.products[run]))
        # The residual never shrinks along negative curvature, where it starts at about 1.
        found = subspace(_product(field, state, run), _random(state.x.shape[1]), 0.01, np.inf, most)
        lowest = [found.curvatures.argmin()]
        if found.curvatures[lowest] >= -VISIBLE * found.curvatures.max(initial=0):
            return True
        axis = found.vector(np.arange(len(found.pull)) == lowest)[None]
        pull = axis @ _pull(state, run)
        self._use(state, run, Subspace(axis, np.eye(1), found.curvatures[lowest], pull))
        return False

    def _gain(self, state: State, run: int, floor: float) -> float:
        """Return the decrease by Newton's step, or after a move, a bound on it."""
        if (space := self._space(state, run)) is None:
            return np.inf if state.u[run].any() else 0.0
        pull = space.pull
        if not self._is_current(state, run):  # At worst, along the softest.
            pull = norm(_pull(state, run)) * np.eye(len(pull))[np.abs(space.curvatures).argmin()]
        return newton_gain(space.curvatures[None], pull[None], floor).item()

    def _space(self, state: State, run: int) -> Subspace:
        space: Subspace = self.spaces[run]
        return replace(space, pull=space.basis @ _pull(state, run)) if self.whole[run] else space

    def _is_current(self, state: State, run: int) -> bool:
        """Say whether a run's model serves at its point. A subspace suits one gradient only."""
        return bool(self.whole[run] or not (self.stale[run] or state.carried[run]))

    def _use(self, state: State, run: int, space: Subspace) -> None:
        self.spaces[run], self.stale[run], state.carried[run] = space, False, False
        self.products[run] += space.products


def _pull(state: State, run: int) -> Array:
    return state.u[run] / state.weights[run]


def _random(size: int) -> Array:
    """Return a fixed vector whose entries have a variance of 1."""
    return np.random.default_rng(0).uniform(-(3**0.5), 3**0.5, size)


def _product(field: Field, state: State, run: int) -> Product:
    """Return the product with one run's Hessian, in the scaled variables."""
    x, u, weights = state.x[run], state.u[run], state.weights[run]
    # One number for all variables saves each product two passes over them.
    units = 1 / (weights[0] if every(weights == weights[0]) else weights)
    share = len(x) ** -0.5  # A step is shared among all the variables.
    length = STRIDES * share * state.stride[run] * units
    narrowness = norm(units / field.width(x[None], u[None], np.array([run]), length)[0])
    least = state.noise[run] ** 0.5 if state.scaled else 0.0
    return field.hessian_product(x, u, run, units, max(len(x) / float(narrowness), least))
