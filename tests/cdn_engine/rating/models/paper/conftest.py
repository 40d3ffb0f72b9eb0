import numpy as np
import pytest

from cdn_engine.rating.games import Games


@pytest.fixture
def make_games():
    """Games from lists of teams, each a dict of player codes to scores. Higher sums win."""

    def make(games, mode=0):
        teams = [team for game in games for team in game]
        totals = np.array([np.nansum(list(team.values())) for team in teams], dtype=float)
        player = np.array([code for team in teams for code in team])
        return Games(
            team_start=np.cumsum([0, *map(len, games)]),
            day=np.full(len(games), np.nan),
            mode=np.full(len(games), mode),
            variant=np.zeros(len(games), dtype=np.int64),
            participant_start=np.cumsum([0, *map(len, teams)]),
            home=np.zeros(len(teams), dtype=bool),
            rank=np.unique(-totals, return_inverse=True)[1],
            team_score=totals,
            player=player,
            score=np.array([score for team in teams for score in team.values()], dtype=float),
            weight=np.ones(len(player)),
            dnf=np.zeros(len(player), dtype=bool),
        )

    return make
