"""Writes the report of the latest evaluation, making one first if that is out of date."""

from pathlib import Path
from typing import NamedTuple

from .. import __version__
from ..errors import InputError
from ..evaluation import storage
from ..evaluation.results import Evaluation
from ..options.settings import DEFAULT_WAIT
from ..queries.arguments import one_of
from ..report.content import gather
from ..report.page import as_html, as_markdown
from ..runner import Runner
from ..store.reading import read_store
from ..store.whole_files import replacing
from .evaluate import evaluate, read_in_bounds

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
    wait: float = DEFAULT_WAIT,
    runner: Runner | None = None,
) -> Written:
    """`out` is by default beside the store, and `evaluation` the latest. `notice` stands above the
    verdict. `pool` is shown in detail, in place of the largest few."""
    runner, out = runner or Runner(), _checked_path(store, out)
    with read_store(store) as db:
        if pool is not None:
            pool = one_of(pool, [name for name, _ in db.rows("sources.pools")], "pool")
    shown = evaluation or _up_to_date(store, wait, runner)

    def write() -> Written:
        with read_in_bounds(store) as db:
            content = gather(db, shown, out, title or store.stem, notice, pool)
        with replacing(out) as partial:
            partial.write_text(as_html(content), encoding="utf-8")
        markdown = as_markdown(shown, content.news, content.notice)
        return Written(out, shown.id, content.verdict.headline, markdown)

    return runner.stage("report", write)


def _up_to_date(store: Path, wait: float, runner: Runner) -> Evaluation:
    with read_store(store) as db:
        latest, run_id = storage.load(db), db.value("evaluation.last_run")
    if latest is None:
        return evaluate(store, wait=wait, runner=runner)
    if (latest.run_id, latest.version) == (run_id, __version__):
        return latest
    models = sorted(
        {
            candidate.model
            for comparison in latest.comparisons
            for candidate in comparison.candidates
        }
    )
    return evaluate(store, models, latest.seed, wait, runner)


def _checked_path(store: Path, out: Path | None) -> Path:
    out = store.with_name(_DEFAULT_NAME) if out is None else out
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
