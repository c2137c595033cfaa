"""Convert and check a table's rows, and word each problem with the user's own headers and lines."""

import re
from collections.abc import Sequence
from itertools import islice
from pathlib import Path

import numpy as np
import pandas as pd

from surrogate.errors import InputError, Problem
from surrogate.inputs import batch, push_tests
from surrogate.inputs.decks import SIZES
from surrogate.inputs.design import Designs
from surrogate.inputs.fields import INPUT_COLUMNS, REQUIRED_COLUMNS
from surrogate.notation.column import text_of
from surrogate.notation.numbers import Numbers, is_error
from surrogate.tables.cells.convert import convert, frame_of, holds_numbers
from surrogate.tables.cells.draft import Faults
from surrogate.tables.chunk import Chunk
from surrogate.tables.formats.grid import Grid, warn
from surrogate.tables.guards.total_load import Loads
from surrogate.tables.guards.unread import Unread
from surrogate.tables.headers.layout import Layout
from surrogate.tables.headers.matching import map_option
from surrogate.tables.headers.rows import Batch
from surrogate.tables.headers.vocabulary import DECK, TEST_COLUMNS
from surrogate.tables.options import ReadOptions

_DOUBTS_SHOWN = 10
_CALCULATE = "open the file in a spreadsheet, calculate and save it"
_GUESSED_UNIT = re.compile(r"is it in (inches|ksi|psi)\?$")


