"""Text files: their encoding, and the rows of CSV and its relatives."""

import codecs
import csv
import io
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice
from typing import IO

from surrogate.errors import InputError
from surrogate.tables.code_pages import code_page
from surrogate.tables.grid import HEADER_WITHIN_ROWS, MAX_ROWS, Grid, Row, Score, find_header, too_large, warn

MAX_LINE_CHARACTERS = 100_000
_BLOCK_BYTES = 1 << 20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DELIMITERS = (",", ";", "\t", "|", " ")


def decoded(file: IO[bytes], encoding: str | None) -> io.TextIOWrapper:
    """The file as text. All of it is checked first, so that a bad byte or too many rows is found quickly."""
    start = file.read(4096)
    stated = next((name for mark, name in _MARKS if start.startswith(mark)), encoding) or _wide_encoding(
        start
    )
    try:
        "".encode(stated or "utf-8")
    except LookupError:
        raise InputError(f"there is no encoding {stated!r}; try utf-8, utf-16 or cp1252") from None
    chosen = stated or "utf-8"
    bad = _first_undecodable(file, chosen)
    if bad is not None and not stated:
        chosen = code_page(bad)
        bad = _first_undecodable(file, chosen)
        if bad is None:
            warn(f"the file is not UTF-8 and was read as {chosen}; if its text looks wrong, give --encoding")
    if bad is not None:
        raise InputError(f"the file is not {chosen} text; name its encoding with --encoding")
    file.seek(0)
    return io.TextIOWrapper(file, encoding=chosen, newline="")


def _wide_encoding(start: bytes) -> str | None:
    """UTF-16 without a mark, where most characters have a zero for one of their two bytes."""
    for name, half in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if half.count(0) > len(half) / 2:
            return name
    return None


def _first_undecodable(file: IO[bytes], encoding: str) -> bytes | None:
    file.seek(0)
    decoder = codecs.getincrementaldecoder(encoding)()
    feeds = returns = 0
    while True:
        block = file.read(_BLOCK_BYTES)
        try:
            text = decoder.decode(block, final=not block)
        except UnicodeError:
            return block
        if "\0" in text.rstrip("\0"):
            raise InputError("the file is not a table: give CSV, TSV, xlsx or JSON")
        feeds = feeds + text.count("\n")
        returns = returns + text.count("\r")
        if (feeds or returns) > MAX_ROWS + HEADER_WITHIN_ROWS:
            raise too_large("the number of rows", f"{MAX_ROWS:,}")
        if not block:
            return None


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
