"""The bodies and queries of the API. They check a request's shape, and make the OpenAPI schema.
Whether its fields fit each other and the store is for the service to judge."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from pipeline import LIMITS

Label = Annotated[str, Field(min_length=1, max_length=LIMITS.label_characters)]
Id = Annotated[int, Field(gt=-(10**30), lt=10**30)]
Name = Annotated[str, Field(min_length=1, max_length=1_000)] | Id
Names = Annotated[list[Name], Field(max_length=LIMITS.players_in_game)]
Teams = Annotated[
    list[Names | Name],
    Field(
        min_length=2,
        max_length=LIMITS.players_in_game,
        description="For each team, its players' names or whole-number ids, or just one.",
    ),
]
PerPlayer = dict[str, float | None] | list[list[float | None]]
Value = str | bool | float | None
Time = Annotated[str, Field(max_length=64)] | float


def _about(description: str, default: Any = None, **limits: Any) -> Any:
    return Field(default, description=description, **limits)


class _Body(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False)


class _Setting(_Body):
    pool: Label | None = _about("The league. By default the only one, or else `default`.")
    played_at: Time | None = _about("ISO 8601, in UTC unless it has an offset; or Unix seconds.")
    mode: Label | None = _about("The kind of game.")
    variant: Label | None = _about("Names the games whose scores share a scale.")
    context: dict[str, Value | dict[str, Value] | list[Value | list[Value]]] | None = _about(
        "By column: one value for the game, a list with one for each team, or values by name.",
        max_length=LIMITS.context_columns,
    )


_HOME = "The home team's position in `teams`, one of its players, or a flag for each team."


class Game(_Setting):
    """A result. The first of `ranks`, `scores` and `player_scores` decides it."""

    model_config = ConfigDict(
        json_schema_extra={
            "examples": [{"game_id": "g1", "teams": ["ann", "bob"], "ranks": [1, 2]}]
        }
    )

    game_id: Label | Id | None = _about("Makes a retry safe. By default one is made up.")
    teams: Teams
    ranks: list[float] | None = _about("For each team; lower is better, and equal is a tie.")
    scores: list[float] | None = _about("For each team; by default the sum of its players'.")
    player_scores: PerPlayer | None = _about("By name, or in lists shaped like `teams`.")
    lower_is_better: bool = _about("Whether low scores are good.", False)
    home: Id | str | list[bool] | None = _about(_HOME)
    weights: PerPlayer | None = _about("Shares of the game played, from 0 to 1.")
    dnf: Names | None = _about("Those who did not finish.")


Games = Annotated[list[Game], Field(min_length=1, max_length=LIMITS.games_in_post)]


class _Question(_Setting):
    new: bool | Names = _about("The players who are newcomers; true lets any be one.", False)
    model: Label | None = _about("Another of the store's models, as last published.")


class Predict(_Question):
    model_config = ConfigDict(json_schema_extra={"examples": [{"teams": ["a", "b"], "new": True}]})

    teams: Teams
    home: Id | str | list[bool] | None = _about(_HOME)
    stakes: bool = _about("With two teams, also give the points that each result brings.", False)


class Balance(_Question):
    model_config = ConfigDict(
        json_schema_extra={"examples": [{"players": ["a", "b", "c", "d"], "new": True}]}
    )

    players: list[Name] = Field(min_length=2, max_length=LIMITS.players_to_balance)
    teams: int = _about("How many teams.", 2, ge=2, le=LIMITS.players_to_balance)
    together: list[Names] = _about("Groups that must share a team.", [], max_length=100)
    apart: list[Names] = _about("Groups of whom no two may share a team.", [], max_length=100)


class InPool(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    pool: Label | None = _about("The league, where the store has several.")


class LeaderboardQuery(InPool):
    top: int = _about("How many of each pool; 0 for as many as allowed.", 0, ge=0, le=LIMITS.rows)
    as_of: Label | None = _about("As it stood at this time, or at the end of this day.")
    mode: Label | None = _about("Only those who have played this mode, by their skill in it.")
    context: Label | None = _about("The same for a column and its label: `surface=clay`.")
    hindsight: bool | None = _about("Judged with later games too, as `ogive hindsight` left it.")
    min_games: int | None = _about("Hide those with fewer games.", ge=0, le=10**9)
    active_days: float | None = _about("Hide those idle for more days.", ge=0, le=10**6)
    days: float | None = _about("The period of `change`; by default 30.", ge=0, le=10**6)
    model: Label | None = _about("Another of the store's models.")


class PlayerQuery(InPool):
    games: int = _about(
        "How many of the latest games; 0 for as many as allowed.",
        10,
        ge=0,
        le=LIMITS.games_of_player,
    )
    model: Label | None = _about("Another of the store's models.")


class Problem(BaseModel):
    error: str
    field: str | None = Field(description="The field at fault: `ranks`, or in a list `[2].ranks`.")
    fix: str | None


class Move(BaseModel):
    player: str
    team: int = Field(description="A position in the game's teams.")
    before: float = Field(description="The rating on the leaderboard before this request.")
    after: float
    change: float


class Receipt(BaseModel):
    game_id: str
    pool: str
    played_at: str | None = Field(description="UTC; null where the pool's games have no dates.")
    status: Literal["added", "repeated", "corrected", "void", "restored"]
    estimated: bool = Field(description="History is being replayed, so `after` may yet change.")
    players: list[Move]


class Stake(BaseModel):
    player: str
    win: float
    draw: float
    loss: float


class Forecast(BaseModel):
    teams: list[list[str]]
    win: list[float] = Field(description="Each team's chance of being first alone.")
    draw: float = Field(description="The chance of a shared first place.")
    linked: bool = Field(description="False if no chain of games joins all the players.")
    places: list[list[float]] = Field(description="Each team's chance of each place.")
    stakes: list[Stake] | None = None


class Standing(BaseModel):
    """A row of the SQL view `leaderboard`. Times are UTC."""

    place: int
    player: str
    rating: float
    uncertainty: float
    change: float | None
    games: int
    last_played_at: str | None
    mean: float
    sd: float
    model: str
    pool: str
    best_place: int | None
    worst_place: int | None
    component: int | None
    provisional: bool
    active: bool


class CurvePoint(BaseModel):
    game_id: str
    played_at: str | None
    rating: float
    uncertainty: float
    mean: float
    sd: float


class OwnGame(BaseModel):
    game_id: str
    played_at: str | None
    mode: str | None
    teammates: list[str]
    opponents: list[str]
    p_win: float
    p_draw: float
    p_loss: float
    result: Literal["win", "draw", "loss"]
    place: int
    teams: int
    score: str | None
    rating: float
    change: float | None
    mean: float
    sd: float
    why: str


class Career(Standing):
    players: int
    curve: list[CurvePoint]
    recent_games: list[OwnGame]


class Health(BaseModel):
    status: Literal["ok", "failing"]
    pending_games: int = Field(description="Posted games that the store still lacks.")
    problems: list[str] = Field(description="In full only for a request that has the token.")
    warnings: list[str] = Field(description="The same. They leave the status as it is.")