class Checker:
    """Makes the chunks of one table, which all have the columns of the first."""

    def __init__(self, path: Path | None, grid: Grid, layout: Layout, options: ReadOptions) -> None:
        self._path = path
        self._place = grid.place
        self._layout = layout
        self._options = options
        self._tests = layout.headers.tests
        self._own = layout.headers.own
        self._numbers = Numbers(options.decimal, grid.delimiter)
        self._unread = Unread(layout, grid.title, options)
        self._loads = Loads(layout) if "q_m_kn" in layout.ours else None
        self._order: list[str] = []

    def chunk(self, rows: Batch, start: int, is_last: bool) -> Chunk:
        """The chunk of ``rows``, the first of which is data row ``start``, from 0."""
        specified = self._options.specified and not self._tests
        draft = convert(self._layout, rows.columns, self._numbers, specified)
        frame = frame_of(draft, self._layout, rows.columns, self._numbers)
        if not start:
            self._require_columns(frame)
            self._order = _kept_columns(frame, self._layout, draft.spare, whole_file=is_last)
        for column in frame.columns.difference(self._order):
            for row in np.flatnonzero(frame[column].notna()).tolist():
                draft.faults[row, column] = (
                    "is implied by this row, but by none of the first: give it a column"
                )
        frame = frame if list(frame.columns) == self._order else frame.reindex(columns=self._order)
        frame.index = pd.RangeIndex(start, start + len(frame))
        if self._tests:
            frame = _labelled(frame, self._path.stem if self._path else "tests")
        design, problems = batch.check(frame)
        self._unread.review(rows, frame, design, draft)
        if self._loads:
            self._loads.settle(rows.columns, frame, design, draft)
        # Where a deck is unknown, its fault already names the sizes that are lacking.
        faults = {
            (row, column): cause
            for (row, column), cause in _as_faults(problems).items()
            if not (column in SIZES and (row, DECK) in draft.faults and cause.startswith("is required"))
        }
        for name in (name for name, column in self._own.items() if column.required):
            faults |= {(row, name): "is required" for row in np.flatnonzero(frame[name].isna()).tolist()}
        faults |= draft.faults
        faults = self._with_later_faults(faults, rows.ragged, frame, design)
        problems = [
            self._problem(rows, row, column, cause)._replace(row=start + row + 1)
            for (row, column), cause in sorted(faults.items())
        ]
        ours = [*INPUT_COLUMNS, *TEST_COLUMNS * self._tests, *self._own]
        known = [column for column in frame.columns if column in ours]
        unread = [self._layout.header[place] for place in self._layout.unread if self._layout.header[place]]
        numeric = [column for column in known if holds_numbers(column, self._own)]
        remarks = pd.Series(draft.remarks_by_row(), frame.index, dtype=object) if draft.remarks else None
        strengths = None if draft.strengths is None else pd.Series(draft.strengths, frame.index, dtype=object)
        return Chunk(frame, problems, known, numeric, self._options.skip_invalid, remarks, unread, strengths)

    def _require_columns(self, frame: pd.DataFrame) -> None:
        own = [name for name, column in self._own.items() if column.required]
        absent = [name for name in (*REQUIRED_COLUMNS, *["q_m_kn"] * self._tests, *own) if name not in frame]
        if not absent:
            return
        if self._path is None:
            raise InputError(Problem(None, c, f"is required: give --{c.replace('_', '-')}") for c in absent)
        found = ", ".join(text[:30] for text in self._layout.labels[:40])
        advice = [f"the headers are {found}", "--map THEIRS=OURS tells us which is which"]
        advice += self._unread.guesses(list(frame.columns))
        lacking = [Problem(None, name, "is required, but there is no such column") for name in absent]
        raise InputError([*lacking, Problem(None, None, "; ".join(advice))])

    def _with_later_faults(
        self, faults: Faults, ragged: dict[int, str], frame: pd.DataFrame, design: Designs
    ) -> Faults:
        """Add the faults in a test's measurements, and those that the command finds.

        A row whose cells do not line up with the header gets only that fault.
        """
        if self._tests:
            for row, column, cause in push_tests.faults(frame, design):
                faults.setdefault((row, column), cause)
        faults = {key: cause for key, cause in faults.items() if key[0] not in ragged}
        faults |= {(row, ""): cause for row, cause in ragged.items()}
        bad = {row for row, _ in faults}
        if self._tests:
            doubts = ((row, cause) for row, cause in push_tests.doubts(frame, design) if row not in bad)
            for row, cause in islice(doubts, _DOUBTS_SHOWN):
                warn(str(Problem(int(frame.index[row]) + 1, "q_m_kn", cause)))
        if self._options.refusals:
            refused = _as_faults(self._options.refusals(design))
            faults |= {key: cause for key, cause in refused.items() if key[0] not in bad}
        return faults

    def _problem(self, rows: Batch, row: int, column: str, cause: str) -> Problem:
        theirs = self._layout.theirs(column)
        where = [f"read as {column}"] if theirs != column else []
        cell = text_of(rows.columns[self._layout.ours[column][0]][row]) if column in self._layout.ours else ""
        if is_error(cell):
            remedy = _CALCULATE if cell[0] == "=" else "mend it, or empty it"
            cause = f"{cell[:60]!r} is no value, and is not taken for an empty cell; {remedy}"
        elif theirs != column and (guess := _GUESSED_UNIT.search(cause)):
            meaning = self._layout.ours[column][1]
            if not meaning.unit:
                unit = guess[1].replace("inches", "in")
                cause += f" Then give {map_option(theirs, f'{meaning.symbol} ({unit})')}"
        elif theirs != column and " is not one of " in cause:
            cause += f"; if the column is something else, give {map_option(theirs)}"
        if self._path and self._place:
            place = f"{self._place} {rows.lines[row]}"
            where.append(place if str(self._path) == "-" else f"{place} of {self._path.name}")
        return Problem(None, theirs or None, f"{cause} ({'; '.join(where)})" if where else cause)


def _as_faults(problems: Sequence[Problem]) -> Faults:
    return {((problem.row or 0) - 1, problem.column or ""): problem.cause for problem in problems}


def _kept_columns(frame: pd.DataFrame, layout: Layout, spare: Sequence[str], whole_file: bool) -> list[str]:
    """The columns to keep. An empty one is dropped if it has no header, or if we added it."""
    unnamed = [name for name, text in zip(layout.names, layout.header, strict=True) if not text]
    return [
        c for c in frame.columns if not (whole_file and c in (*unnamed, *spare) and frame[c].isna().all())
    ]


def _labelled(tests: pd.DataFrame, study: str) -> pd.DataFrame:
    defaults = {
        "specimen": [f"row {row + 1}" for row in tests.index],
        "study": ["stdin" if study == "-" else study] * len(tests),
    }
    for column, labels in defaults.items():
        if column not in tests:
            tests.insert(0, column, None)
        tests[column] = [given or label for given, label in zip(tests[column], labels, strict=True)]
    return tests
