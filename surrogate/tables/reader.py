"""The one reader of users' tables: a file becomes checked rows with our names and units."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass
from itertools import islice
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple, TypedDict, Unpack

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from surrogate.errors import InputError, Problem
from surrogate.inputs import batch
from surrogate.inputs.connection import CHOICES, INPUT_COLUMNS, REQUIRED_COLUMNS
from surrogate.tables import push_tests
from surrogate.tables.cells import Numbers
from surrogate.tables.convert import convert
from surrogate.tables.files import open_grid
from surrogate.tables.grid import MAX_ROWS, Grid, Row, is_blank, text_of, too_large, warn
from surrogate.tables.headers import MEASUREMENTS, TEST_COLUMNS, Headers
from surrogate.tables.layout import Layout, plan, warn_of_misspellings

CHUNK_CELLS = 500_000
_PROBLEMS_KEPT = 100_000
_SKIPPED_SHOWN = 20


class _Keywords(TypedDict, total=False):
    columns: Mapping[str, str] | None
    constants: Mapping[str, Any] | None
    skip_invalid: bool
    sheet: str | None
    encoding: str | None
    decimal: str | None


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """The keywords of ``read_table``."""

    columns: Mapping[str, str] | None = None
    constants: Mapping[str, Any] | None = None
    skip_invalid: bool = False
    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None


class Chunk(NamedTuple):
    """Consecutive rows, indexed by data row from 0, and the problems of the bad ones among them."""

    frame: pd.DataFrame
    problems: list[Problem]
    known: list[str]  # the columns that are ours
    skipping: bool  # whether any chunk of this table may hold bad rows

    @property
    def valid(self) -> NDArray[np.bool_]:
        return ~self.frame.index.isin([problem.row - 1 for problem in self.problems if problem.row])

    def part(self, places: slice) -> "Chunk":
        frame = self.frame.iloc[places]
        return self._replace(
            frame=frame, problems=[p for p in self.problems if (p.row or 0) - 1 in frame.index]
        )

    def notes(self) -> dict[int, str]:
        """The mark of each bad row, by row from 1."""
        causes: dict[int, list[str]] = {}
        for problem in self.problems:
            causes.setdefault(problem.row or 0, []).append(str(problem._replace(row=None)))
        return {row: "invalid, skipped: " + "; ".join(found) for row, found in causes.items()}

    def valid_rows(self) -> pd.DataFrame:
        if not self.problems:
            return self.frame
        numeric = [c for c in self.known if c in MEASUREMENTS or (c in INPUT_COLUMNS and c not in CHOICES)]
        return self.frame[self.valid].astype(dict.fromkeys(numeric, float))


def read_table(path: str | PathLike[str], **options: Unpack[_Keywords]) -> pd.DataFrame:
    """Connections from a CSV, TSV, xlsx or JSON file, with our column names, in mm and MPa.

    Other columns pass through. The index is the data row, from 0. ``InputError`` lists every bad row.

    ``columns`` maps headers to our names (or to "", to leave one unread); ``constants`` gives the value of a
    column that the file lacks; ``skip_invalid`` leaves out bad rows, with a warning. ``sheet``, ``encoding``
    and ``decimal`` ("point" or "comma") settle what the file does not.
    """
    return valid_rows(read_chunks(Path(path), ReadOptions(**options)))


def read_tests(path: str | PathLike[str], **options: Unpack[_Keywords]) -> pd.DataFrame:
    """Push-out tests: as ``read_table``, with ``study``, ``specimen`` and ``q_m_kn`` in every row.

    ``s_m_mm``, ``s_u90_mm``, ``failure`` and ``curve_kn`` are read if they are there. A test without a study
    takes the file's name, and one without a specimen its row.
    """
    return valid_rows(read_chunks(Path(path), ReadOptions(**options), tests=True))


def valid_rows(chunks: Iterable[Chunk]) -> pd.DataFrame:
    return pd.concat([chunk.valid_rows() for chunk in chunks])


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


def read_chunks(path: Path | None, options: ReadOptions, tests: bool = False) -> Iterator[Chunk]:
    """The table in pieces; without a path, the one row of ``options.constants``.

    Unless bad rows are skipped, no piece follows the first of them, and the error comes once all are found.
    """
    problems: list[Problem] = []
    rows = bad = 0
    with naming(path):
        for chunk in _checked_chunks(path, options, tests):
            rows, bad = rows + len(chunk.frame), bad + int((~chunk.valid).sum())
            problems += chunk.problems[: _PROBLEMS_KEPT - len(problems)]
            if options.skip_invalid or not problems:
                yield chunk
        if not rows:
            raise InputError("there are no rows below the header")
    if not problems:
        return
    if options.skip_invalid and bad < rows:
        listed = [str(problem) for problem in problems[:_SKIPPED_SHOWN]] + ["..."] * (
            len(problems) > _SKIPPED_SHOWN
        )
        warn("\n  ".join([f"skipped {bad:,} of {rows:,} rows:", *listed]))
        return
    if len(problems) == _PROBLEMS_KEPT:
        problems.append(Problem(None, None, f"the list stops here; {bad:,} of {rows:,} rows are bad"))
    raise InputError(problems)


def _checked_chunks(path: Path | None, options: ReadOptions, tests: bool) -> Iterator[Chunk]:
    headers, constants = Headers(options.columns or {}, tests), options.constants or {}
    opened: AbstractContextManager[Grid] = (
        open_grid(path, headers.score, options.sheet, options.encoding)
        if path
        else nullcontext(Grid([], iter([(1, [])]), ""))
    )
    with opened as whole:
        layout, grid = plan(whole, headers, constants)
        numbers = Numbers(options.decimal, grid.delimiter)
        data = data_rows(grid)
        start, order = 0, []
        rows_at_once = max(CHUNK_CELLS // max(len(layout.header), 10), 1)
        while rows := list(islice(data, rows_at_once)):
            if start + len(rows) > MAX_ROWS:
                raise too_large("the number of rows", f"{MAX_ROWS:,}")
            columns, ragged = by_column(rows, grid, constants)
            frame, faults = convert(layout, columns, numbers)
            if not start:
                warn_of_misspellings(layout, headers, list(frame.columns))
                _require_columns(frame, layout, path, tests)
                order = _kept_columns(frame, layout, whole_file=len(rows) < rows_at_once)
            frame = frame.reindex(columns=order).set_axis(pd.RangeIndex(start, start + len(rows)))
            if tests:
                frame = _labelled(frame, "stdin" if str(path) == "-" else path.stem if path else "tests")
            found = _faults(frame, faults, ragged, tests)
            problems = [
                _problem(start + row + 1, column, cause, layout, f"{grid.place} {rows[row][0]}", path)
                for (row, column), cause in found
            ]
            known = [c for c in frame.columns if c in INPUT_COLUMNS or (tests and c in TEST_COLUMNS)]
            yield Chunk(frame, problems, known, options.skip_invalid)
            start += len(rows)


def data_rows(grid: Grid) -> Iterator[Row]:
    """Without comments, and without the repeated headers of files that were joined."""
    if not grid.place:
        yield from grid.rows
        return
    width, first = len(grid.header), grid.header[0]
    for row in grid.rows:
        cells = row[1]
        opening = cells[0].strip().lstrip("\ufeff") if isinstance(cells[0], str) else ""
        if opening == first and [text_of(cell) for cell in cells[:width]] == grid.header:
            continue
        # "#3" may be a specimen's name, in a row that holds numbers.
        if opening[:1] == "#" and not any(text_of(cell)[:1].isdigit() for cell in cells[1:]):
            continue
        yield row


def by_column(
    rows: Sequence[Row], grid: Grid, constants: Mapping[str, Any]
) -> tuple[list[Sequence[Any]], dict[int, str]]:
    width = len(grid.header)
    table = [cells for _, cells in rows]
    ragged, short = {}, []
    for row, cells in enumerate(table):
        if len(cells) == width:
            continue
        if grid.delimiter and not all(map(is_blank, cells[width:])):
            ragged[row] = (
                f"has {len(cells)} cells under {width} headers; is a {grid.delimiter!r} inside a cell?"
            )
        elif grid.delimiter and len(cells) < width:
            short.append(rows[row][0])
        table[row] = [*cells[:width], *[""] * (width - len(cells))]
    if short:
        warn(f"line {short[0]} has too few cells ({len(short)} such lines); the last are taken as empty")
    return [*zip(*table, strict=True), *([value] * len(rows) for value in constants.values())], ragged


def _require_columns(frame: pd.DataFrame, layout: Layout, path: Path | None, tests: bool) -> None:
    absent = [column for column in (*REQUIRED_COLUMNS, *["q_m_kn"] * tests) if column not in frame.columns]
    if absent and path is None:
        raise InputError(Problem(None, c, f"is required: give --{c.replace('_', '-')}") for c in absent)
    if absent:
        found = ", ".join(text[:30] for text in layout.header[:40] if text)
        advice = Problem(None, None, f"the headers are {found}; --map THEIRS=OURS tells us which is which")
        raise InputError(
            [*(Problem(None, c, "is required, but there is no such column") for c in absent), advice]
        )


def _kept_columns(frame: pd.DataFrame, layout: Layout, whole_file: bool) -> list[str]:
    """All but the margins of a sheet, which have neither header nor content."""
    unnamed = [name for name, text in zip(layout.names, layout.header, strict=True) if not text]
    return [c for c in frame.columns if not (whole_file and c in unnamed and frame[c].isna().all())]


def _labelled(tests: pd.DataFrame, study: str) -> pd.DataFrame:
    defaults = {"specimen": [f"row {row + 1}" for row in tests.index], "study": [study] * len(tests)}
    for column, labels in defaults.items():
        if column not in tests:
            tests.insert(0, column, None)
        tests[column] = [given or label for given, label in zip(tests[column], labels, strict=True)]
    return tests


def _faults(
    frame: pd.DataFrame, faults: dict[tuple[int, str], str], ragged: dict[int, str], tests: bool
) -> list[tuple[tuple[int, str], str]]:
    """Every cause by place and column, in order. A row whose cells are out of step has only that."""
    design, problems = batch.check(frame)
    found = {((p.row or 0) - 1, p.column or ""): p.cause for p in problems} | faults
    if tests:
        found = {(row, column): cause for row, column, cause in push_tests.faults(frame, design)} | found
        bad = {row for row, _ in found} | set(ragged)
        for row, cause in islice(((r, c) for r, c in push_tests.doubts(frame, design) if r not in bad), 10):
            warn(str(Problem(int(frame.index[row]) + 1, "q_m_kn", cause)))
    found = {key: cause for key, cause in found.items() if key[0] not in ragged}
    found |= {(row, ""): cause for row, cause in ragged.items()}
    return sorted(found.items())


def _problem(row: int, column: str, cause: str, layout: Layout, place: str, path: Path | None) -> Problem:
    theirs = layout.theirs(column)
    where = [f"read as {column}"] if theirs != column else []
    if path and not place.startswith(" "):
        where.append(place if str(path) == "-" else f"{place} of {path.name}")
    return Problem(int(row), theirs or None, f"{cause} ({'; '.join(where)})" if where else cause)
