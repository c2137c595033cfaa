"""Writing a table as CSV, TSV, JSON, xlsx or readable text: all or none, and text never as a formula."""

import json
import math
import re
import shutil
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import IO, Any

import numpy as np
import pandas as pd

from surrogate.atomic import replacing
from surrogate.errors import InputError
from surrogate.tables.formats.workbook import SHEET_ROWS
from surrogate.tables.units import to_us
from surrogate.tables.writing.display import readable, terminal_width

_FORMATS = {".csv": "csv", ".tsv": "tsv", ".json": "json", ".xlsx": "xlsx", ".txt": "table"}
_FORMULA = re.compile(r"[\t\r]|\s*[=+\-@]")
_HARMLESS = re.compile(r"-+|[+-]?[0-9]*[.,]?[0-9]+([eE][+-]?[0-9]+)?")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_ROWS_AT_ONCE = 20_000


def write_table(
    frames: pd.DataFrame | Iterable[pd.DataFrame],
    path: str | PathLike[str] | None = None,
    *,
    format: str | None = None,
    units: str = "si",
) -> None:
    """Write a table, whole or as pieces with the same columns, to a file or else to stdout.

    ``format`` is csv, tsv, json, xlsx or table; by default the suffix says. ``units`` is si or us.
    """
    target = None if path is None or str(path) == "-" else Path(path)
    chosen = output_format(target, format)
    if units not in ("si", "us"):
        raise InputError(f"the units are si or us, not {units!r}")
    pieces = (to_us(piece) if units == "us" else piece for piece in _pieces(frames))
    if target is None:
        with spooled_stdout() as spool:
            _write_text(pieces, spool, chosen)
        return
    with replacing(target) as draft:
        try:
            file = draft.open("wb") if chosen == "xlsx" else draft.open("w", encoding="utf-8", newline="")
        except OSError as error:
            raise InputError(f"{target}: {error.strerror}") from error
        with file:
            if chosen == "xlsx":
                _write_workbook(pieces, file)
            else:
                _write_text(pieces, file, chosen)


@contextmanager
def spooled_stdout() -> Iterator[IO[str]]:
    """A file whose text goes to stdout, in UTF-8 whatever the locale, once all of it is written."""
    with tempfile.TemporaryFile("w+", encoding="utf-8", newline="") as spool:
        yield spool
        spool.seek(0)
        if hasattr(sys.stdout, "buffer"):
            sys.stdout.flush()
            shutil.copyfileobj(spool.buffer, sys.stdout.buffer)
        else:
            shutil.copyfileobj(spool, sys.stdout)
        sys.stdout.flush()


def output_format(path: Path | None, wanted: str | None) -> str:
    """The format to write, refusing a path that cannot take it before any work is done."""
    if wanted is not None and wanted not in _FORMATS.values():
        raise InputError(f"the format is one of {', '.join(_FORMATS.values())}, not {wanted!r}")
    if path is None:
        if wanted == "xlsx":
            raise InputError("a workbook needs a file's name")
        return wanted or ("table" if sys.stdout.isatty() else "csv")
    if path.is_dir():
        raise InputError(f"{path} is a folder; give a file's name")
    by_suffix = _FORMATS.get(path.suffix.lower(), None if path.suffix else "csv")
    if by_suffix == "xlsx" and wanted not in (None, "xlsx"):
        raise InputError(f"{path} names a workbook, but the format is {wanted}")
    if (chosen := wanted or by_suffix) is None:
        raise InputError(f"{path}: end the name in {', '.join(_FORMATS)}, or give --format")
    return chosen


def _pieces(frames: pd.DataFrame | Iterable[pd.DataFrame]) -> Iterator[pd.DataFrame]:
    for frame in [frames] if isinstance(frames, pd.DataFrame) else frames:
        for start in range(0, max(len(frame), 1), _ROWS_AT_ONCE):
            yield frame.iloc[start : start + _ROWS_AT_ONCE]


def _write_text(pieces: Iterable[pd.DataFrame], file: IO[Any], format: str) -> None:
    if format == "json":
        joint = "[\n"
        for piece in pieces:
            names = [str(name) for name in piece.columns]
            for row in _plain_rows(piece):
                file.write(joint + json.dumps(dict(zip(names, row, strict=True)), ensure_ascii=False))
                joint = ",\n"
        file.write("\n]\n" if joint == ",\n" else "[]\n")
        return
    delimiter = "\t" if format == "tsv" else ","
    for place, piece in enumerate(pieces):
        if format == "table":
            file.write(readable(piece, terminal_width()))
            continue
        if not place:
            file.write(delimiter.join(_field(str(name)) for name in piece.columns) + "\n")
        columns = [_fields(values) for _, values in piece.items()]
        file.writelines(delimiter.join(row) + "\n" for row in zip(*columns, strict=True))


def _fields(values: pd.Series) -> list[str]:
    if values.dtype.kind == "f":
        numbers = values.to_numpy(dtype=float, na_value=np.nan).tolist()
        return [f"{number:.10g}" if number == number else "" for number in numbers]
    cells = values.tolist()
    texts = {cell: _field(cell) for cell in {cell for cell in cells if type(cell) is str}}
    return [texts[cell] if type(cell) is str else _field(cell) for cell in cells]


def _field(cell: Any) -> str:
    if cell is None or type(cell) in (bool, int):
        return "" if cell is None else str(cell)
    value = _plain(cell)
    if not isinstance(value, str):
        return "" if value is None else f"{value:.10g}" if isinstance(value, float) else str(value)
    if _FORMULA.match(value) and not _HARMLESS.fullmatch(value):
        value = "'" + value
    # Some spreadsheets part cells at semicolons and tabs too, which could bare a formula.
    return '"' + value.replace('"', '""') + '"' if re.search('[,;\t"\r\n]', value) else value


def _plain(cell: Any) -> str | float | int | bool | None:
    if isinstance(cell, np.generic):
        cell = cell.item()
    if isinstance(cell, float):
        return float(f"{cell:.10g}") if math.isfinite(cell) else None
    if cell is None or cell is pd.NA or cell is pd.NaT:
        return None
    return cell if isinstance(cell, str | int) else str(cell)


def _plain_rows(piece: pd.DataFrame) -> Iterator[tuple[Any, ...]]:
    return zip(*([_plain(cell) for cell in values.tolist()] for _, values in piece.items()), strict=True)


def _write_workbook(pieces: Iterable[pd.DataFrame], file: IO[Any]) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    book = Workbook(write_only=True)
    sheet = book.create_sheet("Results")
    sheet.freeze_panes = "A2"

    def as_cell(value: Any) -> Any:
        if not isinstance(value, str):
            return value
        cell = WriteOnlyCell(sheet, _NOT_IN_XML.sub("\ufffd", value))
        cell.data_type = "s"
        return cell

    rows = 1
    try:
        for place, piece in enumerate(pieces):
            if not place:
                sheet.append([as_cell(str(name)) for name in piece.columns])
            if (rows := rows + len(piece)) > SHEET_ROWS:
                raise InputError(f"a sheet holds {SHEET_ROWS:,} rows at most; write CSV")
            for row in _plain_rows(piece):
                sheet.append([as_cell(value) for value in row])
    finally:
        book.save(file)  # also on failure, when the draft is discarded: only saving closes the sheet's stream
