"""The methods by name, and `choose`, which turns what a user passes as ``method`` into one."""

import dataclasses
import inspect
from typing import Any, Literal

from ..core.inputs import checks
from ..core.method import Method
from . import ask, control, energy, flow, momentum, saddle
from .function import from_function

_FAMILIES = (flow, momentum, energy, control, saddle, ask)
MINIMIZE: dict[str, type[Method]] = {
    name: kind for family in _FAMILIES for name, kind in family.MINIMIZE.items()
}
MINIMAX: dict[str, type[Method]] = {
    name: kind for family in _FAMILIES for name, kind in family.MINIMAX.items()
}

# The same names as types, which editors complete. A test holds them against the two tables.
# fmt: off
MinimizeName = Literal[
    "gd", "steepest", "proximal", "extragradient", "heun", "rk4", "rkc",
    "heavy-ball", "nesterov", "nesterov-restart", "energy", "energy-search",
    "newton", "control", "control-newton", "ask", "ask-trust",
]
MinimaxName = Literal[
    "gda", "extragradient", "heavy-ball", "nesterov", "ogda", "dgda",
    "ask", "ask-dissipative", "ask-trust",
]
# fmt: on


def choose(method: Any, options: dict[str, Any], saddle: bool) -> Method:
    """Return the method that a name, function, class or instance means, with ``options``."""
    offered, others = (MINIMAX, MINIMIZE) if saddle else (MINIMIZE, MINIMAX)
    if isinstance(method, str):
        if method.lower() in others.keys() - offered.keys():
            problems = "minimization" if saddle else "min-max problems"
            raise ValueError(
                f"method {method!r} is only for {problems}. Choose from: {', '.join(offered)}."
            )
        method = offered[checks.choice("method", method, offered)]
    # SciPy always passes these two, as None or () if the user gave none.
    options = {
        name: value
        for name, value in options.items()
        if name not in ("bounds", "constraints") or not _is_empty(value)
    }
    if callable(method) and not isinstance(method, type | Method):
        method = from_function(method, options)
    is_class = isinstance(method, type) and issubclass(method, Method)
    if not is_class and not isinstance(method, Method):
        raise TypeError(f"method must be a name, a function or a koopnotes.Method, not {method!r}.")
    kind = method if is_class else type(method)
    if "__dataclass_fields__" not in vars(kind) and inspect.get_annotations(kind):
        raise TypeError(f"method {kind.__name__} has options, so it needs @dataclass(frozen=True).")
    known = [option.name for option in dataclasses.fields(method)]
    for name in options:
        if name not in known:
            raise ValueError(_refusal(name, known))
    if is_class:
        chosen: Method = method(**options)
        return chosen
    return dataclasses.replace(method, **options) if options else method


def _is_empty(value: Any) -> bool:
    return value is None or (isinstance(value, tuple | list) and not value)


def _refusal(name: str, known: list[str]) -> str:
    """Return the message for an option that the method does not have."""
    if name in ("bounds", "constraints"):
        return (
            f"{name} are not supported: every method here is unconstrained. "
            "Change variables, add a penalty, or use SciPy's L-BFGS-B or SLSQP."
        )
    if name == "options":
        return "Pass options as keywords, such as step=0.1, not as options={...}."
    return checks.unknown("option", name, [*known, "tol", "maxiter", "record", "vectorized"])
