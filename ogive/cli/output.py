"""Results, on standard output: as a table for people, or as CSV or JSON with every digit."""

import csv
import json
import math
import sys
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any

from pipeline import UNSAFE, Summary, printable, spreadsheet_safe

Row = Sequence[Any]


def print_table(
    columns: Sequence[str],
    rows: Iterable[Row],
    format: str = "table",
    formats: Mapping[str, str] | None = None,
) -> None:
    """Print rows. `formats` gives columns a format specification, such as `.0f`, in a table."""
    if format == "csv":
        writer = csv.writer(sys.stdout, lineterminator="\n")
        writer.writerow(map(_csv_cell, columns))
        writer.writerows([_csv_cell(value) for value in row] for row in rows)
    elif format == "json":
        names, before = _distinct(columns), "[\n"
        for row in rows:
            sys.stdout.write(before + to_json(dict(zip(names, row, strict=True))))
            before = ",\n"
        print("[]" if before == "[\n" else "\n]")
    else:
        _print_aligned(columns, list(rows), formats or {})


def print_summary(summary: Summary) -> None:
    print_lines(summary.lines())


def print_lines(lines: Iterable[str]) -> None:
    for line in lines:
        print(printable(line), flush=True)


def to_json(value: Any) -> str:
    text = json.dumps(_plain(value), ensure_ascii=False)
    return UNSAFE.sub(lambda found: f"\\u{ord(found[0]):04x}", text)


def _plain(value: Any) -> Any:
    if isinstance(value, float | Decimal):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, dict):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, date | time):
        return value.isoformat()
    return value if value is None or isinstance(value, int | str) else str(value)


def _distinct(columns: Sequence[str]) -> list[str]:
    """Make the names differ, since JSON would keep only one of two columns with one name."""
    names: list[str] = []
    for name in columns:
        while name in names:
            name += "_"
        names.append(name)
    return names


def _csv_cell(value: Any) -> Any:
    if isinstance(value, bool):
        return str(value).lower()
    if value is None or isinstance(value, int | float | Decimal):
        return value
    return spreadsheet_safe(to_json(value) if isinstance(value, list | dict) else str(value))


def _print_aligned(columns: Sequence[str], rows: list[Row], formats: Mapping[str, str]) -> None:
    padded = []
    for index, name in enumerate(columns):
        values = [row[index] for row in rows]
        cells = [printable(name), *(_cell(value, formats.get(name)) for value in values)]
        widths = [_width(cell) for cell in cells]
        widest = max(widths)
        right = any(type(value) in (int, float, Decimal) for value in values)
        gaps = (" " * (widest - width) for width in widths)
        lines = [gap + cell if right else cell + gap for cell, gap in zip(cells, gaps, strict=True)]
        padded.append([lines[0], "-" * widest, *lines[1:]])
    for line in zip(*padded, strict=True):
        print("  ".join(line).rstrip())


def _cell(value: Any, specification: str | None) -> str:
    if value is None:
        return ""
    if specification is not None:
        return printable(format(value, specification))
    if isinstance(value, float):
        return f"{value:.4f}" if 1e-3 <= abs(value) < 1e9 or not value else f"{value:.4g}"
    if isinstance(value, datetime):
        return str(value.replace(microsecond=0)).removesuffix(" 00:00:00")
    return str(value).lower() if isinstance(value, bool) else printable(str(value))


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)
