"""Writing a table as CSV, TSV, JSON, xlsx, Parquet or readable text."""

import json
import math
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import partial
from itertools import chain
from os import PathLike
from pathlib import Path
from typing import IO

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from surrogate.atomic import spooled
from surrogate.errors import InputError
from surrogate.notation.units import rounded, to_us
from surrogate.tables.formats.parquet import WideningWriter
from surrogate.tables.formats.workbook import SHEET_ROWS
from surrogate.tables.writing.display import readable, terminal_width

Pieces = Iterable[pd.DataFrame]

MAX_SHEET_CELLS = 50_000_000
_FORMATS = {f".{name}": name for name in ("csv", "tsv", "json", "xlsx", "parquet")} | {".txt": "table"}
_FORMULA = re.compile(r"[\t\r]|\s*[=+\-@]")
_HARMLESS = re.compile(r"-+|[+-]?[0-9]*[.,]?[0-9]+([eE][+-]?[0-9]+)?")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_ROWS_AT_ONCE = 100_000


def write_table(
    frames: pd.DataFrame | Iterable[pd.DataFrame],
    path: str | PathLike[str] | None = None,
    *,
    format: str | None = None,
    units: str = "si",
) -> None:
    """Write a table. Nothing appears until all of it is written, and text never becomes a formula.

    Parameters
    ----------
    frames : DataFrame or list of them
        The table, whole or as pieces with the same columns.
    path : path, optional
        The file. The default is stdout.
    format : {"csv", "tsv", "json", "xlsx", "parquet", "table"}, optional
        By default the suffix says.
    units : {"si", "us"}
        Write mm, MPa and kN, or inches, ksi and kips.

    Examples
    --------
    >>> studslip.write_table(predictor.predict(tests), "results.xlsx", units="us")
    """
    target = None if path is None or str(path) == "-" else Path(path)
    write = _WRITERS[output_format(target, format)]
    if units not in ("si", "us"):
        raise InputError(f"the units are si or us, not {units!r}")
    pieces = (to_us(piece) if units == "us" else piece for piece in _pieces(frames))
    try:
        with spooled(target) as file:
            write(pieces, file)
    except OSError as error:
        if target is None or isinstance(error, BrokenPipeError):
            raise
        raise InputError(f"{target}: {error.strerror}") from error


def output_format(path: Path | None, wanted: str | None) -> str:
    """The format to write, refusing a path that cannot take it before any work is done."""
    if wanted is not None and wanted not in _FORMATS.values():
        raise InputError(f"the format is one of {', '.join(_FORMATS.values())}, not {wanted!r}")
    if path is None:
        if wanted in ("xlsx", "parquet"):
            raise InputError(f"the format {wanted} needs a file's name")
        return wanted or ("table" if sys.stdout.isatty() else "csv")
    if path.is_dir():
        raise InputError(f"{path} is a folder; give a file's name")
    by_suffix = _FORMATS.get(path.suffix.lower(), None if path.suffix else "csv")
    if by_suffix in ("xlsx", "parquet") and wanted not in (None, by_suffix):
        raise InputError(f"{path} names the format {by_suffix}, not {wanted}")
    if (chosen := wanted or by_suffix) is None:
        raise InputError(f"{path}: end the name in {', '.join(_FORMATS)}, or give --format")
    return chosen


def _pieces(frames: pd.DataFrame | Iterable[pd.DataFrame]) -> Iterator[pd.DataFrame]:
    for frame in [frames] if isinstance(frames, pd.DataFrame) else frames:
        for start in range(0, max(len(frame), 1), _ROWS_AT_ONCE):
            yield frame.iloc[start : start + _ROWS_AT_ONCE]


def _write_delimited(pieces: Pieces, file: IO[bytes], delimiter: str) -> None:
    def write(piece: pd.DataFrame) -> None:
        if not file.tell():
            file.write((delimiter.join(_field(str(name)) for name in piece.columns) + "\n").encode())
        if not piece.empty:
            # Arrow's own CSV writer would put quotation marks around all text.
            fields = [_fields(values) for _, values in piece.items()]
            fields[-1] = pc.binary_join_element_wise(fields[-1], "\n", "", null_handling="replace")
            lines = pc.binary_join_element_wise(*fields, delimiter, null_handling="replace")
            file.write(lines.buffers()[2][: pc.sum(pc.binary_length(lines)).as_py()])

    _in_background(write, pieces)


def _write_parquet(pieces: Pieces, file: IO[bytes]) -> None:
    with closing(WideningWriter(file)) as writer:
        _in_background(lambda piece: writer.write(_arrow_table(piece)), pieces)


def _in_background(write: Callable[[pd.DataFrame], None], pieces: Pieces) -> None:
    """Write each piece while the next is computed. Arrow works without Python's lock."""
    with ThreadPoolExecutor(1) as thread:
        writing = thread.submit(lambda: None)
        for piece in pieces:
            writing.result()
            writing = thread.submit(write, piece)
        writing.result()


