"""CSV and its relatives. Arrow parses the stretches that are plain, and Python's parser the rest."""

import csv
import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice
from typing import IO

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from surrogate.errors import InputError
from surrogate.notation.column import Cells
from surrogate.tables.formats.grid import HEADER_WITHIN_ROWS, Grid, Plain, Row, Score, find_header

_DELIMITERS = (",", ";", "\t", "|", " ")


def delimited_grid(text: IO[str], score: Score) -> Grid:
    """The table under the delimiter that gives the most convincing header."""
    lines = iter(text.readline, "")
    sample = list(islice(lines, HEADER_WITHIN_ROWS))

    def merit(delimiter: str) -> tuple[int, bool]:
        rows: list[Row] = []
        with suppress(InputError):
            rows.extend(_rows(sample, delimiter))
        points, found = find_header(rows, score)
        # Headers hold spaces too, so spaces part the columns only where the rows agree.
        if delimiter == " " and not any(len(cells) == len(found.header) for _, cells in found.rows):
            return 0, False
        return points, len(found.header) > 1

    def blocks(number: int, count: int) -> Iterator[Plain | Iterable[Row]]:
        text.seek(0)
        rest = islice(text, number - 1, None)
        while block := list(islice(rest, count)):
            # A cell of several lines may run on past the block, which then takes those lines too.
            more = (block.append(line) or line for line in rest)  # type: ignore[func-returns-value]
            plain = _plain(block, delimiter, len(grid.header), number)
            yield plain or _rows(chain(block[:], more), delimiter, number, len(block))
            number += len(block)

    delimiter = max(_DELIMITERS, key=merit)
    grid = find_header(_rows(chain(sample, lines), delimiter), score)[1]
    return grid._replace(place="line", delimiter=delimiter, blocks=blocks)


def _plain(lines: list[str], delimiter: str, width: int, first: int) -> Plain | None:
    """The lines by Arrow's parser, if each is one whole row and ``_rows`` would give the same cells."""
    text = "".join(lines)
    if delimiter == " " or any(odd in text for odd in ("\0", "\x1a", "\ufeff")):
        return None
    names = list(map(str, range(width)))
    as_text = dict.fromkeys(names, pa.string())
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(f"{text}\n".encode()),
            pyarrow.csv.ReadOptions(column_names=names, block_size=1 << 30, use_threads=False),
            pyarrow.csv.ParseOptions(delimiter=delimiter, newlines_in_values=True),
            pyarrow.csv.ConvertOptions(column_types=as_text, null_values=[""], strings_can_be_null=True),
        )
    except pa.ArrowInvalid:
        return None
    columns = [column.chunk(0) for column in table.columns if column.num_chunks == 1]
    if len(table) != len(lines) or len(columns) != width or "\n" in (columns[-1][-1].as_py() or ""):
        return None
    if " " in text and any(pc.any(pc.starts_with(column, " ")).as_py() for column in columns):
        return None  # Python's parser skips such spaces, and so sees a quotation mark after them
    return Plain(range(first, first + len(lines)), list(map(Cells, columns)))


def _rows(lines: Iterable[str], delimiter: str, first: int = 1, count: float = math.inf) -> Iterator[Row]:
    """The rows that are not blank and start within ``count`` lines, of which the first has the number ``first``."""
    held: list[str] = []

    def holding() -> Iterator[str]:
        for line in lines:
            held.append(line.rstrip("\0\x1a"))  # padding, and the end-of-file mark of DOS
            yield held[-1].strip() if delimiter == " " else held[-1]

    reader = csv.reader(holding(), delimiter=delimiter, skipinitialspace=True)
    number = first
    try:
        for cells in reader:
            if len(held) > 1:
                # A stray quote would swallow the rows below it; a real cell of several lines parses strictly.
                list(csv.reader(held, delimiter=delimiter, skipinitialspace=True, strict=True))
            if "".join(cells).strip():
                yield number, cells
            number += len(held)
            held.clear()
            if number >= first + count:
                return
    except csv.Error:
        raise InputError(f"line {number}: a quotation mark opens a cell and none closes it") from None
