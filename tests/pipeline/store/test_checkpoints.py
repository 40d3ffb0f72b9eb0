from contextlib import closing

import numpy as np
import pytest

from cdn_engine.rating.model import State
from pipeline.store import checkpoints
from pipeline.store.database import Database
from pipeline.store.migrations import upgrade


@pytest.fixture
def checkpoint():
    random = np.random.default_rng(0)
    state = State.empty()._replace(players=random.normal(size=(50, 7)), modes=np.zeros((1, 32)))
    return checkpoints.Checkpoint(5, state, random.integers(9, size=(50, 3)))


def test_a_checkpoint_comes_back_from_the_store(checkpoint, store):
    with closing(Database.open(store)) as db:
        upgrade(db, store)
        checkpoints.save(db, "cdn", 0, checkpoint)
        assert checkpoints.load(db, "cdn", 0, 4) is None
        np.testing.assert_equal(checkpoints.load(db, "cdn", 0, 9), checkpoint)


def test_a_file_comes_back_unless_it_is_damaged(checkpoint, tmp_path):
    checkpoints.save_file(path := tmp_path / "cdn.checkpoint", checkpoint)
    np.testing.assert_equal(checkpoints.load_file(path), checkpoint)
    data = path.read_bytes()
    for at in range(0, len(data) - 1, 61):
        zeroed = data[:at].ljust(len(data), b"\0")
        for damaged in {data[:at], zeroed} - {data}:
            path.write_bytes(damaged)
            assert checkpoints.load_file(path) is None
