"""What every kind of file is reduced to: a header, and rows of cells with their line numbers."""

import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import chain, islice
from typing import NamedTuple

from surrogate.errors import InputError
from surrogate.notation.column import Cells, is_blank, text_of

MAX_ROWS = 5_000_000
MAX_COLUMNS = 500
HEADER_WITHIN_ROWS = 100

Row = tuple[int, Sequence[object]]  # its line or sheet row, and its cells
Score = Callable[[Sequence[object]], int]  # how much a row looks like the header; 0 for not at all


class InputWarning(UserWarning):
    """Something in a file was read in a way that its author should check.

    Examples
    --------
    >>> import warnings
    >>> with warnings.catch_warnings(action="error", category=studslip.InputWarning):
    ...     table = studslip.read_table("examples/connections.csv")
    """


class Plain(NamedTuple):
    """Consecutive rows that a library has parsed into columns."""

    lines: Sequence[int]
    columns: list[Cells]

    def rows(self) -> Iterator[Row]:
        return zip(self.lines, zip(*(column.values for column in self.columns), strict=True), strict=True)


class Grid(NamedTuple):
    header: list[str]
    rows: Iterator[Row]  # those below the header
    place: str = ""  # what a row's number counts: "line", "sheet row", or "" for records
    delimiter: str = ""
    head: Sequence[Row] = ()  # the rows down to the header, and the header itself
    sheets: Sequence[str] = ()  # the sheet that is read, then any others that hold such a table
    # A quicker way through the rows from a line on, so many lines at a time.
    blocks: Callable[[int, int], Iterator[Plain | Iterable[Row]]] | None = None

    @property
    def title(self) -> str:
        """The text above the header."""
        return "; ".join(text for _, cells in self.head[:-1] for text in map(text_of, cells) if text)


_collected: ContextVar[list[str] | None] = ContextVar("collected", default=None)


def warn(message: str) -> None:
    """Issue an ``InputWarning``, or collect the message if inside ``collected_warnings``."""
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


def too_large(what: str, limit: str) -> InputError:
    """The error for a file that is over one of the reader's limits."""
    return InputError(f"{what} is over the limit of {limit}")


def listed(items: Sequence[object]) -> str:
    """Up to ten items for a message, and how many more there are."""
    return ", ".join(map(str, items[:10])) + (f" and {len(items) - 10:,} more" if len(items) > 10 else "")


@contextmanager
def refusing_damage(kind: str) -> Iterator[None]:
    """Turn any error that a library raises on a damaged file of this ``kind`` into an ``InputError``."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # zipfile, expat and Arrow each raise their own kinds
        raise InputError(
            f"the file is damaged or is no {kind} ({type(error).__name__}); save it again"
        ) from error


def find_header(rows: Iterable[Row], score: Score) -> tuple[int, Grid]:
    """Find the header: the first of the top rows with the best score. Returns that score and the grid below it."""
    rows = iter(rows)
    first = list(islice(rows, HEADER_WITHIN_ROWS))
    if not first:
        return 0, Grid([], rows)
    # A title may name columns too, but it fills fewer cells than the header.
    scores = [(score(cells[:MAX_COLUMNS]), sum(not is_blank(cell) for cell in cells)) for _, cells in first]
    best = scores.index(max(scores)) if max(scores)[0] else 0
    header = [text_of(cell) for cell in first[best][1]]
    return scores[best][0], Grid(header, chain(first[best + 1 :], rows), head=first[: best + 1])
