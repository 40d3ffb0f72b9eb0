"""Gathers all that the report says."""

import re
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from ..evaluation.results import Comparison, Evaluation
from ..evaluation.verdict import Verdict, verdict, verdict_of
from ..queries.next_fixtures import NextFixtures, next_fixtures
from ..records.time_keys import to_time
from ..sources.addresses import shown
from ..store.database import Database
from .board import Board, Listed, board_of
from .context import ContextColumn, context_of
from .figures import Figure, calibration_figures, leader_figures, loss_figures
from .news import last_reported, news
from .simulated import notice_of

_POOLS_IN_DETAIL = 3
_POOLS_LISTED = 100
_REJECTS_SHOWN = 25
_FIXTURES_SHOWN = 12


class Section(NamedTuple):
    """One pool in detail."""

    comparison: Comparison
    verdict: Verdict
    loss: list[Figure]
    calibration: list[Figure]
    board: Board | None
    leaders: list[Figure]
    context: list[ContextColumn]
    fixtures: NextFixtures

    @property
    def origins(self) -> dict[str, list[str]]:
        """The models, by where their parameters came from."""
        origins: dict[str, list[str]] = {}
        for candidate in self.comparison.candidates:
            origin = candidate.choice.describe().removesuffix(" 00:00:00")
            origins.setdefault(origin, []).append(candidate.model)
        return origins


class Reject(NamedTuple):
    source: str
    line: int | None
    reason: str
    raw: str | None


class Content(NamedTuple):
    title: str
    notice: str | None
    evaluation: Evaluation
    first_played_at: datetime | None
    last_played_at: datetime | None
    verdict: Verdict
    earlier: Evaluation | None  # that of the last report
    news: list[str]
    pools: list[tuple[Comparison, Verdict]]  # the largest first
    sections: list[Section]
    rejects: list[Reject]
    rejected: int


def gather(
    db: Database,
    evaluation: Evaluation,
    out: Path,
    title: str,
    notice: str | None,
    pool: str | None,
    listed: Listed,
) -> Content:
    earlier = last_reported(db, evaluation, out)
    comparisons = sorted(evaluation.comparisons, key=lambda c: (c.pool != pool, -c.games, c.pool))
    pools = [(c, verdict(evaluation.table(c.pool))) for c in comparisons[:_POOLS_LISTED]]
    detailed = pools[: _POOLS_IN_DETAIL if pool is None else 1]
    first, last = (m if m is None else to_time(m) for m in db.rows("report.extent")[0])
    rejects = db.rows("report.rejects", most=_REJECTS_SHOWN)
    return Content(
        title=title,
        notice=notice or notice_of(db),
        evaluation=evaluation,
        first_played_at=first,
        last_played_at=last,
        verdict=verdict_of(evaluation),
        earlier=earlier,
        news=news(db, earlier, evaluation),
        pools=pools,
        sections=[_section(db, evaluation, *entry, listed) for entry in detailed],
        rejects=[Reject(_file_name(source), *record) for source, *record, _ in rejects],
        rejected=rejects[0][-1] if rejects else 0,
    )


def _section(
    db: Database, evaluation: Evaluation, comparison: Comparison, judged: Verdict, listed: Listed
) -> Section:
    board = board_of(db, comparison.pool, listed)
    return Section(
        comparison,
        judged,
        list(loss_figures(db, evaluation, comparison.pool)),
        list(calibration_figures(db, evaluation, comparison.pool)),
        board,
        list(leader_figures(db, board, comparison.pool)) if board else [],
        context_of(db, evaluation.id, comparison.pool),
        next_fixtures(db, comparison.pool, _FIXTURES_SHOWN)[None],
    )


def _file_name(source: str) -> str:
    """A report is passed around, so it shows no folders, and no address that may hold a key."""
    return re.split(r"[/\\]", shown(source).rstrip("/"))[-1]
