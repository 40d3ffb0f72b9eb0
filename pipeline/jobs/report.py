"""Writes the report of the latest evaluation, making one first if that is out of date."""

import os
import shutil
import tempfile
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import NamedTuple

from .. import __version__
from ..errors import InputError
from ..evaluation import storage
from ..evaluation.results import Evaluation
from ..options.settings import DEFAULT_WAIT
from ..queries.arguments import one_of
from ..queries.leaderboard import leaderboard
from ..report.board import Listed
from ..report.content import gather
from ..report.page import as_html, as_markdown
from ..runner import Runner
from ..store.reading import read_store
from ..store.whole_files import replacing
from .evaluate import evaluate
from .long_reads import read_in_bounds

_DEFAULT_NAME = "report.html"
_START_OF_A_REPORT = b"<!doctype html>"


class Written(NamedTuple):
    path: Path
    evaluation_id: int
    headline: str
    markdown: str  # the verdict, the table of models and what has changed


def write_report(
    store: Path,
    out: Path | None = None,
    evaluation: Evaluation | None = None,
    *,
    title: str | None = None,
    notice: str | None = None,
    pool: str | None = None,
    min_games: int = 0,
    active_days: float | None = None,
    wait: float = DEFAULT_WAIT,
    runner: Runner | None = None,
) -> Written:
    """`out` is by default beside the store, and `evaluation` the latest. `notice` stands above the
    verdict. `pool` is shown in detail, in place of the largest few. `min_games` and `active_days`
    hide players as in the leaderboard."""
    runner, out = runner or Runner(), _checked_path(store, out)
    with read_store(store) as db:
        if min_games or active_days is not None:  # which it refuses if they cannot be used
            leaderboard(db, top=1, min_games=min_games, active_days=active_days)
        if pool is not None:
            pool = one_of(pool, [name for name, _ in db.rows("sources.pools")], "pool")
    listed = Listed(min_games, active_days)

    def write(source: Path, shown: Evaluation) -> Written:
        with read_in_bounds(source) as db:
            content = gather(db, shown, out, title or store.stem, notice, pool, listed)
        with replacing(out) as file:
            file.write_text(as_html(content), encoding="utf-8")
        markdown = as_markdown(shown, content.news, content.notice)
        return Written(out, shown.id, content.verdict.headline, markdown)

    with ExitStack() as stack:
        source, shown = (
            (store, evaluation) if evaluation else _up_to_date(store, wait, runner, stack)
        )
        return runner.stage("report", partial(write, source, shown))


def report_beside(store: Path) -> Path:
    """Give the report's file, where no other is named."""
    return store.with_name(_DEFAULT_NAME)


def _up_to_date(
    store: Path, wait: float, runner: Runner, stack: ExitStack
) -> tuple[Path, Evaluation]:
    """Give an evaluation of the store as it is, and the file that holds it. That is a copy, which
    lasts as long as `stack`, if the store needs evaluating and is read-only."""
    with read_store(store) as db:
        latest, run_id = storage.load(db), db.value("evaluation.last_run")
    if latest and (latest.run_id, latest.version) == (run_id, __version__):
        return store, latest
    if not all(os.access(path, os.W_OK) for path in (store, store.resolve().parent)):
        runner.observer.note(f"{store} is read-only, so this evaluation is not kept.")
        folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="ogive-"))
        store = shutil.copyfile(store, Path(folder, store.name))
    if latest is None:
        return store, evaluate(store, wait=wait, runner=runner)
    models = sorted({each.model for pool in latest.comparisons for each in pool.candidates})
    return store, evaluate(store, models, latest.seed, wait, runner)


def _checked_path(store: Path, out: Path | None) -> Path:
    out = report_beside(store) if out is None else out
    fix = f"Name another file, such as {_DEFAULT_NAME}."
    if out.is_dir():
        raise InputError("this is a folder.", str(out), fix)
    # A slip of the keys must not cost a store or a file of games.
    is_page = out.suffix.lower() in (".html", ".htm") and out.resolve() != store.resolve()
    if out.is_file() and not is_page:
        with out.open("rb") as file:
            if not _START_OF_A_REPORT.startswith(file.read(len(_START_OF_A_REPORT))):
                raise InputError("this is no report, and would be replaced.", str(out), fix)
    return out
