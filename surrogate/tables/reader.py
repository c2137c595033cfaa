"""The one reader of users' tables: a file becomes checked rows with our names and units."""

from collections.abc import Iterable, Iterator
from contextlib import nullcontext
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
from surrogate.tables.options import Keywords, ReadOptions

CHUNK_CELLS = 1_000_000
_PROBLEMS_KEPT = 100_000
_SKIPPED_SHOWN = 20


def read_table(path: str | PathLike[str], **options: Unpack[Keywords]) -> pd.DataFrame:
    """Read connections from a CSV, TSV, xlsx, Parquet or JSON file, as people save them.

    Parameters
    ----------
    path : path
        The file, or "-" for stdin.
    columns : mapping, optional
        Their headers with our names for them, or with "" to leave a column unread.
    constants : mapping, optional
        The value of each input that the file lacks.
    skip_invalid : bool
        Leave out bad rows, with a warning, instead of raising ``InputError`` with all of them.
    sheet, encoding, decimal : str, optional
        What the file leaves in doubt. ``decimal`` is "point" or "comma".
    decks : path or mapping, optional
        Your own deck catalogue: a file, or each name with its inputs.
    specified : bool
        Take a column f'c as the specified strength, as in design, and not as the mean.

    Returns
    -------
    DataFrame
        The inputs under our names, in mm and MPa, and other columns as they were, by data row from 0.

    Examples
    --------
    >>> table = studslip.read_table("examples/connections.csv", constants={"mesh_layers": 2})
    """
    return valid_rows(read_chunks(Path(path), ReadOptions(**options)))


def read_tests(path: str | PathLike[str], **options: Unpack[Keywords]) -> pd.DataFrame:
    """Read push-out tests from a file, as ``read_table`` reads connections.

    Parameters
    ----------
    path : path
        The file, or "-" for stdin.
    **options
        Those of ``read_table``.

    Returns
    -------
    DataFrame
        The inputs in mm and MPa, with ``study``, ``specimen`` and ``q_m_kn`` (per stud) in every row, and any
        ``s_m_mm``, ``s_u90_mm``, ``failure`` and ``curve_kn``. The study defaults to the file's name, and the
        specimen to its row.

    Examples
    --------
    >>> tests = studslip.read_tests("examples/laboratory/tests.csv", constants={"slab_depth_mm": 140})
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
        shown = [*map(str, problems[:_SKIPPED_SHOWN]), *["..."] * (len(problems) > _SKIPPED_SHOWN)]
        warn("\n  ".join([f"skipped {bad:,} of {rows:,} rows:", *shown]))
        return
    if len(problems) == _PROBLEMS_KEPT:
        problems.append(Problem(None, None, f"the list stops here; {bad:,} of {rows:,} rows are bad"))
    raise InputError(problems)


def _checked_chunks(
    path: Path | None, options: ReadOptions, tests: bool, catalogue: Catalogue, most_rows: int
) -> Iterator[Chunk]:
    headers = Headers(options.columns or {}, tests, options.own_columns)
    one_row = nullcontext(Grid([], iter([(1, [])])))
    with open_grid(path, headers.score, options.sheet, options.encoding) if path else one_row as grid:
        layout, batches = plan(grid, headers, options, catalogue, CHUNK_CELLS)
        checker = Checker(path, grid, layout, options)
        start = 0
        following = next(batches, None)
        while batch := following:
            if start + len(batch.lines) > most_rows:
                raise too_large("the number of rows", f"{most_rows:,}")
            following = next(batches, None)
            yield checker.chunk(batch, start, is_last=not following)
            start += len(batch.lines)
