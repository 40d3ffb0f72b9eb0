import shlex
from dataclasses import asdict, dataclass

import polars as pl
import pytest
from cyclopts import App

from ogive.cli import main
from ogive.cli.options import Reading
from pipeline.errors import InputError
from pipeline.options.read_options import ReadOptions
from pipeline.parsing import read, read_table
from pipeline.records.game_table import GAME_SCHEMA, REJECT_SCHEMA
from pipeline.records.names import clean_name, name_key
from tests.stores import value

_FLAGS, _USUAL = App(), ReadOptions()


@_FLAGS.default
def _parsed(*, options: Reading = _USUAL):
    return options


@dataclass
class Read:
    description: str
    table: pl.DataFrame
    rejects: pl.DataFrame
    warnings: list[str]

    @property
    def games(self):
        """Each game as text such as `ann+bob* 3 > cat+dan 1`, where * marks the home side."""
        return [_spelled(game) for game in self._each()]

    def column(self, name):
        return [game[0][name] for game in self._each()]

    @property
    def times(self):
        return [time and str(time).removesuffix(" 00:00:00") for time in self.column("played_at")]

    @property
    def reasons(self):
        return self.rejects.select("line", "reason").rows()

    def _each(self):
        games = {}
        for row in self.table.iter_rows(named=True):
            games.setdefault(row["ordinal"], []).append(row)
        return [games[ordinal] for ordinal in sorted(games)]


def _teams(game):
    teams = {}
    for row in game:
        teams.setdefault(row["team"] or (row["player"],), []).append(row)
    return list(teams.values())


def _spelled(game):
    by_rank = {}
    for team in _teams(game):
        score = "" if team[0]["team_score"] is None else f" {team[0]['team_score']:.10g}"
        names = "+".join(sorted(row["player"] for row in team))
        by_rank.setdefault(team[0]["rank"], []).append(names + "*" * team[0]["home"] + score)
    return " > ".join(" = ".join(sorted(by_rank[rank])) for rank in sorted(by_rank))


def _check_contract(result, options):
    """All that pipeline/records/game_table.py promises, checked row by row."""
    table = result.table
    assert table.schema == GAME_SCHEMA
    assert result.rejects.schema == REJECT_SCHEMA
    assert not result.rejects.select("line", "reason").null_count().sum_horizontal().item()
    assert len(table["ordinal"].rle()) == table["ordinal"].n_unique()
    for name in ("game_id", "played_at"):
        assert table[name].null_count() in (0, len(table))
    for name in ("ordinal", "line", "rank", "home", "player", "weight", "dnf", "lower_is_better"):
        assert not table[name].has_nulls()
    for name in ("score", "team_score", "weight"):
        assert table[name].is_finite().all()
    for name in ("game_id", "pool", "mode", "variant", "team", "player"):
        assert all(text == clean_name(text) != "" for text in table[name].drop_nulls().unique())
    games = result._each()
    ids = [(game[0]["pool"], game[0]["game_id"]) for game in games if game[0]["game_id"]]
    assert len(ids) == len(set(ids))
    for game in games:
        about = ("line", "game_id", "played_at", "pool", "mode", "variant")
        assert len({tuple(row[name] for name in about) for row in game}) == 1
        assert len({name_key(row["player"], options.case_sensitive) for row in game}) == len(game)
        assert len({row["team_score"] is None for row in game}) == 1
        assert len(_teams(game)) >= 2
        for team in _teams(game):
            assert len({(row["rank"], row["team_score"], row["home"]) for row in team}) == 1


@pytest.fixture
def load(tmp_path):
    """Reads text, bytes, a path or a table to its end, and checks the game table's promises."""

    def load(source, name="results", check=True, **settings):
        options = ReadOptions(**settings)
        if isinstance(source, str | bytes):
            (tmp_path / name).write_bytes(source.encode() if isinstance(source, str) else source)
            source = tmp_path / name
        if hasattr(source, "read_bytes"):
            reading = read(source, options, name=source.name, scratch=tmp_path / "scratch")
        else:
            reading = read_table(source, options)
        games, rejects = (pl.concat(parts) for parts in zip(*reading.batches, strict=True))
        result = Read(reading.description, games, rejects, reading.warnings(None))
        assert "\n" not in result.description
        if check:
            _check_contract(result, options)
        return result

    return load


@pytest.fixture
def follow(tmp_path, monkeypatch):
    """Runs the command with which a message ends, as it is printed, and gives the new store."""

    def follow(message):
        words = shlex.split(message.splitlines()[-1])
        assert words[:2] == ["ogive", "run"]
        monkeypatch.chdir(tmp_path)
        (tmp_path / "ogive.duckdb").unlink(missing_ok=True)
        (tmp_path / "ogive.toml").write_text('params = "default"\nsettle = 0\n')
        with pytest.raises(SystemExit) as stopped:
            main(words[1:])
        assert stopped.value.code == 0, message
        return tmp_path / "ogive.duckdb"

    return follow


@pytest.fixture
def refusal(load, follow):
    """The message with which a source is refused. Any command that it suggests has to work."""

    def refusal(source, **settings):
        with pytest.raises(InputError) as caught:
            load(source, **settings)
        message = str(caught.value)
        if "\nogive run " in message:
            assert value(follow(message), "SELECT count(*) FROM games") > 0
        return message

    return refusal


@pytest.fixture
def answered(load, refusal, tmp_path):
    """Reads a source that is refused, with the flags of the command that the refusal suggests."""

    def answered(source, **settings):
        words = shlex.split(refusal(source, **settings).splitlines()[-1])
        assert words[:2] == ["ogive", "run"]
        options = _FLAGS.parse_args(words[3:])[1].arguments.get("options", ReadOptions())
        return load(source, **asdict(options))

    return answered
