"""Excel workbooks: the sheet that holds the table, as its author sees it."""

import datetime
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import repeat
from typing import IO, Any

from surrogate.errors import InputError
from surrogate.tables.formats.grid import (
    MAX_COLUMNS,
    Grid,
    Row,
    Score,
    find_header,
    is_blank,
    too_large,
    warn,
)

MAX_UNPACKED_MB = 200
SHEET_ROWS = 1_048_576
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})"')
_FORMULA = re.compile(rb"<(\w+:)?f[ >]")


def workbook_grid(file: IO[bytes], sheet: str | None, score: Score) -> Grid:
    """The sheet named, else ``Database``, else the first visible one with the most convincing header."""
    with _refusing_damage():
        with zipfile.ZipFile(file) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_MB * 1e6:
                raise too_large(
                    "the workbook's unpacked size", f"{MAX_UNPACKED_MB} MB; save the table as CSV"
                )
            if "content.xml" in archive.namelist():
                raise InputError("an OpenDocument file cannot be read: save it as xlsx or CSV")
        sheets = _open(file, values=True).worksheets
    named = [s for s in sheets if s.title.strip().casefold() == (sheet or "Database").strip().casefold()]
    if sheet and not named:
        raise InputError(f"there is no sheet {sheet!r}; the sheets are {', '.join(s.title for s in sheets)}")
    found = {
        candidate.title: find_header(_rows(file, candidate), score)
        for candidate in named or [s for s in sheets if s.sheet_state == "visible"]
    }
    if not found:
        raise InputError("the workbook has no visible sheet")
    title = max(found, key=lambda name: found[name][0])
    if others := [name for name in found if name != title and found[name][0] >= 2]:
        warn(
            f"only the sheet {title!r} was read, not {', '.join(map(repr, others))}; --sheet chooses another"
        )
    return Grid(found[title][1], found[title][2], "sheet row", sheet=title)


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # openpyxl, zipfile and the XML parsers each raise their own kinds
        raise InputError(f"the file is damaged or is no xlsx workbook ({type(error).__name__})") from error


def _open(file: IO[bytes], values: bool) -> Any:
    from openpyxl import load_workbook

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which we do not read
        return load_workbook(file, read_only=True, data_only=values, keep_links=False)


def _rows(file: IO[bytes], sheet: Any) -> Iterator[Row]:
    from openpyxl.utils import column_index_from_string

    with _refusing_damage():
        with sheet._get_source() as source:  # the streaming reader tells neither merges nor formulas
            xml = source.read()
        merges: dict[int, list[tuple[int, int]]] = {}
        for letters, first, last in _MERGED.findall(xml):
            merges.setdefault(int(first), []).append(
                (column_index_from_string(letters.decode()) - 1, int(last))
            )
        formulas = _cells(_open(file, values=False)[sheet.title]) if _FORMULA.search(xml) else repeat(())
        del xml
        spanning: dict[int, tuple[Any, int]] = {}
        for number, (cells, written) in enumerate(zip(_cells(sheet), formulas, strict=False), 1):
            if number > SHEET_ROWS:
                raise too_large("the number of rows", f"{SHEET_ROWS:,} in a sheet")
            values = [_value(cell) for cell in cells]
            for column, cell in enumerate(written):
                # A formula that was never calculated must not pass for an empty cell and take a default.
                if cell.data_type == "f" and values[column] is None and cells[column].data_type == "n":
                    values[column] = f"{cell.value} (never calculated)"
            while values and is_blank(values[-1]):
                values.pop()
            if not values:
                continue
            for column, last in merges.get(number, ()):
                if column < min(len(values), MAX_COLUMNS):
                    spanning[column] = values[column], last
            for column, (value, last) in spanning.items():
                if number <= last:
                    values += [None] * (column + 1 - len(values))
                    values[column] = value
            yield number, values


def _cells(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # many programs state them wrongly
    return iter(sheet.iter_rows())


def _value(cell: Any) -> Any:
    value = cell.value
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return str(value).removesuffix(" 00:00:00")
    if type(value) is int and re.fullmatch("00+", cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))
    if type(value) in (int, float) and (cell.number_format or "").endswith("%"):
        return f"{value * 100:.12g}%"  # as shown, or a header's (%) would divide it again
    return value
