"""The labels CSV, read as people and spreadsheets save it."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from app.errors import UnreadableFile

DELIMITERS = ",;\t|"
FILE_COLUMNS = ("file", "filename", "file name", "file_name", "path")  # the first that is present names the file
LINES_BEFORE_HEADER = 50
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_INVISIBLE = re.compile("[\0\u200b\u2060\ufeff]")

Cells = dict[str, str]  # by column name, in lower case; an empty cell is ""


@dataclass(frozen=True)
class Row:
    line: int
    file: str
    cells: Cells


@dataclass(frozen=True)
class Sheet:
    path: Path
    rows: list[Row]
    warnings: list[str]


def read_sheet(path: Path) -> Sheet:
    text, warnings = _decode(path)
    lines = io.StringIO(text).readlines()
    start, delimiter, header = _find_header(path, lines)
    if repeated := [name for name in header if name and header.count(name) > 1]:
        raise UnreadableFile(f"{path}, line {start + 1}: two columns are called {repeated[0]}. Rename one.")
    file_column = next(name for name in FILE_COLUMNS if name in header)
    named_width = max(at for at, name in enumerate(header, 1) if name)  # a nameless column before that is an index

    rows = []
    for line, values in _records(path, lines, start + 1, delimiter):
        if not any(values) or [value.lower() for value in values] == header:
            continue
        if stray := [value for value in values[named_width:] if value]:
            raise UnreadableFile(
                f'{path}, line {line}: "{stray[0]}" is in a column with no name. '
                f"Name the column, or put quotes around a cell that holds {delimiter!r}."
            )
        cells = {name: values[at] if at < len(values) else "" for at, name in enumerate(header) if name}
        if "\n" in cells[file_column] + cells.get("label", ""):
            raise UnreadableFile(f"{path}, line {line}: a file or label runs over several lines. Check its quotes.")
        if file := cells.pop(file_column):
            rows.append(Row(line, file, cells))
        else:
            warnings.append(f"{path}, line {line}: the row names no file, and was skipped.")
    if not {"label", "name", "tags"} & set(header):
        warnings.append(f"{path} has no column called label, name or tags, so all its columns become metadata.")
    return Sheet(path, rows, warnings + _near_labels(path, rows))


def split_tags(cell: str) -> list[str]:
    return list(dict.fromkeys(tag.strip() for tag in re.split(r"[,;|\n]", cell) if tag.strip()))


def _decode(path: Path) -> tuple[str, list[str]]:
    """The text, with a warning if its encoding had to be guessed."""
    from app.formats.text import decode_text, wide_encoding

    data = path.read_bytes()
    if data.startswith(_WORKBOOKS):
        raise UnreadableFile(f'{path} is a workbook. Save it as "CSV UTF-8".')
    if wide_encoding(data) or _is_utf8(data):
        return decode_text(data), []
    lines = data.splitlines()
    legacy = [line for line in lines if not _is_utf8(line)]
    is_mixed = 2 * len(legacy) <= sum(not line.isascii() for line in lines)  # rows were added by another program
    text = "\n".join(map(decode_text, lines)) if is_mixed else decode_text(data)
    word = re.findall(r"\w*[^\x00-\x7f]\w*", decode_text(legacy[0]) if is_mixed else text)[0]
    return text, [f'{path} is not all UTF-8, so its encoding was guessed. If "{word}" is wrong, save it as UTF-8.']


def _find_header(path: Path, lines: list[str]) -> tuple[int, str, list[str]]:
    """The first line that some delimiter splits into a file column and another: its index, delimiter and names."""
    for index, line in enumerate(lines[:LINES_BEFORE_HEADER]):
        for delimiter in DELIMITERS:
            cells = next(csv.reader([line[: csv.field_size_limit()]], delimiter=delimiter, skipinitialspace=True), [])
            names = [_clean(cell).lower() for cell in cells]
            if set(names) & set(FILE_COLUMNS) and sum(map(bool, names)) > 1:
                return index, delimiter, names
    raise UnreadableFile(f"{path} has no header with a column called file and one more. Start it with: file,label")


def _records(path: Path, lines: list[str], start: int, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Each record from the index `start` on, with the line on which it begins."""
    reader = csv.reader([*lines[start:], "\n", "\n"], delimiter=delimiter, skipinitialspace=True)
    line = start + 1
    unclosed = "a quote is never closed. Close it, or remove it."
    try:
        for values in reader:
            end = start + reader.line_num
            if values and end > len(lines):  # it swallowed the blank lines that were added
                raise UnreadableFile(f"{path}, line {line}: {unclosed}")
            yield line, [_clean(value) for value in values]
            line = end + 1
    except csv.Error:
        raise UnreadableFile(f"{path}, line {line}: a cell is too long, or {unclosed}") from None


def _clean(cell: str) -> str:
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", cell).replace("\xa0", " ")).strip()


def _is_utf8(data: bytes) -> bool:
    return data.decode(errors="ignore").encode() == data


def _near_labels(path: Path, rows: list[Row]) -> list[str]:
    spellings: dict[str, set[str]] = {}
    for row in rows:
        label = row.cells.get("label", "")
        spellings.setdefault(label.casefold(), set()).add(label)
    return [
        f"{path}: the labels {' and '.join(sorted(labels))} differ only in case, and count as different labels."
        for labels in spellings.values()
        if len(labels) > 1
    ]
