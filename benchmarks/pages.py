"""Writes a benchmark's tables, and puts them into the page of the manual that shows them."""

from collections.abc import Iterable, Sequence
from pathlib import Path


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def publish(text: str, marker: str, page: Path | None) -> None:
    """Print the text, and put it between `<!-- marker -->` and `<!-- /marker -->` in the page."""
    print(text)
    if page:
        before, start, rest = page.read_text("utf-8").partition(f"<!-- {marker} -->")
        _, end, after = rest.partition(f"<!-- /{marker} -->")
        if not end:
            raise SystemExit(f"{page} has no block marked {marker!r}, and was left as it is.")
        page.write_text(f"{before}{start}\n{text}\n{end}{after}", "utf-8")