def _distinct_objects(values: pd.Series) -> tuple[NDArray[np.intp], NDArray[np.object_]]:
    """As ``pd.factorize``, but by address: rows share their long notes, which are slow to compare."""
    cells = values.to_numpy(dtype=object)
    places, addresses = pd.factorize(np.frombuffer(cells.tobytes(), np.intp))
    rows = np.empty(len(addresses), np.intp)
    rows[places] = np.arange(len(places))
    return places, cells[rows]


def _fields(values: pd.Series) -> pa.Array:
    if values.dtype.kind == "f":
        numbers = rounded(values.to_numpy(dtype=float, na_value=np.nan), 10)
        return pa.array(numbers, mask=np.isnan(numbers)).cast(pa.string())
    places, cells = _distinct_objects(values)
    if pd.api.types.infer_dtype(cells) in ("string", "integer"):
        same, cells = pd.factorize(cells, use_na_sentinel=False)
        places = same[places]
    return pa.array(list(map(_field, cells)), pa.string()).take(places)


def _write_json(pieces: Pieces, file: IO[bytes]) -> None:
    joint = "[\n"
    for piece in pieces:
        names = [str(name) for name in piece.columns]
        for row in _plain_rows(piece):
            file.write((joint + json.dumps(dict(zip(names, row, strict=True)), ensure_ascii=False)).encode())
            joint = ",\n"
    file.write(b"\n]\n" if joint == ",\n" else b"[]\n")


def _arrow_table(piece: pd.DataFrame) -> pa.Table:
    def column(values: pd.Series) -> pa.Array:
        if values.dtype.kind != "O":
            return pa.array(values, from_pandas=True)
        places, cells = _distinct_objects(values)
        try:
            distinct = pa.array(cells, from_pandas=True)
        except (pa.ArrowException, OverflowError):  # numbers among text
            distinct = pa.array([None if cell is None else str(cell) for cell in map(_plain, cells)])
        return (distinct.dictionary_encode() if distinct.type == pa.string() else distinct).take(places)

    return pa.table([column(values) for _, values in piece.items()], names=list(map(str, piece.columns)))


def _field(cell: object) -> str:
    value = _plain(cell)
    if not isinstance(value, str):
        return "" if value is None else f"{value:.10g}" if isinstance(value, float) else str(value)
    if _FORMULA.match(value) and not _HARMLESS.fullmatch(value):
        value = "'" + value
    # Some spreadsheets part cells at semicolons and tabs too, which could bare a formula.
    return '"' + value.replace('"', '""') + '"' if re.search('[,;\t"\r\n]', value) else value


def _plain(cell: object) -> str | float | int | bool | None:
    if isinstance(cell, np.generic):
        cell = cell.item()
    if isinstance(cell, float):
        return float(f"{cell:.10g}") if math.isfinite(cell) else None
    if cell is None or cell is pd.NA or cell is pd.NaT:
        return None
    return cell if isinstance(cell, str | int) else str(cell)


def _plain_rows(piece: pd.DataFrame) -> Iterator[tuple[object, ...]]:
    return zip(*([_plain(cell) for cell in values.tolist()] for _, values in piece.items()), strict=True)


def _write_workbook(pieces: Pieces, file: IO[bytes]) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    # Writing is far slower than computing, so a table that is too large is refused before any of it is written.
    held: list[pd.DataFrame] = []
    for piece in pieces:
        held.append(piece)
        if (rows := sum(map(len, held))) >= SHEET_ROWS or rows * piece.shape[1] > MAX_SHEET_CELLS:
            raise InputError(
                f"a sheet holds {SHEET_ROWS:,} rows and {MAX_SHEET_CELLS:,} cells at most; write CSV or Parquet"
            )
    book = Workbook(write_only=True)
    sheet = book.create_sheet("Results")
    sheet.freeze_panes = "A2"

    def as_cell(value: object) -> object:
        if not isinstance(value, str):
            return value
        cell = WriteOnlyCell(sheet, _NOT_IN_XML.sub("\ufffd", value))
        cell.data_type = "s"
        return cell

    for row in chain((map(str, piece.columns) for piece in held[:1]), *map(_plain_rows, held)):
        sheet.append([as_cell(value) for value in row])
    book.save(file)


_WRITERS: dict[str, Callable[[Pieces, IO[bytes]], None]] = {
    "csv": partial(_write_delimited, delimiter=","),
    "tsv": partial(_write_delimited, delimiter="\t"),
    "json": _write_json,
    "xlsx": _write_workbook,
    "parquet": _write_parquet,
    "table": lambda pieces, file: file.writelines(readable(p, terminal_width()).encode() for p in pieces),
}
