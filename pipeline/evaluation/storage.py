"""Evaluations in the store."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ..rating.pool_models import Choice
from ..store.database import Database
from .results import Candidate, Comparison, Evaluation, ModelScore

if TYPE_CHECKING:
    import polars as pl

# Every night repeats the rows of every partition, so only this many evaluations keep them.
KEPT_IN_DETAIL = 30


def save(
    db: Database,
    evaluation: Evaluation,
    details: "Mapping[str, Sequence[pl.DataFrame]]",
    prefect_run_id: str | None,
) -> Evaluation:
    """Store an evaluation, and give it with its id."""
    import polars as pl

    evaluation = replace(evaluation, id=(db.value("evaluation.latest") or 0) + 1)
    records: dict[str, list[dict[str, Any]]] = {
        "evaluated_pools": [
            _without(comparison, "candidates") for comparison in evaluation.comparisons
        ],
        "evaluated_models": [
            _without(candidate, "choice")
            | candidate.choice._asdict()
            | {"pool": comparison.pool, "params": json.dumps(candidate.choice.params)}
            for comparison in evaluation.comparisons
            for candidate in comparison.candidates
        ],
        "comparisons": [model_score._asdict() for model_score in evaluation.model_scores],
    }
    tables = {name: pl.DataFrame(rows, infer_schema_length=None) for name, rows in records.items()}
    tables |= {name: pl.concat(frames, rechunk=True) for name, frames in details.items()}
    with db.transaction():
        more = {"prefect_run_id": prefect_run_id, "fingerprint": evaluation.fingerprint}
        db.run("evaluation.add", **vars(evaluation), **more)
        for name, rows in tables.items():
            # A column of nothing but nulls has no type that DuckDB would take.
            typed = rows.select(pl.exclude(pl.Null))
            db.append(f"_ogive.{name}", typed, evaluation_id=evaluation.id)
        db.run("evaluation.thin_out", up_to=evaluation.id - KEPT_IN_DETAIL)
    return evaluation


def load(db: Database, id: int | None = None) -> Evaluation | None:
    """Load the evaluation with that id, by default the latest, or None if there is none."""
    id = db.value("evaluation.latest") if id is None else id
    head = db.rows("evaluation.head", id=id)
    if not head:
        return None
    candidates: dict[str, list[Candidate]] = {}
    for pool, model, revision, own, training, params, *fit in db.rows("evaluation.models", id=id):
        choice = Choice(json.loads(params), *fit)
        candidates.setdefault(pool, []).append(Candidate(model, revision, own, training, choice))
    comparisons = tuple(
        Comparison._make((*row, tuple(candidates[row[0]])))
        for row in db.rows("evaluation.pools", id=id)
    )
    model_scores = tuple(map(ModelScore._make, db.rows("evaluation.model_scores", id=id)))
    id, evaluated_at, version, seed, run_id = head[0]
    return Evaluation(id, evaluated_at, version, seed, run_id, comparisons, model_scores)


def _without(record: Comparison | Candidate, field: str) -> dict[str, Any]:
    return {name: value for name, value in record._asdict().items() if name != field}
