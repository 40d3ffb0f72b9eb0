"""The games as they stand at one moment: a publication, and the posted games that it lacks."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import datetime
from difflib import get_close_matches
from typing import Any

from ..errors import InputError
from ..queries import lookup
from ..queries.career import newcomer_skill
from ..queries.next_fixtures import NextFixtures, next_fixtures
from ..queries.played import PlayedGame, Step, played_games, starting_skills
from ..queries.profiles import Profile, Results, profiles_of, results_of
from ..records.game_record import GameRecord
from ..records.names import name_key, natural_key
from ..records.time_keys import PER_DAY, UNDATED
from .pool_memory import Pending, PoolMemory
from .publication import Publication
from .refusals import NotFoundError


def _no_memory(pool: str) -> PoolMemory:
    raise LookupError(f"{pool} is not in memory.")


class View:
    """Methods take the pool by name. Players are named as they are shown."""

    def __init__(
        self,
        publication: Publication,
        pending: Mapping[str, Sequence[Pending]] | None = None,
        memory: Callable[[str], PoolMemory] = _no_memory,
    ) -> None:
        self.publication, self.memory, self._pending = publication, memory, pending or {}
        self.pools = list(dict.fromkeys([*publication.pools, *self._pending]))
        self._records: dict[str, list[GameRecord]] = {}
        self._played: dict[str, list[PlayedGame]] = {}

    @property
    def pending(self) -> int:
        return sum(map(len, self._pending.values()))

    def is_pending(self, pool: str, game_id: str) -> bool:
        return any(each.entry.game.game_id == game_id for each in self._pending.get(pool, ()))

    def pending_records(self, pool: str) -> list[GameRecord]:
        """Give the new games that the publication lacks, oldest first, with names as shown."""
        if pool not in self._records:
            added = [each.entry.game for each in self._pending.get(pool, ()) if each.skills]
            self._records[pool] = [_as_shown(game, self.memory(pool).shown) for game in added]
        return self._records[pool]

    def pending_games(self, pool: str) -> list[PlayedGame]:
        """Give those games as the store will have them."""
        if pool not in self._played:
            self._played[pool] = list(self._pending_games(pool))
        return self._played[pool]

    def game_count(self, pool: str) -> int:
        stored = self.publication.pools.get(pool)
        added = sum(bool(each.skills) for each in self._pending.get(pool, ()))
        return added + (stored.games if stored else 0)

    def last_played_at(self, pool: str) -> datetime | None:
        times = [each.entry.game.played_at for each in self._pending.get(pool, ())]
        times += [time for (time,) in self._rows(pool, "queries.last_played_at")]
        return max(filter(None, times), default=None)

    def modes(self, pool: str) -> list[str | None]:
        """List the pool's modes, the most played first. None stands for the games that have no
        mode, unless no game has one."""
        stored = [mode for (mode,) in self._rows(pool, "queries.played_modes")]
        posted = [each.entry.game.mode for each in self._pending.get(pool, ())]
        modes = list(dict.fromkeys([*stored, *posted]))
        return modes if any(modes) else []

    def has_home(self, pool: str) -> bool:
        return any(found for (found,) in self._rows(pool, "played.has_home"))

    def regulars(self, pool: str, most: int) -> list[str]:
        """List the players who have played most lately."""
        posted = [name for game in reversed(self.pending_records(pool)) for name in game.players]
        stored = [name for (name,) in self._rows(pool, "played.regulars", most=most)]
        return list(dict.fromkeys([*posted, *stored]))[:most]

    def matching(self, pool: str, text: str, most: int) -> list[str]:
        """List the players whose names hold this text."""
        posted = {name for game in self.pending_records(pool) for name in game.players}
        stored = [name for (name,) in self._rows(pool, "played.matching", text=text, most=most)]
        new = sorted(name for name in posted if name_key(text) in name_key(name))
        return list(dict.fromkeys([*stored, *new]))[:most]

    def similar(self, pool: str, name: str, most: int = 3) -> list[str]:
        """List the players whom this name may be a slip for."""
        known = {player for game in self.pending_records(pool) for player in game.players}
        if stored := self.publication.pools.get(pool):
            with self.publication.reading() as db:
                asked = {"pools": [stored.scope.pool], "text": name.lower()}
                known.update(player for (player,) in db.rows("queries.similar_names", **asked))
        by_key, key = {name_key(player): player for player in sorted(known)}, name_key(name)
        parts = [other for other in by_key if key in other.split() or other in key.split()]
        close = dict.fromkeys([*parts, *get_close_matches(key, by_key, most, cutoff=0.7)])
        return [by_key[other] for other in close][:most]

    def no_such_player(self, pools: Iterable[str], name: str, field: str) -> NotFoundError:
        close = [player for pool in pools for player in self.similar(pool, name)][:3]
        fix = f"Did you mean {' or '.join(map(repr, close))}?" if close else "Check the spelling."
        return NotFoundError(f"there is no player {name!r}.", field, fix)

    def player(self, name: str, pool: str | None) -> tuple[str, str]:
        """Find a player under any spelling, and give their pool and their name as it is shown."""
        pools = [each for each in self.pools if pool in (None, each)]
        found = {
            each: str(shown)
            for each in pools
            if each in self._pending and (shown := self.memory(each).rater.name_of(name))
        }
        if scopes := [s.scope for each, s in self.publication.pools.items() if each in pools]:
            with self.publication.reading() as db:
                for scope, known in lookup.find(db, scopes, [name]).items():
                    found |= {scope.pool_name: known[name].name} if known else {}
        if not found:
            raise self.no_such_player(pools[:3], name, "name")
        return _only(found), found[_only(found)]

    def has_stored_player(self, pool: str, name: str) -> bool:
        if not (stored := self.publication.pools.get(pool)):
            return False
        with self.publication.reading() as db:
            return bool(lookup.find(db, [stored.scope], [name])[stored.scope])

    def pool_of_game(self, game_id: str, pool: str | None) -> str:
        """Find the pool of a game, which may be void."""
        found = {each for each in self._pending if self.is_pending(each, game_id)}
        if self.publication.exists:
            with self.publication.reading() as db:
                found |= {name for (name,) in db.rows("service.pools_with_id", game_id=game_id)}
        if not (found := {each for each in found if pool in (None, each)}):
            raise NotFoundError(f"there is no game {game_id!r}.", "game_id", "Check the id.")
        return _only(found)

    def has_own_id(self, pool: str, game_id: str) -> bool:
        return any(found for (found,) in self._rows(pool, "service.has_own_id", game_id=game_id))

    def game(self, pool: str, game_id: str) -> PlayedGame | None:
        """Give a game that counts."""
        if any(record.game_id == game_id for record in self.pending_records(pool)):
            return next(game for game in self.pending_games(pool) if game.record.game_id == game_id)
        numbers = [number for (number,) in self._rows(pool, "played.with_id", game_id=game_id)]
        return next(iter(self._stored_games(pool, numbers).values()), None)

    def games(self, pool: str, skip: int, count: int) -> list[PlayedGame]:
        """Give a stretch of the pool's games, newest first."""
        posted, stop = self.pending_games(pool)[::-1], self.game_count(pool) - skip
        rows = self._rows(pool, "played.at_positions", start=stop - count, stop=stop)
        stored = self._stored_games(pool, [number for (number,) in rows])
        return [*posted[skip : skip + count], *stored.values()]

    def games_of(
        self, pool: str, players: Sequence[str], skip: int, count: int
    ) -> dict[str, list[PlayedGame]]:
        """Give a stretch of each player's games, newest first."""
        posted = {name: self._pending_of(pool, name)[::-1] for name in players}
        # The store's games come later by as many as are pending, which differs between players.
        start = max(skip - max(map(len, posted.values()), default=0), 0)
        asked = {"players": tuple(players), "skip": start, "games": skip + count - start}
        rows = self._rows(pool, "played.of_players", **asked)
        stored = self._stored_games(pool, {number for _, number in rows})
        own: dict[str, list[PlayedGame]] = {name: [] for name in players}
        for name, number in rows:
            own[name].append(stored[number])
        return {
            name: [*new[skip:], *own[name][max(skip - len(new), 0) - start :]][:count]
            for name, new in posted.items()
        }

    def fixtures(
        self, pool: str, most: int, players: Sequence[str] = ()
    ) -> Mapping[str | None, NextFixtures]:
        """Give the next fixtures as last published: by player, or else the pool's under None."""
        if pool not in self.publication.pools or (
            players and not self.fixtures(pool, 1)[None].total
        ):
            return dict.fromkeys([None, *players], NextFixtures([], 0))
        return self.publication.remembered(
            ("fixtures", pool, most, *players),
            lambda db: next_fixtures(db, pool, most, list(players) or None),
        )

    def form(self, pool: str, players: Sequence[str], mode: str | None) -> dict[str, Results]:
        results = dict.fromkeys(players, Results())
        if stored := self.publication.pools.get(pool):
            results |= self.publication.remembered(
                ("form", pool, tuple(players), mode),
                lambda db: results_of(db, stored.scope, players, mode),
            )
        for game in self.pending_games(pool):
            for name in results.keys() & game.steps if mode in (None, game.record.mode) else ():
                results[name] = results[name].plus(game.outcome(game.team_of(name)))
        return results

    def profiles(self, pool: str, players: Sequence[str]) -> dict[str, Profile]:
        profiles = {name: Profile(name) for name in players}
        if stored := self.publication.pools.get(pool):
            with self.publication.reading() as db:
                profiles = profiles_of(db, stored.scope, players)
        for name, profile in profiles.items():
            for game in self._pending_of(pool, name):
                profile.add(game)
        return profiles

    def _pending_of(self, pool: str, player: str) -> list[PlayedGame]:
        return [game for game in self.pending_games(pool) if player in game.steps]

    def _rows(self, pool: str, statement: str, **values: Any) -> list[tuple[Any, ...]]:
        """Ask about a pool under its main model. One that is not stored yet has no rows."""
        if not (stored := self.publication.pools.get(pool)):
            return []
        where = {"model": stored.scope.model, "pool": stored.scope.pool}
        return self.publication.remembered(
            (statement, pool, *values.items()), lambda db: db.rows(statement, **where, **values)
        )

    def _stored_games(self, pool: str, numbers: Iterable[int]) -> dict[int, PlayedGame]:
        if not (chosen := frozenset(numbers)):
            return {}
        stored = self.publication.pools[pool]
        return self.publication.remembered(
            ("games", pool, chosen),
            lambda db: played_games(db, stored.scope, chosen, joint=stored.joint),
        )

    def _pending_games(self, pool: str) -> Iterable[PlayedGame]:
        """Measure each step from the player's game before, as the store's history does."""
        if not (records := self.pending_records(pool)):
            return
        memory, stored = self.memory(pool), self.publication.pools.get(pool)
        model = memory.rater.model
        joint = stored.joint if stored else bool(memory.rater.params.get("joint"))
        players = tuple(sorted({name for record in records for name in record.players}))
        last = dict.fromkeys(players, (*newcomer_skill(model), UNDATED))
        if stored:
            with self.publication.reading() as db:
                first = starting_skills(db, stored.scope, players)
            last |= {name: (*skill, UNDATED) for name, skill in first.items()}
        for name, mean, sd, time_key in self._rows(pool, "played.last_skills", players=players):
            last[name] = mean, sd, UNDATED if time_key is None else time_key
        added = (each for each in self._pending[pool] if each.skills)
        for record, (entry, _, forecast, skills) in zip(records, added, strict=True):
            assert forecast is not None and skills is not None
            steps = {}
            for name, skill in ((memory.shown(name), skill) for name, skill in skills.items()):
                mean, sd, since = last[name]
                is_dated = max(since, record.time_key) < UNDATED
                idle_days = (record.time_key - since) / PER_DAY if is_dated else None
                steps[name] = Step(mean, sd, skill.mean, skill.sd, idle_days)
                last[name] = skill.mean, skill.sd, record.time_key
            yield PlayedGame(record, forecast[_by_rank(entry.game)], steps, model, joint)


def _by_rank(game: GameRecord) -> list[int]:
    return sorted(range(len(game.teams)), key=game.ranks.__getitem__)


def _as_shown(game: GameRecord, shown: Callable[[str], str]) -> GameRecord:
    """Give a posted game in the form of a stored one: in order of rank, with names as shown."""
    order = _by_rank(game)
    return game._replace(
        teams=[[shown(name) for name in game.teams[team]] for team in order],
        ranks=[game.ranks[team] for team in order],
        scores=game.scores and [game.scores[team] for team in order],
        home=[game.home[team] for team in order],
        player_scores={shown(name): score for name, score in game.player_scores.items()},
        weights={shown(name): weight for name, weight in game.weights.items()},
        dnf=[shown(name) for name in game.dnf],
        context={},
    )


def _only(pools: Iterable[str]) -> str:
    first, *others = sorted(pools, key=natural_key)
    if others:
        listed = ", ".join(map(repr, [first, *others][:12]))
        raise InputError(f"this is in the pools {listed}.", "pool", "Name one of them.")
    return first
