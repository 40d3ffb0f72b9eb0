"""`ogive evaluate`."""

from typing import TYPE_CHECKING

from pipeline import DEFAULT_STORE, DEFAULT_WAIT, InputError, OgiveError, Runner

from .launch import launch
from .options import Dask, Db, Format, Prefect, Wait
from .output import print_lines, print_table
from .terminal import Terminal, tell

if TYPE_CHECKING:
    from pipeline import Evaluation

_FIGURES = ("model", "games", "log_loss", "pair_error", "brier", "calibration_error")
_AGAINST = ("log_loss_difference", "log_loss_low", "log_loss_high")
_HEADINGS = (*_FIGURES, "against_cdn", "low", "high", "pool")  # short enough for a terminal
_FORMATS = {"games": ",", "pair_error": ".2f", "calibration_error": ".4f"} | dict.fromkeys(
    ("against_cdn", "low", "high"), "+.4f"
)


def evaluate(
    *,
    db: Db = DEFAULT_STORE,
    model: tuple[str, ...] = (),
    seed: int = 0,
    against: str | None = None,
    rerun: int | None = None,
    format: Format = "table",
    prefect: Prefect = None,
    dask: Dask = None,
    wait: Wait = DEFAULT_WAIT,
) -> None:
    """Compare the models' forecasts on games that no fit has seen, and store the result.

    Parameters
    ----------
    model
        A model to compare besides cdn, trueskill, elo and the store's own. May be repeated.
    seed
        The seed of the resampling, and of the fits of models that the store does not have.
    against
        A column of outside forecasts to compare with: chances, or decimal or American odds. Only
        the games that have one are scored, and nothing is stored.
    rerun
        The id of an evaluation to work out again, with its own models, parameters and seed.
        Stores nothing, says what has changed since, and fails if the numbers differ.
    """
    if rerun is not None and (model or against is not None):
        flag = "--model" if against is None else "--against"
        raise InputError("a rerun compares the models that it had.", flag, "Leave it out.")
    if against is not None:
        from pipeline import evaluate_against

        evaluation, form = evaluate_against(db, against, model, seed, Runner(Terminal()))
        note = f"{against} was read as {form}. Only the games that have one were scored."
        _show(evaluation, format, [note])
        return
    if rerun is None:
        arguments = {"store": db, "models": model, "seed": seed, "wait": wait}
        evaluation = launch("evaluate", arguments, prefect, dask)
        _show(evaluation, format, [f"Stored as evaluation {evaluation.id}."])
        return
    import pipeline

    again = pipeline.rerun(db, rerun, Runner(Terminal()))
    if again.same:
        _show(
            again.evaluation, format, [f"The same numbers as evaluation {rerun}.", *again.changes]
        )
        return
    _show(again.evaluation, format, [])
    changes = again.changes or ["Its games, parameters and version are unchanged."]
    raise OgiveError("\n".join([f"These numbers differ from evaluation {rerun}.", *changes]))


def _show(evaluation: "Evaluation", format: str, notes: list[str]) -> None:
    from pipeline import verdict_of

    columns = [*_FIGURES, *_AGAINST, "pool", "evaluation_id"]
    rows = [
        [getattr(model_score, name) for name in columns[:-4]]
        + [*(model_score.interval or (None, None)), comparison.pool, evaluation.id or None]
        for comparison in evaluation.comparisons
        for model_score in evaluation.table(comparison.pool)
    ]
    _, headline, sentences, caveats = verdict_of(evaluation)
    if format != "table":
        print_table(columns, rows, format)
        for line in (f"{headline}.", *notes):
            tell(line)
        return
    if rows:
        shown = len(_HEADINGS) - (len(evaluation.comparisons) == 1)
        print_table(_HEADINGS[:shown], [row[:shown] for row in rows], format, _FORMATS)
        print()
    print_lines([f"{headline}.", *sentences, *caveats, *notes])
