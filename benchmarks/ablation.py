"""What each part of `cdn` is worth: python -m benchmarks.ablation DATA [HALO] [--into PAGE]

A part is taken out, the rest is fitted afresh on the first half, and the second half is scored.
"""

import sys
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from cdn_engine.rating.games import Games, Ints
from cdn_engine.rating.models.cdn import Cdn
from cdn_engine.rating.scoring import score
from pipeline.jobs.load_games import Loaded, load_games

from .data_sets import STREAM, data_sets, parser, replay
from .pages import publish, table


class Part(NamedTuple):
    """How to take a part out: parameters to hold, and columns of the games to blank."""

    held: dict[str, float]
    blanked: tuple[str, ...] = ()
    fit: Callable[[Cdn, Games, list[str]], Cdn] = Cdn.fitted


BLANK = {"score": np.nan, "team_score": np.nan, "home": False, "dnf": False, "variant": 0}
PARTS = {
    "The fit": Part({}, fit=lambda model, *_: model),
    "Joint skills": Part({"joint": 0}),
    "Team scores": Part({"score_share": 0}),
    "Own scores": Part({}, ("score",)),
    "Saturation of scores": Part({"score_saturation": 0, "own_score_saturation": 0}),
    "Form": Part({"form": 0.01, "rust": 0}),
    "Home": Part({}, ("home",)),
    "Own home advantage": Part({"own_home": 0}),
    "`dnf`": Part({}, ("dnf",)),
    "All scores and `dnf`": Part({}, ("score", "team_score", "dnf")),
    "Variants": Part({}, ("variant",)),
    "Experience": Part({"novice": 0}),
    "Decline": Part({"decline": 0}),
    "Company": Part({"company": 0}),
    "Carry": Part({"carry": 0}),
    "Running home, size, sharpness": Part({"home_sd": 0, "team_size_sd": 0, "sharpness_sd": 0}),
    "h": Part({"h_offset": 12, "h_width": 0.5}),
    "h's correlation alone": Part({"h_rho": 0}),
}


def without(part: Part, data: Loaded) -> tuple[Cdn, Loaded]:
    class Held(Cdn):
        parameters = tuple(
            p._replace(spread=0) if p.name in part.held else p for p in Cdn.parameters
        )

    blanks = {name: np.full_like(getattr(data.games, name), BLANK[name]) for name in part.blanked}
    model = Held(part.held).with_context(data.columns)
    return model, data._replace(games=data.games._replace(**blanks))


def held_out_loss(part: Part, data: Loaded) -> float:
    model, data = without(part, data)
    games, half = data.games, data.games.size // 2
    model = part.fit(model, games.between(0, half), data.modes)
    later: Ints = np.where(np.arange(games.size) < half, -1, 0)
    return float(score(games, replay(model, data), later, 1).log_loss[0])


def applies(part: Part, data: Loaded) -> bool:
    """Whether the games give the part anything to do, even when its parameters are not at 0."""
    eager = {"company": 0.1, "carry": 0.1, "decline": 0.1, "joint": float("joint" in part.held)}
    changed = without(part, data)[1]
    same = np.array_equal(replay(Cdn(eager), data), replay(Cdn(eager | part.held), changed))
    return not same or part.fit is not Cdn.fitted


def column(name: str, data: Loaded) -> list[str]:
    whole = held_out_loss(Part({}), data)
    cells = [f"{whole:.4f}"]
    for part in PARTS.values():
        rise = round(1e4 * (held_out_loss(part, data) - whole)) if applies(part, data) else ""
        cells.append(str(rise))
    print(name, *cells, sep=" | ", file=sys.stderr)
    return cells


def main() -> None:
    options = parser(__doc__).parse_args()
    # The stream repeats the games of the four Halo modes, and would take longer than all the rest.
    chosen = {name: paths for name, paths in data_sets(options).items() if name != STREAM}
    columns = {name: column(name, load_games(paths)) for name, paths in chosen.items()}
    rows = zip(["Log loss with every part", *PARTS], *columns.values(), strict=True)
    publish(table(["Without", *columns], rows), "ablation", options.into)


if __name__ == "__main__":
    main()
