"""Users' text inside a message."""

from collections.abc import Iterable


def quoted(text: object, width: int = 60) -> str:
    """The text in quotes, cut short, and with nothing in it that a terminal would act on."""
    whole = str(text)
    shown = "".join(c if c.isprintable() else " " for c in whole[:width])
    return f'"{shown}…"' if len(whole) > width else f'"{shown}"'


def listed(texts: Iterable[object], most: int = 12) -> str:
    """The first few texts, quoted."""
    items = list(texts)
    more = f" and {len(items) - most} more" if len(items) > most else ""
    return ", ".join(quoted(item, 30) for item in items[:most]) + more
