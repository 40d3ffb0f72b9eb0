"""Why a skill moved in one game, in a player's words.

The reason is read from the forecast, the result and the move. It names the likeliest cause, and is
no exact split of the update.
"""

from typing import NamedTuple

_EVEN = 0.05  # an expected share of the points this close to a half makes no favourite
_STILL = 0.0025  # half a rating point
_NEW_SD = 0.7


class Facts(NamedTuple):
    model: str
    teams: int
    place: int
    tied: int  # opponents with the same rank
    p_win: float  # the mean over the opponents
    p_draw: float
    finishers: int  # among the opponents
    share_if_finished: float | None  # of the points against those, as expected of a finisher
    scored: bool  # the teams have scores
    lead_in_team: float | None  # own score less the team's mean, turned so that higher is better
    weight: float
    dnf: bool
    moved: float  # the mean
    sd_before: float
    sd: float
    idle_days: float | None
    joint: bool = False  # the skill also moves between the player's games


def explain(facts: Facts) -> str:
    expected = facts.p_win + 0.5 * facts.p_draw
    opponents = facts.teams - 1
    behind = facts.place - 1 + 0.5 * facts.tied  # opponents, with a tie as a half
    due = opponents * (1 - expected)
    if facts.teams == 2:
        reason = _duel(1 - behind, expected)
    elif facts.dnf:
        reason = f"did not finish, where {ordinal(round(1 + due))} was expected"
    else:
        # Those who drop out are passed for nothing, so a finisher is measured against finishers.
        due = facts.finishers * (1 - (facts.share_if_finished or 0.0))
        field = f" of {facts.finishers + 1} finishers" if facts.finishers < opponents else ""
        reason = f"came {ordinal(facts.place)}{field}, where {ordinal(round(1 + due))} was expected"
    as_expected = facts.teams > 2 and round(1 + due) == facts.place
    if abs(facts.moved) > _STILL and (facts.moved > 0) != (behind < due) and not as_expected:
        reason += f", but {_against_the_result(facts)}"
    return "; ".join([reason, *_circumstances(facts)])


def _duel(earned: float, expected: float) -> str:
    verb = "drew" if earned == 0.5 else "won" if earned else "lost"
    if abs(expected - 0.5) < _EVEN:
        return f"{verb} an even game"
    return f"{verb} as the {'favourite' if expected > 0.5 else 'underdog'}"


def _against_the_result(facts: Facts) -> str:
    rose = facts.moved > 0
    if facts.model == "paper":
        return "under this model skills only rise" if rose else "the grid rounds skills"
    if facts.model == "cdn":
        if facts.lead_in_team and (facts.lead_in_team > 0) == rose:
            return f"scored {'better' if rose else 'worse'} than teammates"
        if facts.scored:
            return f"the score was {'better' if rose else 'worse'} than expected"
        if rose and facts.sd_before > _NEW_SD:
            return "new players tend to improve"
        if facts.joint:
            return "other games since have changed what earlier results are worth"
        return "earlier form counts for less with time"
    return "the order of the others counts too" if facts.teams > 2 else "the game was close"


def _circumstances(facts: Facts) -> list[str]:
    notes = []
    if facts.dnf and facts.teams == 2:
        notes.append("did not finish")
    if facts.weight < 1:
        notes.append(f"played {facts.weight:.0%} of the game")
    if facts.sd > facts.sd_before + _STILL and (facts.idle_days or 0) >= 2:
        notes.append(f"less certain after {facts.idle_days:,.0f} days idle")
    elif facts.sd < facts.sd_before - 10 * _STILL:
        notes.append("now more certain")
    return notes


def ordinal(number: int) -> str:
    teen = number % 100 in (11, 12, 13)
    return f"{number}{'th' if teen else {1: 'st', 2: 'nd', 3: 'rd'}.get(number % 10, 'th')}"
