"""Opening a file or stdin as a grid. Its content says what kind it is, since suffixes are often wrong."""

import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import IO

from surrogate.atomic import note_read
from surrogate.errors import InputError
from surrogate.tables.formats.encoding import decoded
from surrogate.tables.formats.grid import MAX_COLUMNS, Grid, Score, too_large
from surrogate.tables.formats.json_records import JSON_START, json_grid
from surrogate.tables.formats.parquet import parquet_grid
from surrogate.tables.formats.text import delimited_grid
from surrogate.tables.formats.workbook import workbook_grid

MAX_FILE_MB = 1000
MAX_JSON_MB = 100
_OTHER_KINDS = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password,",
    b"%PDF": "a PDF",
    b"\x1f\x8b": "a gzip file",
}


@contextmanager
def naming(path: Path | None) -> Iterator[None]:
    """Put the file's name before the problems that concern all of it."""
    try:
        yield
    except InputError as error:
        if path is None:
            raise
        name = "stdin" if str(path) == "-" else str(path)
        raise InputError(
            p if p.row else p._replace(cause=f"{p.cause} (in {name})" if p.column else f"{name}: {p.cause}")
            for p in error.problems
        ) from None
    except OSError as error:
        raise InputError(f"{path}: {error.strerror or error}") from error


@contextmanager
def open_grid(path: Path, score: Score, sheet: str | None, encoding: str | None) -> Iterator[Grid]:
    """Open a table's file, of any kind that we read, as a header and rows of cells.

    ``score`` rates how much a row looks like the header.
    """
    note_read(path)
    with _seekable(path) as file:
        size = file.seek(0, 2)
        if size > MAX_FILE_MB * 1e6:
            raise too_large("the file's size", f"{MAX_FILE_MB} MB")
        file.seek(0)
        start = file.read(4)
        file.seek(0)
        for mark, kind in _OTHER_KINDS.items():
            if start.startswith(mark):
                raise InputError(f"{kind} cannot be read: save the table as xlsx or CSV")
        if start == b"PK\x03\x04":
            grid = workbook_grid(file, sheet, score)
        elif start == b"PAR1":
            grid = parquet_grid(file)
        else:
            text = decoded(file, encoding)
            opening = text.read(4096)
            text.seek(0)
            if not JSON_START.match(opening):
                grid = delimited_grid(text, score)
            elif size > MAX_JSON_MB * 1e6:
                raise too_large("the size of a JSON file", f"{MAX_JSON_MB} MB; use CSV")
            else:
                grid = json_grid(text.read())
        while grid.place and grid.header and not grid.header[-1]:
            grid.header.pop()
        if not grid.header:
            raise InputError("the file holds no table")
        if len(grid.header) > MAX_COLUMNS:
            raise too_large("the number of columns", f"{MAX_COLUMNS}")
        yield grid


@contextmanager
def _seekable(path: Path) -> Iterator[IO[bytes]]:
    with nullcontext(sys.stdin.buffer) if str(path) == "-" else path.open("rb") as stream:
        if str(path) != "-" and path.is_file():
            yield stream
            return
        with tempfile.TemporaryFile() as copy:
            while copy.tell() <= MAX_FILE_MB * 1e6 and (block := stream.read(1 << 20)):
                copy.write(block)
            yield copy
