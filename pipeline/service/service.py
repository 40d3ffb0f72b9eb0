"""The service: an inbox, the pools in memory, and the live writer that brings the store up to them.

A posted game is put on disk, and then rated in memory by the kernel that will rate it in the store.
So memory stays right for as long as games only come last. After any other change it is loaded again
from the new publication, and the games that are still pending are rated on top.
"""

import secrets
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from importlib import import_module
from pathlib import Path
from typing import Any, Self

from ..errors import BusyError, InputError, OgiveError
from ..health.watch import Watch, in_words
from ..jobs.edit import edit
from ..jobs.live import LiveWriter
from ..jobs.void import Void
from ..options.read_options import ReadOptions
from ..options.settings import DEFAULT_POOL, RunSettings
from ..records.summary import Summary
from ..runner import Observer, Runner
from ..sources.files import stamp_of
from ..sources.inbox import Inbox
from .checking import label_of, spelled_as_in
from .pool_memory import Pending, PoolMemory, Receipt
from .posting import Posting
from .publication import Publication
from .refusals import ConflictError
from .view import View

# Seconds for which a read may await a publication: one that memory can stand in for, and any other.
_BRIEF_WAIT, _LONG_WAIT = 1.0, 10.0
_WAIT_TO_WRITE = 30.0  # for the store, before a void and at the end
_LOOK_EVERY = 0.2
_POOLS_LOADED_AT_START = 3


