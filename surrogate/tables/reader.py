"""The one reader of users' tables: a file becomes checked rows with our names and units."""

from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext
from itertools import islice
from os import PathLike
from pathlib import Path
from typing import Unpack

import pandas as pd

from surrogate.errors import InputError, Problem
from surrogate.inputs.decks import Catalogue
from surrogate.tables.catalogue import catalogue_of
from surrogate.tables.checker import Checker
from surrogate.tables.chunk import Chunk
from surrogate.tables.formats.files import naming, open_grid
from surrogate.tables.formats.grid import MAX_ROWS, Grid, too_large, warn
from surrogate.tables.headers.layout import plan
from surrogate.tables.headers.matching import Headers
from surrogate.tables.headers.rows import data_rows
from surrogate.tables.options import Keywords, ReadOptions

CHUNK_CELLS = 500_000
_PROBLEMS_KEPT = 100_000
_SKIPPED_SHOWN = 20


def read_table(path: str | PathLike[str], **options: Unpack[Keywords]) -> pd.DataFrame:
    """Connections from a CSV, TSV, xlsx or JSON file, with our column names, in mm and MPa.

    Other columns pass through. The index is the data row, from 0. ``InputError`` lists every bad row.

    ``columns`` maps headers to our names (or to "", to leave one unread); ``constants`` gives the value of a
    column that the file lacks; ``skip_invalid`` leaves out bad rows, with a warning. ``sheet``, ``encoding``
    and ``decimal`` ("point" or "comma") settle what the file does not. ``decks`` adds to the deck catalogue:
    a file, or a mapping from each name to its inputs. With ``specified``, a column f'c is the specified
    strength, as in design; without, it is the mean.
    """
    return valid_rows(read_chunks(Path(path), ReadOptions(**options)))


def read_tests(path: str | PathLike[str], **options: Unpack[Keywords]) -> pd.DataFrame:
    """Push-out tests: as ``read_table``, with ``study``, ``specimen`` and ``q_m_kn`` in every row.

    ``s_m_mm``, ``s_u90_mm``, ``failure`` and ``curve_kn`` are read if they are there. A test without a study
    takes the file's name, and one without a specimen its row.
    """
    return valid_rows(read_chunks(Path(path), ReadOptions(**options), tests=True))


def valid_rows(chunks: Iterable[Chunk]) -> pd.DataFrame:
    return pd.concat([chunk.valid_rows() for chunk in chunks])


def read_chunks(
    path: Path | None, options: ReadOptions, tests: bool = False, most_rows: int = MAX_ROWS
) -> Iterator[Chunk]:
    """The table in pieces; without a path, the one row of ``options.constants``.

    Unless bad rows are skipped, no piece follows the first of them, and the error comes once all are found.
    """
    problems: list[Problem] = []
    rows = bad = 0
    catalogue = catalogue_of(options.decks, options.decimal)
    with naming(path):
        for chunk in _checked_chunks(path, options, tests, catalogue, most_rows):
            rows = rows + len(chunk.frame)
            bad = bad + int((~chunk.valid).sum())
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


def _checked_chunks(
    path: Path | None, options: ReadOptions, tests: bool, catalogue: Catalogue, most_rows: int
) -> Iterator[Chunk]:
    headers = Headers(options.columns or {}, tests, options.own_columns)
    opened: AbstractContextManager[Grid] = (
        open_grid(path, headers.score, options.sheet, options.encoding)
        if path
        else nullcontext(Grid([], iter([(1, [])]), ""))
    )
    with opened as whole:
        layout, grid = plan(whole, headers, options.constants or {}, options.passed_over)
        checker = Checker(path, grid, layout, headers, catalogue, options, tests)
        data = data_rows(grid)
        start = 0
        rows_at_once = max(CHUNK_CELLS // max(len(layout.header), 10), 1)
        while rows := list(islice(data, rows_at_once)):
            if start + len(rows) > most_rows:
                raise too_large("the number of rows", f"{most_rows:,}")
            yield checker.chunk(rows, start, is_last=len(rows) < rows_at_once)
            start += len(rows)
