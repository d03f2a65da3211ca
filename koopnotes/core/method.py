"""What a method is, and the state that it carries from step to step.

The loop (`loop.run`) makes a `State` from the starts, calls the method's ``start`` once, and then
its ``advance`` until every run has ended. A method only proposes points: the loop evaluates the
field there and decides when to stop. One call serves a batch of S runs in d variables.
"""

from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from .arrays import Array, Mask, PerRun, Rows
from .field import Field
from .inputs import checks
from .outcome import Outcome

_PER_RUN = (np.ndarray, PerRun)
# An option means the same in every method, so it is checked in one place.
_OPTION_CHECKS: dict[str, Callable[[str, Any], Any]] = {
    "step": checks.positive,
    "radius": checks.positive,
    "horizon": checks.positive,
    "momentum": checks.fraction,
    "damping": checks.non_negative,
    "level": checks.count,
    "stages": checks.count,
}


class State:
    """The running starts: points ``x`` and the field ``u`` there, both of shape (S, d).

    A method keeps its memory in further attributes. Every array must have one row per start,
    because the loop drops the rows of finished runs. ``value`` is f at the start, for the
    package's methods to keep current if they need it. ``iteration`` counts the steps taken so far.
    """

    def __init__(self, x: Array, u: Array, value: Array, tol: float) -> None:
        self.x = x
        self.u = u
        self.value = value
        self.tol = tol
        self.iteration = 0
        self.failure: Rows | None = None

    def fail(self, rows: Rows, outcome: Outcome) -> None:
        """End the runs ``rows`` at the point from which the current step set out."""
        if self.failure is None:
            self.failure = np.zeros(len(self.x), dtype=int)
        self.failure[rows] = outcome

    def keep(self, rows: Rows) -> None:
        """Forget all runs but those with the indices ``rows``."""
        memory = vars(self)
        for name, array in memory.items():
            if isinstance(array, _PER_RUN):
                memory[name] = array.take(rows, 0)

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any: ...
        def __setattr__(self, name: str, value: Any) -> None: ...


@dataclass(frozen=True)
class Method:
    """A way to follow a field: a frozen dataclass of options, with ``advance``.

    A plain function is the shorter way to write a method: see :func:`minimize`. A class moves a
    whole batch at once, and can also use f and the Hessian.

    >>> import koopnotes as kn
    >>> from dataclasses import dataclass
    >>> @dataclass(frozen=True)
    ... class Midpoint(kn.Method):
    ...     step: float = 0.1
    ...
    ...     def advance(self, field, state):
    ...         halfway = state.x + self.step / 2 * state.u
    ...         return state.x + self.step * field(halfway)
    >>> kn.minimize(lambda x: (x[0] - 3) ** 2, [0.0], method=Midpoint(step=0.4)).x.round(5)
    array([3.])
    """

    default_maxiter: ClassVar[int] = 10_000
    # Whether, if no tol is given, the method itself judges how far the solution still is.
    judges_distance: ClassVar[bool] = False
    # The advice in a failed run's message, and the cause if it ends with Outcome.BREAKDOWN.
    remedy: ClassVar[str] = "try a smaller step"
    breakdown: ClassVar[str] = "its step could not be computed; try other options"

    def __post_init__(self) -> None:
        for option in fields(self):
            value = getattr(self, option.name)
            left_open = value is None and option.default is None
            if option.name in _OPTION_CHECKS and not left_open:
                checked = _OPTION_CHECKS[option.name](option.name, value)
                # A horizon may be a number of steps, which must stay an int.
                whole = isinstance(value, int) and option.name == "horizon"
                object.__setattr__(self, option.name, value if whole else checked)

    def start(self, field: Field, state: State) -> None:
        """Add the method's memory to ``state``, before the first step."""

    def advance(self, field: Field, state: State) -> Array | tuple[Array, Array]:
        """Return the next points, in the shape of ``state.x``.

        Never write into ``state.x`` or ``state.u``: they are the last good point.
        """
        # The package's own methods may return (points, field there), to save an evaluation.
        raise NotImplementedError(f"{type(self).__name__} must define advance(field, state).")

    def settled(self, field: Field, state: State, rows: Mask) -> Mask:
        """Say which of the runs ``rows``, whose gradient meets tol, may stop there."""
        return rows

    def footprint(self, size: int) -> int:
        """Return about how many floats one run holds, or refuse a ``size`` too large."""
        return 16 * size
