"""The chapter's diagrams, and its recurring plots."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ...problems.dgda import Game
from ...show.style import BLACK, BLUE, GREY, ORANGE, VERMILION
from .spectra import rate
from .trials import Trials


def draw_band(ax: Axes, trials: Trials, **style: Any) -> None:
    """Draw the mean of the log distance against evaluations, within one standard deviation."""
    steps = np.unique(np.linspace(0, trials.distances.shape[1] - 1, 600).astype(int))
    logs, cost = np.log(trials.distances[:, steps]), trials.cost * steps
    mean, spread = np.exp(logs.mean(axis=0)), np.exp(logs.std(axis=0))
    (drawn,) = ax.semilogy(cost, mean, **style)
    ax.fill_between(cost, mean / spread, mean * spread, color=drawn.get_color(), alpha=0.2, lw=0)
    ax.locator_params(axis="x", nbins=4)
    ax.set(xlabel="gradient evaluations", ylabel="distance to the saddle", ylim=(1e-8, 10))


def draw_rate_map(ax: Axes, game: Game) -> Any:
    """Shade DGDA's rate over (ρ, hL) as a share of the best, which gets a star.

    Return the shading, for a colour bar. It leaves blank the settings that diverge.
    """
    dampings, steps = np.linspace(0.005, 0.995, 199), np.linspace(0.01, 2.0, 200)
    rates = rate(game, "dgda", steps[:, None] / np.linalg.norm(game.jacobian, 2), dampings)
    shading = ax.contourf(
        dampings, steps, rates / rates.max(), np.linspace(0, 1, 11), cmap="YlGnBu"
    )
    row, column = np.unravel_index(rates.argmax(), rates.shape)
    ax.plot(dampings[column], steps[row], "*", color=ORANGE, mec="black", ms=12, label="best")
    ax.set(xlabel="damping ρ", ylabel="step hL", xlim=(0, 1), ylim=(0, 2))
    return shading


def draw_loop(ax: Axes) -> None:
    """Draw DGDA as a block diagram: the iterate in feedback with the field and the filter."""
    blocks = [
        (2, "field\n$u(z)$", BLUE),
        (1, "iterate\n$z^+ = z + hu - w$", BLACK),
        (0, "filter\n$w = \\rho(z - \\hat z)$\n$\\hat z^+ = \\hat z + w$", VERMILION),
    ]
    for y, text, colour in blocks:
        edges = y + 0.17 * len(text.splitlines()) * np.array([-1, -1, 1, 1])
        ax.fill([-1, 1, 1, -1], edges, fill=False, ec=colour, lw=1.4)
        ax.text(0, y, text, ha="center", va="center")
    for y, name, colour in [(2, "$+hu$", BLUE), (0, "$-w$", VERMILION)]:
        entry = 0.85 + 0.15 * y
        ax.plot([1, 1.4, 1.4], [1, 1, y], color=BLACK, lw=1.2)
        _arrow(ax, (1.4, y), (1, y), BLACK)
        ax.plot([-1, -1.4, -1.4], [y, y, entry], color=colour, lw=1.2)
        _arrow(ax, (-1.4, entry), (-1, entry), colour)
        ax.text(-1.46, (y + entry) / 2, name, ha="right", va="center", color=colour)
    ax.text(1.48, 1, "$z$", va="center")
    ax.set(xlim=(-1.95, 1.7), ylim=(-0.55, 2.4))
    ax.set_axis_off()


def draw_sector(graph: Axes, plane: Axes, condition: float) -> None:
    """Draw the sector condition for L = 1: around the graph of u, and around the vector u."""
    mu, z = 1 / condition, np.linspace(-1, 1, 300)
    graph.fill_between(z, -mu * z, -z, color=BLUE, alpha=0.25, lw=0)
    graph.plot(z, -z * (mu + (1 - mu) * (0.5 + 0.25 * np.cos(7 * z))), color=BLACK)
    graph.text(0.98, 0.03 - mu, "$-\\mu z$", ha="right")
    graph.text(0.8, -0.95, "$-Lz$", ha="right")
    graph.set(xlabel="z", ylabel="u / L", title="one dimension")

    arc = -np.exp(1j * np.linspace(-1, 1, 200) * np.arccos(mu))
    disc = -(1 + mu) / 2 + (1 - mu) / 2 * np.exp(1j * np.linspace(0, 2 * np.pi, 200))
    plane.fill(arc.real, arc.imag, color=ORANGE, alpha=0.3, lw=0)
    plane.fill(disc.real, disc.imag, color=BLUE, alpha=0.35, lw=0)
    plane.text(-(1 + mu) / 2, 0, "sector\ncondition", ha="center", va="center")
    plane.text(-0.36, -0.7, "games", ha="center", va="center")
    for tip, name, colour in [(arc[0], "u, turning fast", VERMILION), (1, "z", GREY)]:
        _arrow(plane, (0, 0), (tip.real, tip.imag), colour)
        plane.text(tip.real / 2 + 0.06, tip.imag / 2 + 0.06, name, color=colour)
    plane.set(xlim=(-1.1, 1.1), ylim=(-1.1, 1.1), aspect="equal", title="two dimensions")
    plane.set(xlabel="u / L, along z", ylabel="u / L, across z")


def _arrow(ax: Axes, tail: tuple[float, float], tip: tuple[float, float], colour: str) -> None:
    style = {"arrowstyle": "-|>", "color": colour, "lw": 1.2, "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", tip, tail, arrowprops=style)
