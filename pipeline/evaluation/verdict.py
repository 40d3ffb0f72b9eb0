"""An evaluation's result in plain words."""

import math
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from ..rating.pool_models import is_outgrown
from ..records.summary import count
from .results import REFERENCE, Evaluation, ModelScore

_COIN = math.log(2)
_LITTLE_SKILL = 0.01  # below a coin's log loss: the favourite wins under 57% of the time
_GAMES_TO_TELL_LUCK = 50

Kind = Literal["wins", "loses", "close", "unknown"]  # for the reference


class Verdict(NamedTuple):
    kind: Kind
    headline: str
    sentences: list[str]
    caveats: tuple[str, ...] = ()


def verdict_of(evaluation: Evaluation) -> Verdict:
    """Judge the models on all scored games, and say how the pools divide if there are several."""
    overall = verdict(evaluation.overall())
    if len(evaluation.comparisons) > 1 and evaluation.overall():
        kinds = [
            verdict(evaluation.table(comparison.pool)).kind for comparison in evaluation.comparisons
        ]
        phrases: dict[Kind, str] = {
            "wins": f"{REFERENCE} is clearly best in {{}}",
            "loses": f"another model clearly beats {REFERENCE} in {{}}",
            "close": "it is too close to call in {}",
            "unknown": "the games are too few in {}",
        }
        parts = [text.format(f"{kinds.count(k):,}") for k, text in phrases.items() if k in kinds]
        overall.sentences.append(f"Taking the {len(kinds):,} pools one by one, {'; '.join(parts)}.")
    return overall._replace(caveats=tuple(_caveats(evaluation)))


def verdict(table: Sequence[ModelScore]) -> Verdict:
    """Judge one table of model scores, best first."""
    if not table:
        why = "No game comes after those that the parameters were fitted on."
        return Verdict("unknown", "There is nothing to judge the models on yet", [why])
    best, games = table[0], count(table[0].games, "game")
    if best.log_loss is None:
        why = f"The {games} that could be scored had no winner."
        return Verdict("unknown", "There is nothing to judge the models on yet", [why])
    own = next(model_score for model_score in table if model_score.model == REFERENCE)
    rivals = [model_score for model_score in table if model_score is not own]
    ahead = [s for s in rivals if s.beyond_noise and (s.log_loss_difference or 0) < 0]
    rival = rivals[0]
    loser = rival if best is own else own
    lowest = (
        f"{best.model} and {loser.model} had the same log loss: {best.log_loss:.4f}."
        if best.log_loss == loser.log_loss
        else f"{best.model} had the lowest log loss: {best.log_loss:.4f}, which is "
        f"{_lead(best, loser)} below the {loser.log_loss:.4f} of {loser.model}"
        + (", the next best." if best is own else ".")
    )
    sentences = [
        f"On {games} that no fit had seen, {lowest}",
        _noise(best, loser, rival),
        f"{best.model} picked the wrong winner {best.pair_error:.1f}% of the time, "
        f"and {loser.model} {loser.pair_error:.1f}%.",
    ]
    for other in rivals[1:] if rival.interval else ():
        if other in ahead:
            sentences.append(f"{other.model} beats {REFERENCE} by more than noise.")
        elif best is own and rival.beyond_noise and not other.beyond_noise:
            sentences.append(f"The lead over {other.model} could be noise.")
    if best.log_loss >= _COIN:
        sentences.append(f"No model did better than tossing a coin, which scores {_COIN:.4f}.")
    if best.log_loss >= _COIN - _LITTLE_SKILL and best.games >= _GAMES_TO_TELL_LUCK:
        sentences.append(
            "These games are mostly luck, or the players are very even: the results show little "
            "skill, so do not read much into the leaderboard."
        )
    if rival.interval is None:
        return Verdict("unknown", "Too few games to say which model forecasts best", sentences)
    if ahead:
        return Verdict("loses", f"{ahead[0].model} forecasts better than {REFERENCE}", sentences)
    if best is own and all(model_score.beyond_noise for model_score in rivals):
        return Verdict("wins", f"{REFERENCE} forecasts best", sentences)
    level = next(model_score for model_score in rivals if not model_score.beyond_noise)
    return Verdict("close", f"{REFERENCE} and {level.model} are too close to call", sentences)


def _lead(better: ModelScore, worse: ModelScore) -> str:
    """By how much one log loss is below another."""
    share = 1 - (better.log_loss or 0) / worse.log_loss if worse.log_loss else 0.0
    return f"{share:.1%}" if share >= 0.0005 else "less than 0.1%"


def _caveats(evaluation: Evaluation) -> Iterator[str]:
    """Say what a reader should know about the parameters of the store's models."""
    pools: dict[str, set[str]] = {}
    for comparison in evaluation.comparisons:
        for choice in (
            candidate.choice for candidate in comparison.candidates if candidate.in_store
        ):
            kind = "outgrown" if is_outgrown(choice, comparison.games) else choice.origin
            if kind != "file" or choice.fit_until is None:
                pools.setdefault(kind, set()).add(comparison.pool)
    texts = {
        "outgrown": "The games have outgrown the fit{}; `ogive fit` should improve the forecasts.",
        "default": "The store rates with default parameters{}, so the models that it lacks were "
        "not fitted either. `ogive fit` tunes them.",
        "file": "The store's parameters{} come from a file with no `fit_until`. If they were tuned "
        "on the scored games, these figures flatter them.",
    }
    for kind, text in texts.items():
        if kind in pools:
            where = f" in {count(len(pools[kind]), 'pool')}" * (len(evaluation.comparisons) > 1)
            yield text.format(where)


def _noise(better: ModelScore, worse: ModelScore, rival: ModelScore) -> str:
    """Word the interval of the rival's difference, as a share of the worse one's log loss."""
    if rival.interval is None or not worse.log_loss:
        return "So few games cannot tell that from luck."
    sign = -1 if rival is better else 1
    low, high = sorted(sign * end / worse.log_loss for end in rival.interval)
    digits = 2 if min(abs(low), abs(high)) < 0.001 else 1
    least, most = (f"{abs(end):.{digits}%}" for end in (low, high))
    judged, way = ("is beyond noise", "") if rival.beyond_noise else ("could be noise", " worse")
    return (
        f"That {judged}: with 95% confidence, {better.model} is between {least}{way} and "
        f"{most} better."
    )


def challenge_in_words(
    model: str, pool: str, games: int, incumbent: float | None, challenger: float | None
) -> str:
    subject = f"New parameters for {model} in the pool {pool!r}"
    if incumbent is None or challenger is None:
        return f"{subject} could not be tried, since no later game had a winner."
    outcome = "adopted" if challenger < incumbent else "tried and not adopted"
    return (
        f"{subject} were {outcome}: on {count(games, 'later game')} their log loss was "
        f"{challenger:.4f}, against {incumbent:.4f}."
    )
