"""How each data set is made from its source."""

import io
import warnings
from collections.abc import Callable
from datetime import datetime
from typing import Any

import numpy as np
import polars as pl
import rdata
import yaml

from .repositories import Repository, as_text

col = pl.col
_NOT_STARTED = ("DNQ", "DNPQ", "DNS", "DNP", "EX", "WD")


def _long(games: pl.DataFrame, *sides: dict[str, Any], **shared: Any) -> pl.DataFrame:
    """Give a row for each side of each game. A game's id is its place in `games`."""
    games = games.with_columns(game_id=pl.int_range(pl.len()).cast(pl.String).str.zfill(7))
    parts = [games.select("game_id", **shared, **side) for side in sides]
    return pl.concat(parts, how="vertical_relaxed").sort("game_id", maintain_order=True)


def _number(name: str) -> pl.Expr:
    return col(name).cast(pl.Float64, strict=False)


def _day(name: str, form: str = "%Y-%m-%d") -> pl.Expr:
    return col(name).str.to_datetime(form, time_unit="us")


def _rank(won: pl.Expr) -> pl.Expr:
    return 2 - won.cast(pl.Int32)


def football(source: Repository) -> pl.DataFrame:
    games = source.csv("results.csv").drop_nulls("home_score").sort("date", maintain_order=True)
    hosted = col("neutral") == "FALSE"
    sides = (
        {
            "player": f"{side}_team",
            "score": _number(f"{side}_score"),
            "home": hosted & (side == "home"),
        }
        for side in ("home", "away")
    )
    return _long(games, *sides, played_at=_day("date"))


def nfl(source: Repository) -> pl.DataFrame:
    games, hosted = source.csv("data/nfl_games.csv"), col("neutral") == "0"
    sides = (
        {"player": f"team{n}", "score": _number(f"score{n}"), "home": hosted & (n == 1)}
        for n in (1, 2)
    )
    return _long(games, *sides, played_at=_day("date"))


def afl(source: Repository) -> pl.DataFrame:
    """From 1965, when behinds were first counted by player. A replayed final is left out, since
    the players' rows cannot be told from those of the drawn game."""
    matches = pl.concat(as_text(text) for _, text in source.files("data/matches/*.csv"))
    finals = {
        "Qualifying": "QF",
        "Elimination": "EF",
        "Semi": "SF",
        "Preliminary": "PF",
        "Grand": "GF",
    }
    matches = matches.filter(col("year") >= "1965").unique(maintain_order=True).sort("date")

    def points(n: int) -> pl.Expr:
        return 6 * _number(f"team_{n}_final_goals") + _number(f"team_{n}_final_behinds")

    def side(n: int) -> dict[str, Any]:
        teams = {"team": f"team_{n}_team_name", "opponent": f"team_{3 - n}_team_name"}
        rank = _rank(points(n) >= points(3 - n))
        return teams | {"team_score": points(n), "rank": rank, "home": pl.lit(n == 1)}

    key = ["year", "round", "team", "opponent"]
    round_ = col("round_num").str.strip_suffix(" Final").replace(finals)
    when = _day("date", "%Y-%m-%d %H:%M")
    teams = _long(matches, side(1), side(2), played_at=when, year="year", round=round_)
    own = 6 * _number("goals").fill_null(0) + _number("behinds").fill_null(0)
    players = pl.concat(
        as_text(text).select(*key, player=pl.lit(path.name.rsplit("_", 2)[0]), score=own)
        for path, text in source.files("data/players/*_performance_details.csv")
    )
    rows = teams.unique(key, keep="none").join(players, on=key).unique(["game_id", "player"])
    size = pl.len().over("game_id", "team")
    whole = (col("team").n_unique().over("game_id") == 2) & (size.min().over("game_id") >= 20)
    return rows.filter(whole).drop("year", "round", "opponent").sort("game_id", "player")


def f1(source: Repository) -> pl.DataFrame:
    """A driver who shared cars has their best result. Those not classified tie for last."""

    def read(name: str) -> dict[Any, Any]:
        files = source.files(f"src/data/seasons/*/races/*/{name}.yml")
        return {path.parent: yaml.load(text, yaml.CBaseLoader) for path, text in files}

    races, rows = read("race"), []
    for folder, results in read("race-results").items():
        for result in results:
            if result["position"] not in _NOT_STARTED:
                game = f"{folder.parts[3]}-{folder.name}"
                rows.append((game, races[folder]["date"], result["driverId"], result["position"]))
    table = pl.DataFrame(rows, ["game_id", "played_at", "player", "rank"], orient="row")
    table = table.unique(["game_id", "player"], keep="first", maintain_order=True)
    place = col("rank").cast(pl.Int32, strict=False)
    rank = place.fill_null(place.max().over("game_id") + 1)
    return table.with_columns(_day("played_at"), rank=rank, dnf=place.is_null())


def llmfao(source: Repository) -> pl.DataFrame:
    """The votes have no times, so they are shuffled once and set a second apart."""
    votes = source.csv("crowd-comparisons.csv")
    votes = votes[np.random.default_rng(0).permutation(votes.height)]
    sides = (
        {"player": side, "rank": _rank(col("winner").is_in([side, "tie"])), "shown": pl.lit(side)}
        for side in ("left", "right")
    )
    when = datetime(2023, 11, 14, 22, 13, 20) + pl.duration(seconds=pl.int_range(pl.len()))
    return _long(votes, *sides, played_at=when, prompt="prompt")


