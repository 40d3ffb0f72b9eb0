import re

import polars as pl
from hypothesis import given
from hypothesis import strategies as st

from pipeline.history.order import in_order
from tests.stores import query, run, write


def by_tokens(text):
    """Numbers compare as numbers, and sort where the digit 0 would."""
    tokens = re.findall(r"[0-9]+|.", text)
    return [("0", int(token)) if token.isdigit() else (token, 0) for token in tokens], text


@given(
    st.lists(st.text("019ab-+", min_size=1, max_size=6), min_size=1, unique=True)
    | st.lists(st.integers(0, 10**20).map("g{}".format), min_size=1, unique=True)
)
def test_games_of_one_instant_go_by_id_with_numbers_as_numbers(ids):
    games = pl.DataFrame({"game_id": ids, "time_key": [0] * len(ids)})
    assert in_order(games, {})["game_id"].to_list() == sorted(ids, key=by_tokens)


def test_games_with_no_ids_keep_the_order_of_their_file_within_an_instant(tmp_path, store):
    names = [f"p{7 * number % 30}" for number in range(30)]
    rows = [["2024-01-02", name, "rival", 1, 0] for name in names]
    run(store, write(tmp_path / "a.csv", [*rows, ["2024-01-01", "first", "rival", 1, 0]]))
    winners = "SELECT player FROM participants JOIN games USING (game_id) WHERE rank = 1 ORDER BY "
    assert [name for (name,) in query(store, winners + "position")] == ["first", *names]
    assert query(store, winners + "played_at, game_id") == query(store, winners + "position")


def test_an_instant_is_never_split_between_partitions(tmp_path, store):
    days = ["2024-01-01"] * 3 + ["2024-01-02", "2024-01-03", "2024-01-04", "2024-02-01"]
    run(store, write(tmp_path / "a.csv", [[d, "a", "b", 1, 0] for d in days]), partition_games=2)
    assert query(store, 'SELECT "partition", games FROM partitions ORDER BY first_position') == [
        ("2024-01", 3),
        ("2024-01/2", 2),
        ("2024-01/3", 1),
        ("2024-02", 1),
    ]
