from contextlib import closing

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from cdn_engine.rating.model import State
from pipeline.store import checkpoints
from pipeline.store.database import Database
from pipeline.store.migrations import upgrade

PLAYERS = 50


def test_each_checkpoint_comes_back_from_the_rows_of_those_who_moved_also_after_thinning(store):
    random, codes = np.random.default_rng(0), np.arange(PLAYERS) * 3
    state = State.empty()._replace(players=np.zeros((PLAYERS, 7)), modes=np.zeros((2, 400)))
    saved = {0: checkpoints.Checkpoint(0, state, np.zeros((PLAYERS, 3), np.int64))}
    with closing(Database.open(store)) as db:
        upgrade(db, store)
        for position in range(1, 9):
            saved[position] = new = saved[position - 1].copy()._replace(position=position)
            moved = random.choice(PLAYERS, 10, replace=False)
            new.state.players[moved] = random.normal(size=(10, 7))
            new.state.modes[:] = random.normal(size=(2, 400))
            new.player_counts[moved] += 1
            checkpoints.save(db, 0, new, saved[position - 1], codes)
        rows = db.connection.sql("SELECT count(*) FROM _ogive.checkpoints WHERE player >= 0")
        assert rows.fetchall() == [(80,)]

        for keep in (set(range(1, 9)), {3, 7, 8}, {8}):
            checkpoints.thin_out(db, 0, keep)
            assert checkpoints.positions_of(db, 0) == sorted(keep)
            for position in keep:
                loaded = np.zeros((PLAYERS, 10), np.int64)
                for places, bits in checkpoints.load_players(db, 0, position, codes):
                    loaded[places] = bits
                np.testing.assert_equal(loaded, saved[position].rows())
                shared = checkpoints.load_shared(db, 0, position)
                np.testing.assert_equal(shared.modes, saved[position].state.modes)
        assert rows.fetchall() == [(np.count_nonzero(saved[8].player_counts[:, 0]),)]


@given(st.lists(st.integers(1, 10**6), min_size=1, max_size=200))
def test_few_checkpoints_are_kept_and_a_replay_starts_near_enough(steps):
    """The store grows step by step, and may keep only checkpoints that it has kept so far."""
    kept, ends = set(), np.cumsum(steps).tolist()
    for end in ends:
        kept = checkpoints.worth_keeping([*kept, end])
    assert len(kept) <= 2 + 2 * np.log(ends[-1]) / np.log(3)
    for change in ends:
        start = max(position for position in {0, *kept} if position <= change)
        assert ends[-1] - start <= 3 * (ends[-1] - change)
