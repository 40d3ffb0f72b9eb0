"""What a workbook holds beside its cells' values: merged cells and formulas."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO, NamedTuple
from xml.etree.ElementTree import Element, fromstring, iterparse

from .. import limits

_FORMULA_OR_MERGE = re.compile(rb"[<:](?:f[ >]|mergeCell )")
_REFERENCE = re.compile(r"([A-Z]{1,3})([0-9]{1,7})")
_ODF_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


class Merge(NamedTuple):
    """A cell that spans rows. All count from 0."""

    column: int
    first_row: int
    last_row: int


class SheetParts(NamedTuple):
    """Of one sheet."""

    merges: list[Merge]
    uncalculated: dict[int, str]  # the first formula with no value, as `D2`, by column
    first_column: int  # the first that holds a value, where there are merges or such formulas


def sheet_parts(path: Path, name: str) -> SheetParts:
    """Find a sheet's merged cells, and the formulas that no program has calculated."""
    merges: list[Merge] | None = None
    uncalculated: dict[int, str] = {}
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            if "content.xml" in archive.namelist():
                merges = list(_ods_merges(archive, name))
            elif member := _xlsx_member(archive, name):
                if not _mentions(archive.open(member), _FORMULA_OR_MERGE):
                    return SheetParts([], {}, 0)
                uncalculated = _uncalculated(archive, member)
    if merges == []:
        return SheetParts([], {}, 0)
    from python_calamine import CalamineWorkbook

    sheet = CalamineWorkbook.from_filelike(io.BytesIO(path.read_bytes())).get_sheet_by_name(name)
    if merges is None:
        ranges = sheet.merged_cell_ranges or []
        merges = [Merge(left, top, bottom) for (top, left), (bottom, _) in ranges if bottom > top]
    return SheetParts(merges, uncalculated, sheet.start[1] if sheet.start else 0)


def blocks(file: IO[bytes]) -> Iterator[bytes]:
    """Read in blocks that overlap, so that no tag is missed at an edge."""
    rest = b""
    while block := file.read(limits.MB):
        yield rest + block
        rest = block[-200:]


def _mentions(file: IO[bytes], pattern: re.Pattern[bytes]) -> bool:
    with file:
        return any(map(pattern.search, blocks(file)))


def column_number(letters: str) -> int:
    """Give the number of a column such as `AB`, from 1."""
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters)))


def _xlsx_member(archive: zipfile.ZipFile, name: str) -> str | None:
    """Find the file inside an xlsx workbook that holds a sheet."""
    if "xl/workbook.xml" not in archive.namelist():
        return None
    sheets = fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    sheet = next(sheet for sheet in sheets if sheet.get("name") == name)
    link = next(value for key, value in sheet.items() if key.endswith("}id"))
    links = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(item.attrib["Target"] for item in links if item.get("Id") == link)
    return posixpath.normpath(posixpath.join("xl", target)).lstrip("/")


def _elements(file: IO[bytes], *tags: str) -> Iterator[Element]:
    """Give each finished element with one of these names, and then free its memory."""
    with file:
        for _, element in iterparse(file):
            if element.tag.rpartition("}")[2] in tags:
                yield element
                element.clear()


def _uncalculated(archive: zipfile.ZipFile, member: str) -> dict[int, str]:
    """Find the columns whose formulas have no values.

    A library that writes a workbook leaves the value out. Or it writes 0 for every formula, and
    asks for a calculation when the workbook is opened.
    """
    missing: dict[int, str] = {}
    zero: dict[int, str] = {}
    calculated = not re.search(rb"""fullCalcOnLoad=["'](1|true)""", archive.read("xl/workbook.xml"))
    for row in _elements(archive.open(member), "row"):
        for cell in row:
            place = _REFERENCE.fullmatch(cell.get("r", ""))
            if not place or cell.find("{*}f") is None:
                continue
            column, value = column_number(place[1]) - 1, cell.findtext("{*}v")
            if not value and cell.get("t") not in ("str", "inlineStr"):
                missing.setdefault(column, place[0])
            elif value == "0":
                zero.setdefault(column, place[0])
            else:
                calculated = True
    return missing if calculated else zero | missing


def _ods_merges(archive: zipfile.ZipFile, name: str) -> Iterator[Merge]:
    if not _mentions(archive.open("content.xml"), re.compile(b"number-rows-spanned")):
        return

    def count(element: Element, attribute: str) -> int:
        return int(element.get(f"{_ODF_TABLE}number-{attribute}", 1))

    merges: list[Merge] = []
    row = 0
    for element in _elements(archive.open("content.xml"), "table-row", "table"):
        if element.tag == f"{_ODF_TABLE}table":
            yield from merges if element.get(f"{_ODF_TABLE}name") == name else ()
            merges, row = [], 0
            continue
        column = 0
        for cell in element:
            if (span := count(cell, "rows-spanned")) > 1:
                merges.append(Merge(column, row, row + span - 1))
            column += count(cell, "columns-repeated")
        row += count(element, "rows-repeated")
