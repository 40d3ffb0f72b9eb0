"""A simulated league whose true skills are known.

Skills are standard normal and do not change. Line-ups are drawn at random. Each player's score is
Poisson, with a rate that rises with their lead over the game's mean skill, and at home. That is
not the likelihood of any of the models, so none of them is favoured.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import numpy as np
import polars as pl

from cdn_engine.rating.games import Floats, Ints

from ..errors import InputError, Setting
from ..records.time_keys import PER_DAY, from_time
from ..store.whole_files import replacing

_START = from_time(datetime(2024, 1, 1))
_CHUNK_PARTICIPANTS = 1_000_000
_BASE_RATE, _SKILL_EFFECT, _HOME_EFFECT = 1.2, 0.45, 0.15  # on the log of the rate
ANIMALS = """
    otter heron lynx badger falcon marten raven bison gecko ibis jackal koala lemur moose newt
    osprey panda quail robin stoat tapir urchin viper walrus yak zebra alpaca beaver condor dingo
    egret ferret gibbon hare impala jaguar kestrel llama magpie narwhal
"""


@dataclass(frozen=True, kw_only=True)
class League:
    games: int
    players: int
    teams: int = 2
    team_size: int = 1
    days: int = 730
    seed: int = 0

    def __post_init__(self) -> None:
        participants = self.teams * self.team_size
        least = {
            "games": 1,
            "teams": 2,
            "team_size": 1,
            "days": 1,
            "seed": 0,
            "players": participants,
        }
        for name, bound in least.items():
            if getattr(self, name) < bound:
                flag = Setting(name)
                raise InputError(
                    f"{getattr(self, name)} is too few.", flag, f"Give {bound} or more."
                )
        if self.days > 1_000_000:
            raise InputError(
                f"{self.days} is too many.", Setting("days"), "Give at most 1,000,000."
            )

    def truth(self) -> pl.DataFrame:
        """Give each `player` and their true `skill`."""
        animals = pl.Series(ANIMALS.split())
        number = np.arange(self.players)
        lap = pl.Series(number // len(animals) + 1)
        suffix = ("-" + lap.cast(pl.String)).set(lap == 1, "")
        skill = np.random.default_rng([self.seed, 0]).standard_normal(self.players)
        return pl.DataFrame(
            {"player": animals.gather(number % len(animals)) + suffix, "skill": skill}
        )

    def chunks(self) -> Iterator[pl.DataFrame]:
        """Give the games in the long layout, in order of time."""
        truth, random = self.truth(), np.random.default_rng([self.seed, 1])
        participants = self.teams * self.team_size
        step = max(
            _CHUNK_PARTICIPANTS
            // (self.players if participants * participants > self.players else participants),
            1,
        )
        for first in range(0, self.games, step):
            numbers = np.arange(first, min(first + step, self.games))
            yield self._games(numbers, truth, random)

    def _games(
        self, numbers: Ints, truth: pl.DataFrame, random: np.random.Generator
    ) -> pl.DataFrame:
        participants = self.teams * self.team_size
        player = _line_ups(len(numbers), participants, self.players, random)
        team = np.broadcast_to(np.arange(participants) // self.team_size, player.shape)
        home = (team == 0) & (self.teams == 2)
        skill: Floats = truth["skill"].to_numpy()[player]
        lead = skill - skill.mean(axis=1, keepdims=True)
        score = random.poisson(np.exp(_BASE_RATE + _SKILL_EFFECT * lead + _HOME_EFFECT * home))
        second = (numbers * (self.days * (PER_DAY / 1e6) / self.games)).astype(np.int64)
        rows = pl.DataFrame(
            {
                "game_id": "sim" + pl.Series(np.repeat(numbers + 1, participants)).cast(pl.String),
                "played_at": pl.Series(
                    np.repeat(_START + second * 10**6, participants), dtype=pl.Datetime("us")
                ),
                "team": "team " + pl.Series(team.ravel() + 1).cast(pl.String),
                "player": truth["player"].gather(player.ravel()),
                "score": score.ravel(),
                "home": home.ravel(),
            }
        )
        return rows.drop("team") if self.team_size == 1 else rows


def write_table(chunks: Iterator[pl.DataFrame], path: Path) -> None:
    """Write a CSV or Parquet file, a chunk at a time."""
    if path.suffix.lower() not in (".csv", ".parquet"):
        raise InputError("its format is unknown.", str(path), "End the name in .csv or .parquet.")
    with replacing(path) as partial, partial.open("wb") as file:
        if path.suffix.lower() == ".csv":
            for number, chunk in enumerate(chunks):
                chunk.write_csv(file, include_header=not number, datetime_format="%F %T")
            return
        import pyarrow.parquet as pq

        first = next(chunks).to_arrow()
        with pq.ParquetWriter(file, first.schema, compression="zstd") as writer:
            writer.write_table(first)
            for chunk in chunks:
                writer.write_table(chunk.to_arrow())


def _line_ups(games: int, participants: int, players: int, random: np.random.Generator) -> Ints:
    """Draw a row of different players for each game."""
    if participants * participants > players:  # drawing again until nobody repeats would take long
        return random.permuted(np.tile(np.arange(players), (games, 1)), axis=1)[:, :participants]
    chosen, again = np.empty((games, participants), np.int64), np.arange(games)
    while len(again):
        chosen[again] = random.integers(players, size=(len(again), participants))
        again = again[(np.diff(np.sort(chosen[again], axis=1), axis=1) == 0).any(axis=1)]
    return chosen
