"""Compares the models with forecasts that a column of the games holds, and stores nothing."""

import json
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from .. import __version__
from ..errors import InputError, OgiveError, Setting
from ..evaluation.results import Evaluation
from ..ingest.catalog import Catalog
from ..options.read_options import ReadOptions
from ..options.settings import RunSettings
from ..records.time_keys import now
from ..runner import Observer, Runner
from ..sources.locate import locate
from ..store.database import Database
from .long_reads import read_in_bounds

if TYPE_CHECKING:
    import polars as pl


class Against(NamedTuple):
    evaluation: Evaluation  # on the held-out games that have an outside forecast
    form: str  # in which the column states its forecasts


def evaluate_against(
    store: Path,
    column: str,
    models: Sequence[str] = (),
    seed: int = 0,
    runner: Runner | None = None,
) -> Against:
    """The column is read from the store's sources, which must be as the last run found them."""
    from ..evaluation.candidates import line_up
    from ..evaluation.comparing import compare
    from ..evaluation.outside import Outside

    RunSettings(model=tuple(models), seed=seed)  # refuses what cannot be used
    runner = runner or Runner()
    with read_in_bounds(store) as db, tempfile.TemporaryDirectory(prefix="ogive-") as folder:
        scratch = Path(folder)
        outside = Outside.from_values(column, _values(db, column, scratch, runner.observer))
        entered = runner.stage("fit", lambda: line_up(db, models, seed, runner, scratch))
        found = runner.stage("replay", lambda: compare(db, entered, seed, runner, scratch, outside))
        run_id = db.value("evaluation.last_run")
    if not found.model_scores:
        cause = f"no game that the parameters were not fitted on has a forecast in {column!r}."
        raise InputError(cause, Setting("against"), "Add later games that have one.")
    # An outside forecast gives no chance of a draw, which the other measures need.
    scores = [s._replace(brier=None) if s.model == column else s for s in found.model_scores]
    results = tuple(found.comparisons), tuple(scores)
    return Against(Evaluation(0, now(), __version__, seed, run_id, *results), outside.form)


def _values(db: Database, column: str, scratch: Path, observer: Observer) -> "pl.DataFrame":
    """Give the column's `number` for each `game` and `side`."""
    import polars as pl

    if (column,) in db.rows("edits.context_columns"):
        observer.warn(f"{column!r} is also context, so cdn has seen these forecasts.")
        return db.frame("evaluation.stored_numbers", name=column)
    failures: list[str] = []
    read = list(_read_again(db, column, scratch, failures))
    if not read:
        fix = "It must be a column of a file that is as the last run found it."
        raise InputError(failures[0] if failures else "it has no games.", Setting("against"), fix)
    for failure in failures:
        observer.warn(f"{failure} Its games are left out.")
    return db.frame("evaluation.read_numbers", given=pl.concat(read))


def _read_again(
    db: Database, column: str, scratch: Path, failures: list[str]
) -> Iterator["pl.DataFrame"]:
    import polars as pl

    from ..records.game_table import NUMBER, context_names

    for record in Catalog(db).current.values():
        if record.description is None:
            continue
        options = ReadOptions(**json.loads(record.options))
        try:
            (source,) = locate([record.name], scratch)
            if source.fingerprint(options, None).split()[0] != record.fingerprint.split()[0]:
                raise InputError("it has changed since the last run.", source.shown)
            reading = source.read(replace(options, context=(column,)), scratch, None).reading
            if reading.missing_context:
                raise InputError(reading.missing_context[column], source.shown)
            for games, _ in reading.batches:
                number = pl.col(NUMBER + context_names(games)[0])
                yield games.select("ordinal", "player", number=number, source=record.source)
        except OgiveError as error:
            failures.append(f"{error.place}: {error.cause}")
