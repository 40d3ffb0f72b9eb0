"""One pool in memory: a `Rater` that has gone on from a publication with the games posted since."""

import hashlib
import json
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from typing import Any, NamedTuple

import numpy as np

from cdn_engine import Rater, Skill
from cdn_engine.rating.games import Floats
from cdn_engine.rating.online.changes import forecast_of
from cdn_engine.rating.online.names import Names
from cdn_engine.rating.registry import DEFAULT_MODEL

from ..errors import InputError
from ..history.pool_names import merge_targets
from ..options.settings import RunSettings
from ..queries.restoring import rater_of
from ..rating.params_file import ParamsFile
from ..records.game_record import GameRecord
from ..records.names import natural_key
from ..records.time_keys import EARLIEST, UNDATED, now, to_time
from ..sources.inbox import Entry
from .checking import spelled_as_in
from .publication import Publication
from .refusals import LIMITS, blaming

_TICK = timedelta(microseconds=1)


class Move(NamedTuple):
    """What a request did to one player's rating in the table."""

    player: str
    team: int  # a position in the game's teams
    before: float
    after: float


class Receipt(NamedTuple):
    """The answer to a post or a void."""

    game_id: str
    pool: str
    played_at: datetime | None
    status: str  # 'added', 'repeated', 'corrected', 'void' or 'restored'
    estimated: bool  # history has to be replayed, and so `after` is not yet exact
    moves: list[Move]

    def to_json(self) -> str:
        return json.dumps([self.estimated, self.moves])

    def as_told(self, text: str) -> "Receipt":
        """Give this receipt with the moves of an earlier one."""
        estimated, moves = json.loads(text)
        return self._replace(estimated=estimated, moves=[Move(*move) for move in moves])


class Pending(NamedTuple):
    """An entry of the inbox that the publication lacks. A correction has no forecast or skills."""

    entry: Entry
    receipt: Receipt
    forecast: Floats | None = None
    skills: dict[str, Skill] | None = None  # after the game, by the names as posted


