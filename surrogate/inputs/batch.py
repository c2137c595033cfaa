"""Many connections at once: a table with our column names becomes a ``Design`` of arrays."""

from collections.abc import Iterable, Iterator, Mapping
from typing import overload

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from surrogate.errors import InputError, Problem
from surrogate.inputs.checks import faults, limit_cause, outside_limits
from surrogate.inputs.connection import Connection
from surrogate.inputs.decks import DECK_INPUTS, SIZES, with_deck
from surrogate.inputs.defaults import complete
from surrogate.inputs.design import ARRAY_OPS, Design, Designs, OneDesign
from surrogate.inputs.fields import (
    CHOICES,
    DECK_SIZES,
    INPUT_COLUMNS,
    LIMITS,
    REQUIRED_COLUMNS,
    YES_OR_NO,
)

Connections = Connection | Iterable[Connection | Mapping[str, object]] | pd.DataFrame


def to_frame(connections: Connections) -> pd.DataFrame:
    """One row per connection, with the inputs as they were given, and the sizes of any ``deck`` that it names."""
    if isinstance(connections, pd.DataFrame):
        return _with_decks(connections)
    items = [connections] if isinstance(connections, Connection | Mapping) else connections
    rows = [item.model_dump(exclude_none=True) if isinstance(item, Connection) else item for item in items]
    return _with_decks(pd.DataFrame(rows))


def _with_decks(frame: pd.DataFrame) -> pd.DataFrame:
    if "deck" not in frame.columns or frame.columns.has_duplicates:
        return frame
    stated = frame.reindex(columns=["deck", *DECK_INPUTS]).astype(object)
    stated = stated.where(stated.notna(), None)
    lacking = stated["deck"].notna() & ~stated[list(SIZES)].astype(bool).all(axis=1)
    cells = stated.to_numpy(copy=True)
    known: dict[tuple[object, ...], list[object]] = {}
    problems = []
    for row in np.flatnonzero(lacking).tolist():
        given = tuple(cells[row])
        try:
            if given not in known:
                inputs = with_deck(dict(zip(stated.columns, given, strict=True)))
                known[given] = [inputs[name] for name in DECK_INPUTS]
            cells[row, 1:] = known[given]
        except InputError as error:
            problems += [problem._replace(row=row + 1) for problem in error.problems]
    if problems:
        raise InputError(problems)
    filled = pd.DataFrame(cells, index=frame.index, columns=stated.columns)
    changed = [name for name in DECK_INPUTS if not filled[name].equals(stated[name])]
    return frame.assign(**{name: filled[name].infer_objects() for name in changed})


def to_design(connections: Connections) -> Designs:
    """Arrays with the defaults filled in. Raises ``InputError`` listing every bad row."""
    if isinstance(connections, Connection):
        return Design(*np.array(connections.design, dtype=float)[:, None])
    design, problems = check(to_frame(connections))
    if problems:
        raise InputError(problems)
    return design


def designs_in_chunks(connections: Connections, rows: int) -> Iterator[Designs]:
    """``to_design`` in pieces that stay in the processor's cache, which is much quicker for a large table."""
    if isinstance(connections, Connection):
        yield to_design(connections)
        return
    frame = to_frame(connections)
    given, problems = _read_columns(frame)
    for start in range(0, len(frame), rows):
        part = {name: values[start : start + rows] for name, values in given.items()}
        design = _completed(part)
        if problems or any(np.any(broken) for broken, _, _ in faults(part, design, ARRAY_OPS)):
            raise InputError(check(frame)[1])
        yield design


def check(frame: pd.DataFrame) -> tuple[Designs, list[Problem]]:
    """The design of every row, and the problems by row from 1. A bad row's design is meaningless."""
    given, problems = _read_columns(frame)
    design = _completed(given)
    # One fault often trips later checks too, so a row gets only its first physical fault.
    reported = bad_rows(problems, len(frame))
    for broken, column, cause in faults(given, design, ARRAY_OPS):
        for row in np.flatnonzero(broken & ~reported):
            problems.append(Problem(int(row) + 1, column, cause.format(**take(design, row)._asdict())))
        reported |= broken
    return design, sorted(problems, key=lambda problem: problem.row or 0)


