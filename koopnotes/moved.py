"""Keep the import paths of earlier releases working.

``MOVED`` maps an old module to its present name. Importing the old name gives the very same
module, and the submodules of a moved package follow it.
"""

import importlib
import sys
from collections.abc import Sequence
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType

MOVED = {
    "core.batches": "core.parallel.batches",
    "core.callables": "core.inputs.callables",
    "core.checks": "core.inputs.checks",
    "core.differences": "core.derivatives.differences",
    "core.hessians": "core.derivatives.hessians",
    "core.memory": "core.inputs.memory",
    "core.mixing": "core.inputs.mixing",
    "core.objective": "core.inputs.objective",
    "core.processes": "core.parallel.processes",
    "core.scales": "methods.trust.scales",
    "core.widths": "core.derivatives.widths",
    "methods.ask.dense": "methods.trust.dense",
    "methods.ask.krylov": "methods.trust.krylov",
    "methods.ask.lanczos": "methods.trust.lanczos",
    "methods.ask.large": "methods.trust.krylov",
    "methods.ask.linear_flow": "methods.trust.linear_flow",
    "methods.ask.rounding": "methods.trust.stopping",
    "methods.ask.trust": "methods.trust.minimizer",
    "methods.ask.trust_game": "methods.trust.game",
    "methods.chebyshev": "methods.flow.chebyshev",
    "methods.explicit": "methods.flow.explicit",
    "methods.proximal": "methods.flow.proximal",
    "methods.runge_kutta": "methods.flow.runge_kutta",
    "methods.steepest": "methods.flow.steepest",
    "methods.tableau": "methods.flow.tableau",
    "show.editing": "show.checking",
    "show.editions": "show.responsive",
    "show.scenes": "live",
    "studies.playground": "live.playground",
}


def present_name(name: str) -> str | None:
    """Return what the module ``name`` is called today, or None if it has not moved."""
    for old, new in MOVED.items():
        if f"{name}.".startswith(f"koopnotes.{old}."):
            return name.replace(old, new, 1)
    return None


class Redirect(MetaPathFinder, Loader):
    """An import hook, so that a moved module is loaded only when somebody asks for it."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        present = present_name(name)
        return ModuleSpec(name, self, origin=present) if present and find_spec(present) else None

    def exec_module(self, module: ModuleType) -> None:
        # An import returns whatever is in sys.modules afterwards, so the empty module is dropped.
        sys.modules[module.__name__] = importlib.import_module(str(present_name(module.__name__)))


# First in the list: Python's own finder would load a moved package's files a second time.
sys.meta_path.insert(0, Redirect())
