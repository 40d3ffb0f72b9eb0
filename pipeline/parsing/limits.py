"""How much a source may ask of the machine. docs/reference/input.md states each of these."""

from ..errors import InputError

MB = 1 << 20
GB = 1 << 30

PLAYERS_IN_GAME = 100_000
NAME_CHARACTERS = 1_000
LINE_BYTES = 1 * MB
COLUMNS = 5_000
NESTING = 32
SCORE = 1e15
JSON_LINE_BYTES = 16 * MB
JSON_DOCUMENT_BYTES = 256 * MB
WORKBOOK_BYTES = 1 * GB
SHEET_CELLS = 30_000_000
# To load an xls or ods file, for each megabyte of its size.
LOAD_BYTES = 1 * GB
LOAD_SECONDS = 20
SGF_BYTES = 256 * MB
SGF_GAME_BYTES = 2 * MB
SGF_BROKEN_GAMES = 100
TRF_BYTES = 16 * MB
TRF_ROUNDS = 200
TABLES = 1_000
TABLES_TRIED = 20
JOINS = 8
REFERENCED_ROWS = 2_000_000
SQLITE_VALUE_BYTES = 16 * MB
# Reading a plain table takes about one step of SQLite's machine for each cell.
SQLITE_STEPS = 5_000_000
SQLITE_STEPS_PER_BYTE = 10
DOWNLOAD_BYTES = 4 * GB
UNPACKED_BYTES = 64 * GB
# Results pack about tenfold. Anything may unpack to the allowance, and beyond it to this ratio.
UNPACKED_ALLOWANCE = 128 * MB
UNPACKED_RATIO = 200


def check_unpacked(size: int, packed: int, ceiling: int = UNPACKED_BYTES) -> None:
    """Refuse a file of `packed` bytes that has unpacked to more than results would."""
    most = min(ceiling, max(UNPACKED_ALLOWANCE, packed * UNPACKED_RATIO))
    if size > most:
        cause = f"it unpacks to over {in_units(most)}, the limit for its size."
        raise InputError(cause, fix="If it does hold results, save them as plain CSV.")


def in_units(size: int) -> str:
    """A number of bytes, as a message gives it."""
    return f"{size / GB:.3g} GB" if size >= GB else f"{size / MB:.0f} MB"


def check_game_size(players: int, line: int) -> None:
    """Refuse a source in which one game has more players than the limit."""
    if players > PLAYERS_IN_GAME:
        raise InputError(
            f"a game has more players than the limit of {PLAYERS_IN_GAME:,}.",
            f"line {line}",
            "Check which column holds the game's id.",
        )
