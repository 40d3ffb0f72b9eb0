"""Settings of a run. Imports little, since the command line loads it for `--help`."""

import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, get_args

from cdn_engine.rating.registry import MODEL_NAMES

from ..errors import InputError, Setting
from .read_options import is_time_zone

DEFAULT_STORE = Path("ogive.duckdb")
DEFAULT_POOL = "default"
DEFAULT_WAIT = 600.0

Period = Literal["year", "month", "week", "day"]
OnChange = Literal["auto", "sync", "append"]


@dataclass(frozen=True, kw_only=True)
class RunSettings:
    """How games are rated.

    Parameters
    ----------
    model
        A model to rate with: cdn, paper, trueskill, elo or glicko2. May be repeated. A store keeps
        its models; a new one gets cdn.
    params
        A TOML file of parameters, or `default`. Otherwise a store keeps its parameters, and a new
        one fits them on the first half of its games.
    joint
        Whether cdn keeps the covariance between players, where the pool is small enough. Ratings
        then also move between a player's games. A store keeps its choice; a new one does.
    static
        Whether skills never change, as with programs. The table is then that of all games at once,
        whatever their order. A store keeps its choice.
    auto_fit
        Whether the nightly flow tries new parameters once the games have outgrown the fit, and
        adopts them if they forecast better. A store keeps its choice; a new one does.
    partition
        The stretch of time in one partition. A store keeps its own; a new one uses month.
    partition_games
        Split a partition that has more games than this. A new store uses 25,000.
    seed
        The seed of the fit.
    on_change
        What a changed source means. With sync it is the whole truth, with append it only adds
        games, and auto judges that from the games.
    settle
        Seconds for which a file must have stood unchanged before it is read.
    wait
        Seconds to wait for another run on the same store.
    """

    model: tuple[str, ...] = ()
    params: str | None = None
    partition: Period | None = None
    partition_games: int | None = None
    joint: bool | None = None
    static: bool | None = None
    auto_fit: bool | None = None
    seed: int = 0
    on_change: OnChange = "auto"
    settle: float = 1.0
    wait: float = DEFAULT_WAIT

    def __post_init__(self) -> None:
        for name in self.model:
            _require("model", name, name in MODEL_NAMES, f"one of {', '.join(MODEL_NAMES)}")
        periods = get_args(Period)
        known = self.partition in (None, *periods)
        _require("partition", self.partition, known, f"one of {', '.join(periods)}")
        known = self.on_change in get_args(OnChange)
        _require("on_change", self.on_change, known, "auto, sync or append")
        size = self.partition_games
        _require("partition_games", size, size is None or size > 0, "a number above 0")
        _require("seed", self.seed, 0 <= self.seed < 2**63, "a whole number from 0")
        _require("settle", self.settle, 0 <= self.settle <= 86_400, "seconds, from 0 to 86400")
        _require("wait", self.wait, self.wait >= 0, "seconds, from 0")


@dataclass(frozen=True, kw_only=True)
class ScheduleSettings:
    """When the scheduled flows run.

    Parameters
    ----------
    every
        Seconds between looks for new games.
    cron
        When to evaluate the models and write the report.
    cron_timezone
        The time zone of `--cron`, such as Europe/Paris.
    report
        The report's file. By default report.html, beside the store.
    site
        A folder into which the league site is then written, as by `ogive site`.
    """

    every: float = 60.0
    cron: str = "0 3 * * *"
    cron_timezone: str = "UTC"
    report: Path | None = None
    site: Path | None = None

    def __post_init__(self) -> None:
        _require("every", self.every, 1 <= self.every <= 1e8, "seconds, from 1")
        zone = self.cron_timezone
        _require("cron_timezone", zone, is_time_zone(zone), "a zone such as Europe/Paris")


@dataclass(frozen=True, kw_only=True)
class AlertSettings:
    """Who is told, and of what.

    Parameters
    ----------
    notify
        An apprise URL, of a chat, an e-mail account or a webhook, to which problems and the nightly
        summary are sent. May be repeated. By default those in OGIVE_NOTIFY.
    quiet_after
        Seconds with no new game after which a source has gone quiet. By default twice its longest
        gap so far, or a week until it is a week old.
    """

    notify: tuple[str, ...] = field(default=(), repr=False)
    quiet_after: float | None = None

    def __post_init__(self) -> None:
        limit = self.quiet_after
        _require("quiet_after", limit, limit is None or limit > 0, "seconds, above 0")

    def urls(self) -> list[str]:
        return list(dict.fromkeys(self.notify or os.environ.get("OGIVE_NOTIFY", "").split()))


def _require(name: str, value: object, holds: bool, wanted: str) -> None:
    if not holds:
        raise InputError(f"{value!r} cannot be used.", Setting(name), f"Give {wanted}.")
