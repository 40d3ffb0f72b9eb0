"""Proposes readings of a table that has a whole game in each row."""

from collections.abc import Iterator
from string import ascii_lowercase
from typing import NamedTuple

import polars as pl

from ..layouts.columns import Columns
from ..layouts.layout import Column
from ..layouts.lineups import find_separator
from ..layouts.own_lists import colour_columns
from ..layouts.vocabulary import SIDE_PAIRS, WINNER_PAIRS, plain_words
from ..table import Settings
from .evidence import TIED, Evidence, find_evidence
from .profiles import Profile
from .proposal import Confidence, Proposal
from .sides import (
    Sides,
    are_rivals,
    divisions,
    is_side_label,
    name_groups,
    numbered_groups,
    share_names,
)

_FORFEITS = 0.15
_GROUPS_TRIED = 3


class _Result(NamedTuple):
    """The evidence that is to be read."""

    evidence: list[Evidence]
    doubt: str = ""


def wide_proposals(columns: Columns, profiles: list[Profile]) -> Iterator[Proposal]:
    """Offer a reading for each set of name columns and each way to divide it into sides."""
    groups = name_groups(profiles)[:_GROUPS_TRIED]
    for group in groups:
        others = [profile for profile in profiles if profile not in group]
        doubt = ""
        if rival := next((g for g in groups if g is not group and are_rivals(group, g)), None):
            doubt = f"the players could be those in {group[0]} or those in {rival[0]}."
        elif group is not groups[0]:
            doubt = f"the players could be those in {group[0]} or those in {groups[0][0]}."
        yield from _of_group(columns, group, others, doubt)
    if groups:
        return
    yield from _of_one_player(profiles)
    for group in numbered_groups(profiles):
        ids = {cell.strip(",") for profile in group for cell in profile.distinct}
        are_known = any(ids <= directory.names.keys() for directory in columns.table.directories)
        doubt = "" if are_known else f"the numbers in {group[0]} could be players' ids, or scores."
        yield from _of_group(columns, group, [p for p in profiles if p not in group], doubt)


def _of_group(
    columns: Columns, group: list[Profile], others: list[Profile], doubt: str
) -> Iterator[Proposal]:
    ways = [(sides, _weigh(find_evidence(sides, others), sides)) for sides in divisions(group)]
    labelled = [s for s, result in ways if result and any(e.is_labelled for e in result.evidence)]
    named = [sides for sides, result in ways if result and _has_noun(result, sides)]
    ways.sort(key=lambda way: (way[0] not in named, way[0] not in labelled, not way[0].is_headed))
    for number, (sides, result) in enumerate(ways):
        if not (result or _is_winner_first(sides)):
            continue
        unclear = ""
        if number or not (sides in named or _is_shown(sides, labelled, group)):
            unclear = "nothing says for certain who played together."
        is_stated = result and any(e.is_labelled or "winner" in e.roles for e in result.evidence)
        if result and not (
            is_stated or share_names(group) or all(map(is_side_label, sides.labels))
        ):
            unclear = f"{group[0]} and {group[1]} could be the players, but share no name."
        result = result or _Result([])
        yield _proposal(columns, sides, result, doubt or unclear or result.doubt)
    sides = ways[0][0]
    if len(group) == 4 and len(sides.labels) == 4:
        sides = ways[-1][0]
    yield _in_finishing_order(sides, others)


def _has_noun(result: _Result, sides: Sides) -> bool:
    headers = (evidence.profiles[0].header for evidence in result.evidence if evidence.is_labelled)
    return any(sides.noun in plain_words(header) for header in headers)


def _is_shown(sides: Sides, labelled: list[Sides], group: list[Profile]) -> bool:
    """Whether this division into sides is beyond doubt.

    Sides and partners may both be numbered, so a number in a result's header shows little.
    """
    if len(group) == 2 or (labelled == [sides] and not sides.labels[0].isdigit()):
        return True
    are_both_numbered = sides.labels[0].isdigit() and sides.slots[0][0].isdigit()
    is_backed = sides in labelled or not labelled
    return sides.is_headed and is_backed and (sides.is_outer or not are_both_numbered)


def _weigh(found: list[Evidence], sides: Sides) -> _Result | None:
    """Choose among the columns that could be the result, letting them check each other."""
    if len(sides.labels) > 2:  # a winner who is never beyond the second is a team
        found = [
            e
            for e in found
            if not (e.is_stated and "result" in e.roles and max(w or 0 for w in e.winners) < 2)
        ]
    found = [e for e in found if len(e.winners) < 3 or set(e.winners) - {None, TIED}]
    found = sorted(found, key=lambda e: (not e.is_hinted, not e.is_plain, not e.is_labelled))
    stated = [evidence for evidence in found if evidence.is_stated]
    scores = [evidence for evidence in found if not evidence.is_stated]
    plain = [evidence for evidence in stated if evidence.is_plain]
    for winner in plain:
        agreeing = [score for score in scores if winner.contrary_share(score) <= _FORFEITS]
        if agreeing:
            # Of several pairs of numbers that no header explains, each may be just one set's.
            score = agreeing[0]
            is_alone = len(scores) == 1 or (len(agreeing) == 1 and not winner.contrary_share(score))
            is_whole_game = score.is_hinted or score.is_labelled or is_alone
            return _Result([winner, score] if is_whole_game else [winner])
    sure = [evidence for evidence in found if evidence.is_plain]
    if not sure:
        cause = f"{found[0].profiles[0]} could be the result, or something else." if found else ""
        return _Result(found[:1], cause) if found else None
    best = sure[0]
    for other in sure[1:]:
        is_outranked = best.is_hinted and not other.is_hinted
        if not is_outranked and best.contrary_share(other) > 0.05:
            cause = f"{best.profiles[0]} and {other.profiles[0]} could each give the result."
            return _Result([best], cause)
    return _Result([best])


