"""What has changed since the last report."""

import re
from pathlib import Path

from ..evaluation import storage
from ..evaluation.results import REFERENCE, Evaluation
from ..evaluation.verdict import challenge_in_words, verdict_of
from ..records.summary import count
from ..store.database import Database

_STAMP = re.compile(rb'<meta name="ogive" content="(\d{1,9}) (\d{1,9}) ([0-9a-f]{64})">')
_LEADERS_NAMED = 3


def reported_in(db: Database, report: Path) -> tuple[Evaluation, int] | None:
    """The evaluation that a report shows, and the id of the one that it is compared with. None if
    the file is no report of this store's."""
    if report.is_file():
        with report.open("rb") as file:
            stamp = _STAMP.search(file.read(1024))
        reported = storage.load(db, int(stamp[1])) if stamp else None
        if stamp and reported and reported.fingerprint == stamp[3].decode():
            return reported, int(stamp[2])
    return None


def last_reported(db: Database, evaluation: Evaluation, out: Path) -> Evaluation | None:
    """The evaluation of the report that is being replaced, which its head names. Where there is
    no such report, the evaluation before this one."""
    if found := reported_in(db, out):
        reported, earlier_id = found
        # Writing one evaluation's report again must not wipe out its news.
        return storage.load(db, earlier_id) if reported.id == evaluation.id else reported
    return storage.load(db, evaluation.id - 1)


def news(db: Database, before: Evaluation | None, now: Evaluation) -> list[str]:
    """A sentence for each change."""
    since = {"after": before.evaluated_at if before else None, "up_to": now.evaluated_at}
    tried = [challenge_in_words(*row) for row in db.rows("report.challenges", **since)]
    if before is None:
        return tried
    sentences = [
        *_games(db, before, now),
        *tried,
        *_parameters(before, now),
        *_leaders(before, now),
    ]
    old, new = (verdict_of(evaluation).headline for evaluation in (before, now))
    was, is_now = (_log_loss(evaluation) for evaluation in (before, now))
    if was and is_now and was != is_now:
        sentences.append(f"The log loss of {REFERENCE} went from {was} to {is_now}.")
    if old != new:
        return [f"The verdict has changed. It was: “{old}”.", *sentences]
    return [*sentences, "The verdict is the same."] if sentences else ["Nothing has changed."]


def _games(db: Database, before: Evaluation, now: Evaluation) -> list[str]:
    runs = db.rows("evaluation.runs_between", after=before.run_id, up_to=now.run_id)
    sentences = []
    if change := now.games - before.games:
        more = f"{abs(change):,} {'more' if change > 0 else 'fewer'}"
        sentences.append(f"The store holds {count(now.games, 'game')}, which is {more}.")
    if corrected := sum(row[2] for row in runs):
        sentences.append(f"Corrections came in for {count(corrected, 'game')}.")
    edits = {"void": "Games were struck out or restored.", "merge": "Names were merged or parted."}
    sentences += [edits[command] for command, *_ in runs if command in edits]
    if rejected := sum(row[4] for row in runs):
        sentences.append(f"The files that were read had {count(rejected, 'rejected record')}.")
    if not sentences and before.fingerprint != now.fingerprint:
        sentences.append("Earlier games or starting skills have changed.")
    return sentences


def _parameters(before: Evaluation, now: Evaluation) -> list[str]:
    old, new = (
        {(c.pool, e.model): e.choice.params for c in evaluation.comparisons for e in c.candidates}
        for evaluation in (before, now)
    )
    changed = sorted({key[1] for key in old.keys() & new.keys() if old[key] != new[key]})
    return [f"There are new parameters for {', '.join(changed)}."] if changed else []


def _leaders(before: Evaluation, now: Evaluation) -> list[str]:
    led = {comparison.pool: comparison.leader for comparison in before.comparisons}
    sentences = [
        f"{comparison.leader} has taken first place from {led[comparison.pool]}"
        + (f" in the pool {comparison.pool}." if len(now.comparisons) > 1 else ".")
        for comparison in sorted(now.comparisons, key=lambda comparison: -comparison.games)
        if led.get(comparison.pool) not in (None, comparison.leader)
    ]
    if (others := len(sentences) - _LEADERS_NAMED) > 0:
        sentences[_LEADERS_NAMED:] = [f"The leader changed in {count(others, 'more pool')}."]
    return sentences


def _log_loss(evaluation: Evaluation) -> str | None:
    losses = [s.log_loss for s in evaluation.overall() if s.model == REFERENCE]
    return f"{losses[0]:.4f}" if losses and losses[0] is not None else None
