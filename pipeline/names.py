"""When two spellings are one name."""

import unicodedata


def clean_name(text: str) -> str:
    """A name as it is stored: composed, trimmed, and with single spaces inside."""
    return " ".join(unicodedata.normalize("NFC", text).split())


def name_key(name: str, case_sensitive: bool = False) -> str:
    """Equal for clean names that mean the same player."""
    return name if case_sensitive else unicodedata.normalize("NFC", name.casefold())
