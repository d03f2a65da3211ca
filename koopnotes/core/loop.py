"""The one loop that runs every method. It owns stopping, failures, recording and callbacks.

Takes a method, a field and a batch of starts, one per row. Gives ``Runs``: each start's last
point, status and counts. A method only says where to go next, so all methods end in the same ways:

    while some runs are left:
        x = method.advance(field, state)    one step of every run
        u = field(x)                        minus the gradient, unless it is a game
        status = _status(...)               converged, failed or still running?
        _retire(...)                        move the ended runs out of the batch

``state`` holds the running starts only: their points ``x``, the field ``u`` there, and whatever
the method remembers. Its rows shrink as runs end, and ``state.run_index`` says which start each
row is. A method ends a run by ``state.fail``, which fills ``state.failure``. It may refuse to stop
at a small gradient, by ``method.settled``.
"""

from collections.abc import Callable
from math import hypot

import numpy as np

from .arrays import Array, Rows, every, norm, some
from .cliffs import beyond_a_cliff
from .field import Field
from .guards import Watched
from .method import Method, State
from .outcome import Outcome
from .result import Runs

DEFAULT_TOL = 1e-6
# A run has diverged once its gradient has grown by this factor, or its point is this large.
GRADIENT_GROWTH = 1e12
LARGEST_POINT = 1e100
# Finite differences must resolve a gradient of this many times tol for a run to succeed.
RESOLUTION_SLACK = 100.0
# Without tol, their error may hide this share of the fall of f.
_HIDDEN_FALL = 1e-3
_RUNNING = -1  # The status of a run that has not ended.

# Called after each step with the field, the state and the indices of the running starts.
Observer = Callable[[Field, State, Rows], None]


def run(
    method: Method,
    field: Field,
    starts: Array,
    tol: float | None,
    maxiter: int,
    observe: Observer | None = None,
    record: bool = False,
) -> Runs:
    """Follow ``field`` from each row of ``starts``. The evaluations are charged to ``field``."""
    everyone = np.arange(len(starts))
    # Overflow and NaN are outcomes here, so NumPy's warnings about them are only noise.
    with np.errstate(all="ignore"):
        # The loop drops ended runs from its field, so it gets a copy, whose counts are added back.
        runs = _iterate(method, field.fork(everyone), starts, tol, maxiter, observe, record)
        field.credit(everyone, runs.counts)
        runs.value = field.value(runs.x)
        _find_last_finite_values(method, field, starts, tol, runs)
        _review(field, starts, runs, tol or DEFAULT_TOL, tol is None and method.judges_distance)
    runs.counts = field.counts()
    return runs


def _iterate(
    method: Method,
    field: Field,
    starts: Array,
    tol: float | None,
    maxiter: int,
    observe: Observer | None,
    record: bool,
) -> Runs:
    """Step until every run has ended."""
    value = field.value(starts)
    state = State(starts.copy(), field(starts), value, tol or DEFAULT_TOL)
    state.tol_is_given = tol is not None
    state.run_index = np.arange(len(starts))
    state.gradient_limit = GRADIENT_GROWTH * np.maximum(norm(state.u), 1.0)
    runs = Runs.begin(starts, record)
    finite = np.isfinite(value) & np.isfinite(state.gradient_limit)
    if not every(finite):
        _retire(runs, field, state, np.where(finite, _RUNNING, Outcome.BAD_START))
    if len(state.x):
        method.start(field, state)
        # A start may be a solution already.
        _retire(runs, field, state, _status(method, field, state, state.x, state.u))

    while len(state.x) and state.iteration < maxiter:
        last_x, last_u = state.x, state.u
        moved = method.advance(field, state)
        # A method that has evaluated the field at its new points returns that too.
        state.x, state.u = moved if isinstance(moved, tuple) else (moved, field(moved))
        state.iteration += 1
        status = None
        if state.failure is not None or not _lone_run_goes_on(state.x, state.u, state.tol):
            status = _status(method, field, state, last_x, last_u)
        if record:
            runs.extend_path(state.run_index, state.x)
        if observe is not None:
            try:
                observe(field, state, state.run_index)
            except StopIteration:
                status = np.full(len(state.x), Outcome.STOPPED)
        if status is not None:
            _retire(runs, field, state, status)
    if len(state.x):
        _retire(runs, field, state, np.full(len(state.x), Outcome.MAXITER))
    return runs


def _status(
    method: Method, field: Field, state: State, last_x: Array, last_u: Array
) -> Rows | None:
    """Return each run's status, or None if all go on. Failed runs get their last good point."""
    size = norm(state.u)
    # Sums over the whole batch spare the usual step this test. NaN makes them fail.
    if not (size.dot(size) < GRADIENT_GROWTH**2 and np.vdot(state.x, state.x) < LARGEST_POINT**2):
        _fail_if_unbounded(state, size)
    met = size <= state.tol
    if state.failure is not None:
        failed = state.failure[:, None] > 0
        state.x, state.u = np.where(failed, last_x, state.x), np.where(failed, last_u, state.u)
        met &= state.failure == 0
    elif not some(met):
        return None
    # A gradient that meets tol ends the run, unless the method objects, as at a saddle.
    status = np.full(len(size), _RUNNING)
    if some(met):
        status[method.settled(field, state, met)] = Outcome.CONVERGED.value
    if state.failure is not None:  # ``settled`` may also end a run as a failure.
        status, state.failure = np.where(state.failure > 0, state.failure, status), None
    return status


