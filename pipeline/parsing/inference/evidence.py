"""The columns that could say how a game in one row ended, and whom each of them puts first."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import mean, pvariance
from typing import NamedTuple

from ..layouts.layout import Column
from ..layouts.outcomes import DRAW, FIRST, SECOND, meaning, side_outcomes, subject
from ..layouts.vocabulary import is_sure_score, plain_words
from ..values.scorelines import scoreline
from .profiles import Profile
from .sides import Sides, differences, without_label

TIED = -1
_BY_INITIALS = {"h": FIRST, "a": SECOND, "d": DRAW}


class Evidence(NamedTuple):
    """A column, or a column for each side, as the result."""

    roles: dict[str, Column]  # with {0}, {1} and so on for the sides' labels
    profiles: list[Profile]
    winners: list[int | None]  # for each row, the winning side's number or `TIED`
    is_stated: bool  # it names the winner, where others give numbers
    is_plain: bool  # by its values alone it is a result, and reads only one way
    is_labelled: bool = False  # it uses the sides' labels

    @property
    def is_hinted(self) -> bool:
        """Whether its header too speaks of a result."""
        return bool(self.profiles[0].hints & {"winner", "loser", "score", "rank"})

    def contrary_share(self, other: "Evidence") -> float:
        """Of the rows in which both name a winner, the share in which they differ."""
        decided = (None, TIED)
        pairs = zip(self.winners, other.winners, strict=True)
        differing = [a != b for a, b in pairs if a not in decided and b not in decided]
        return mean(differing) if differing else 0.0


def find_evidence(sides: Sides, others: list[Profile]) -> list[Evidence]:
    """List whatever among the other columns could be these sides' result."""
    found = [
        evidence
        for profile in others
        if profile.kind not in ("empty", "date") and "before" not in profile.hints - _won(profile)
        if (evidence := _by_name(sides, profile) or _by_word(sides, profile))
    ]
    numeric = [profile for profile in others if profile.may_be_score or _is_side_score(profile)]
    families = [*_labelled_numbers(sides, numeric)] or [*_adjacent_numbers(sides, numeric)]
    taken = {profile for evidence in families for profile in evidence.profiles}
    found = [evidence for evidence in found if evidence.profiles[0] not in taken]
    if len(sides.labels) == 2:
        found += _scorelines([profile for profile in others if profile.kind == "scoreline"])
    return found + [evidence for evidence in families if not _are_ratings(sides, evidence)]


def _won(profile: Profile) -> set[str]:
    """`home_win` is a result, where `home` and `toss_winner` are known before the game."""
    return (
        {"before"} if "winner" in profile.hints and "home" in plain_words(profile.header) else set()
    )


def _is_side_score(profile: Profile) -> bool:
    return profile.kind == "number" and "home" in plain_words(profile.header)


def _by_name(sides: Sides, profile: Profile) -> Evidence | None:
    """A column whose value is always one of its row's players is the winner."""
    known = side_outcomes([], [])
    winners: list[int | None] = []
    for row, cell in enumerate(profile.cells):
        said = (cell, subject(cell)) if cell else ()
        named = (n for n, own in enumerate(sides.members) if any(m.cells[row] in said for m in own))
        winners.append(next(named, TIED if cell and meaning(cell, known) == DRAW else None))
    decided = [winner for winner in winners if winner not in (None, TIED)]
    if not decided or len(winners) - winners.count(None) < 0.75 * len(profile.filled):
        return None
    if "loser" in profile.hints and len(sides.labels) == 2:
        winners = [winner if winner in (None, TIED) else 1 - (winner or 0) for winner in winners]
        return Evidence({"losing_side": profile.column}, [profile], winners, True, True)
    # A copy of one side's column tells nothing.
    is_plain = len(set(decided)) > 1 or "winner" in profile.hints
    return Evidence({"winner": profile.column}, [profile], winners, True, is_plain)