class PoolMemory:
    """Whoever calls `take` must keep other writers out. Readers need no lock."""

    def __init__(
        self, publication: Publication, pool: str, settings: RunSettings, case_sensitive: bool
    ) -> None:
        self.pool, self.loaded_from = pool, publication.pools.get(pool)
        self.is_stored = self.loaded_from is not None
        self.pending: Sequence[Pending] = ()  # replaced, and never changed
        self.void_ids: set[str] = set()
        self.modes: set[str] = set()
        self.variants: set[str] = set()
        self._id_hashes = np.empty(0, np.uint64)  # of the stored games, in order
        self._last = EARLIEST, natural_key("")  # the place of the last game in the order of rating
        self._models = sorted(publication.models.union(settings.model)) or [DEFAULT_MODEL]
        case_sensitive = case_sensitive or publication.case_sensitive
        if self.is_stored:
            self._load(publication)
        else:
            self.names = Names([], case_sensitive, {})
            self.rater = self._first_rater(settings, publication.settings, case_sensitive)
        self._is_static = bool(self.rater.params.get("static"))

    @property
    def has_games(self) -> bool:
        return self._last[0] > EARLIEST

    @property
    def present(self) -> datetime | None:
        """The time of the last game, if it has one."""
        return to_time(self._last[0]) if self.has_games else None

    def has_stored(self, game_id: str) -> bool:
        """Tell whether the store had a game with this id when the pool was loaded."""
        digest = hashlib.md5(game_id.encode(), usedforsecurity=False).digest()
        wanted = np.uint64(int.from_bytes(digest[8:], "little"))  # DuckDB's `md5_number_lower`
        place = self._id_hashes.searchsorted(wanted)
        return bool(place < len(self._id_hashes) and self._id_hashes[place] == wanted)

    def next_time(self, after: datetime | None) -> datetime | None:
        """Give a time for a game that was posted without one, which puts it last. Undated games
        come after all others, so in a pool that has any it is None."""
        if self._last[0] >= UNDATED:
            return None
        return max([now(), *(time + _TICK for time in (after, self.present) if time)])

    def fitted_in(self, game: GameRecord) -> GameRecord:
        """Give the game with its mode and variant spelled as the pool has them. Raises an
        `InputError` if the store would refuse it, since it would then hold up every later game."""
        if len({*self.rater.context, *game.context}) > max(
            LIMITS.context_columns, len(self.rater.context)
        ):
            raise InputError(f"a pool can have {LIMITS.context_columns} columns.", "context")
        for model in self._models:
            if model != DEFAULT_MODEL:  # which takes any game
                with blaming("scores"):
                    Rater(model, case_sensitive=True).observe(**game.arguments())
        return game._replace(
            mode=game.mode and spelled_as_in(self.modes, game.mode),
            variant=game.variant and spelled_as_in(self.variants, game.variant),
        )

    def take(self, entry: Entry) -> Receipt:
        """Rate an entry's game as the last so far. A correction has to await the replay."""
        game = entry.game
        if entry.kind == "correction" or self.has_stored(game.game_id):
            pending = Pending(entry, self.receipt(game, "corrected", estimated=True))
        else:
            place, columns = (game.time_key, natural_key(game.game_id)), self.rater.context
            is_late = game.played_at is not None and place < self._last
            before = self.ratings(game.players)
            changes = self.rater.observe(**game.arguments())
            self._last = max(self._last, place)
            self.modes = self.modes | {game.mode} if game.mode else self.modes
            self.variants = self.variants | {game.variant} if game.variant else self.variants
            # The store works a static table out anew, and may fit again for a new column.
            estimated = is_late or self._is_static
            estimated |= self.is_stored and self.rater.context != columns
            receipt = self.receipt(game, "added", before, estimated=estimated)
            skills = {str(name): change.after for name, change in changes.items()}
            pending = Pending(entry, receipt, forecast_of(changes), skills)
        self.pending = (*self.pending, pending)
        return pending.receipt

    def receipt(
        self,
        game: GameRecord,
        status: str,
        before: Sequence[float] | None = None,
        *,
        estimated: bool = False,
    ) -> Receipt:
        """Say how the game's players have moved from `before` to the ratings that they have now."""
        after = self.ratings(game.players)
        teams = [team for team, names in enumerate(game.teams) for _ in names]
        moves = zip(map(self.shown, game.players), teams, before or after, after, strict=True)
        identity = game.game_id, self.pool, game.played_at
        return Receipt(*identity, status, estimated, [Move(*move) for move in moves])

    def ratings(self, players: Iterable[str]) -> list[float]:
        """Give the ratings that the leaderboard shows."""
        return [skill.rating for skill in self.rater.skills(players, at_present=True).values()]

    def shown(self, player: str) -> str:
        return str(self.rater.name_of(player) or player)

    def _load(self, publication: Publication) -> None:
        scope, games, *_ = publication.pools[self.pool]
        with publication.reading() as db:
            self.rater = rater_of(db, scope)
            aliases = merge_targets(db, scope.pool, publication.case_sensitive)
            self.names = Names([], publication.case_sensitive, aliases)
            hashes = db.run("service.id_hashes", pool=scope.pool).fetchnumpy()["hash"]
            self._id_hashes = np.sort(np.asarray(hashes, np.uint64))
            self.void_ids = {game_id for (game_id,) in db.rows("service.void_ids", pool=scope.pool)}
            for kind, names in (("mode", self.modes), ("variant", self.variants)):
                names.update(
                    name for _, name in db.rows("partitions.names", kind=kind, pool=scope.pool)
                )
            for time_key, game_id in db.rows(
                "service.last_game", pool=scope.pool, position=games - 1
            ):
                self._last = time_key, natural_key(game_id)

    def _first_rater(
        self, settings: RunSettings, stored: dict[str, Any], case_sensitive: bool
    ) -> Rater:
        """Make the Rater with which the store will start a new pool."""
        model = DEFAULT_MODEL if DEFAULT_MODEL in self._models else self._models[0]
        choice = ParamsFile(settings.params).choice(model, self.pool) if settings.params else None
        params: dict[str, Any] = dict(choice.params) if choice else {}
        if model == DEFAULT_MODEL:
            params.setdefault("joint", 1.0)
            for name, asked in (("joint", settings.joint), ("static", settings.static)):
                if (wanted := stored.get(name) if asked is None else asked) is not None:
                    params[name] = float(wanted)
        return Rater(model, params, case_sensitive=case_sensitive)
