"""The inputs of some rows while they are being converted, with their faults and remarks."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from surrogate.inputs.fields import CHOICES

Mask = NDArray[np.bool_]
Faults = dict[tuple[int, str], str]  # the cause, by place among the rows and by column


@dataclass
class Draft:
    """Some rows while they are being converted: our columns so far, their faults, and the remarks for their notes."""

    rows: int
    tests: bool
    columns: dict[str, NDArray[Any]] = field(default_factory=dict)
    faults: Faults = field(default_factory=dict)
    remarks: list[tuple[Mask, str]] = field(default_factory=list)  # for the notes of those rows
    spare: list[str] = field(default_factory=list)  # columns that we added in case a row needs them
    strengths: NDArray[np.object_] | None = None  # the concrete's as it was typed, where it was converted

    def column(self, name: str) -> NDArray[Any]:
        """One of our columns, which is added, empty, if the table lacks it."""
        if name not in self.columns:
            self.spare.append(name)
            words = name in CHOICES
            self.columns[name] = np.full(
                self.rows, None if words else np.nan, dtype=object if words else float
            )
        return self.columns[name]

    def remark(self, rows: Mask | bool, text: str) -> None:
        if np.any(rows):
            self.remarks.append((np.broadcast_to(rows, self.rows), text))

    def remarks_by_row(self) -> NDArray[np.object_]:
        """Each row's remarks as one text. Rows share few patterns of them, so each is worded once."""
        pattern = np.zeros(self.rows, dtype=np.intp)
        for rows, _ in self.remarks:
            pattern = pd.factorize(2 * pattern + rows)[0]
        first_rows = np.unique(pattern, return_index=True)[1]
        texts = ["; ".join(text for rows, text in self.remarks if rows[row]) for row in first_rows]
        return np.array(texts, dtype=object)[pattern]
