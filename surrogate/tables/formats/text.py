"""The rows of CSV and its relatives."""

import csv
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice
from typing import IO

from surrogate.errors import InputError
from surrogate.tables.formats.grid import HEADER_WITHIN_ROWS, Grid, Row, Score, find_header, too_large

MAX_LINE_CHARACTERS = 100_000
_DELIMITERS = (",", ";", "\t", "|", " ")


def delimited_grid(text: IO[str], score: Score) -> Grid:
    """The table under the delimiter that gives the most convincing header."""
    lines = _lines(text)
    sample = list(islice(lines, HEADER_WITHIN_ROWS))

    def merit(delimiter: str) -> tuple[int, bool]:
        rows: list[Row] = []
        with suppress(InputError):
            rows.extend(_rows(sample, delimiter))
        points, header, below = find_header(rows, score)
        # Headers hold spaces too, so spaces part the columns only where the rows agree.
        if delimiter == " " and sum(len(cells) == len(header) for _, cells in below) == 0:
            return 0, False
        return points, len(header) > 1

    delimiter = max(_DELIMITERS, key=merit)
    _, header, rows = find_header(_rows(chain(sample, lines), delimiter), score)
    return Grid(header, rows, "line", delimiter)


def _lines(text: IO[str]) -> Iterator[str]:
    while line := text.readline(MAX_LINE_CHARACTERS + 1):
        if len(line) > MAX_LINE_CHARACTERS:
            raise too_large("the length of a line", f"{MAX_LINE_CHARACTERS:,} characters")
        yield line.rstrip("\0\x1a")  # padding, and the end-of-file mark of DOS


def _rows(lines: Iterable[str], delimiter: str) -> Iterator[Row]:
    held: list[str] = []

    def holding() -> Iterator[str]:
        for line in lines:
            held.append(line)
            yield line.strip() if delimiter == " " else line

    reader = csv.reader(holding(), delimiter=delimiter, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if len(held) > 1:
                # A stray quote would swallow the rows below it; a real cell of several lines parses strictly.
                list(csv.reader(held, delimiter=delimiter, skipinitialspace=True, strict=True))
            if "".join(cells).strip():
                yield number, cells
            number += len(held)
            held.clear()
    except csv.Error:
        raise InputError(f"line {number}: a quotation mark opens a cell and none closes it") from None
