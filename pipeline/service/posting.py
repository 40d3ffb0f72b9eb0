"""One post: judges each of its games as new, a repeat or a correction, and then stores them all."""

import secrets
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from ..errors import InputError
from ..records.game_record import GameRecord
from ..sources.inbox import Entry, Inbox
from .checking import label_of, record_of
from .pool_memory import PoolMemory, Receipt
from .publication import Publication
from .refusals import ConflictError
from .view import View


class RefusedGameError(InputError):
    """One game of a post cannot be taken, and so none was."""

    def __init__(self, number: int, error: InputError) -> None:
        super().__init__(error.cause, error.place, error.fix)
        self.number, self.error = number, error  # from 0


class _Judged(NamedTuple):
    kind: str  # that of its entry, or 'repeat'
    game: GameRecord


class Posting:
    def __init__(
        self, games: Sequence[Mapping[str, Any]], pool_named: Callable[[str | None], str]
    ) -> None:
        self._games, self.pools = games, list[str]()
        for number, game in enumerate(games):
            with _refusing(number):
                self.pools.append(pool_named(game.get("pool")))
        self._earlier: dict[tuple[str, str], GameRecord] = {}  # in this post
        self._latest: dict[str, GameRecord] = {}  # of each pool, in this post

    def carry_out(
        self, inbox: Inbox, memories: Mapping[str, PoolMemory], publication: Publication
    ) -> list[Receipt]:
        """Store and rate the games. No other post may be under way."""
        judged = []
        for number, (posted, pool) in enumerate(zip(self._games, self.pools, strict=True)):
            with _refusing(number):
                judged.append(self._judge(posted, memories[pool], inbox, publication))
        new = [each for each in judged if each.kind != "repeat"]
        entries = iter(inbox.add(new, time.time()) if new else ())
        return [
            _repeated(game, memories[game.pool], inbox.latest(game.pool, game.game_id))
            if kind == "repeat"
            else memories[game.pool].take(next(entries))
            for kind, game in judged
        ]

    def _judge(
        self, posted: Mapping[str, Any], memory: PoolMemory, inbox: Inbox, publication: Publication
    ) -> _Judged:
        pool = memory.pool
        game_id = label_of(posted.get("game_id"), "game_id") or secrets.token_hex(8)
        game = record_of(posted, game_id, pool, memory.names, memory.rater.__contains__)
        game = memory.fitted_in(game)
        entry = inbox.latest(pool, game_id)
        earlier = self._earlier.get((pool, game_id)) or (entry and entry.game)
        is_stored = earlier is None and memory.has_stored(game_id)
        if is_stored and (stored := View(publication).game(pool, game_id)):
            earlier = stored.record
        if earlier:
            game = game._replace(played_at=game.played_at or earlier.played_at)
            if game.content(memory.names.key) == earlier.content(memory.names.key):
                return _Judged("repeat", game)
        if game_id in memory.void_ids:
            fix = "Give the new game another id, or restore this one first."
            raise ConflictError(f"the game {game_id!r} is void.", "game_id", fix)
        if is_stored and not View(publication).has_own_id(pool, game_id):
            fix = "Correct it in its file, or void it and post it with another id."
            raise ConflictError("Ogive made this id up for a game of a file.", "game_id", fix)
        kind = "correction" if earlier or is_stored else "game"
        if kind == "game":
            latest = self._latest.get(pool)
            if game.played_at is None:
                game = game._replace(played_at=memory.next_time(latest and latest.played_at))
            self._latest[pool] = max(game, latest or game, key=lambda each: each.time_key)
            kind = kind if memory.has_games or latest else "first"
        self._earlier[pool, game_id] = game
        return _Judged(kind, game)


def _repeated(game: GameRecord, memory: PoolMemory, entry: Entry | None) -> Receipt:
    """Answer a repeat as its game was answered the first time, if that is known."""
    receipt = memory.receipt(game, "void" if game.game_id in memory.void_ids else "repeated")
    if entry is None or entry.kind == "correction" or receipt.status == "void":
        return receipt
    pending = (p.receipt.to_json() for p in memory.pending if p.entry.number == entry.number)
    told = entry.receipt or next(pending, None)
    return receipt.as_told(told) if told else receipt


@contextmanager
def _refusing(number: int) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise RefusedGameError(number, error) from None
