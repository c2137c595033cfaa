"""A piece of a table, read and checked."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from surrogate.errors import Problem


class Chunk(NamedTuple):
    """Consecutive rows, indexed by data row from 0, and the problems of the bad ones among them."""

    frame: pd.DataFrame
    problems: list[Problem]
    known: list[str]  # the columns that are ours
    numeric: list[str]  # those of them that hold numbers
    skipping: bool  # whether any chunk of this table may hold bad rows
    remarks: "pd.Series[str] | None"  # for each row's notes: what was not read, and what was assumed
    unread: list[str]  # the headers that are not read, apart from labels and our own results
    strengths: "pd.Series[str] | None" = None  # the concrete's as it was typed, where it was converted

    @property
    def valid(self) -> NDArray[np.bool_]:
        return ~self.frame.index.isin([problem.row - 1 for problem in self.problems if problem.row])

    def part(self, places: slice) -> "Chunk":
        frame = self.frame.iloc[places]
        return self._replace(
            frame=frame, problems=[p for p in self.problems if (p.row or 0) - 1 in frame.index]
        )

    def notes(self) -> dict[int, str]:
        """What ``notes`` says of each bad row, by row from 1."""
        causes: dict[int, list[str]] = {}
        for problem in self.problems:
            causes.setdefault(problem.row or 0, []).append(str(problem._replace(row=None)))
        return {row: "invalid, skipped: " + "; ".join(found) for row, found in causes.items()}

    def valid_rows(self) -> pd.DataFrame:
        if not self.problems:
            return self.frame
        return self.frame[self.valid].astype(dict.fromkeys(self.numeric, float))
