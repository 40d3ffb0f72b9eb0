"""Which columns of a row name its players, and which of those play together.

Columns that draw on one set of names, and never agree within a row, are players. The words in
which their headers differ are the labels of the sides, and of the places within a side.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, product, takewhile
from typing import NamedTuple

from ..layouts.vocabulary import BY_FATE, SIDE_PAIRS, WINNER_PAIRS, header_key, plain_words
from .profiles import Profile, equal_share

_MOST_NAME_COLUMNS = 60
_MIRROR_MATCHES = 0.12
"""Up to this share of the rows may have one name twice, by a slip or as decks and bots do."""

Label = tuple[str, ...]


class Sides(NamedTuple):
    """One way to divide the players' columns."""

    labels: list[str]
    members: list[list[Profile]]
    slots: list[list[str]]  # for each member, the word that tells it from its partners
    is_headed: bool  # the headers show this division, or it is the only one
    noun: str = ""  # the word before the label, as `team` is in `player1_team2`
    is_outer: bool = True  # the label stands before the slot


def name_groups(profiles: list[Profile]) -> list[list[Profile]]:
    """Find the sets of columns that may be a row's players, the likeliest first."""
    left = [profile for profile in profiles if profile.may_name_players][:_MOST_NAME_COLUMNS]
    pairs = [
        pair for pair in combinations(left, 2) if _are_linked(*pair) or _share_a_winner(*pair, left)
    ]
    linked = {frozenset(pair) for pair in pairs}
    # A winner's column draws on the names too, so columns with alike headers are joined first.
    pairs.sort(key=lambda pair: (not share_names(pair), not _are_alike(*pair), equal_share(*pair)))
    groups = {profile: [profile] for profile in left}
    for one, other in pairs:
        first, second = groups[one], groups[other]
        is_stranger = not any(share_names(pair) for pair in product(first, second))
        if is_stranger and len(one.filled) > 4 and (share_names(first) or share_names(second)):
            continue
        fits = all(frozenset(p) in linked or not equal_share(*p) for p in product(first, second))
        if (
            first is not second
            and fits
            and (_are_alike(one, other) or not _is_drawn_from(first, second))
        ):
            first += second
            groups |= dict.fromkeys(second, first)
    found = {id(group): sorted(group, key=lambda p: p.column) for group in groups.values()}
    return sorted((group for group in found.values() if len(group) > 1), key=_unlikeliness)


def numbered_groups(profiles: list[Profile]) -> list[list[Profile]]:
    """Find two columns of whole numbers that behave as players do, in a table with no names."""
    if any(p.kind == "text" and len(p.distinct) > 0.9 * len(p.filled) for p in profiles):
        return []
    left = [
        profile
        for profile in profiles[:_MOST_NAME_COLUMNS]
        if profile.is_whole and profile.may_be_score and not profile.hints & {"score", "rank"}
    ]
    return [
        [one, other]
        for one, other in combinations(left, 2)
        if one.distinct & other.distinct
        and len(one.distinct | other.distinct) > 3
        and not equal_share(one, other)
        and all(
            len(own) == 1 and is_side_label(own[0])
            for own in differences([one.header, other.header])
        )
    ][:1]


def are_rivals(group: list[Profile], other: list[Profile]) -> bool:
    """Whether nothing shows which of two such sets holds the players, and which their clubs."""
    names, others = (set().union(*(p.distinct for p in each)) for each in (group, other))
    return _unlikeliness(group)[:4] == _unlikeliness(other)[:4] and not (
        len(others) < len(names) / 2 or others <= names
    )


def _unlikeliness(group: list[Profile]) -> tuple[bool, bool, bool, bool, int]:
    return (
        group[0].kind == "number",
        any(profile.hints & {"winner", "loser"} for profile in group),
        not all("player" in profile.hints for profile in group),
        any(equal_share(*pair) > 0.02 for pair in combinations(group[:6], 2)),
        group[0].column.position,
    )


def _are_linked(one: Profile, other: Profile) -> bool:
    if one.kind != other.kind:
        return False
    if (share := equal_share(one, other)) > _MIRROR_MATCHES:
        # Somebody who plays alone against a pair may be written in both places of the side.
        marks = differences([one.header, other.header])
        are_slots = all(len(own) == 1 == len(own[0]) for own in marks)
        return (
            share < 0.5
            and are_slots
            and _are_alike(one, other)
            and not one.header.startswith("column ")
        )
    shared, fewer = len(one.names & other.names), min(len(one.names), len(other.names))
    if _are_alike(one, other):
        # In a short list or a first round nobody need play twice, and some always take one side.
        labels = [label for (label,) in differences([one.header, other.header])]
        is_short = min(len(one.filled), len(other.filled)) < 12
        return shared > 0 or is_short or (all(map(is_side_label, labels)) and fewer > 2)
    return one.kind == "text" and shared >= 0.3 * fewer


def is_side_label(word: str) -> bool:
    """Whether a word is a number, a letter, or a usual word for a side."""
    return (
        word.isdigit() or len(word) == 1 or any(word in pair for pair in SIDE_PAIRS + WINNER_PAIRS)
    )


def share_names(group: Sequence[Profile]) -> bool:
    """Whether any name is seen in two of these columns."""
    return any(one.names & other.names for one, other in combinations(group, 2))


