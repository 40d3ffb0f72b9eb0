"""The report's figures: each a chart, with the words that tell how to read it."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np
from markupsafe import Markup

from cdn_engine.rating.registry import MODEL_NAMES

from ..evaluation.results import REFERENCE, Evaluation, ModelScore
from ..store.database import Database
from . import charts
from .board import Board, BoardRow
from .charts import Clock, Point

MODELS = list(dict.fromkeys([REFERENCE, "trueskill", "elo", *MODEL_NAMES]))  # in order of colour
_LEADERS_DRAWN = 5
_FEWEST_STRETCHES, _MOST_STRETCHES = 4, 20  # on the chart of loss
_STRETCH_PAIRS = 150  # with fewer, that chart shows mostly luck
_LEAST_PAIRS = 20  # behind a chart of loss, or one point of a calibration curve
_CURVE_POINTS = 50


class Figure(NamedTuple):
    title: str
    caption: str
    legend: list[tuple[int, str]]  # each series, and its name
    svg: Markup


def loss_figures(db: Database, evaluation: Evaluation, pool: str) -> Iterator[Figure]:
    rows = db.rows("report.loss_curves", id=evaluation.id, pool=pool)
    models = [model for model in MODELS if any(row[0] == model for row in rows)]
    ends = [(position, time_key) for model, position, time_key, _, _ in rows if model == REFERENCE]
    decided = np.array([row[3] for row in rows if row[0] == REFERENCE])
    if decided.sum() < _LEAST_PAIRS or len(ends) < _FEWEST_STRETCHES:
        return
    stretches = min(
        max(int(decided.sum()) // _STRETCH_PAIRS, _FEWEST_STRETCHES), _MOST_STRETCHES, len(ends)
    )
    clock = Clock.of(ends)
    x = [clock.x(*end) for end in ends]
    sums = {model: np.array([row[4] for row in rows if row[0] == model]) for model in models}
    cuts = np.arange(stretches + 1) * len(ends) // stretches
    loss: list[Point] = [
        (MODELS.index(model), x[stop - 1], sums[model][start:stop].sum() / pairs)
        for model in models
        for start, stop in pairwise(cuts)
        if (pairs := decided[start:stop].sum())
    ]
    yield Figure(
        "Log loss",
        f"The scored games in {stretches} stretches of about equal size. Lower is better.",
        _legend(models),
        charts.over_time(loss, clock, "Log loss"),
    )
    lead: list[Point] = [
        (MODELS.index(model), at, total)
        for model in models[1:]
        for at, total in zip(x, np.cumsum(sums[model] - sums[REFERENCE]), strict=True)
    ]
    yield Figure(
        f"The running lead of {REFERENCE}",
        f"Each model's loss less that of {REFERENCE}, added up game by game. "
        f"Where a line climbs, {REFERENCE} is doing better; where it falls, worse.",
        _legend(models[1:]),
        charts.over_time(lead, clock, "Total log loss saved", from_zero=True),
    )


def calibration_figures(db: Database, evaluation: Evaluation, pool: str) -> Iterator[Figure]:
    rows = db.rows("report.calibration", id=evaluation.id, pool=pool)
    for of_draws, what in ((False, "Wins and losses"), (True, "Draws")):
        points = [
            (MODELS.index(model), forecast, observed, pairs)
            for model, draw, pairs, forecast, observed in rows
            if draw == of_draws and pairs >= _LEAST_PAIRS
        ]
        if any(observed for _, _, observed, _ in points):
            highest = max(max(point[1:3]) for point in points)
            errors = [
                f"{s.model} {_calibration_error(s, of_draws):.3f}" for s in evaluation.table(pool)
            ]
            yield Figure(
                what,
                f"Calibration error: {', '.join(errors)}.",
                _legend([MODELS[series] for series in sorted({point[0] for point in points})]),
                charts.reliability(points, math.ceil(10 * highest) / 10 if of_draws else 1.0),
            )


def leader_figures(db: Database, board: Board, pool: str) -> Iterator[Figure]:
    leaders = board.leaders[:_LEADERS_DRAWN]
    names = [leader.name for leader in leaders]
    wanted = {"pool": pool, "model": board.model, "players": names}
    legend = list(enumerate(names))
    if rows := db.rows("report.skill_curves", **wanted, points=_CURVE_POINTS):
        clock = Clock.of([(at, time_key) for _, at, time_key, _ in rows])
        curves = [(names.index(name), clock.x(at, time_key), y) for name, at, time_key, y in rows]
        yield Figure(
            "Skill over time",
            "The best estimate of each leader's skill, after their games.",
            legend,
            charts.over_time(curves, clock, "Skill, in points"),
        )
    functions = groupby(db.rows("report.skill_functions", **wanted), key=lambda row: row[0])
    grids = {name: np.array([row[1:] for row in rows]) for name, rows in functions}
    shapes = [
        (series, x, y)
        for series, leader in enumerate(leaders)
        for x, y in _density(leader, grids.get(leader.name))
    ]
    yield Figure(
        "Skill now",
        "Where each leader's true skill may lie. The more two curves overlap, the less sure is "
        "their order.",
        legend,
        charts.densities(shapes, "Skill, in points"),
    )


def _calibration_error(model_score: ModelScore, of_draws: bool) -> float:
    decisive = (model_score.calibration_win + model_score.calibration_loss) / 2
    return model_score.calibration_draw if of_draws else decisive


def _density(player: BoardRow, function: np.ndarray | None) -> list[list[float]]:
    """The slope of a skill function that is stored on a grid, or else the Gaussian density."""
    z = np.linspace(-3.5, 3.5, 57)
    x = player.skill + player.uncertainty * z
    if function is None:
        y = np.exp(-0.5 * z * z) / (player.uncertainty * math.sqrt(2 * math.pi))
    else:
        y = np.gradient(np.interp(x, function[:, 0], function[:, 1]), x)
    return [list(point) for point in zip(x, y, strict=True)]


def _legend(models: Sequence[str]) -> list[tuple[int, str]]:
    return [(MODELS.index(model), model) for model in models]
