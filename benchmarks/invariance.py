"""Does the default minimizer find the same point wherever the origin is, and in any units?"""

import itertools

import numpy as np

import koopnotes as kn

from .corpus import FRAMES, PROBLEMS, solve
from .timing import print_table

# The seeds choose the shifts, units and noise.
SEEDS = (100, 101)


def corpus() -> None:
    """Count the runs that are right and say so, and in brackets those that wrongly say so."""
    rows, total = [], np.zeros((len(FRAMES), 3), dtype=int)
    for family, problems in itertools.groupby(PROBLEMS, lambda problem: problem.family):
        counts = np.zeros_like(total)
        for problem, (column, frame), exact in itertools.product(
            problems, enumerate(FRAMES), (True, False)
        ):
            for seed in SEEDS if frame.is_random else SEEDS[:1]:
                right, run = solve(problem, frame, exact, seed)
                counts[column] += right and run.success, run.success and not right, 1
        rows.append(_row(family, counts))
        total += counts
    columns = ["Family", *(frame.name for frame in FRAMES), "All"]
    print_table("Right with success (wrong with success)", columns, [*rows, _row("**All**", total)])


def _row(name: str, counts: np.ndarray) -> list[str]:
    entries = [*counts, counts.sum(axis=0)]
    return [name, *(f"{right}/{runs} ({wrong})" for right, wrong, runs in entries)]


def missed_peaks(centre: float) -> int:
    """Fit a Gaussian peak at ``centre`` from 22 starts beside it, and count the failures."""
    t = centre + np.linspace(-5, 5, 101)

    def peak(p: np.ndarray) -> np.ndarray:
        return p[0] * np.exp(-(((t - p[1]) / p[2]) ** 2) / 2)

    data, away = peak(np.array([3, centre, 0.5])), np.linspace(0.25, 1.5, 11)
    starts = [[3, centre + distance, 0.5] for distance in [*away, *-away]]
    runs = kn.multistart(lambda p: np.sum((peak(p) - data) ** 2), starts)
    return int(np.sum(~runs.success | (runs.fun > 1e-8)))


def peaks() -> None:
    centres = (0, 50, 656.3, 6563)
    missed = [missed_peaks(centre) for centre in centres]
    columns = ["Centre", *map(str, centres), "All 88"]
    print_table("Peak fits missed, of 22", columns, [["Missed", *missed, sum(missed)]])
