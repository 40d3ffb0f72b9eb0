"""Keeps users' text from acting on a terminal or a spreadsheet."""

import re

# Control characters, and those that reorder or break the text around them.
UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_FORMULA = re.compile("\\s*[=+\\-@\uff1d\uff0b\uff0d\uff20]")


def printable(text: str, keep: str = "") -> str:
    """Write each unsafe character, but those in `keep`, as an escape."""
    return UNSAFE.sub(lambda found: found[0] if found[0] in keep else ascii(found[0])[1:-1], text)


def spreadsheet_safe(text: str) -> str:
    """Make text safe for a CSV cell, with an apostrophe before what looks like a formula."""
    text = printable(text, keep="\n")
    return "'" + text if _FORMULA.match(text) else text
