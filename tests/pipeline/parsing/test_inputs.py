"""Each file of `inputs/` gives a store with the games that `expected.json` lists."""

import json
import shutil
from pathlib import Path

import pytest

from pipeline.errors import InputError
from tests.stores import query, run, value

INPUTS = Path(__file__).parent / "inputs"
EXPECTED = json.loads((INPUTS / "expected.json").read_text())
OUTRIGHT_WINS = """
    SELECT count(*) FROM participants p WHERE player = ? AND NOT EXISTS (
        FROM participants o
        WHERE (o.pool, o.game_id) = (p.pool, p.game_id) AND o.team != p.team AND o.rank <= p.rank
    )
"""
COUNTS = {
    "games": "SELECT count(*) FROM games",
    "players": "SELECT count(DISTINCT player) FROM participants",
    "pools": "SELECT count(DISTINCT pool) FROM games",
    "home_games": "SELECT count(DISTINCT game_id) FROM participants WHERE home",
    "first_date": "SELECT min(played_at)::DATE::VARCHAR FROM games",
}


@pytest.mark.parametrize("name", EXPECTED)
def test_input_is_read_as_expected(name, tmp_path, store, follow, monkeypatch):
    expected = EXPECTED[name]
    (shutil.copytree if (INPUTS / name).is_dir() else shutil.copy)(INPUTS / name, tmp_path / name)
    monkeypatch.chdir(tmp_path)
    if "message" in expected:
        with pytest.raises(InputError, match=expected["message"]):
            run(store, name)
        return
    try:
        run(store, name)
    except InputError as error:
        assert expected.get("may_ask"), error
        store = follow(str(error))
    expected = {"home_games": 0} | expected
    found = {key: value(store, sql) for key, sql in COUNTS.items() if key in expected}
    assert found == {key: expected[key] for key in found}
    for player, wins in expected.get("wins", {}).items():
        assert query(store, OUTRIGHT_WINS, player) == [(wins,)], player
