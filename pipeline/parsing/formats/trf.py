"""FIDE's Tournament Report File (TRF16), in which each player's line lists that player's games."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from ...errors import InputError
from .. import limits
from ..scratch import Scratch
from ..table import DAMAGE, LINE, MARK, RAW, UNRATED, Table
from .decoding import Text
from .spool import Row, Spool, mark_of, own

# The specification counts positions from 1, and these count from 0.
_NUMBER, _NAME, _FIDE_ID, _POINTS = slice(4, 8), slice(14, 47), slice(57, 68), slice(80, 84)
_FIRST_ROUND, _ROUND_WIDTH = 91, 10
_PAIRING = re.compile(r" *(\d{0,4}) ([wb -]) ([-+wdl10=hfuz ])")
_RESULTS = {"1": "1-0", "=": "1/2-1/2", "0": "0-1"}
_OPPOSITE = {"1": "0", "=": "=", "0": "1"}


class _Pairing(NamedTuple):
    opponent: int  # 0 for a bye
    colour: str
    result: str


class _Player(NamedTuple):
    line: int
    text: str
    name: str
    rounds: list[_Pairing | None]  # None where the entry cannot be read


def trf_table(text: Text, scratch: Scratch) -> Table:
    """Make a row of each game, round by round."""
    lines = text.whole(limits.TRF_BYTES, "Give each tournament a file.").decode().split("\n")
    spool = Spool(_games(lines), scratch)
    form = ", ".join(filter(None, ("FIDE TRF", text.remark)))
    return Table(form, spool.headers, spool.chunks, implied={"lineup_separator": "none"})


def _games(lines: list[str]) -> Iterator[Row]:
    about = {line[:3]: line for line in lines if line[:3] in ("042", "132")}
    players = _players(lines)
    for index in range(max((len(player.rounds) for player in players.values()), default=0)):
        date = _round_date(about.get("132", ""), about.get("042", "")[4:].strip(), index)
        for number, player in players.items():
            if index < len(player.rounds) and (row := _game(players, number, index)):
                mark = mark_of(row["White"], str(index + 1), [])
                places = {own(LINE): player.line, own(RAW): player.text, own(MARK): mark}
                yield row | {"Date": date} | places


def _players(lines: list[str]) -> dict[int, _Player]:
    """Read the players by starting rank. Namesakes are told apart by FIDE id or by that rank."""
    players: dict[int, _Player] = {}
    for line, written in enumerate(lines, 1):
        if not written.startswith("001"):
            continue
        name, text = _aligned(written)
        number = text[_NUMBER].strip()
        if not (number.isascii() and number.isdigit()) or int(number) in players:
            cause = "the player's starting rank is missing, or is that of another player."
            raise InputError(cause, f"line {line}", "Correct it. A file holds one tournament.")
        starts = range(_FIRST_ROUND, len(text.rstrip()), _ROUND_WIDTH)
        if len(starts) > limits.TRF_ROUNDS:
            cause = f"there are more rounds than the limit of {limits.TRF_ROUNDS}."
            raise InputError(cause, f"line {line}")
        rounds = [_pairing(text[start : start + 8]) for start in starts]
        players[int(number)] = _Player(line, text, name, rounds)
    namesakes = Counter(player.name.casefold() for player in players.values())
    for rank, player in players.items():
        if player.name and namesakes[player.name.casefold()] > 1:
            label = player.text[_FIDE_ID].strip().lstrip("0") or rank
            players[rank] = player._replace(name=f"{player.name} ({label})")
    return players


def _aligned(line: str) -> tuple[str, str]:
    """Give the name, and the line with its fields in place: some programs pad names by bytes."""
    if line.isascii() or re.fullmatch(r"[ \d]\d[.,]\d", line[_POINTS]):
        return line[_NAME].strip(), line
    data = line.encode()
    return data[_NAME].decode(errors="ignore").strip(), data.decode("ascii", "replace")


def _pairing(entry: str) -> _Pairing | None:
    found = _PAIRING.fullmatch(entry.lower().ljust(8))
    return _Pairing(int(found[1] or 0), found[2], found[3]) if found else None


def _game(players: dict[int, _Player], number: int, index: int) -> Row | None:
    """Make the row of a player's game, unless it is a bye or the opponent's line gives it."""
    player = players[number]
    row: Row = {"White": player.name, "Black": None, "Result": None}
    pairing = player.rounds[index]
    if pairing is None:
        return row | {own(DAMAGE): f"round {index + 1} cannot be read"}
    if not pairing.opponent:
        return None
    other = players.get(pairing.opponent)
    reply = other.rounds[index] if other and index < len(other.rounds) else None
    if other is None or reply is None or reply.opponent != number:
        return row | {own(DAMAGE): f"in round {index + 1}, the opponent's line has no such game"}
    if (pairing.colour != "w", number) > (reply.colour != "w", pairing.opponent):
        return None
    row |= {"Black": other.name, "Result": _RESULTS.get(pairing.result)}
    if pairing.result not in _RESULTS and reply.result not in _RESULTS:
        row[own(UNRATED)] = f"not played: round {index + 1} has a forfeit or no rated result"
    elif _OPPOSITE.get(pairing.result) != reply.result:
        row[own(DAMAGE)] = f"in round {index + 1}, the two players' lines disagree"
    return row


def _round_date(dates: str, start: str, index: int) -> str | None:
    """Give a round's date, or else the tournament's first day.

    The specification has YY/MM/DD. Some programs put the day first, which the year then shows.
    """
    written = dates[_FIRST_ROUND + index * _ROUND_WIDTH :][:8]
    found = re.fullmatch(r"([0-9]{2})[/.-]([0-9]{2})[/.-]([0-9]{2})", written)
    if not found:
        return start or None
    first_year = re.search(r"[0-9]{4}", start)
    years = [int(first_year[0]) + later for later in (0, 1)] if first_year else range(1980, 2080)
    for short, month, day in (found.groups(), found.groups()[::-1]):
        if year := next((year for year in years if year % 100 == int(short)), None):
            return f"{year}-{month}-{day}"
    return start or None