def _is_winner_first(sides: Sides) -> bool:
    labels = tuple(sides.labels)
    return labels in WINNER_PAIRS or labels[::-1] in WINNER_PAIRS


def _role_labels(columns: Columns, sides: Sides, result: _Result) -> list[str]:
    """Keep the labels that mean something, such as `home`. Never make one up: number the others."""
    labels, count = sides.labels, len(sides.labels)
    spelled = {"w": "winner", "l": "loser", "h": "home"}
    if _is_winner_first(sides) or set(labels) == {"h", "a"}:
        return [spelled.get(label, "away" if label == "a" else label) for label in labels]
    if any(set(labels) == set(pair) for pair in SIDE_PAIRS if len(pair[0]) > 1):
        return labels
    if labels in (list(ascii_lowercase[:count]), [str(n) for n in range(count)]):
        return [f"side_{label}" for label in labels]
    is_chess = any({"1-0", "0-1"} & e.profiles[0].distinct for e in result.evidence if e.is_stated)
    if is_chess and count == 2 and colour_columns(columns):
        return ["player", "opponent"]
    return [f"side_{n + 1}" for n in range(count)]


def _member_roles(labels: list[str], sides: Sides) -> dict[str, Column | None]:
    if len(sides.members[0]) == 1:
        names = [label.replace("side_", "player_") for label in labels]
        return {name: own[0].column for name, own in zip(names, sides.members, strict=True)}
    return {
        f"{label.replace('side_', 'team_')}_player{slot}": member.column
        for label, own in zip(labels, sides.members, strict=True)
        for slot, member in enumerate(own, 1)
    }


def _proposal(columns: Columns, sides: Sides, result: _Result, doubt: str) -> Proposal:
    labels = _role_labels(columns, sides, result)
    roles = _member_roles(labels, sides)
    owners = [
        label.replace("side_", "player_" if len(roles) == len(labels) else "team_")
        for label in labels
    ]
    settings: Settings = {}
    for evidence in result.evidence:
        if not (evidence.is_stated and _is_winner_first(sides)):
            roles |= {role.format(*owners): column for role, column in evidence.roles.items()}
        if evidence.profiles[0].is_time and not evidence.is_stated:
            settings["lower_is_better"] = True
    if len(sides.members[0]) == 1 and _may_be_lineups(columns, sides):
        settings["lineup_separator"] = ","
        doubt = doubt or f"a comma in {sides.members[0][0]} could part two players, or one's names."
    return Proposal(roles, Confidence.LIKELY if doubt else Confidence.SURE, doubt, settings)


def _may_be_lineups(columns: Columns, sides: Sides) -> bool:
    """Whether cells have commas, and too few rows to show if the parts change partners."""
    cells = pl.concat(columns.cells(own[0].column) for own in sides.members).drop_nulls()
    commas = cells.str.count_matches(",", literal=True)
    if (commas > 0).sum() < len(cells) / 2 or find_separator(cells, "player"):
        return False
    return len(cells) < 40 or (commas > 1).any()


def _in_finishing_order(sides: Sides, others: list[Profile]) -> Proposal:
    """With no result to be seen, take a column of two or three unknown words, or else the order."""
    for profile in others if len(sides.labels) == 2 else ():
        is_short = profile.kind == "text" and max(map(len, profile.distinct)) < 12
        if is_short and 2 <= len(profile.distinct) <= 3 < len(profile.filled) == len(profile.cells):
            words = sorted(profile.distinct, key=lambda word: (-profile.filled.count(word), word))
            outcomes = dict(zip(("win", "loss", "draw"), words, strict=False))
            roles = _member_roles(["side_1", "side_2"], sides) | {"result": profile.column}
            doubt = f"the words in {profile} are not known as results."
            return Proposal(roles, Confidence.GUESS, doubt, {"outcomes": outcomes})
    count = len(sides.labels)
    places = ["1st", "2nd", "3rd", *(f"{n}th" for n in range(4, count + 1))][:count]
    roles = _member_roles(["winner", "loser"] if count == 2 else places, sides)
    doubt = f"no column says who won, unless it is always {sides.members[0][0]}."
    return Proposal(roles, Confidence.GUESS, doubt)


def _of_one_player(profiles: list[Profile]) -> Iterator[Proposal]:
    """A list of opponents and results is somebody's own."""
    texts = [profile for profile in profiles if profile.kind == "text"]
    opponents = [profile for profile in texts if "opponent" in profile.hints]
    if opponents:
        doubt = f"no column says who played against {opponents[0]}. Give that name with --owner."
        yield Proposal({}, Confidence.GUESS, doubt, {"owner": "me"})
