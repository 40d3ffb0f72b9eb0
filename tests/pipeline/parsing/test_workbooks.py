"""What a workbook shows is what is read: merged cells, durations and formulas."""

import io
import re
import zipfile
from pathlib import Path

import pytest
import xlsxwriter


def workbook(rows, merged=(), formats=None, left=0):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out) as book:
        sheet = book.add_worksheet()
        for top, column, bottom in merged:
            sheet.merge_range(top, left + column, bottom, left + column, "")
        for number, row in enumerate(rows):
            for column, cell in enumerate(row):
                shown = book.add_format({"num_format": (formats or {}).get(column, "General")})
                if isinstance(cell, tuple):
                    sheet.write_formula(number, left + column, cell[0], None, cell[1])
                elif cell is not None:
                    sheet.write(number, left + column, cell, shown)
    return out.getvalue()


@pytest.mark.parametrize("left", [0, 2])
def test_a_merged_score_is_the_teams(load, left):
    rows = [["game", "team", "player", "score"], ["g1", "x", "a", 6], [None, None, "b", None]]
    rows += [[None, "y", "c", 7]]
    book = workbook(rows, merged=[(1, 0, 3), (1, 1, 2), (1, 3, 2)], left=left)
    assert load(book).games == ["c 7 > a+b 6"]


def test_merged_cells_in_ods(load):
    def row(*cells):
        cell = (
            '<table:table-cell office:value-type="string"{}><text:p>{}</text:p></table:table-cell>'
        )
        spans = ' table:number-rows-spanned="2"'
        written = (
            cell.format(spans * c.endswith("+"), c.rstrip("+"))
            if c
            else "<table:covered-table-cell/>"
            for c in cells
        )
        return f"<table:table-row>{''.join(written)}</table:table-row>"

    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    rows = row("pool", "winner", "loser") + row("men+", "a", "b") + row("", "c", "d")
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="s">{rows}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    assert load(out.getvalue()).column("pool") == ["men", "men"]


@pytest.mark.parametrize(
    ("shown", "header"), [("[h]:mm:ss", "time"), ("mm:ss.0", "result"), ("h:mm:ss", "aika")]
)
def test_durations(load, shown, header):
    seconds = {"a": 90_000, "b": 62.5, "c": 3_700}
    rows = [["race", "runner", header], *(["r1", n, s / 86_400] for n, s in seconds.items())]
    assert load(workbook(rows, formats={2: shown})).games == ["b 62.5 > c 3700 > a 90000"]


def without_values(book):
    """As a library saves formulas that it has not calculated."""
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(book)) as old, zipfile.ZipFile(out, "w") as new:
        for name in old.namelist():
            new.writestr(name, re.sub(rb"</f><v>\d+</v>", b"</f><v/>", old.read(name)))
    return out.getvalue()


def test_formulas(load, refusal):
    header = ["p1", "p2", "score1", "score2", "margin"]
    calculated = workbook([header, ["a", "b", ("=2+1", 3), ("=0", 0), 3]])
    assert load(calculated).games == ["a 3 > b 0"]
    assert 'cell C2, column "score1": it holds a formula' in refusal(without_values(calculated))
    assert load(workbook([header, ["a", "b", 3, 0, "=C2-D2"]])).games == ["a 3 > b 0"]
    assert "formula" in refusal(workbook([["x", "y", "z"], ["a", "b", '="1-0"']]))


INPUTS = Path(__file__).parent / "inputs"


def test_merged_cells_in_xls(load):
    assert load(INPUTS / "merged_teams.xls").games == ["ann+bob 5 > cat+dan 2"]


def test_a_size_that_a_damaged_xls_claims_does_not_end_the_process(refusal):
    data = (INPUTS / "merged_teams.xls").read_bytes()
    at = data.index(b"\x00\x02\x0e\x00") + 8  # the DIMENSIONS record's last row
    assert "damaged" in refusal(data[:at] + b"\xff\xff\xff\x7f" + data[at + 4 :])


def test_cells_that_an_ods_repeats_count_toward_the_limit(refusal, tmp_path):
    with zipfile.ZipFile(INPUTS / "merged_teams.ods") as source:
        parts = {name: source.read(name) for name in source.namelist()}
    with zipfile.ZipFile(tmp_path / "repeated.ods", "w") as target:
        for name, part in parts.items():
            target.writestr(name, part.replace(b'-repeated="1"', b'-repeated="3000"'))
    assert "limits" in refusal(tmp_path / "repeated.ods")