def _read_columns(frame: pd.DataFrame) -> tuple[dict[str, NDArray[np.float64]], list[Problem]]:
    """Every input as numbers, with NaN for empty, and the cells that cannot be read."""
    repeated = [name for name in frame.columns[frame.columns.duplicated()] if name in INPUT_COLUMNS]
    if repeated:
        raise InputError(Problem(None, name, "appears more than once") for name in repeated)
    absent = [name for name in REQUIRED_COLUMNS if name not in frame.columns]
    if absent and len(frame):
        raise InputError(Problem(None, name, "is required, but there is no such column") for name in absent)
    problems: list[Problem] = []
    return {name: _read_column(frame, name, problems) for name in INPUT_COLUMNS}, problems


def _completed(given: dict[str, NDArray[np.float64]]) -> Designs:
    return Design(*(np.asarray(values, dtype=float) for values in complete(given, ARRAY_OPS)))


def bad_rows(problems: Iterable[Problem], rows: int) -> NDArray[np.bool_]:
    """Which of ``rows`` rows have a problem."""
    bad = np.zeros(rows, dtype=bool)
    bad[[problem.row - 1 for problem in problems if problem.row]] = True
    return bad


@overload
def take(design: Designs, rows: int | np.integer) -> OneDesign: ...
@overload
def take(design: Designs, rows: slice | np.ndarray) -> Designs: ...
def take(design: Designs, rows: int | np.integer | slice | np.ndarray) -> Design:
    """The design of one row, by its index, or of several, by their indices, a mask or a slice."""
    return Design(*(values[rows] for values in design))


def to_connections(frame: pd.DataFrame) -> list[Connection]:
    """A ``Connection`` per row; other columns are left out. Raises ``InputError`` listing every bad row."""
    to_design(frame)
    rows = frame[[name for name in INPUT_COLUMNS if name in frame.columns]].to_dict("records")
    return [Connection(**{str(k): v for k, v in row.items() if not pd.isna(v) and v != ""}) for row in rows]


def _read_column(frame: pd.DataFrame, name: str, problems: list[Problem]) -> NDArray[np.float64]:
    if name not in frame.columns:
        return np.full(len(frame), np.nan)
    column = frame[name]
    if name in CHOICES:
        values, unreadable = _read_words(column, name)
        expected = "one of " + ", ".join(CHOICES[name])
    else:
        values, unreadable = _read_numbers(column)
        expected = "a number"
    for row in np.flatnonzero(unreadable):
        problems.append(Problem(int(row) + 1, name, f"{str(column.iloc[row])[:40]!r} is not {expected}"))
    if name in REQUIRED_COLUMNS:
        empty = np.flatnonzero(np.isnan(values) & ~unreadable)
        problems.extend(Problem(int(row) + 1, name, "is required") for row in empty)
    if name in DECK_SIZES:
        values[values == 0] = np.nan
    if name in LIMITS:
        outside = outside_limits(name, values)
        for row in np.flatnonzero(outside):
            problems.append(Problem(int(row) + 1, name, limit_cause(name, values[row])))
        values[outside] = np.nan
    return values


def _read_words(column: pd.Series, name: str) -> tuple[NDArray[np.float64], NDArray[np.bool_]]:
    known: dict[object, float] = {word: code for code, word in enumerate(CHOICES[name])} | {"": np.nan}
    if name in YES_OR_NO:
        known |= {False: 0, True: 1}
    places, words = pd.factorize(column)
    values = np.array([*(known.get(word, -1) for word in words), np.nan], dtype=float)[places]
    unreadable = values < 0
    values[unreadable] = np.nan
    return values, unreadable


def _read_numbers(column: pd.Series) -> tuple[NDArray[np.float64], NDArray[np.bool_]]:
    if column.dtype.kind in "fiu":
        return column.to_numpy(dtype=float, na_value=np.nan, copy=True), np.zeros(len(column), dtype=bool)
    values = pd.to_numeric(column.astype(str), errors="coerce").to_numpy(
        dtype=float, na_value=np.nan, copy=True
    )
    filled = (column.notna() & (column != "")).to_numpy(dtype=bool, na_value=False)
    return values, np.isnan(values) & filled
