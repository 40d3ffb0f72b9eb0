"""Times that divide a store's games, as SQL clients give and find them."""

from pipeline.store.assets import SQL
from tests.stores import query, run, value, write


def test_as_of_keeps_its_offset(store, tmp_path):
    rows = [[f"2025-06-30 {hour}:00", "ann", "bob", 1, 0] for hour in (11, 13, 22)]
    run(store, write(tmp_path / "a.csv", rows))
    for time, games in (
        ("21:00:00+09", 1),
        ("09:00:00-05:00", 2),
        ("21:00:00", 2),
        ("12:00:00Z", 1),
    ):
        as_of = f"'2025-06-30 {time}'"
        assert value(store, f"SELECT max(games) FROM leaderboard(as_of := {as_of})") == games
    assert value(store, "SELECT max(games) FROM leaderboard(as_of := '2025-06-30')") == 3


def test_the_calibration_recipe_scores_only_games_after_the_cut_off(store, tmp_path):
    def month(number):
        rows = [[f"2024-{number:02}-{day:02}", "ann", "bob", day % 3, 1] for day in range(1, 21)]
        return write(tmp_path / f"{number}.csv", rows)

    run(store, month(6), params=None, model=("elo",))
    run(store, month(1), params=None)
    recipe = (SQL / "cookbook" / "calibration.sql").read_text()
    assert sum(pairs for _, _, pairs, *_ in query(store, recipe)) == 10
