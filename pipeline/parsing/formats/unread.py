"""Names the formats that are recognised and not read, and says how to get a table out of each."""

import re

from ...errors import InputError

_AS_CSV = "Save the results as CSV."
_EXPORT = "Export the table of games as CSV or Parquet."
_UNPACK = "Unpack it, and pass the folder or one file."

_BINARY = (
    (rb".{8}DUCK..\0\0", "a DuckDB database", "Export the games: COPY games TO 'games.parquet'."),
    (rb".{4}Standard (Jet|ACE) DB", "an Access database", _EXPORT),
    (rb"PGDMP[\0-\x09]", "a PostgreSQL dump", _EXPORT),
    (rb"Obj\x01", "an Avro file", _EXPORT),
    (rb"ORC[\0-\x1f]", "an ORC file", _EXPORT),
    (rb"\x89HDF\r\n", "an HDF5 file", _EXPORT),
    (rb"\x93NUMPY", "a NumPy array", _EXPORT),
    (rb"\x80[\x04\x05]\x95|\x80[\x02\x03][c}\]]", "a Python pickle", _EXPORT),
    (rb"RD[XA][23]\n|X\n\0\0\0[\x02\x03]", "an R data file", _EXPORT),
    (rb"<stata_dta>", "a Stata file", _EXPORT),
    (rb"\$FL[23]@", "an SPSS file", _EXPORT),
    (rb"\x93\xff\x89\x44", "a Swiss-Manager tournament", "Export it as a FIDE report (TRF)."),
    (rb"\x28\xb5\x2f\xfd", "compressed with zstd", "Unpack it first: zstd -d FILE."),
    (rb"7z\xbc\xaf", "a 7-Zip archive", _UNPACK),
    (rb"Rar!\x1a", "a RAR archive", _UNPACK),
    (rb".{257}ustar[ \0]", "a tar archive", _UNPACK),
    (rb"%PDF-", "a PDF document", _AS_CSV),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|RIFF.{4}WEBP", "a picture", "Type the results in a sheet."),
)
_TEXT = (
    (rb"<(!doctype html|html|table)", "a web page", "Give the raw file's address, or save as CSV."),
    (rb"<(\?xml|!doctype)", "an XML document", _AS_CSV),
    (rb"\{\\rtf", "an RTF document", _AS_CSV),
    (rb"(?>(--.*\s+)*)(pragma \w+ ?=|begin transaction;|create table )", "an SQL script", _EXPORT),
    (rb"%yaml |---\r?\n(- )?\w+:\s", "a YAML document", "Save the results as JSON."),
    (rb"version https://git-lfs", "a Git LFS pointer", "Fetch the file itself: git lfs pull."),
)
_PACKAGES = {"word/": "a Word document", "ppt/": "a PowerPoint file", "Index/": "a Numbers file"}


def refuse_unread_binary(start: bytes) -> None:
    """Refuse a file whose first bytes are those of a format that is not read."""
    for signature, name, fix in _BINARY:
        if re.match(signature, start, re.DOTALL):
            raise _unread(name, fix)


def refuse_unread_text(start: bytes) -> None:
    """Refuse text that starts as a format that is not read."""
    for signature, name, fix in _TEXT:
        if re.match(signature, start.lstrip(), re.IGNORECASE):
            raise _unread(name, fix)


def refuse_unread_package(members: list[str]) -> None:
    """Refuse a zip file whose members are those of a document that is no workbook."""
    for folder, name in _PACKAGES.items():
        if len(members) > 1 and any(member.startswith(folder) for member in members):
            raise _unread(name, _AS_CSV)


def _unread(name: str, fix: str) -> InputError:
    return InputError(f"it is {name}, which Ogive does not read.", fix=fix)
