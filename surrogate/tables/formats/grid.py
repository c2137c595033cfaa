"""What every kind of file is reduced to: a header, and rows of cells that know their place."""

import unicodedata
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import chain, islice
from typing import Any, NamedTuple

from surrogate.errors import InputError

MAX_ROWS = 5_000_000
MAX_COLUMNS = 500
HEADER_WITHIN_ROWS = 100

Row = tuple[int, Sequence[Any]]  # its line or sheet row, and its cells
Score = Callable[[Sequence[Any]], int]  # how much a row looks like the header; 0 for not at all


class InputWarning(UserWarning):
    """Something in a file was read in a way that its author should check."""


class Grid(NamedTuple):
    header: list[str]
    rows: Iterator[Row]
    place: str  # what a row's number counts: "line", "sheet row", or "" for records
    delimiter: str = ""
    sheet: str = ""


_collected: ContextVar[list[str] | None] = ContextVar("collected", default=None)


def warn(message: str) -> None:
    collected = _collected.get()
    if collected is None:
        warnings.warn(message, InputWarning, stacklevel=2)
    else:
        collected.append(message)


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """Keep this thread's warnings in a list instead of showing them, as a server must."""
    messages: list[str] = []
    token = _collected.set(messages)
    try:
        yield messages
    finally:
        _collected.reset(token)


def is_blank(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def text_of(cell: Any) -> str:
    """A cell as text on one line."""
    text = "" if cell is None else unicodedata.normalize("NFC", str(cell))
    return " ".join(text.replace("\ufeff", "").replace("\u200b", "").split())


def too_large(what: str, limit: str) -> InputError:
    return InputError(f"{what} is over the limit of {limit}")


def find_header(rows: Iterable[Row], score: Score) -> tuple[int, list[str], Iterator[Row]]:
    """The best score among the first rows, the first row to reach it, and the rows below that."""
    rows = iter(rows)
    first = list(islice(rows, HEADER_WITHIN_ROWS))
    if not first:
        return 0, [], rows
    # A title may name columns too, but it fills fewer cells than the header.
    scores = [(score(cells[:MAX_COLUMNS]), sum(not is_blank(cell) for cell in cells)) for _, cells in first]
    best = scores.index(max(scores)) if max(scores)[0] else 0
    header = [text_of(cell) for cell in first[best][1]]
    return scores[best][0], header, chain(first[best + 1 :], rows)
