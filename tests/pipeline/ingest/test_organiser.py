"""An organiser keeps a sheet and edits it in every ordinary way. The store follows the sheet."""

import random
from datetime import date, timedelta
from operator import itemgetter

import polars as pl
import pytest

from tests.stores import Heard, contents, follow_advice, query, run

ACTIONS = (
    *("add", "add late", "correct score", "correct name", "correct date", "delete", "delete first"),
    *("sort", "rename player", "rename file", "save as"),
)
IN_ORDER = """
    SELECT strftime(any_value(played_at), '%Y-%m-%d'), max(player) FILTER (home),
           max(player) FILTER (NOT home), max(score) FILTER (home), max(score) FILTER (NOT home)
    FROM games JOIN participants USING (game_id) GROUP BY position ORDER BY position
"""


class Sheet:
    """Rows of [id, date, home, away, home score, away score]. So few names and scores are used
    that rematches with the same result are common."""

    def __init__(self, folder, draw, dated, has_ids):
        self.draw, self.dated, self.has_ids = draw, dated, has_ids
        self.names = [f"player {number}" for number in range(draw.choice([4, 6, 12]))]
        self.rows, self.today, self.serial = [], date(2024, 1, 1), 0
        self.path = folder / "club.csv"
        for _ in range(draw.choice([3, 6, 14])):
            self.act("add")

    def act(self, action):
        draw, rows = self.draw, self.rows
        row = draw.choice(rows) if rows else None
        self.serial += 1
        if action == "add":
            self.today += timedelta(days=draw.choice([0, 1, 7]))
            rows += [self._game(self.today) for _ in range(draw.randint(1, 4))]
        elif action == "add late":
            rows.insert(draw.randint(0, len(rows)), self._game(self._some_day()))
        elif action == "correct score":
            row[4] += 1
        elif action == "correct name":
            row[2] = draw.choice([name for name in self.names if name not in row])
        elif action == "correct date":
            draw.choice([row, rows[0]])[1] = self._some_day()
        elif action in ("delete", "delete first"):
            del rows[0 if action == "delete first" else draw.randrange(len(rows))]
        elif action == "sort":
            rows.sort(key=itemgetter(draw.choice([1, 1, 2])), reverse=draw.random() < 0.3)
        elif action == "rename player":
            old, new = row[2], f"renamed {self.serial}"
            self.names[self.names.index(old)] = new
            self.rows = [[new if cell == old else cell for cell in row] for row in rows]
        else:
            if action == "rename file":
                self.path.unlink(missing_ok=True)
            ending = draw.choice(["csv", "xlsx", "parquet"])
            self.path = self.path.with_name(f"club ({self.serial}).{ending}")

    def save(self):
        header = ["game_id", "date", "home_team", "away_team", "home_score", "away_score"]
        table = pl.DataFrame(self.rows, header, orient="row")
        table = table.drop(["date"] * (not self.dated) + ["game_id"] * (not self.has_ids))
        writers = {".csv": "write_csv", ".xlsx": "write_excel", ".parquet": "write_parquet"}
        getattr(table, writers[self.path.suffix])(self.path)
        return self.path

    def games(self):
        """The games in the order of rating: by date, then by id or else as the rows stand."""
        rows = self.rows
        if self.dated:
            rows = sorted(rows, key=lambda row: (row[1], row[0] * self.has_ids))
        return [(str(row[1]) if self.dated else None, *row[2:]) for row in rows]

    def _game(self, day):
        self.serial += 1
        return [self.serial, day, *self.draw.sample(self.names, 2), self.draw.randrange(3), 1]

    def _some_day(self):
        return self.today - timedelta(days=self.draw.choice([-3, 0, 1, 9, 30, 365]))


def play(folder, on_change, dated, has_ids, seed):
    """Gives how many times a warning had to be followed."""
    draw, store, cures = random.Random(seed), folder / "ogive.duckdb", 0
    sheet, actions = Sheet(folder, draw, dated, has_ids), draw.sample(ACTIONS, len(ACTIONS))
    games = run(store, sheet.save(), on_change=on_change).games
    while actions:
        done = [actions.pop() for _ in range(min(draw.choice([1, 1, 2]), len(actions)))]
        for action in done:
            sheet.act(action)
        summary = run(store, sheet.save(), on_change=on_change, heard=(heard := Heard()))
        assert summary.games == games + summary.added - summary.withdrawn, done
        if on_change == "auto" and query(store, IN_ORDER) != sheet.games():
            assert heard.warnings, done
            follow_advice(heard.warnings[0])
            cures += 1
        assert query(store, IN_ORDER) == sheet.games(), (done, heard.notes, heard.warnings)
        games = len(sheet.rows)
    run(clean := folder / "clean.duckdb", sheet.path)
    assert contents(store) == contents(clean)
    return cures


@pytest.mark.parametrize("on_change", ["sync", "auto"])
@pytest.mark.parametrize(
    ("dated", "has_ids", "seed"),
    [(True, False, 0), (True, False, 1), (False, False, 2), (False, False, 3), (True, True, 4)],
)
def test_the_store_equals_the_sheet(tmp_path, on_change, dated, has_ids, seed):
    play(tmp_path, on_change, dated, has_ids, seed)