class Service:
    """Use it in a `with` block. Any thread may call it. It follows `sources` too, as
    `ogive run --follow` does. One that is `read_only` has no inbox and no writer."""

    def __init__(
        self,
        store: Path,
        sources: Sequence[str] = (),
        options: ReadOptions | None = None,
        settings: RunSettings | None = None,
        observer: Observer | None = None,
        *,
        read_only: bool = False,
        watch: Watch | None = None,
        on_published: Callable[[Summary], None] = lambda summary: None,
    ) -> None:
        self.store, self.read_only = store.resolve(), read_only
        self.secret = secrets.token_bytes(32)  # kept with the inbox, if there is one
        self._sources, self._options = sources, options or ReadOptions()
        self._settings, self._observer = settings or RunSettings(), observer or Observer()
        self._watch, self._on_published = watch, on_published
        self._inbox: Inbox | None = None
        self._writer: LiveWriter | None = None
        self._memories: dict[str, PoolMemory] = {}  # has every pool with a pending game
        self._pools: list[str] = []
        self._published = 0  # entries of the inbox
        self._loading = threading.RLock()  # taken before the other, and held during long work
        self._lock = threading.Lock()
        self._stopping, self._stack = threading.Event(), ExitStack()
        self._faults: dict[str, Exception] = {}

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            self._publication = Publication(self.store)
            if not self.read_only:
                self._inbox = Inbox(self.store)
                stack.callback(self._inbox.release)
                self.secret = self._inbox.secret
            self._adopt(self._publication, continues=False)
            for pool in list(self._publication.pools)[:_POOLS_LOADED_AT_START]:
                self.memory(pool)
            self._warm_up()
            self._keep_running(stack, "store", self._follow_store, lambda: None)
            if self._inbox:
                setup = self._options, self._settings, self._observer
                self._writer = writer = LiveWriter(
                    self.store,
                    [self._inbox, *self._sources],
                    *setup,
                    watch=self._watch,
                    on_published=self._heard,
                )
                self._keep_running(stack, "writer", writer.run, writer.stop)
                stack.callback(self._publish_all)
            self._stack = stack.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    @property
    def errors(self) -> dict[str, Exception]:
        """What is failing now, by the name of the source or the part."""
        errors = self._faults | (self._writer.errors if self._writer else {})
        fault = self._inbox and self._inbox.recent_fault
        return errors | {"inbox": fault} if fault else errors

    @property
    def pending(self) -> int:
        """How many posted games have yet to reach the store."""
        return self._inbox.last - self._published if self._inbox else 0

    @property
    def lag(self) -> float:
        """For how many seconds the oldest of those has waited."""
        firsts = (each for memory in self._memories.values() for each in memory.pending[:1])
        return max((time.time() - first.entry.received_at for first in firsts), default=0.0)

    @property
    def pools(self) -> list[str]:
        """The names of the pools, the largest first."""
        return self._pools

    def view(self) -> View:
        """Give the games as they stand now, to be asked any number of questions."""
        with self._lock:
            pending = {pool: m.pending for pool, m in self._memories.items() if m.pending}
            return View(self._publication, pending, self.memory)

    def is_worth_waiting(self, since: float, *, exact: bool = False) -> bool:
        """Tell whether a read that came at the Unix time `since` should await a publication.

        The store has the fuller answer, so a read gives it a moment. The wait is longer if memory
        cannot stand in: after a late game or a correction, or if the question is `exact`.
        """
        now = time.time()
        if not 0 <= now - since < _LONG_WAIT or (self._inbox and self._inbox.shown in self.errors):
            return False
        waiting = [
            (pending.entry.received_at, pending.receipt.estimated)
            for memory in self._memories.values()
            for pending in memory.pending
            if pending.entry.received_at <= since
        ]
        if not waiting:
            is_stale = stamp_of(self.store) != self._publication.stamp
            return is_stale and not self._faults and now - since < _BRIEF_WAIT
        for_long = [at for at, estimated in waiting if exact or estimated]
        return now < max([min(waiting)[0] + _BRIEF_WAIT, *(at + _LONG_WAIT for at in for_long)])

    def loaded_memory(self, pool: str) -> PoolMemory | None:
        return self._memories.get(pool)

    def memory(self, pool: str) -> PoolMemory:
        """Give a pool's memory, which may take a while to load. One of no games is not kept."""
        if memory := self._memories.get(pool):
            return memory
        with self._loading:
            memory = self._memories.get(pool) or self._new_memory(self._publication, pool)
            if memory.is_stored:
                with self._lock:
                    self._memories = self._memories | {pool: memory}
        return memory

    def pool_named(self, given: str | None) -> str:
        """Give the pool that a request means. It may be one that has no games yet."""
        pools = self.pools
        if (name := label_of(given, "pool")) is not None:
            return spelled_as_in(pools, name)
        if len(pools) > 1 and DEFAULT_POOL not in pools:
            listed = ", ".join(map(repr, pools[:12]))
            raise InputError("the store has several pools.", "pool", f"Name one, such as {listed}.")
        return pools[0] if len(pools) == 1 else DEFAULT_POOL

    def post(self, games: Sequence[Mapping[str, Any]]) -> list[Receipt]:
        """Put games on disk and rate them: all, or none if any is refused. Each is given as the
        arguments of `Rater.observe`, with `game_id` and `pool`. Raises a `RefusedGameError` for
        bad input, and a `TransientError` if the disk fails."""
        inbox, writer = self._writing()
        posting = Posting(games, self.pool_named)
        while True:
            found = {pool: self.memory(pool) for pool in posting.pools}
            with self._lock:
                memories = found | self._memories
                if any(pool in self._publication.pools for pool in found.keys() - self._memories):
                    continue  # a file has just brought the pool
                receipts = posting.carry_out(inbox, memories, self._publication)
                self._memories = {
                    pool: m for pool, m in memories.items() if m.is_stored or m.pending
                }
                self._list_pools()
            writer.wake()
            return receipts

    def revised(self, receipt: Receipt) -> Receipt:
        """Give a correction's receipt with the ratings after its replay, if that is over."""
        memory = self.memory(receipt.pool)
        is_pending = any(each.entry.game.game_id == receipt.game_id for each in memory.pending)
        if is_pending or receipt.status != "corrected":
            return receipt
        after = memory.ratings(move.player for move in receipt.moves)
        moves = [move._replace(after=x) for move, x in zip(receipt.moves, after, strict=True)]
        return receipt._replace(estimated=False, moves=moves)

    def void(self, game_id: str, pool: str | None = None, *, undo: bool = False) -> Receipt:
        """Strike out a game from any source, as `ogive void` does, and return once that is
        published. Raises a `TransientError` if the store stays busy."""
        self._writing()
        game_id = str(label_of(game_id, "game_id"))
        pool = self.view().pool_of_game(game_id, pool and self.pool_named(pool))
        if self.view().is_pending(pool, game_id):
            self._publish_all()
        self._refresh()
        view, status = self.view(), "restored" if undo else "void"
        if view.is_pending(pool, game_id):
            cause = "the game has yet to reach the store, which is busy or failing."
            raise BusyError(cause, "game_id", "Try again later.")
        if (game_id in self.memory(pool).void_ids) == undo:
            earlier = self.memory(pool).rater
            settings = RunSettings(wait=min(self._settings.wait, _WAIT_TO_WRITE))
            change = Void([game_id], pool, undo)
            edit(self.store, "void", change, settings, Runner(self._observer))
            self._refresh()
            if game := view.game(pool, game_id) or self.view().game(pool, game_id):
                skills = earlier.skills(game.record.players, at_present=True)
                before = [skill.rating for skill in skills.values()]
                return self.memory(pool).receipt(game.record, status, before)
        return Receipt(game_id, pool, None, status, False, [])

    def _warm_up(self) -> None:
        """Load the kernels and the writer's modules, which would hold up the first requests."""
        rater = self._new_memory(Publication(self.store / "none"), DEFAULT_POOL).rater
        rater.observe(["a", "b"], scores=[1, 0])
        rater.predict(["a", "b"])
        for module in (
            () if self.read_only else ("ingest.stage", "rating.stage", "jobs.consequences")
        ):
            import_module(f"..{module}", __package__)

    def _writing(self) -> tuple[Inbox, LiveWriter]:
        if not (self._inbox and self._writer):
            raise ConflictError("This service is read-only.")
        return self._inbox, self._writer

    def _publish_all(self) -> None:
        """Wait for the games that have been posted so far to reach the store, unless that fails."""
        inbox, deadline = self._writing()[0], time.monotonic() + _WAIT_TO_WRITE
        last = inbox.last
        while self._published < last and time.monotonic() < deadline:
            if self.errors.keys() & {inbox.shown, "store", "writer"}:
                return
            time.sleep(0.02)

    def _heard(self, summary: Summary) -> None:
        self._on_published(summary)
        self._refresh()

    def _follow_store(self) -> None:
        while not self._stopping.wait(_LOOK_EVERY):
            self._refresh()

    def _refresh(self) -> None:
        """Go over to the latest publication. While that cannot be read, the one before serves."""
        with self._loading:
            try:
                if stamp_of(self.store) != self._publication.stamp:
                    publication = Publication(self.store)
                    self._adopt(publication, publication.continues(self._publication))
            except OgiveError as error:
                if "store" not in self._faults:
                    self._observer.warn(error.message(flags=True))
                self._faults = self._faults | {"store": error}
            else:
                self._faults = {part: e for part, e in self._faults.items() if part != "store"}

    def _adopt(self, publication: Publication, continues: bool) -> None:
        inbox = self._inbox
        published = inbox.number_at(publication.cursor) if inbox else 0
        continues = continues and published >= self._published
        stale = {
            pool
            for pool, memory in self._memories.items()
            if not (continues and _is_still_right(memory, publication, published))
        }
        if inbox and not continues:
            stale |= {entry.game.pool for entry in inbox.after(published)}
        fresh = {pool: self._new_memory(publication, pool) for pool in stale}
        with self._lock:
            for entry in inbox.after(published) if inbox and fresh else ():
                if entry.game.pool in fresh:
                    fresh[entry.game.pool].take(entry)
            done: dict[int, Pending] = {}
            for memory in self._memories.values():
                done |= {p.entry.number: p for p in memory.pending if p.entry.number <= published}
                memory.pending = [p for p in memory.pending if p.entry.number > published]
            retired = self._memories, self._publication  # freed once the lock is free
            self._memories = self._memories | fresh
            self._publication, self._published = publication, published
            self._list_pools()
            if inbox and done:
                inbox.keep_receipts({number: p.receipt.to_json() for number, p in done.items()})
        del retired

    def _list_pools(self) -> None:
        posted = [pool for pool, memory in self._memories.items() if memory.pending]
        self._pools = list(dict.fromkeys([*self._publication.pools, *posted]))

    def _new_memory(self, publication: Publication, pool: str) -> PoolMemory:
        return PoolMemory(publication, pool, self._settings, self._options.case_sensitive)

    def _keep_running(
        self, stack: ExitStack, part: str, work: Callable[[], None], stop: Callable[[], None]
    ) -> None:
        """Do `work` in a thread until the stack closes, and start it again if it fails."""

        def loop() -> None:
            while not self._stopping.is_set():
                try:
                    work()
                except Exception as error:
                    self._observer.warn(f"{in_words(error, f'The {part}')}\nOgive keeps trying.")
                    self._faults = self._faults | {part: error}
                    self._stopping.wait(5)
                    self._faults = {name: e for name, e in self._faults.items() if name != part}

        thread = threading.Thread(target=loop, name=f"ogive-{part}", daemon=True)
        thread.start()
        for step in (thread.join, stop, self._stopping.set):  # the stack undoes from the end
            stack.callback(step)


def _is_still_right(memory: PoolMemory, publication: Publication, published: int) -> bool:
    """Tell whether a pool's memory is what a publication that only added games would lead to."""
    estimates = (p for p in memory.pending if p.receipt.estimated and p.entry.number <= published)
    then, now = memory.loaded_from, publication.pools.get(memory.pool)
    return (then and then.params) == (now and now.params) and not any(estimates)