def ufc(source: Repository) -> pl.DataFrame:
    fights = source.csv("ufc-master.csv").filter(col("Winner").is_in(["Red", "Blue", "Draw"]))

    def implied(corner: str) -> pl.Expr:
        odds = _number(f"{corner[0]}_odds")
        return pl.when(odds > 0).then(100 / (odds + 100)).otherwise(odds / (odds - 100))

    sides = (
        {
            "player": col(f"{corner[0]}_fighter").str.strip_chars().str.to_lowercase(),
            "rank": _rank(col("Winner").is_in([corner, "Draw"])),
            "market": implied(corner) / (implied("Red") + implied("Blue")),
            "corner": pl.lit(corner.lower()),
            "age": _number(f"{corner[0]}_age"),
            "reach_cm": _number(f"{corner[0]}_Reach_cms").replace(0, None),
        }
        for corner in ("Red", "Blue")
    )
    return _long(fights.reverse().sort("date", maintain_order=True), *sides, played_at=_day("date"))


def snooker(source: Repository) -> pl.DataFrame:
    with warnings.catch_warnings(action="ignore"):  # of R classes that are not needed
        frame = rdata.read_rda(io.BytesIO(source.bytes("data/snooker_matches.rda")))
    wanted = ["startDate", "id", "player1Id", "player2Id", "score1", "score2"]
    frame = frame["snooker_matches"].query("not walkover1 and not walkover2")[wanted].dropna()
    games = pl.DataFrame({name: frame[name].to_numpy("int64") for name in wanted})
    games = games.filter(col("score1") != col("score2")).sort("startDate", "id")
    sides = (
        {"player": "p" + col(f"player{n}Id").cast(pl.String), "score": f"score{n}"} for n in (1, 2)
    )
    frames = pl.max_horizontal("score1", "score2")
    return _long(games, *sides, played_at=pl.from_epoch("startDate"), frames_to_win=frames)


def tennis(source: Repository) -> pl.DataFrame:
    """The men's tour of 2010 to 2019, by who won. All matches have their tournament's date."""
    games = pl.concat(source.csv(f"atp_matches_{year}.csv") for year in range(2010, 2020))
    rounds = ["RR", "R128", "R64", "R32", "R16", "QF", "SF", "BR", "F"]
    stage = col("round").replace_strict(rounds, range(len(rounds)), default=0)
    games = games.filter(~col("score").str.contains("W/O")).sort(
        "tourney_date", stage, maintain_order=True
    )
    sides = (
        {"player": f"{side}_name", "rank": pl.lit(rank), "age": _number(f"{side}_age")}
        for rank, side in enumerate(("winner", "loser"), 1)
    )
    when = _day("tourney_date", "%Y%m%d")
    rows = _long(games, *sides, played_at=when, court="surface", best_of=_number("best_of"))
    return rows.filter(col("player").n_unique().over("game_id") == 2)


def horses(source: Repository) -> pl.DataFrame:
    """Hong Kong's races of 2014 to 2017."""
    days = source.csv("race-result-race.csv").select(
        "race_id", played_at=_day("race_date", "%m/%d/%y")
    )
    runs = source.csv("race-result-horse.csv").join(days, on="race_id")
    rows = runs.select(
        "played_at",
        "jockey",
        "trainer",
        game_id="race_id",
        player="horse_id",
        rank=col("finishing_position").str.extract(r"^(\d+)").cast(pl.Int32),
        stall=_number("draw"),
        carried=_number("actual_weight"),
    ).drop_nulls("rank")
    rows = rows.with_columns(col("rank").rank("min").over("game_id"))
    return rows.filter(pl.len().over("game_id") > 1).sort("game_id", "player")


def legends(source: Repository) -> pl.DataFrame:
    """Professional League of Legends of 2014 to 2018, five a side. The games have no dates, so they
    go by year, season and the source's order."""
    games = source.csv("matchinfo.csv").sort("Year", "Season", maintain_order=True)
    sides = (
        {
            "player": col(f"{team}{role}").str.to_lowercase(),
            "team": pl.lit(team),
            "rank": _rank(col(f"{team[0]}Result") == "1"),
            "champion": f"{team}{role}Champ",
        }
        for team in ("blue", "red")
        for role in ("Top", "Jungle", "Middle", "ADC", "Support")
    )
    rows = _long(games, *sides)
    return rows.filter(col("player").drop_nulls().n_unique().over("game_id") == 10)


SETS: dict[str, tuple[Callable[[Repository], pl.DataFrame], str, str]] = {
    "football": (
        football,
        "martj42/international_results",
        "65d212aac5deec5157071dcf6e9b05fce0223c84",
    ),
    "nfl": (nfl, "fivethirtyeight/nfl-elo-game", "fbec1afa38ece5befe24fb21be8ddba8eb160fe6"),
    "afl": (afl, "akareen/AFL-Data-Analysis", "c71299ef01958e5454dc4583c6787775f9e14b53"),
    "f1": (f1, "f1db/f1db", "6a5845b840e68d53400f3e8db97b55c3ad2fab52"),
    "llmfao": (llmfao, "dustalov/llmfao", "9e224e94a40129fd6e1e1529b962307e84af40da"),
    "ufc": (ufc, "shortlikeafox/ultimate_ufc_dataset", "31d2941509506c9f20e02a5f1de9c253c5289f9c"),
    "snooker": (snooker, "echasnovski/comperank", "792ad0b2791393d8044b3176711fae02dd7842fd"),
    "tennis": (tennis, "JeffSackmann/tennis_atp", "5b6263dc487b4fa4fa35326764bc9b0215042a42"),
    "horses": (
        horses,
        "KarishmaVelagaleti/HorseRacingDataset",
        "6d966cb7aeb05679b8e2393241110b28864e0b85",
    ),
    "legends": (
        legends,
        "chouhbik/Data-Analysis-League-of-Legends-Study",
        "0d8d4e5e8f076f3e5b6736a7a72fc3ef9866ff7b",
    ),
}
