"""When two spellings are one name, and how names are sorted."""

import re
import unicodedata

NUMBER_WIDTH = 24


def clean_name(text: str) -> str:
    """A name as it is stored: composed, trimmed, and with single spaces inside."""
    return " ".join(unicodedata.normalize("NFC", text).split())


def name_key(name: str, case_sensitive: bool = False) -> str:
    """Equal for clean names that mean the same player."""
    return name if case_sensitive else unicodedata.normalize("NFC", name.casefold())


def natural_key(text: str) -> tuple[str, str]:
    """Sorts `9` before `10`, wherever in the text they stand."""
    return re.sub(r"[0-9]+", lambda digits: digits[0].lstrip("0").zfill(NUMBER_WIDTH), text), text
