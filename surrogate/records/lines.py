"""A logger's file as rows of cells, from its first line, and what tells a row of readings from one of text."""

import csv
import re
import shutil
import sys
import tempfile
import unicodedata
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from surrogate.errors import InputError
from surrogate.notation.column import text_of
from surrogate.notation.numbers import is_missing
from surrogate.tables.formats.encoding import decoded
from surrogate.tables.formats.files import open_grid
from surrogate.tables.formats.grid import InputWarning, Row

Cells = Sequence[object]

MIN_READINGS = 5
# With fewer readings than this, noise and spikes cannot be told from the curve.
DENSE_READINGS = 50
# The readings must start within so many lines.
OPENING_LINES = 500
NOT_AVAILABLE = "#N/A"  # how a spreadsheet keeps a gap out of its chart
_DELIMITERS = ("\t", ";", ",", "|", " ")
_NUMBER = re.compile(
    r"\s*'?[-+−]?(\d{1,3}([ '’.,\u00a0\u202f]\d{3})+|\d+|(?=[.,]\d))([.,]\d*)?([eE][-+]?\d+)?\s*"
)
_WITH_UNIT = re.compile(r"[-+−]?[\d.,]+ ?(k?N|mm|in|kips?|lbf?)")
_UNPARTED = re.compile(r'[-+\d.,eE"]*\d"?([;\t| ]+[-+\d.,eE"]+)+')
_DATE_OR_TIME = re.compile(r"\d{1,4}([-./])\d{1,2}\1\d{1,4}|\d{1,4}:\d\d")


class Lines(NamedTuple):
    """Every row that is not blank. The other fields are as in a table's ``Grid``."""

    rows: Iterator[Row]
    place: str
    delimiter: str
    sheets: Sequence[str] = ()


def is_number(cell: object) -> bool:
    if isinstance(cell, str):
        if cell.lstrip("-").replace(".", "", 1).isdecimal():  # nearly every cell, and quick
            return True
        text = cell if cell.isascii() else unicodedata.normalize("NFKC", cell)
        return bool(_NUMBER.fullmatch(text) or _WITH_UNIT.fullmatch(text))
    return isinstance(cell, int | float) and cell == cell


def is_word(cell: object) -> bool:
    """Text, as opposed to a number, a date, a time or a gap."""
    return not (
        is_number(cell) or is_missing(cell) or cell == NOT_AVAILABLE or _DATE_OR_TIME.match(text_of(cell))
    )


def is_numeric(cells: Cells) -> bool:
    """Whether a row holds the two numbers that a reading needs."""
    numbers = 0
    for cell in cells:
        numbers += is_number(cell)
        if numbers == 2:
            return True
    return False


@contextmanager
def open_lines(path: Path, sheet: str | None, encoding: str | None) -> Iterator[Lines]:
    """Open text, a workbook, Parquet or JSON. Unlike a table's, the rows above the header are kept."""
    with _rereadable(path) as source, open_grid(source, is_numeric, sheet, encoding) as found:
        if found.sheets:
            yield Lines(chain(found.head, found.rows), found.place, "", found.sheets)
        elif found.delimiter:
            with source.open("rb") as file:
                with warnings.catch_warnings(action="ignore", category=InputWarning):  # said once already
                    text = decoded(file, encoding)
                yield _delimited(line.strip("\0\x1a\ufeff") for line in text)
        else:
            yield Lines(chain([(0, found.header)], found.rows), found.place, "")


@contextmanager
def _rereadable(path: Path) -> Iterator[Path]:
    if path.is_file():
        yield path
        return
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder) / "record"
        with copy.open("wb") as file:
            if str(path) == "-":
                shutil.copyfileobj(sys.stdin.buffer, file)
            else:
                file.write(path.read_bytes())
        yield copy


def _delimited(lines: Iterator[str]) -> Lines:
    """The rows under the delimiter that parts the most lines into numbers."""
    opening = list(islice(lines, OPENING_LINES))

    def merit(delimiter: str) -> float:
        rows: list[Row] = []
        with suppress(InputError):
            rows.extend(_rows(opening, delimiter))
        readings = [cells for _, cells in rows if is_numeric(cells) and not any(map(_is_unparted, cells))]
        if delimiter != " ":
            return len(readings)
        # Spaces would part a file of tabs too, and the words of its head.
        return sum(sum(map(is_number, cells)) > sum(map(is_word, cells)) for cells in readings) / 2

    delimiter = max(_DELIMITERS, key=merit)
    return Lines(_rows(chain(opening, lines), delimiter), "line", delimiter)


def _is_unparted(cell: object) -> bool:
    """Whether rows were split at the wrong delimiter.

    Split at its decimal commas, 0,5;2,5 holds two numbers too, but "5;2" is left between them.
    """
    return bool(_UNPARTED.fullmatch(str(cell).strip())) and not is_number(cell)


def _rows(lines: Iterable[str], delimiter: str) -> Iterator[Row]:
    if delimiter == " ":
        lines = (" ".join(line.split()) for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            # A name may run over two lines, but a stray quote swallows readings.
            if reader.line_num > number + len(cells):
                raise csv.Error
            if "".join(cells).strip():
                yield number, cells
            number = reader.line_num + 1
    except csv.Error:
        raise InputError(f"line {number}: a quotation mark opens a cell and none closes it") from None