def _share_a_winner(one: Profile, other: Profile, profiles: list[Profile]) -> bool:
    """Whether a column that is headed as a winner's repeats now the one and now the other."""
    return equal_share(one, other) == 0 and any(
        "winner" in winner.hints
        and winner not in (one, other)
        and min(shares := [equal_share(winner, one), equal_share(winner, other)]) > 0
        and sum(shares) > 0.6
        for winner in profiles
    )


def _is_drawn_from(group: list[Profile], other: list[Profile]) -> bool:
    """Whether the one's names often repeat the other's within a row, as a winner's do."""
    return sum(equal_share(a, b) for a in group for b in other) > _MIRROR_MATCHES * max(
        len(group), len(other)
    ) or (len(group) + len(other) > 2 and any(p.hints & {"winner"} for p in (*group, *other)))


def _are_alike(one: Profile, other: Profile) -> bool:
    """Whether two headers differ in one word, or in a letter or two."""
    if one.header.startswith("column ") and one.header == f"column {one.column.position + 1}":
        return abs(one.column.position - other.column.position) == 1 and len(one.filled) < 3
    labels = differences([one.header, other.header])
    return all(len(label) == 1 for label in labels) and any(
        is_side_label(label[0]) or label[0] != "".join(plain_words(profile.header))
        for label, profile in zip(labels, (one, other), strict=True)
    )


def differences(headers: Sequence[str]) -> list[Label]:
    """Take from each header the words that it does not share with all the others.

    Headers of one word each are compared by letters: `bota` and `botb`, or `WO`, `WD`, `LO`, `LD`.
    """
    words = [[BY_FATE.get(word, word) for word in plain_words(header)] for header in headers]
    if all(len(own) == 1 for own in words):
        return _by_letters([own[0] for own in words])
    if len({len(own) for own in words}) == 1:
        varying = [at for at, column in enumerate(zip(*words, strict=True)) if len(set(column)) > 1]
        return [tuple(own[at] for at in varying) for own in words]
    common = set.intersection(*map(set, words))
    return [tuple(word for word in own if word not in common) for own in words]


def _by_letters(words: list[str]) -> list[Label]:
    start = _common_start(words)
    end = _common_start([word[start:][::-1] for word in words])
    cores = [word[start : len(word) - end] for word in words]
    if not all(cores) or (start + end < 3 and max(map(len, cores)) > 2):
        return [(word,) for word in words]
    if len(cores) > 3 and {len(core) for core in cores} == {2}:
        return [tuple(core) for core in cores]
    return [("".join(plain_words(core)) or core,) for core in cores]


def _common_start(words: list[str]) -> int:
    columns = zip(*words, strict=False)
    return len(list(takewhile(lambda letters: len(set(letters)) == 1, columns)))


def without_label(header: str, label: str) -> Iterator[tuple[str, ...]]:
    """Give what is left of a header each time that a side's label, or its initial, is taken out."""
    words, key = plain_words(header), header_key(header)
    for at, word in enumerate(words):
        if word == label or (word == label[0] and not label.isdigit()):
            yield (*words[:at], *words[at + 1 :])
    if len(words) == 1 and key != label:
        for mark in (label, label[0]) if len(key) <= 3 else (label,):
            yield from [(key.removeprefix(mark),)] if key.startswith(mark) else ()
            yield from [(key.removesuffix(mark),)] if key.endswith(mark) else ()


def divisions(group: list[Profile]) -> list[Sides]:
    """List the ways to divide these columns into sides, the likeliest first."""
    labels = differences([profile.header for profile in group])
    count = len(group)
    found = _grids(group, labels)
    is_plain = len(set(labels)) == count and all(len(label) == 1 for label in labels)
    names = [label[0] for label in labels] if is_plain else [str(n + 1) for n in range(count)]
    found.append(Sides(names, [[p] for p in group], [[""]] * count, count == 2 or not found))
    if count > 2 and count % 2 == 0 and len(found) == 1:
        half = count // 2
        found.append(Sides(["1", "2"], [group[:half], group[half:]], [[""] * half] * 2, False))
    return found


def _grids(group: list[Profile], labels: list[Label]) -> list[Sides]:
    """Divide by either word of headers such as `red_1`. Partners mostly stand side by side."""
    if max(map(len, labels)) != 2 or min(map(len, labels)) < 1 or len(set(labels)) < len(group):
        return []
    pairs = [(*label, "")[:2] for label in labels]
    found = []
    for axis in (0, 1):
        sides = list(dict.fromkeys(pair[axis] for pair in pairs))
        places = [[at for at, pair in enumerate(pairs) if pair[axis] == side] for side in sides]
        if all(sides) and len(sides) > 1 and len({len(own) for own in places}) == 1:
            members = [[group[at] for at in own] for own in places]
            slots = [[pairs[at][1 - axis] for at in own] for own in places]
            adjacent = all(own[-1] - own[0] == len(own) - 1 for own in places)
            if len(places[0]) > 1:
                noun = _noun(members[0][-1].header, pairs[places[0][-1]], axis)
                found.append(Sides(sides, members, slots, adjacent, noun, axis == 0))
    return sorted(found, key=lambda sides: not sides.is_headed)


def _noun(header: str, pair: Label, axis: int) -> str:
    words = plain_words(header)
    at = [at for at, word in enumerate(words) if word == pair[axis]]
    return words[at[-axis] - 1] if at and at[-axis] else ""
