"""Takes each game's Gaussian reading again, about skills that a smoother has found."""

from typing import Any

from ....compiling import borrowing_kernel
from ...forecast import DRAW
from ...games import Floats, Ints
from .chain import pass_messages
from .conditions import Conditions, conditions_of
from .field import bare_games, field_of, team_at
from .gradients import likelihood_gradients
from .joint import as_reading
from .kernel import read_result
from .observation import observe
from .parameters import settings_in
from .ranking import sort_by_rank


@borrowing_kernel
def read_again(
    settings: Floats,
    modes: Floats,
    variants: Floats,
    columns: tuple[Any, ...],
    space: tuple[Floats, Ints, Floats, Floats, Floats],
    forecast: Floats,
    teams: tuple[Floats, Floats, Floats, Floats],
    value: Floats,
    precision: Floats,
) -> None:
    """Run DSP for each game, and fill in the reading of each team's skill. `teams` has the mean and
    the variance of that skill, and the offset and the noise that its performance adds. `modes` and
    `variants` must be those from before the games, since they learn the scales of scores again."""
    p, games = settings_in(settings), bare_games(columns)
    mean, variance, offset, noise = teams
    for game in range(len(columns[1])):
        first = games.team_start[game]
        field = field_of(space, games.team_start[game + 1] - first)
        c = conditions_of(p, modes, variants, games.mode[game], games.variant[game], 1.0, True)
        draw = forecast[first, DRAW]
        c = Conditions(c[0], c[1], c[2], c[3], c[4], c[5], c[6], c.sharpness, draw, c.dnf, c.noise)
        for n in range(field.size):
            team = team_at(field.teams, n, 0)
            team.mean, team.noise = mean[first + n] + offset[first + n], noise[first + n]
            team.variance = variance[first + n] + team.noise
        read_result(field, games, first)
        finishers = sort_by_rank(field)
        observe(p, c, field, finishers)
        pass_messages(p, field, finishers)
        likelihood_gradients(p, field, finishers)
        for n in range(field.size):
            surprise, extra_noise = as_reading(field, n)
            value[first + n] = mean[first + n] + surprise
            precision[first + n] = 1.0 / (noise[first + n] + extra_noise)
