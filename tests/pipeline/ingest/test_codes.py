import polars as pl

from tests.stores import query, run, write


def test_names_whose_hashes_collide_stay_apart(store, tmp_path, monkeypatch):
    hash_rows = pl.DataFrame.hash_rows
    monkeypatch.setattr(
        pl.DataFrame, "hash_rows", lambda rows, seed=0: hash_rows(rows, seed) * min(seed, 1)
    )
    games = [("2024-01-01", "ann", "bob", 2, 1), ("2024-01-02", "cat", "ann", 0, 3)]
    run(store, write(tmp_path / "games.csv", games))
    counted = query(store, "SELECT player, count(*) FROM participants GROUP BY ALL ORDER BY ALL")
    assert counted == [("ann", 2), ("bob", 1), ("cat", 1)]