def _by_word(sides: Sides, profile: Profile) -> Evidence | None:
    """A column of `1-0`, of the sides' labels, or of the first side's wins and losses."""
    words, count = sorted(profile.distinct), len(sides.labels)
    if len(words) > 30 or (profile.kind == "scoreline" and count == 2):
        return None
    headers = [[member.header for member in own] for own in sides.members]
    by_label = side_outcomes(sides.labels, words, headers)
    by_label |= {} if count > 2 or "2" not in words else {"1": FIRST, "2": SECOND}
    by_label = (_BY_INITIALS if count == 2 else {}) | by_label
    is_own = count == 2 and "2" not in words and sides.labels[0] != "0"
    own = profile.own_outcomes if is_own else [None] * len(profile.cells)
    is_labelled = not any(own) or sum(o in (FIRST, SECOND) for o in own) == 0
    outcomes = [cell and meaning(cell, by_label) for cell in profile.cells] if is_labelled else own
    winners = [TIED if o == DRAW else int(o) if o and o.isdigit() else None for o in outcomes]
    decided = {winner for winner in winners if winner not in (None, TIED)}
    unknown = [
        cell for cell, said in zip(profile.cells, outcomes, strict=True) if cell and not said
    ]
    # Beside the labels of both sides, one more word is likely to be that for a draw.
    is_third = is_labelled and profile.kind == "text" and len(decided) == 2 == len(words) - 1
    if not decided or len(unknown) > (0.5 if is_third else 0.2) * len(profile.filled):
        return None
    # Bare numbers and flags may be anything: a round, a table, whether the game was rated.
    is_bare = profile.kind == "number" or set(words) <= {"true", "false", "yes", "no", "y", "n"}
    has_halves = not is_labelled and TIED in winners and "-1" not in words
    is_plain = len(decided) > 1 and (not is_bare or has_halves or "winner" in profile.hints)
    is_plain |= any(word in ("1-0", "0-1") for word in words)
    role = "result"
    if not is_labelled:
        mentioned = [n for n in (0, 1) if any(without_label(profile.header, sides.labels[n]))]
        if mentioned == [1]:
            role = "{1}_won"
            winners = [w if w in (None, TIED) else 1 - (w or 0) for w in winners]
        elif is_bare and not has_halves and not mentioned:
            is_plain = is_plain and not {"winner"} & set(plain_words(profile.header))
    is_labelled = is_labelled and not is_bare and profile.kind == "text"
    return Evidence({role: profile.column}, [profile], winners, True, is_plain, is_labelled)


def _best(values: Sequence[float | None], lowest: bool = False) -> int | None:
    given = [value for value in values if value is not None]
    if len(given) < 2:
        return None
    best = min(given) if lowest else max(given)
    return values.index(best) if given.count(best) == 1 else TIED


def _scorelines(profiles: list[Profile]) -> Iterator[Evidence]:
    """Each column of `3-1`, or several together where they are the sets of a match."""
    scores = [[scoreline(cell) if cell else None for cell in p.cells] for p in profiles]
    alone = [[_best(pair) if pair else None for pair in column] for column in scores]
    if len(profiles) > 1 and len(profiles) < 10 and not any(TIED in column for column in alone):
        sets = [[row.count(0), row.count(1)] for row in zip(*alone, strict=True)]
        winners = [_best(won) if any(won) else None for won in sets]
        if winners.count(TIED) <= 0.1 * len(winners):
            roles = {f"set{n}": profile.column for n, profile in enumerate(profiles, 1)}
            yield Evidence(roles, profiles, winners, False, True)
            return
    for profile, winners in zip(profiles, alone, strict=True):
        is_plain = len(profile.distinct) > 1 or len(profile.filled) < 3
        if len(profile.filled) > 5 and "score" not in profile.hints:  # these may be places
            is_plain &= {scoreline(cell) for cell in profile.distinct} != {(1, 2), (2, 1)}
        yield Evidence({"scoreline": profile.column}, [profile], winners, False, is_plain)


def _labelled_numbers(sides: Sides, numeric: list[Profile]) -> Iterator[Evidence]:
    """Numbers whose headers differ in the sides' labels alone, or in those of the members."""
    by_stem: dict[tuple[str, ...], dict[str, Profile]] = defaultdict(dict)
    for profile in numeric:
        for label in sides.labels:
            for stem in without_label(profile.header, label):
                by_stem[stem].setdefault(label, profile)
    families = {
        stem: [own[label] for label in sides.labels]
        for stem, own in by_stem.items()
        if len(set(own.values())) == len(sides.labels)
    }
    slots = sides.slots[0]
    for stem, family in list(families.items()):
        if len(slots) > 1 and slots[0] in stem:
            at = stem.index(slots[0])
            each = [families.get((*stem[:at], slot, *stem[at + 1 :])) for slot in slots]
            if all(each):
                yield _own_scores([family for family in each if family])
                continue
        if len(slots) == 1 or not set(slots) & set(stem):
            yield _numbers(family, is_labelled=True)