def _lone_run_goes_on(x: Array, u: Array, tol: float) -> bool:
    """Say whether a lone, small run surely goes on. There Python is quicker than NumPy."""
    if len(u) > 1 or u.size > 16:
        return False
    size = hypot(*u.tolist()[0])  # The factor 1.001 covers its other rounding.
    return tol * 1.001 < size < GRADIENT_GROWTH and hypot(*x.tolist()[0]) < LARGEST_POINT


def _fail_if_unbounded(state: State, size: Array) -> None:
    """End the runs that have diverged or are not finite, unless they have failed already."""
    lost = ~((size <= state.gradient_limit) & (np.vecdot(state.x, state.x) < LARGEST_POINT**2))
    if state.failure is not None:
        lost &= state.failure == 0
    if some(lost):
        finite = np.isfinite(state.x).all(axis=1) & np.isfinite(state.u).all(axis=1)
        state.fail(lost & finite, Outcome.DIVERGED)
        state.fail(lost & ~finite, Outcome.NOT_FINITE)


def _retire(runs: Runs, field: Field, state: State, status: Rows | None) -> None:
    """Move the runs that have ended out of the batch and into ``runs``."""
    if status is None or every(going := status == _RUNNING):
        return
    # All rows are written, which is quicker than picking. The others will be written again.
    index = state.run_index
    runs.x[index], runs.u[index], runs.counts[index] = state.x, state.u, field.counts()
    runs.status[index], runs.nit[index] = status, state.iteration
    if len(running := going.nonzero()[0]):
        state.keep(running)
        field.keep(running)
    else:
        state.x = state.x[:0]


def _find_last_finite_values(
    method: Method, field: Field, starts: Array, tol: float | None, runs: Runs
) -> None:
    """Find the last good point of runs that ended where f is not finite.

    Most methods never look at f, and a gradient can be finite where f is not: 1/x is, for
    log x at x < 0. Repeating these rare runs, with f watched, is cheaper than watching all runs.
    """
    if every(finite := np.isfinite(runs.value)):
        return
    lost = np.flatnonzero(~finite & (runs.status != Outcome.BAD_START))
    if not len(lost):
        return
    again = _iterate(
        Watched(method), field.fork(lost), starts[lost], tol, runs.nit[lost].max(), None, False
    )
    field.credit(lost, again.counts)
    diverged = runs.status[lost] == Outcome.DIVERGED
    runs.status[lost] = np.where(diverged, Outcome.DIVERGED, Outcome.NOT_FINITE)
    found = again.status != Outcome.BAD_START
    lost = lost[found]
    runs.x[lost], runs.u[lost], runs.nit[lost] = again.x[found], again.u[found], again.nit[found]
    runs.value[lost] = field.value(runs.x[lost], lost)


def _review(field: Field, starts: Array, runs: Runs, tol: float, judged: bool) -> None:
    """Correct the statuses, by tests that are too costly or too rare to make at every step.

    If ``judged``, the method has its own test of success, and a small gradient does not suffice.
    """
    status, size = runs.status, norm(runs.u)
    if not judged and some(status > 0):
        # A run that meets tol has succeeded, even if its method had wished to go on.
        final = (status == Outcome.STOPPED) | (status == Outcome.NO_SADDLE)
        status[(size <= tol) & np.isfinite(runs.value) & ~final] = Outcome.CONVERGED
    solved = (status == Outcome.CONVERGED.value) | (status == Outcome.ROUNDED.value)

    # A gradient by differences may be small only because f is too coarse to show it.
    if not field.has_gradient and len(rows := solved.nonzero()[0]):
        moved = np.abs(runs.x - starts)[rows]
        error, unresolved = field.resolution(runs.x[rows], rows, moved)
        too_coarse = error > RESOLUTION_SLACK * tol
        if judged and some(unresolved):  # tol has units. Ask what the error hides along the way.
            fall = (field.value(starts[rows], rows) - runs.value[rows])[:, None]
            too_coarse = np.where(moved > 0, error * moved > _HIDDEN_FALL * fall, too_coarse)
        rows = rows[(too_coarse & unresolved if judged else too_coarse).any(axis=1)]
        status[rows], solved[rows] = Outcome.UNRESOLVED, False

    # A gradient of exactly zero may mean that the run has left the domain of f.
    if field.is_gradient and len(rows := (solved & (size == 0)).nonzero()[0]):
        before, x = starts[rows], runs.x[rows]
        fell = beyond_a_cliff(field, rows, before, field.value(before, rows), x, runs.value[rows])
        status[rows[fell]] = Outcome.FLAT
