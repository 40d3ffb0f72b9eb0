"""A skill function s_k: the log of a CDF on a grid, in a row that also holds its summary."""

import math

import numpy as np

from ....compiling import inlined, kernel
from ....network.normal import log_cdf
from ...games import Floats
from .parameters import Settings

# The columns of a player's row, after the one that every model has.
MODE = 1
SKILL_MEAN = 2
SKILL_SD = 3
CURVE = 4  # log s_k at each point of the grid, from here on

_REACH = 8.0  # of the grid, in deviations
_LEAST = 1e-300


def make_grid(p: Settings, points: int) -> Floats:
    """Dense at mu and ever sparser away from it, since the published settings put steps of width
    sigma into a function that is hundreds of times as wide."""
    fine, wide = sorted((p.sigma, p.beta))
    end = math.asinh(_REACH * wide / fine)
    grid = p.mu + fine * np.sinh(np.linspace(-end, end, points))
    if np.diff(grid).min() < 1e-12 * abs(p.mu):
        raise ValueError(
            f"paper parameters sigma and beta are too small to show beside mu = {p.mu:g}; "
            "give larger ones, or subtract a constant from the scores."
        )
    return grid


@kernel
def set_gaussian(row: Floats, grid: Floats, mean: float, sd: float) -> None:
    for i in range(len(grid)):
        row[CURVE + i] = log_cdf((grid[i] - mean) / sd)
    row[MODE] = row[SKILL_MEAN] = mean
    row[SKILL_SD] = sd


@kernel
def multiply_in(row: Floats, grid: Floats, log_density: Floats) -> None:
    """s_k <- s_k * mu, where mu is the integral of exp(log_density), scaled to end at 1."""
    message = _log_integral(grid, log_density)
    curve = row[CURVE:]
    for i in range(len(grid)):
        curve[i] += message[i] - message[-1]
    _summarise(row, grid)


@kernel
def log_slope(row: Floats, grid: Floats, x: float) -> float:
    """log(lambda / mu) of the message that s_k sends at x. Past the grid it stays as it ends."""
    curve = row[CURVE:]
    i = min(max(int(np.searchsorted(grid, x)), 1), len(grid) - 2)
    left, right = _log_cell_slope(curve, grid, i - 1), _log_cell_slope(curve, grid, i)
    share = (2.0 * x - grid[i - 1] - grid[i]) / (grid[i + 1] - grid[i - 1])
    return float(left + min(max(share, -0.5), 1.5) * (right - left))


@inlined
def _log_cell_slope(curve: Floats, grid: Floats, i: int) -> float:
    return math.log(max(curve[i + 1] - curve[i], _LEAST) / (grid[i + 1] - grid[i]))


@kernel
def _log_integral(grid: Floats, log_density: Floats) -> Floats:
    """The density is taken as exponential in each cell and below the grid. The running sum has its
    own scale, which follows the density up from however far down it starts."""
    result = np.empty(len(grid))
    first = grid[1] - grid[0]
    scale, total = log_density[0], first / max(log_density[1] - log_density[0], 1e-3)
    result[0] = scale + math.log(total)
    for i in range(1, len(grid)):
        top = max(log_density[i - 1], log_density[i])
        if top > scale:
            total, scale = total * math.exp(scale - top), top
        if top > scale - 45.0:
            fall = max(abs(log_density[i] - log_density[i - 1]), 1e-12)
            height = 1.0 if top == scale else math.exp(top - scale)
            total -= (grid[i] - grid[i - 1]) * height * math.expm1(-fall) / fall
            result[i] = scale + math.log(total)
        else:
            result[i] = result[i - 1]
    return result


@kernel
def _summarise(row: Floats, grid: Floats) -> None:
    curve = row[CURVE:]
    density = np.empty(len(grid) - 1)
    centre = grid[len(grid) // 2]
    below = first = second = 0.0
    for i in range(len(density)):
        reached = math.exp(curve[i + 1]) if curve[i + 1] > -100.0 else 0.0
        mass, middle = reached - below, 0.5 * (grid[i] + grid[i + 1]) - centre
        density[i] = mass / (grid[i + 1] - grid[i])
        first, second, below = first + mass * middle, second + mass * middle * middle, reached
    peak = int(np.argmax(density))
    cell = grid[peak + 1] - grid[peak]
    row[MODE] = grid[peak] + cell * (0.5 + _peak_offset(density, grid, peak))
    row[SKILL_MEAN] = centre + first
    row[SKILL_SD] = math.sqrt(max(second - first * first, cell * cell / 12.0))


@inlined
def _peak_offset(density: Floats, grid: Floats, i: int) -> float:
    """The top of the parabola through three cells, in cells from the middle of the densest."""
    if i == 0 or i == len(density) - 1:
        return 0.0
    left, right = 0.5 * (grid[i + 1] - grid[i - 1]), 0.5 * (grid[i + 2] - grid[i])
    rise, fall = (density[i] - density[i - 1]) / left, (density[i] - density[i + 1]) / right
    offset = 0.5 * (rise * right - fall * left) / max(rise + fall, _LEAST)
    return float(offset / (grid[i + 1] - grid[i]))