def _adjacent_numbers(sides: Sides, numeric: list[Profile]) -> Iterator[Evidence]:
    """One number for each side, from left to right: side by side, or each beside its name."""
    count = len(sides.labels)
    at = {profile.column.position: profile for profile in numeric}
    lasts = [own[-1].column.position for own in sides.members]
    firsts = [own[0].column.position for own in sides.members]
    patterns = [[last + 1 for last in lasts], [first - 1 for first in firsts]]
    patterns += [list(range(start, start + count)) for start in at]
    for positions in dict.fromkeys(map(tuple, patterns)):
        if all(position in at for position in positions):
            family = [at[position] for position in positions]
            if _share_a_scale(family):
                yield _numbers(family, is_labelled=False)


def _share_a_scale(family: list[Profile]) -> bool:
    """Whether numbers are one measure: alike in their headers, or overlapping in their values."""
    labels = differences([profile.header for profile in family])
    spans = [[n for n in profile.numbers if n is not None] or [0.0] for profile in family]
    are_alike = len(plain_words(family[0].header)) > len(labels[0])
    return are_alike or len(spans[0]) < 5 or max(map(min, spans)) <= min(map(max, spans))


def _numbers(family: list[Profile], is_labelled: bool) -> Evidence:
    """Take numbers as ranks if each row's lie between 1 and its number of sides."""
    places = list(zip(*(profile.places for profile in family), strict=True))
    given = [[place for place in row if place is not None and 0 <= place < 1e6] for row in places]
    fitting = sum(min(row) == 1 and max(row) <= len(family) for row in given if row)
    is_rank = fitting >= 0.9 * sum(map(bool, given)) and "score" not in family[0].hints
    is_rank |= "rank" in family[0].hints and len(family) > 2
    rows = places if is_rank else list(zip(*(profile.numbers for profile in family), strict=True))
    role = "rank" if is_rank else "score"
    roles = {f"{{{n}}}_{role}": profile.column for n, profile in enumerate(family)}
    if is_rank:  # between two, 1 and 2 are as often the sets that each won
        is_plain = (len(family) > 2 and len(set(rows)) > 1) or "rank" in family[0].hints
    else:  # fractions are as often times, odds or chances
        is_plain = all(p.is_whole for p in family) and not family[0].hints & {"time", "rank"}
        is_plain |= "score" in family[0].hints or (
            family[0].is_duration and "winner" in family[0].hints
        )
    winners = [_best(row, lowest=is_rank or family[0].is_time) for row in rows]
    return Evidence(roles, family, winners, False, is_plain, is_labelled)


def _own_scores(by_slot: list[list[Profile]]) -> Evidence:
    roles = {
        f"{{{side}}}_player{slot}_score": profile.column
        for slot, family in enumerate(by_slot, 1)
        for side, profile in enumerate(family)
    }
    totals = [
        [sum(n or 0 for n in row) for row in zip(*(p.numbers for p in own), strict=True)]
        for own in zip(*by_slot, strict=True)
    ]
    profiles = [profile for family in by_slot for profile in family]
    winners = [_best(row) for row in zip(*totals, strict=True)]
    return Evidence(roles, profiles, winners, False, all(p.is_whole for p in profiles), True)


def _are_ratings(sides: Sides, evidence: Evidence) -> bool:
    """Whether numbers go with a name from game to game, as ratings, ages and ids do."""
    if len(evidence.profiles) != len(sides.members):
        return False
    by_name = defaultdict(list)
    for own, profile in zip(sides.members, evidence.profiles, strict=True):
        for name, number in zip(own[0].cells, profile.numbers, strict=True):
            if name and number is not None:
                by_name[name].append(number)
    every = [number for numbers in by_name.values() for number in numbers]
    steps = [(b - a) ** 2 for own in by_name.values() for a, b in pairwise(own)]
    if not every or is_sure_score(evidence.profiles[0].header):
        return False
    is_like_elo = (
        not evidence.is_hinted
        and min(every) > 400
        and max(every) < 3500
        and 800 < mean(every) < 2900
    )
    return is_like_elo or (len(steps) >= 8 and mean(steps) < 0.15 * pvariance(every))
